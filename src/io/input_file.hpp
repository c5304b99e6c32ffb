#pragma once

#include <optional>

#include "io/descriptor.hpp"

namespace bitrender {

/// A file or a pipe to read. On a pipe, seeking only goes forward. Failures throw an Error.
class InputFile {
public:
    /// "-" is standard input.
    explicit InputFile(const std::string& path);

    const std::string& name() const { return name_; }
    bool is_seekable() const { return size_.has_value(); }
    std::optional<uint64_t> size() const { return size_; }
    uint64_t position() const { return position_; }
    const Descriptor& descriptor() const { return file_; }

    /// Fewer only at the end. Memory grows with what is there, not with `count`. The view lasts until the
    /// next call.
    std::string_view read(uint64_t count);
    /// Like read, but stays in place.
    std::string_view peek(uint64_t count);
    /// A place past the end means the end.
    void seek(uint64_t position);
    void skip(uint64_t count) { seek(position_ + std::min(count, UINT64_MAX - position_)); }
    /// Before any read: copies a pipe to a temporary file, for formats that need to seek.
    void make_seekable();

    [[noreturn]] void refuse(std::string_view reason) const;

private:
    std::string name_;
    Descriptor file_;
    std::optional<uint64_t> size_;
    uint64_t position_ = 0;
    std::string buffer_;
    size_t head_ = 0, tail_ = 0;  // the unread part of buffer_
};

/// A whole graph, cue sheet or manifest.
std::string read_text_file(const std::string& path);

}  // namespace bitrender
