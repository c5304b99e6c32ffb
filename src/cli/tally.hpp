// The count of jobs done, skipped and failed, in a command that runs many.
#pragma once

#include <mutex>
#include <set>

#include "cli/command.hpp"
#include "jobs/common/outcome.hpp"

namespace bitrender::cli {

class Tally {
public:
    explicit Tally(const CommandLine& command_line) : command_line_{command_line} {}

    /// Prints a finished job's notices or error under `name`, and counts it as `count` files. Any thread may
    /// call it.
    void add(const Outcome& outcome, const std::string& name, size_t count);
    /// Records how the search for inputs went. A folder that could not be read makes the run partly failed,
    /// and with --strict so does any warning.
    void add_search(bool is_complete, const std::vector<Notice>& notices);
    /// The counts as a JSON object, once all jobs have ended.
    Value counts() const;
    /// Names the files that had warnings or failed, and prints the summary, such as "3 converted, 1 skipped
    /// as up to date, 0 failed, 2 copied, 1 warning".
    ExitStatus conclude(std::string_view done_verb) const;

private:
    void tell_summary(std::string_view done_verb) const;

    const CommandLine& command_line_;
    std::mutex mutex_;
    size_t jobs_ = 0;
    size_t done_ = 0, copied_ = 0, skipped_ = 0, failed_ = 0;  // files
    size_t warnings_ = 0;
    std::set<std::string> warned_names_, failed_names_;  // sorted, whichever job ends first
    bool is_incomplete_ = false;
};

}  // namespace bitrender::cli
