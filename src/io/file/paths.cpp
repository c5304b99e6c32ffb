#include "io/file/paths.hpp"

#include <sys/stat.h>
#include <unistd.h>
#include <algorithm>
#include <filesystem>

#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

namespace fs = std::filesystem;

size_t start_of_name(std::string_view path) {
    return path.rfind('/') + 1;  // 0 if there is none
}

size_t last_dot(std::string_view path) {
    const size_t dot = path.rfind('.');
    return dot != std::string_view::npos && dot > start_of_name(path) ? dot : path.size();
}

/// The path, then where it points if it is a link, and so on.
std::vector<fs::path> chain_of_links(const std::string& path) {
    constexpr size_t most_links = 40;  // as in Linux; links in a circle end here
    std::error_code error;
    std::vector<fs::path> chain{fs::absolute(path.empty() ? "." : path, error)};
    while (chain.size() <= most_links) {
        const fs::path target = fs::read_symlink(chain.back(), error);
        if (error) break;
        chain.push_back(chain.back().parent_path() / target);
    }
    return chain;
}

bool lists_our_descriptors(const fs::path& folder) {
    std::error_code error;
    const fs::path resolved = fs::weakly_canonical(folder, error);
    if (error) return folder == "/dev/fd";
    return folder == "/dev/fd" ||
           std::ranges::any_of(platform::descriptor_folders(), [&](const std::string& own) {
               return resolved == fs::weakly_canonical(own, error);
           });
}

int64_t nanoseconds(const timespec& time) {
    // Unsigned, so that a time past the year 2262 wraps round and does not overflow.
    return static_cast<int64_t>(static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec);
}

}  // namespace

std::optional<FileStatus> status_of(const std::string& path) {
    struct stat found {};
    if ((path == "-" ? fstat(0, &found) : stat(path.c_str(), &found)) != 0) return {};
    return FileStatus{.is_file = S_ISREG(found.st_mode),
                      .is_folder = S_ISDIR(found.st_mode),
                      .size = static_cast<uint64_t>(found.st_size),
                      .modified_ns = nanoseconds(platform::modification_time(found)),
                      .identity = {found.st_dev, found.st_ino},
                      .changed_ns = nanoseconds(platform::change_time(found)),
                      .permissions = found.st_mode,
                      .links = found.st_nlink};
}

bool path_exists(const std::string& path) {
    return status_of(path).has_value();
}

bool is_file(const std::string& path) {
    return status_of(path).value_or(FileStatus{}).is_file;
}

bool is_folder(const std::string& path) {
    return status_of(path).value_or(FileStatus{}).is_folder;
}

std::optional<int> descriptor_named_by(const std::string& path) {
    for (const fs::path& step : chain_of_links(path)) {
        const std::string name = step.filename();
        const bool is_number = !name.empty() && name.size() < 10 && std::ranges::all_of(name, is_digit);
        if (is_number && lists_our_descriptors(step.parent_path())) return std::stoi(name);
    }
    return {};
}

bool can_be_read_again(const std::string& path) {
    return is_file(path) && (path != "-" || lseek(STDIN_FILENO, 0, SEEK_CUR) == 0);
}

bool is_pipe(const std::string& path) {
    return !can_be_read_again(path) && (path == "-" || path_exists(path));
}

std::string folder_of(std::string_view path) {
    const size_t start = start_of_name(path);
    return std::string{path.substr(0, start > 1 ? start - 1 : start)};
}

std::string name_of_file(std::string_view path) {
    return std::string{path.substr(start_of_name(path))};
}

std::string extension_of(std::string_view path) {
    return lower(path.substr(std::min(path.size(), last_dot(path) + 1)));
}

std::string without_extension(std::string_view path) {
    return std::string{path.substr(0, last_dot(path))};
}

std::string join_path(const std::string& folder, const std::string& path) {
    if (folder.empty() || path.starts_with('/')) return path;
    return folder.ends_with('/') || path.empty() ? folder + path : folder + "/" + path;
}

std::string canonical_path(const std::string& path) {
    std::error_code error;
    const fs::path resolved = fs::weakly_canonical(chain_of_links(path).back(), error);
    return error ? path : resolved.string();
}

std::string safe_file_name(std::string_view text) {
    constexpr size_t longest = 180;  // bytes; room is left for a number and an extension
    constexpr std::string_view forbidden = R"(/\:*?"<>|)";
    std::string name;
    while (!text.empty() && name.size() < longest) {
        const auto [code, bytes] = first_code_point(text);
        const bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0);
        const bool is_unsafe =
            is_control || forbidden.find(text[0]) != std::string_view::npos || (name.empty() && code == '.');
        name += is_unsafe ? "_" : text.substr(0, bytes);
        text.remove_prefix(std::max<size_t>(bytes, 1));
    }
    return name.empty() ? "_" : name;
}

std::vector<std::string> names_in_folder(const std::string& folder) {
    std::vector<std::string> names;
    std::error_code error;
    for (fs::directory_iterator entry{folder.empty() ? "." : folder, error}, end; !error && entry != end;
         entry.increment(error))
        names.push_back(entry->path().filename());
    std::ranges::sort(names);
    return names;
}

void make_folders(const std::string& path) {
    std::error_code error;
    if (!path.empty()) fs::create_directories(path, error);
    if (error && !is_folder(path)) {
        fail("{}: cannot make this folder: {}; choose another place", path, describe_errno(error.value()));
    }
}

std::string describe_errno(int code) {
    const std::string message = std::generic_category().message(code);
    return lower(message.substr(0, 1)) + message.substr(1);
}

}  // namespace bitrender
