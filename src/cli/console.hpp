// Data goes to standard output, and all else to standard error, where no text can carry a control sequence.
#pragma once

#include <bitrender/render.hpp>

#include "cli/command.hpp"

namespace bitrender::cli {

/// Throws if it cannot be written.
ExitStatus print(std::string_view data);
/// Indented on a terminal, and otherwise on one line.
ExitStatus print_json(const Value& value);
/// One "name  value" line to each member.
ExitStatus print_table(const Value& object);

/// One line of standard error, from any thread.
void tell(std::string_view message);
void tell_lines(std::string_view messages);
/// With --quiet, only the warnings. `about` goes ahead of those that do not name it themselves.
void tell_notices(const std::vector<Notice>& notices, const CommandLine& command_line,
                  const std::string& about = "");

/// Shows speed and time left, once a job has taken a moment. It does nothing unless it is on a terminal.
void show_progress(const Progress& progress);
void clear_progress();

}  // namespace bitrender::cli
