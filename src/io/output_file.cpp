#include "io/output_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "io/paths.hpp"
#include "signal/random.hpp"

namespace bitrender {
namespace {

constexpr size_t piece_bytes = 1 << 16;

std::array<std::atomic<const char*>, 4 * limits::threads> named_drafts;

void replace_named_draft(const char* from, const char* to) {
    for (auto& slot : named_drafts) {
        const char* expected = from;
        if (slot.compare_exchange_strong(expected, to)) return;
    }
}

std::string draft_beside(const std::string& target) {
    static std::atomic<uint64_t> serial{0};
    // The time keeps apart the machines of a cluster that share a folder.
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    return join_path(folder_of(target), fmt::format(".bitrender-{}-{}-{}.part",
                                                    Random{static_cast<uint64_t>(now.count())}.word(0) >> 32,
                                                    getpid(), ++serial));
}

bool is_closed_pipe(const Descriptor& stream) {
    pollfd request{stream.number(), 0, 0};
    return stream.is_open() && poll(&request, 1, 0) > 0 && (request.revents & POLLERR) != 0;
}

}  // namespace

OutputFile::OutputFile(const std::string& path) : name_{path == "-" ? "standard output" : path} {
    if (path != "-" && is_folder(path)) refuse("this is a folder; name a file");
    if (!is_stream(path)) {
        target_ = canonical_path(path);
        open_draft();
        return;
    }
    // A copy of the descriptor shares its place in the file; opening it again by name would not.
    const std::optional<int> number = path == "-" ? STDOUT_FILENO : descriptor_named_by(path);
    stream_ = Descriptor{number ? fcntl(*number, F_DUPFD_CLOEXEC, 0)
                                : open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC)};
    if (!stream_.is_open()) check(errno);
}

OutputFile::~OutputFile() {
    if (draft_path_.empty()) return;
    unlink(draft_path_.c_str());
    replace_named_draft(draft_path_.c_str(), nullptr);
}

void OutputFile::open_draft() {
    struct stat earlier {};
    const bool replaces = stat(target_.c_str(), &earlier) == 0;
    if (!replaces && (errno == ENAMETOOLONG || errno == ELOOP)) check(errno);
    if (replaces && access(target_.c_str(), W_OK) != 0) check(errno);
    if (is_folder("/proc/self/fd"))
        draft_ = Descriptor{open(folder_of(target_).c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666)};
    if (!draft_.is_open()) {
        const std::string path = draft_beside(target_);
        draft_ = Descriptor{open(path.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666)};
        if (!draft_.is_open()) check(errno);
        draft_path_ = path;
        replace_named_draft(nullptr, draft_path_.c_str());
    }
    if (replaces) fchmod(draft_.number(), earlier.st_mode & 0777);
}

void OutputFile::make_seekable() {
    if (!is_seekable()) draft_ = scratch_file();
}

const Descriptor& OutputFile::descriptor() {
    flush();
    return draft_;
}

void OutputFile::write(std::string_view bytes) {
    pending_ += bytes;
    if (pending_.size() >= piece_bytes || !is_seekable()) flush();
}

void OutputFile::write_at(uint64_t position, std::string_view bytes) {
    if (position == size()) return write(bytes);
    check(descriptor().write_all(bytes, static_cast<int64_t>(position)));
    flushed_ = std::max(flushed_, position + bytes.size());
}

std::string OutputFile::read_at(uint64_t position, size_t count) {
    std::string bytes(count, '\0');
    const int64_t got = descriptor().read_all(bytes.data(), count, static_cast<int64_t>(position));
    if (got < 0) check(static_cast<int>(-got));
    bytes.resize(got);
    return bytes;
}

void OutputFile::measure_again() {
    flushed_ = lseek(draft_.number(), 0, SEEK_END);
}

void OutputFile::flush() {
    if (is_seekable() && is_closed_pipe(stream_)) {
        std::raise(SIGPIPE);  // as writing to it would
        check(EPIPE);
    }
    check(is_seekable() ? draft_.write_all(pending_, static_cast<int64_t>(flushed_))
                        : stream_.write_all(pending_));
    flushed_ += pending_.size();
    pending_.clear();
}

void OutputFile::commit() {
    flush();
    if (!target_.empty()) return give_name();
    for (uint64_t at = 0; is_seekable() && at < flushed_; at += piece_bytes)
        check(stream_.write_all(read_at(at, piece_bytes)));
}

void OutputFile::give_name() {
    if (draft_path_.empty()) {
        const std::string self = fmt::format("/proc/self/fd/{}", draft_.number());
        const auto link_as = [&](const std::string& path) {
            return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0 ? 0 : errno;
        };
        if (link_as(target_) == 0) return;
        // A link cannot replace a file, but a rename can.
        draft_path_ = draft_beside(target_);
        replace_named_draft(nullptr, draft_path_.c_str());
        check(link_as(draft_path_));
    } else if (fsync(draft_.number()) != 0 && errno != EINVAL) {
        check(errno);  // a network file system may report a full disk only now
    }
    if (std::rename(draft_path_.c_str(), target_.c_str()) != 0) check(errno);
}

void OutputFile::check(int error) const {
    if (error == 0) return;
    if (error == ENOENT) refuse("its folder does not exist; make it first");
    if (error == EBADF) refuse("it is not open for writing; check the redirection");
    const bool lacks_room = error == ENOSPC || error == EDQUOT || error == EFBIG;
    refuse(fmt::format("cannot write it: {}; {}", describe_errno(error),
                       lacks_room ? "make room, or write to another disk" : "choose another place"));
}

void OutputFile::refuse(std::string_view reason) const {
    fail("{}: {}", name_, reason);
}

bool is_stream(const std::string& output) {
    if (output == "-" || descriptor_named_by(output)) return true;
    const std::optional<FileStatus> status = status_of(output);
    return status && !status->is_file && !status->is_folder;
}

bool is_standard_output(const std::string& output) {
    if (output == "-") return true;
    const std::optional<int> number = descriptor_named_by(output);
    struct stat named {};
    struct stat standard {};
    return number && fstat(*number, &named) == 0 && fstat(STDOUT_FILENO, &standard) == 0 &&
           named.st_dev == standard.st_dev && named.st_ino == standard.st_ino;
}

void write_whole_file(const std::string& path, std::string_view bytes) {
    OutputFile file{path};
    file.write(bytes);
    file.commit();
}

void remove_named_drafts() noexcept {
    for (const auto& slot : named_drafts) {
        if (const char* path = slot.load()) unlink(path);
    }
}

}  // namespace bitrender
