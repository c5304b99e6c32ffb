// Finds the files below a folder, and says what it passed over.
#pragma once

#include <bitrender/error.hpp>
#include <functional>

namespace bitrender {

struct FileSearch {
    std::function<bool(const std::string& path)> is_wanted;  ///< never asked about a pipe or a device
    std::string except;                                      ///< a folder to stay out of
};

/// Paths are relative to the folder, and sorted.
struct FoundFiles {
    std::vector<std::string> wanted;
    std::vector<std::string> others;      ///< the caller says what becomes of these
    std::vector<std::string> unreadable;  ///< folders
};

/// Enters each folder once: by its own name if it has one below `folder`, or else through a link. Hidden
/// files and folders, pipes, devices, broken links and unreadable folders are left alone, with a notice.
/// Throws if `folder` itself cannot be read.
FoundFiles find_files(const std::string& folder, const FileSearch& search, Notices& notices);

}  // namespace bitrender
