#include "io/file/output_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <csignal>
#include <cstdio>

#include "base/fail.hpp"
#include "base/platform.hpp"
#include "io/file/paths.hpp"
#include "signal/random.hpp"

namespace bitrender {
namespace {

constexpr size_t piece_bytes = 1 << 16;

bool is_closed_pipe(const Descriptor& stream) {
    pollfd request{stream.number(), 0, 0};
    return stream.is_open() && poll(&request, 1, 0) > 0 && (request.revents & POLLERR) != 0;
}

std::string path_of(const Descriptor& file) {
    return fmt::format("{}/{}", platform::descriptor_folders()[0], file.number());
}

/// Each byte times a random odd number for its place. Being a sum, it can follow a header that is rewritten.
uint64_t checksum_of(std::string_view bytes, uint64_t position) {
    constexpr Random weights{0};
    uint64_t sum = 0;
    for (const char byte : bytes) sum += static_cast<unsigned char>(byte) * (weights.word(position++) | 1);
    return sum;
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

void OutputFile::open_draft() {
    struct stat earlier {};
    const bool replaces = stat(target_.c_str(), &earlier) == 0;
    if (!replaces && (errno == ENAMETOOLONG || errno == ELOOP)) check(errno);
    if (replaces && access(target_.c_str(), W_OK) != 0) check(errno);
    draft_ = Descriptor{platform::open_nameless_file(folder_of(target_))};
    if (!draft_.is_open()) {
        draft_name_.emplace(target_);
        draft_ = Descriptor{open(draft_name_->c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666)};
        if (!draft_.is_open()) check(errno);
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
    if (checksum_) *checksum_ += checksum_of(bytes, size());
    pending_ += bytes;
    if (!is_seekable()) return flush();
    // The system takes a quarter less time over writes that end on a round number.
    const uint64_t round_end = size() - size() % piece_bytes;
    if (round_end > flushed_) write_pending(round_end - flushed_);
}

void OutputFile::write_at(uint64_t position, std::string_view bytes) {
    if (position == size()) return write(bytes);
    if (checksum_)
        *checksum_ += checksum_of(bytes, position) - checksum_of(read_at(position, bytes.size()), position);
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

void OutputFile::flush() {
    write_pending(pending_.size());
}

void OutputFile::write_pending(size_t count) {
    if (is_seekable() && is_closed_pipe(stream_)) {
        std::raise(SIGPIPE);  // as writing to it would
        check(EPIPE);
    }
    const std::string_view bytes{pending_.data(), count};
    check(is_seekable() ? draft_.write_all(bytes, static_cast<int64_t>(flushed_)) : stream_.write_all(bytes));
    flushed_ += count;
    pending_.erase(0, count);
}

void OutputFile::commit() {
    flush();
    if (!target_.empty()) return give_name();
    for (uint64_t at = 0; is_seekable() && at < flushed_; at += piece_bytes)
        check(stream_.write_all(read_at(at, piece_bytes)));
}

bool OutputFile::reads_back_intact() {
    store_on_disk();
    platform::forget_cached_copy(draft_.number());
    uint64_t sum = 0;
    uint64_t position = 0;
    while (true) {
        const std::string bytes = read_at(position, piece_bytes);
        if (bytes.empty()) return position == flushed_ && sum == checksum_;
        sum += checksum_of(bytes, position);
        position += bytes.size();
    }
}

std::string OutputFile::draft_path() const {
    return draft_name_ ? draft_name_->c_str() : path_of(draft_);
}

void OutputFile::store_on_disk() {
    if (fsync(descriptor().number()) != 0 && errno != EINVAL) check(errno);
}

void OutputFile::give_name() {
    if (!draft_name_) {
        if (link_draft_as(target_.c_str()) == 0) return;
        // A link cannot replace a file, but a rename can.
        check(link_draft_as(draft_name_.emplace(target_).c_str()));
    } else {
        store_on_disk();  // a network file system may report a full disk only now
    }
    if (std::rename(draft_name_->c_str(), target_.c_str()) != 0) check(errno);
}

int OutputFile::link_draft_as(const char* path) const {
    const std::string draft = path_of(draft_);
    return linkat(AT_FDCWD, draft.c_str(), AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0 ? 0 : errno;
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

}  // namespace bitrender
