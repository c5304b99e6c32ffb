#pragma once

#include <deque>
#include <set>
#include <vector>

#include "io/file/output_file.hpp"

namespace bitrender {

/// The outputs of one job, which appear together or not at all. Failures throw an Error.
class OutputSet {
public:
    /// A file that its writer owns, and that must last until commit().
    void add(OutputFile& file);
    /// A file that the set owns. Opening it early shows a wrong path before the work is done.
    OutputFile& open(const std::string& path);
    /// One of a series that may be too long to keep open. Until commit(), its bytes wait in $TMPDIR.
    void add_to_series(const std::string& path, std::string_view bytes);

    /// Those of add() and open().
    const std::vector<OutputFile*>& files() const { return files_; }

    /// Gives every file its name. If one cannot get it, all the files that were replaced come back.
    void commit();

private:
    struct Waiting {
        std::string path;
        uint64_t position;
        size_t size;
    };

    void claim(const std::string& path);
    std::string bytes_of(const Waiting& file) const;

    std::vector<OutputFile*> files_;
    std::deque<OutputFile> owned_;
    std::vector<Waiting> series_;
    Descriptor series_bytes_;
    std::set<std::string> targets_;
};

}  // namespace bitrender
