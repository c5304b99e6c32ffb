// The sound files and graphs that a command's operands stand for.
#pragma once

#include <bitrender/error.hpp>
#include <bitrender/input.hpp>

namespace bitrender {

struct Source {
    std::string path;    ///< the path to open
    std::string folder;  ///< the operand that it was found below; empty if it was given by name
    std::string name;    ///< its path relative to that folder, or else its file name
};

struct Sources {
    std::vector<Source> files;
    std::vector<std::string> unreadable_folders;
};

/// Returns the files that are named, and the sound files below each folder, with track 2 before track 10.
/// A notice tells of the files that are passed over. Throws if there is no sound at all.
Sources find_sound(const std::vector<std::string>& operands, const InputOptions& hints,
                   const std::string& except_folder, Notices& notices);

/// Returns the files and presets that are named, and the .json and .jsonc files below each folder. `except`
/// is a folder to stay out of, or a file to pass over. Throws if a folder has no graph.
Sources find_graphs(const std::vector<std::string>& operands, const std::string& except, Notices& notices);

}  // namespace bitrender
