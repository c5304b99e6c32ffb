#pragma once

#include <cstdint>
#include <optional>

#include "io/file/descriptor.hpp"
#include "io/file/interruption.hpp"

namespace bitrender {

/// A file that appears whole or not at all: it has no name until commit(), so even a killed process leaves
/// nothing behind. A pipe or a device is written as it goes. Failures throw an Error.
class OutputFile {
public:
    /// "-" is standard output, and /dev/fd/N and its kin are the files that are open under those numbers.
    explicit OutputFile(const std::string& path);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    /// Its path, or "standard output".
    const std::string& name() const { return name_; }
    /// Its path with links resolved; empty for a stream.
    const std::string& target() const { return target_; }
    bool is_seekable() const { return draft_.is_open(); }
    /// Before any write: makes a pipe wait for a temporary file, for formats that need to seek.
    void make_seekable();
    uint64_t size() const { return flushed_ + pending_.size(); }

    void write(std::string_view bytes);
    /// Overwrites or extends a seekable file.
    void write_at(uint64_t position, std::string_view bytes);
    std::string read_at(uint64_t position, size_t count);

    /// Writes out what is pending, so that a full disk shows before any file of a set has its name.
    void flush();
    void commit();

    /// Before any write to a file that is no stream: keeps a checksum of all that is meant to be in it.
    void keep_checksum() { checksum_ = 0; }
    /// Stores the file on its disk, reads it from there, and tells whether it has that checksum.
    bool reads_back_intact();
    /// A path that opens a seekable file before it has its name.
    std::string draft_path() const;

    [[noreturn]] void refuse(std::string_view reason) const;

private:
    void open_draft();
    void write_pending(size_t count);
    /// Of a seekable file, with all that was written.
    const Descriptor& descriptor();
    void check(int error) const;
    void store_on_disk();
    void give_name();
    /// Returns 0 or an errno value.
    int link_draft_as(const char* path) const;

    std::string name_;
    std::string target_;
    std::optional<HiddenName> draft_name_;  // where the file system has no nameless files
    Descriptor draft_, stream_;
    std::string pending_;
    uint64_t flushed_ = 0;
    std::optional<uint64_t> checksum_;
};

/// Whether an output goes to a pipe, a device or an open file, from which nothing can be taken back.
bool is_stream(const std::string& output);
/// Whether an output is "-", or another name for where that leads.
bool is_standard_output(const std::string& output);

void write_whole_file(const std::string& path, std::string_view bytes);

}  // namespace bitrender
