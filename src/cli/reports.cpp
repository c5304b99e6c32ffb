#include "cli/reports.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "io/file/output_file.hpp"
#include "io/file/paths.hpp"
#include "signal/rate.hpp"

namespace bitrender::cli {
namespace {

void add_report(const Report& report, Value& object) {
    if (!report.files.empty()) {
        const WrittenFile& file = report.files[0];
        Position samples = 0;
        for (const WrittenFile& track : report.files) samples += track.samples;
        object.set("output", file.path)
            .set("format", file.format)
            .set("kind", name_of(file.signal.kind))
            .set("rate", file.signal.rate)
            .set("channels", file.signal.channels);
        if (!file.bits.empty()) object.set("bits", file.bits);
        object.set("samples", samples).set("seconds", Duration{samples, file.signal.rate}.seconds());
        object.set("gain_db", std::round(1e4 * report.gain_db) / 1e4).set("clipped", report.clipped);
    }
    if (!report.pictures.empty())
        object.set("pictures", Value::List(report.pictures.begin(), report.pictures.end()));
    add_notices(report.notices, object);
}

}  // namespace

void add_notices(const std::vector<Notice>& notices, Value& object) {
    Value::List notes;
    Value::List warnings;
    for (const Notice& notice : notices)
        (notice.level == Notice::Level::warning ? warnings : notes).emplace_back(notice.text);
    object.set("notes", notes).set("warnings", warnings);
}

ExitStatus report_one(const Report& report, const CommandLine& command_line) {
    tell_notices(report.notices, command_line);
    if (!command_line.has("json")) return done;
    Value object = Value{}.set("status", "done");
    add_report(report, object);
    const bool is_taken = std::ranges::any_of(report.files, is_standard_output, &WrittenFile::path) ||
                          std::ranges::any_of(report.pictures, is_standard_output);
    if (!is_taken) return print_json(object);
    std::fputs((to_json(object) + "\n").c_str(), stderr);  // standard output has the sound
    return done;
}

Value to_value(const Outcome& outcome) {
    constexpr const char* names[] = {"done", "skipped", "failed"};
    Value object = outcome.job;
    object.set("status", names[static_cast<size_t>(outcome.status)])
        .set("output", outcome.outputs[0])
        .set("outputs", Value::List(outcome.outputs.begin(), outcome.outputs.end()));
    if (outcome.status == Outcome::Status::done) add_report(outcome.report, object);
    if (outcome.status == Outcome::Status::failed) object.set("error", outcome.error);
    return object;
}

void Tally::add(const Outcome& outcome, const std::string& name, size_t count) {
    counts_[static_cast<size_t>(outcome.status)] += count;
    if (!outcome.report.notices.empty()) tell_notices(outcome.report.notices, command_line_, name);
    if (outcome.status == Outcome::Status::failed)
        tell(outcome.error.starts_with(name) ? outcome.error
                                             : name + ": " + replace_all(outcome.error, "\n", "; "));
}

void Tally::add_search(bool is_complete, const std::vector<Notice>& notices) {
    const bool has_warning = std::ranges::count(notices, Notice::Level::warning, &Notice::level) > 0;
    is_incomplete_ = !is_complete || (has_warning && command_line_.has("strict"));
}

Value Tally::counts() const {
    return Value{}
        .set("done", counts_[0].load())
        .set("skipped", counts_[1].load())
        .set("failed", counts_[2].load());
}

ExitStatus Tally::conclude(std::string_view done_verb) const {
    clear_progress();
    if (!command_line_.has("quiet"))
        tell(fmt::format("{} {}, {} skipped as up to date, {} failed", counts_[0].load(), done_verb,
                         counts_[1].load(), counts_[2].load()));
    return counts_[2] > 0 || is_incomplete_ ? differs_or_partly_failed : done;
}

Flags shard_flags() {
    return {{"shard", "K/N", "do only part K of N, with K from 1 to N"},
            {"print-jobs", "", "do nothing, but print one shell command to each job"}};
}

Shard shard_of(const CommandLine& command_line) {
    if (!command_line.has("shard")) return {};
    const std::vector<std::string> parts = split(command_line.text("shard"), '/');
    const double index = parts.size() == 2 ? parse_real(parts[0]).value_or(0) : 0;
    const double count = parts.size() == 2 ? parse_real(parts[1]).value_or(0) : 0;
    if (index < 1 || index > count || count > 1e9 || index != std::floor(index) || count != std::floor(count))
        fail("--shard {}: write K/N, with K from 1 to N", command_line.text("shard"));
    return {static_cast<size_t>(index) - 1, static_cast<size_t>(count)};
}

ExitStatus print_jobs(const CommandLine& command_line, size_t jobs) {
    const std::vector<std::string>& words = command_line.words;
    const std::string program = words[0].find('/') == std::string::npos ? words[0] : canonical_path(words[0]);
    std::string rest;
    for (size_t i = 2, plain = std::ranges::find(words, "--") - words.begin(); i < words.size(); ++i) {
        const bool is_ours = i < plain && (words[i] == "--print-jobs" || words[i] == "--shard" ||
                                           words[i].starts_with("--shard="));
        if (!is_ours) rest += " " + shell_quoted(words[i]);
        if (is_ours && words[i] == "--shard") ++i;
    }
    const Shard shard = shard_of(command_line);
    for (size_t own = 0; own < shard.size(jobs); ++own)
        print(fmt::format("{} {} --shard {}/{}{}\n", shell_quoted(program), words[1], shard.job(own) + 1,
                          jobs, rest));
    return done;
}

}  // namespace bitrender::cli
