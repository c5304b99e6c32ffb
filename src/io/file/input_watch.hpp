#pragma once

#include <bitrender/error.hpp>
#include <functional>

#include "io/file/paths.hpp"

namespace bitrender {

/// Notices an input that changes while a job is using it.
class InputWatch {
public:
    struct Input {
        std::string path;
        FileStatus status;  ///< when it was added; all zero if it was missing
        bool had_changed;   ///< by then, since the watch began
    };

    /// Begin it before any input is opened.
    InputWatch();

    /// Files that are read as the job goes on, so that a change spoils the result. Empty paths are left out.
    void add(const std::vector<std::string>& paths);
    /// A graph or cue sheet that was read whole at the start, so that a change only outdates the result.
    void add_text(const std::string& path);

    /// Those of add().
    const std::vector<Input>& files() const { return files_; }

    /// Throws if a file has changed, and warns if a text has.
    void check(Notices& notices) const;
    /// Runs `work`. If that fails and a file has changed, the change is reported as the cause.
    void explain_failure_of(const std::function<void()>& work) const;

private:
    Input look_at(const std::string& path) const;
    void check_files() const;

    int64_t began_ns_;
    std::vector<Input> files_, texts_;
};

}  // namespace bitrender
