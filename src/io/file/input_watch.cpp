#include "io/file/input_watch.hpp"

#include <chrono>

#include "base/fail.hpp"

namespace bitrender {
namespace {

int64_t now_ns() {
    return std::chrono::nanoseconds{std::chrono::system_clock::now().time_since_epoch()}.count();
}

bool has_changed(const InputWatch::Input& input) {
    const FileStatus& before = input.status;
    if (!before.is_file) return false;
    const FileStatus now = status_of(input.path).value_or(FileStatus{});
    if (input.had_changed || now.identity != before.identity || now.size != before.size ||
        now.modified_ns != before.modified_ns)
        return true;
    // A tagger or "cp -p" sets the time of writing back, but cannot hide from this one. Neither can chmod or
    // a backup's hard link, which do no harm.
    return now.changed_ns != before.changed_ns && now.permissions == before.permissions &&
           now.links == before.links;
}

std::string name_of(const InputWatch::Input& input) {
    return input.path == "-" ? "standard input" : input.path;
}

}  // namespace

InputWatch::InputWatch() : began_ns_{now_ns()} {}

InputWatch::Input InputWatch::look_at(const std::string& path) const {
    const FileStatus status = status_of(path).value_or(FileStatus{});
    // A graph names its files only after it has opened them. A time in the future is another machine's clock.
    return {path, status, status.modified_ns > began_ns_ && status.modified_ns <= now_ns()};
}

void InputWatch::add(const std::vector<std::string>& paths) {
    for (const std::string& path : paths) {
        if (!path.empty()) files_.push_back(look_at(path));
    }
}

void InputWatch::add_text(const std::string& path) {
    texts_.push_back(look_at(path));
}

void InputWatch::check_files() const {
    for (const Input& file : files_) {
        if (has_changed(file))
            fail("{}: it changed while it was being read; run this again once nothing is writing to it",
                 name_of(file));
    }
}

void InputWatch::check(Notices& notices) const {
    check_files();
    for (const Input& text : texts_) {
        if (has_changed(text))
            notices.warn(name_of(text) +
                         ": it changed during the job, which followed the earlier version; run this again");
    }
}

void InputWatch::explain_failure_of(const std::function<void()>& work) const {
    try {
        work();
    } catch (const Error&) {
        check_files();
        throw;
    }
}

}  // namespace bitrender
