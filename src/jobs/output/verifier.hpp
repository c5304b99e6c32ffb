#pragma once

#include "io/formats/format_table.hpp"
#include "jobs/output/exact_hash.hpp"

namespace bitrender {

/// Checks a finished file before it gets its name. Its bytes must be those that the writer gave, which finds
/// a fault of the disk. If it has a header, it must also decode to the sound that the writer was given, or
/// for a lossy format to one of that length, which finds a fault of the writer.
class Verifier {
public:
    /// The file is still empty, and is no stream.
    Verifier(OutputFile& file, const Format& format, const SignalFormat& signal, Depth depth);

    /// Takes each block that goes to the writer.
    void add(const Buffer& block);
    /// Throws if the file is not what it was meant to be.
    void check();

private:
    std::unique_ptr<Reader> open_draft(Notices& notices) const;
    void check_sound();

    OutputFile& file_;
    const Format& format_;
    SignalFormat signal_;
    Depth depth_;
    ExactHash meant_;
    Position samples_ = 0;
};

}  // namespace bitrender
