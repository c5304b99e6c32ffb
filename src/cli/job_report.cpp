#include "cli/job_report.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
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
    const bool uses_standard_output =
        std::ranges::any_of(report.files, is_standard_output, &WrittenFile::path) ||
        std::ranges::any_of(report.pictures, is_standard_output);
    if (!uses_standard_output) return print_json(object);
    std::fputs((to_json(object) + "\n").c_str(), stderr);  // standard output has the sound
    return done;
}

Value to_value(const Outcome& outcome) {
    constexpr const char* names[] = {"done", "skipped", "failed"};
    Value object = outcome.job;
    object.set("status", names[static_cast<size_t>(outcome.status)])
        .set("output", outcome.outputs[0])
        .set("outputs", Value::List(outcome.outputs.begin(), outcome.outputs.end()));
    if (outcome.is_copy) object.set("copy", true);
    if (outcome.status == Outcome::Status::done) add_report(outcome.report, object);
    if (outcome.status == Outcome::Status::failed) object.set("error", outcome.error);
    return object;
}

void print_planned(const Outcome& outcome) {
    std::string lines;
    const auto add = [&](std::string_view verb, const std::string& path) {
        lines += fmt::format("{:<5} {}\n", verb, printable(path));
    };
    const bool is_due = outcome.status == Outcome::Status::done;
    for (const Value& input : outcome.job["inputs"].list()) {
        if (outcome.status == Outcome::Status::failed) add("fail", input.text());
        if (is_due) add("read", input.text());
    }
    for (const std::string& output : outcome.outputs) {
        if (outcome.status == Outcome::Status::skipped) add("skip", output);
        if (is_due) add(outcome.is_copy ? "copy" : "write", output);
    }
    print(lines);
}

}  // namespace bitrender::cli
