// Tells how jobs went, to people and to scripts.
#pragma once

#include <array>
#include <atomic>

#include "cli/command.hpp"
#include "jobs/common/outcome.hpp"

namespace bitrender::cli {

/// Of a command with one job.
ExitStatus report_one(const Report& report, const CommandLine& command_line);

/// Sets "notes" and "warnings".
void add_notices(const std::vector<Notice>& notices, Value& object);
Value to_value(const Outcome& outcome);

/// Tells of each job as it ends, from any thread, and counts them.
class Tally {
public:
    explicit Tally(const CommandLine& command_line) : command_line_{command_line} {}

    /// `name` stands for the job in messages, and `count` is what it adds to the summary.
    void add(const Outcome& outcome, const std::string& name, size_t count);
    /// Takes in how the search for inputs went. A folder that could not be read makes the run partly failed,
    /// and with --strict so does any warning.
    void add_search(bool is_complete, const std::vector<Notice>& notices);
    Value counts() const;
    /// Prints the summary.
    ExitStatus conclude(std::string_view done_verb) const;

private:
    const CommandLine& command_line_;
    std::array<std::atomic<size_t>, 3> counts_{};
    bool is_incomplete_ = false;
};

Flags shard_flags();
Shard shard_of(const CommandLine& command_line);
/// One shell command to each job: the user's own, with a shard that holds just that job.
ExitStatus print_jobs(const CommandLine& command_line, size_t jobs);

}  // namespace bitrender::cli
