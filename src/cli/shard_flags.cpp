#include "cli/shard_flags.hpp"

#include <algorithm>
#include <cmath>
#include "base/fail.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "io/file/paths.hpp"

namespace bitrender::cli {

FlagGroup shard_flags() {
    return {"Sharing the work",
            {{"shard", "K/N", "divide the jobs into N parts, and do only part K (1 to N)"},
             {"print-jobs", "", "print one shell command per job, instead of running them"}}};
}

Shard shard_of(const CommandLine& command_line) {
    if (!command_line.has("shard")) return {};
    const std::vector<std::string> parts = split(command_line.text("shard"), '/');
    const double index = parts.size() == 2 ? parse_real(parts[0]).value_or(0) : 0;
    const double count = parts.size() == 2 ? parse_real(parts[1]).value_or(0) : 0;
    if (index < 1 || index > count || count > 1e9 || index != std::floor(index) || count != std::floor(count))
        fail("--shard {}: write K/N, with K from 1 to N", command_line.text("shard"));
    return {.index = static_cast<size_t>(index) - 1, .count = static_cast<size_t>(count)};
}

ExitStatus print_jobs(const CommandLine& command_line, size_t jobs) {
    const std::vector<std::string>& words = command_line.words;
    const std::string program = words[0].find('/') == std::string::npos ? words[0] : canonical_path(words[0]);
    const size_t end_of_flags = std::ranges::find(words, "--") - words.begin();
    std::string rest;
    for (size_t i = 2; i < words.size(); ++i) {
        const bool may_be_flag = i < end_of_flags;
        if (may_be_flag && (words[i] == "--print-jobs" || words[i].starts_with("--shard="))) continue;
        if (may_be_flag && words[i] == "--shard") {
            ++i;  // its value
            continue;
        }
        rest += " " + shell_quoted(words[i]);
    }
    const Shard shard = shard_of(command_line);
    for (size_t own = 0; own < shard.size(jobs); ++own)
        print(fmt::format("{} {} --shard {}/{}{}\n", shell_quoted(program), words[1], shard.job(own) + 1,
                          jobs, rest));
    return done;
}

}  // namespace bitrender::cli
