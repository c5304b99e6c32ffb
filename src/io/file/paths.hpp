// Paths as plain strings of bytes. Nothing here throws unless it says so.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bitrender {

struct FileStatus {
    bool is_file = false, is_folder = false;
    uint64_t size = 0;
    int64_t modified_ns = 0;
    std::pair<uint64_t, uint64_t> identity;  ///< device and inode: the same for all names of one file
    int64_t changed_ns = 0;  ///< of any change, also of permissions or names; no program can set it back
    uint64_t permissions = 0, links = 0;

    bool operator==(const FileStatus&) const = default;
};

/// Follows links. "-" is standard input.
std::optional<FileStatus> status_of(const std::string& path);
bool path_exists(const std::string& path);
bool is_file(const std::string& path);
bool is_folder(const std::string& path);

/// The open file that a path stands for: 1 for /dev/stdout, /dev/fd/1, /proc/self/fd/1 and links to them.
std::optional<int> descriptor_named_by(const std::string& path);

/// Whether it is a file, and not a pipe. Standard input counts if it is a file that nobody has read from.
bool can_be_read_again(const std::string& path);
/// Whether it is there, but can be read only once.
bool is_pipe(const std::string& path);

/// Empty for a bare name.
std::string folder_of(std::string_view path);
std::string name_of_file(std::string_view path);
/// In lower case, without the dot.
std::string extension_of(std::string_view path);
std::string without_extension(std::string_view path);
/// An absolute `path` stays as it is.
std::string join_path(const std::string& folder, const std::string& path);
/// Absolute, with links resolved, even one that leads to a file that does not exist yet.
std::string canonical_path(const std::string& path);
/// Turns any text into the name of one visible file, which every common file system accepts.
std::string safe_file_name(std::string_view text);

/// The names of what a folder holds, in order. None if it cannot be read.
std::vector<std::string> names_in_folder(const std::string& folder);
/// Throws if it cannot.
void make_folders(const std::string& path);

/// The system's words for an errno value, in lower case.
std::string describe_errno(int code);

}  // namespace bitrender
