// The report of one job: its notices for people, and its JSON for scripts.
#pragma once

#include "cli/command.hpp"
#include "jobs/common/outcome.hpp"

namespace bitrender::cli {

/// Prints the notices of a command that has one job, and with --json its report.
ExitStatus report_one(const Report& report, const CommandLine& command_line);

/// Adds the lists "notes" and "warnings" to a JSON object.
void add_notices(const std::vector<Notice>& notices, Value& object);
/// The JSON report of one job of many.
Value to_value(const Outcome& outcome);

/// For a dry run: one line for each file that the job would read, write, copy or skip.
void print_planned(const Outcome& outcome);

}  // namespace bitrender::cli
