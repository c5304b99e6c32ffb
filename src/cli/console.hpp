// Results go to standard output and messages to standard error. Control characters in a message are escaped.
#pragma once

#include <bitrender/render.hpp>

#include "cli/command.hpp"

namespace bitrender::cli {

/// Throws if it cannot be written.
ExitStatus print(std::string_view data);
/// Indented on a terminal, and otherwise on one line.
ExitStatus print_json(const Value& value);
/// One "name  value" line per member.
ExitStatus print_table(const Value& object);

/// Prints one line to standard error. Any thread may call it.
void tell(std::string_view message);
void tell_lines(std::string_view messages);
/// With --quiet it prints only the warnings. `about`, a file's name, is put before those that do not start
/// with it.
void tell_notices(const std::vector<Notice>& notices, const CommandLine& command_line,
                  const std::string& about = "");

/// Shows jobs done, speed, time left and the present file, once a run has taken a moment. It is for a
/// terminal.
void show_progress(const Progress& progress);
void clear_progress();

}  // namespace bitrender::cli
