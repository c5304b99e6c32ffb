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
    std::vector<Source> others;  ///< the files that lie among the sound, but are none
    std::vector<std::string> unreadable_folders;
};

/// Returns the files that are named, and the sound files below each folder, with track 2 before track 10.
/// Throws if there is no sound at all.
Sources find_sound(const std::vector<std::string>& operands, const InputOptions& hints,
                   const std::string& except_folder, Notices& notices);

void note_left_alone(const std::vector<Source>& others, Notices& notices);
/// "a, b, c and 9 more", for a note.
std::string some_of(const std::vector<std::string>& names);

/// Returns the files and presets that are named, and the .json and .jsonc files below each folder. `except`
/// is a folder to stay out of, or a file to pass over. Throws if a folder has no graph.
Sources find_graphs(const std::vector<std::string>& operands, const std::string& except, Notices& notices);

}  // namespace bitrender
