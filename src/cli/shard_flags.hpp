// The flags that share the jobs of one command among processes or machines.
#pragma once

#include "cli/command.hpp"
#include "jobs/common/outcome.hpp"

namespace bitrender::cli {

FlagGroup shard_flags();
Shard shard_of(const CommandLine& command_line);
/// Prints one shell command per job: the user's own command, with a --shard that holds only that job.
ExitStatus print_jobs(const CommandLine& command_line, size_t jobs);

}  // namespace bitrender::cli
