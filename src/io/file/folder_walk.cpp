#include "io/file/folder_walk.hpp"

#include <unistd.h>
#include <algorithm>
#include <deque>
#include <filesystem>
#include <map>

#include "base/fail.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

namespace fs = std::filesystem;

using Identity = decltype(FileStatus::identity);

Identity identity_of(const std::string& path) {
    return status_of(path).value_or(FileStatus{}).identity;
}

/// Sorted, so that the order on the disk decides nothing.
std::vector<std::string> names_in(const std::string& folder, std::error_code& error) {
    std::vector<std::string> names;
    for (fs::directory_iterator entry{folder, error}, end; !error && entry != end; entry.increment(error))
        names.push_back(entry->path().filename());
    // Without this permission a folder shows its names, but nothing behind them.
    if (!error && !names.empty() && access(folder.c_str(), X_OK) != 0)
        error = {errno, std::generic_category()};
    std::ranges::sort(names);
    return names;
}

bool is_within(const std::string& path, const std::string& folder) {
    const auto with_slash = [](const std::string& name) {
        const std::string resolved = canonical_path(name);
        return resolved.ends_with('/') ? resolved : resolved + "/";
    };
    return with_slash(path).starts_with(with_slash(folder));
}

class Walk {
public:
    Walk(const std::string& root, const FileSearch& search, Notices& notices)
        : root_{root},
          search_{search},
          notices_{notices},
          has_exception_{is_folder(search.except) && !is_within(root, search.except)} {}

    FoundFiles run() {
        enter("");
        for (; !links_.empty(); links_.pop_front()) follow(links_.front());
        std::ranges::sort(found_.wanted);
        std::ranges::sort(found_.others);
        return std::move(found_);
    }

private:
    void enter(const std::string& below) {
        const std::string folder = join_path(root_, below);
        if (has_exception_ && is_within(folder, search_.except)) return;
        const auto [first, is_new] = entered_.emplace(identity_of(folder), folder);
        if (!is_new && leads_into_circle(folder))
            return notices_.note(fmt::format("{}: left alone, as it is {} again", folder, first->second));
        std::error_code error;
        const std::vector<std::string> names = names_in(folder, error);
        if (error) {
            const std::string reason = describe_errno(error.value());
            if (below.empty()) fail("{}: cannot read this folder: {}", folder, reason);
            notices_.warn(fmt::format("{}: left out, as this folder cannot be read: {}", folder, reason));
            found_.unreadable.push_back(below);
            return;
        }
        for (const std::string& name : names) meet(join_path(below, name));
    }

    /// Whether a walk that followed every link from here would never end.
    bool leads_into_circle(const std::string& folder) {
        // While its contents are searched, a folder counts as a circle: meeting it there closes one.
        const auto [known, is_new] = leads_into_circle_.emplace(identity_of(folder), true);
        if (!is_new || is_within(root_, folder)) return known->second;
        std::error_code error;
        for (const std::string& name : names_in(folder, error)) {
            const std::string path = join_path(folder, name);
            if (!name.starts_with('.') && is_folder(path) && leads_into_circle(path)) return true;
        }
        known->second = false;
        return false;
    }

    void follow(const std::string& link) {
        const std::string path = join_path(root_, link);
        if (is_within(root_, path))
            return notices_.note(path + ": left alone, as this link leads back to a folder above it");
        enter(link);
    }

    void meet(const std::string& relative) {
        const std::string path = join_path(root_, relative);
        const std::string name = name_of_file(relative);
        if (name == ".bitrender" || name.starts_with(".bitrender-")) return;  // our own record and drafts
        const std::optional<FileStatus> status = status_of(path);
        std::error_code error;
        if (name.starts_with('.')) {
            meet_hidden(relative, status.value_or(FileStatus{}));
        } else if (!status) {
            meet_broken_link(relative);
        } else if (status->is_file) {
            (search_.is_wanted(path) ? found_.wanted : found_.others).push_back(relative);
        } else if (!status->is_folder) {
            notices_.warn(path + ": left out, as it is a pipe or a device; to read it, give it by name");
        } else if (fs::is_symlink(path, error)) {
            links_.push_back(relative);
        } else {
            enter(relative);
        }
    }

    void meet_hidden(const std::string& relative, const FileStatus& status) {
        const std::string path = join_path(root_, relative);
        // macOS keeps the attributes of "01.flac" in "._01.flac".
        const bool holds_attributes = name_of_file(path).starts_with("._");
        if (status.is_folder || (status.is_file && !holds_attributes && search_.is_wanted(path))) {
            notices_.note(path + ": left alone, as it is hidden; to read it, give it by name");
        } else {
            found_.others.push_back(relative);
        }
    }

    void meet_broken_link(const std::string& relative) {
        const std::string path = join_path(root_, relative);
        if (search_.is_wanted(path)) {
            found_.wanted.push_back(relative);  // its job will fail, and say why
        } else {
            notices_.warn(path + ": left out, as this link leads nowhere; is a disk not mounted?");
        }
    }

    const std::string& root_;
    const FileSearch& search_;
    Notices& notices_;
    bool has_exception_;
    FoundFiles found_;
    std::map<Identity, std::string> entered_;
    std::map<Identity, bool> leads_into_circle_;
    std::deque<std::string> links_;  // to folders; followed last, so that real names come first
};

}  // namespace

FoundFiles find_files(const std::string& folder, const FileSearch& search, Notices& notices) {
    return Walk{folder, search, notices}.run();
}

}  // namespace bitrender
