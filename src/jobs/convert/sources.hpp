// The sound files and graphs that a command's operands stand for.
#pragma once

#include <bitrender/error.hpp>
#include <bitrender/input.hpp>

namespace bitrender {

struct Source {
    std::string path;    ///< to read it by
    std::string folder;  ///< the operand that it was found below; empty if it was given by name
    std::string name;    ///< with the folders below that one
};

struct Sources {
    std::vector<Source> files;
    std::vector<std::string> unreadable_folders;
};

/// Files as they are given, and the sound below each folder, in the order of the numbers in its names.
/// The notices account for all else. Throws if there is no sound at all.
Sources find_sound(const std::vector<std::string>& operands, const InputOptions& hints,
                   const std::string& except_folder, Notices& notices);

/// Files and presets as they are given, and the .json and .jsonc files below each folder. `except` is a
/// folder to stay out of, or a file to pass over. Throws if a folder has no graph.
Sources find_graphs(const std::vector<std::string>& operands, const std::string& except, Notices& notices);

}  // namespace bitrender
