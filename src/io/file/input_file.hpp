#pragma once

#include <optional>

#include "io/file/descriptor.hpp"

namespace bitrender {

/// A file or a pipe to read. On a pipe, seeking only goes forward. Failures throw an Error.
class InputFile {
public:
    /// "-" is standard input.
    explicit InputFile(const std::string& path);
    /// A file that is held in memory, such as the header that WavPack keeps of its source.
    static InputFile of_bytes(std::string name, std::string bytes);

    const std::string& name() const { return name_; }
    bool is_seekable() const { return size_.has_value(); }
    std::optional<uint64_t> size() const { return size_; }
    uint64_t position() const { return position_; }

    /// Fewer only at the end. Memory grows with what is there, not with `count`. The view lasts until the
    /// next call.
    std::string_view read(uint64_t count);
    /// Like read, but stays in place.
    std::string_view peek(uint64_t count);
    /// Bytes from anywhere in a file, or from further on in a pipe. It stays in place.
    std::string read_at(uint64_t position, uint64_t count);
    /// A place past the end means the end.
    void seek(uint64_t position);
    void skip(uint64_t count) { seek(position_ + std::min(count, UINT64_MAX - position_)); }
    /// Before any read: copies a pipe to a temporary file, for formats that need to seek.
    void make_seekable();

    /// Where the file ends. A pipe tells only if that is within `look_ahead` bytes.
    std::optional<uint64_t> find_end(uint64_t look_ahead);
    /// Hides all that came before, so that positions count from here.
    void start_here();
    /// Hides all from `position` on.
    void end_at(uint64_t position);

    [[noreturn]] void refuse(std::string_view reason) const;

private:
    InputFile() = default;

    std::string name_;
    Descriptor file_;
    std::optional<uint64_t> size_;
    uint64_t position_ = 0;
    uint64_t hidden_start_ = 0, end_ = UINT64_MAX;
    std::string buffer_;
    size_t head_ = 0, tail_ = 0;  // the unread part of buffer_
};

/// A whole graph, cue sheet or manifest.
std::string read_text_file(const std::string& path);

}  // namespace bitrender
