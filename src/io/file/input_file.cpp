#include "io/file/input_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <algorithm>
#include <cstring>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "io/file/bytes.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

constexpr uint64_t longest_piece = 1 << 20;
constexpr uint64_t read_ahead = 4096;
constexpr std::string_view out_of_order =
    "its parts are in an order that a pipe cannot give; save it to a file first";

}  // namespace

InputFile::InputFile(const std::string& path)
    : name_{path == "-" ? "standard input" : path},
      file_{path == "-" ? dup(0) : open(path.c_str(), O_RDONLY | O_CLOEXEC)} {
    struct stat status {};
    if (!file_.is_open() || fstat(file_.number(), &status) != 0) {
        refuse(errno == ENOENT ? "there is no such file; check the name"
                               : "cannot open it: " + describe_errno(errno));
    }
    if (S_ISDIR(status.st_mode)) refuse("this is a folder; name a file");
    if (path == "-" && isatty(0) != 0) refuse("it is a terminal; pipe something in, or name a file");
    if (S_ISREG(status.st_mode) && lseek(file_.number(), 0, SEEK_CUR) == 0) size_ = status.st_size;
}

InputFile InputFile::of_bytes(std::string name, std::string bytes) {
    InputFile file;
    file.name_ = std::move(name);
    file.end_ = file.tail_ = bytes.size();
    file.buffer_ = std::move(bytes);
    return file;
}

std::string_view InputFile::peek(uint64_t count) {
    count = std::min(count, end_ - std::min(end_, position_));
    if (tail_ - head_ < count) {
        std::memmove(buffer_.data(), buffer_.data() + head_, tail_ - head_);
        tail_ -= std::exchange(head_, 0);
    }
    while (tail_ - head_ < count) {
        // Reading ahead on a pipe would wait for bytes that nobody has asked for.
        const size_t piece =
            std::clamp<uint64_t>(count - tail_, is_seekable() ? read_ahead : 1, longest_piece);
        if (buffer_.size() < tail_ + piece) buffer_.resize(tail_ + piece);
        const int64_t offset = is_seekable() ? static_cast<int64_t>(hidden_start_ + position_ + tail_) : -1;
        const int64_t got = file_.read_all(&buffer_[tail_], piece, offset);
        if (got < 0) refuse("cannot read it: " + describe_errno(static_cast<int>(-got)));
        tail_ += got;
        if (static_cast<size_t>(got) < piece) break;
    }
    return {buffer_.data() + head_, std::min<size_t>(count, tail_ - head_)};
}

std::string_view InputFile::read(uint64_t count) {
    const std::string_view bytes = peek(count);
    head_ += bytes.size();
    position_ += bytes.size();
    return bytes;
}

std::string InputFile::read_at(uint64_t position, uint64_t count) {
    if (!size_) {
        if (position < position_) refuse(out_of_order);
        return std::string{text_at(peek(position - position_ + count), position - position_)};
    }
    std::string bytes(std::min(count, *size_ - std::min(*size_, position)), '\0');
    const int64_t got =
        file_.read_all(bytes.data(), bytes.size(), static_cast<int64_t>(hidden_start_ + position));
    if (got < 0) refuse("cannot read it: " + describe_errno(static_cast<int>(-got)));
    bytes.resize(got);
    return bytes;
}

void InputFile::seek(uint64_t position) {
    if (size_ && (position < position_ || position - position_ > tail_ - head_)) {
        position_ = std::min(position, *size_);
        head_ = tail_ = 0;
        return;
    }
    if (position < position_) refuse(out_of_order);
    while (position_ < position && !read(std::min(position - position_, longest_piece)).empty()) continue;
}

void InputFile::make_seekable() {
    if (is_seekable()) return;
    Descriptor copy = scratch_file();
    for (std::string_view piece; !(piece = read(longest_piece)).empty();) {
        if (const int error = copy.write_all(piece)) {
            refuse(fmt::format("cannot keep a temporary copy: {}; set TMPDIR to a folder with room",
                               describe_errno(error)));
        }
    }
    file_ = std::move(copy);
    size_ = std::exchange(position_, 0);
    hidden_start_ = 0;
}

std::optional<uint64_t> InputFile::find_end(uint64_t look_ahead) {
    if (size_) return size_;
    const size_t left = peek(look_ahead + 1).size();
    if (left > look_ahead) return {};
    return position_ + left;
}

void InputFile::start_here() {
    hidden_start_ += position_;
    if (size_) *size_ -= std::min(*size_, position_);
    if (end_ != UINT64_MAX) end_ -= std::min(end_, position_);
    position_ = 0;
}

void InputFile::end_at(uint64_t position) {
    end_ = std::min(end_, position);
    if (size_) size_ = std::min(*size_, position);
}

void InputFile::refuse(std::string_view reason) const {
    fail("{}: {}", name_, reason);
}

std::string read_text_file(const std::string& path) {
    InputFile file{path};
    const std::string_view text = file.read(limits::text_file_bytes + 1);
    if (text.size() > limits::text_file_bytes) {
        file.refuse(fmt::format("it is larger than the limit of {} MiB for a text; is it the right file?",
                                limits::text_file_bytes >> 20));
    }
    return std::string{text};
}

}  // namespace bitrender
