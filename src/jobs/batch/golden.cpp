#include "jobs/batch/golden.hpp"

#include <cmath>
#include <set>

#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/json.hpp"
#include "io/file/paths.hpp"
#include "jobs/batch/fingerprint.hpp"
#include "jobs/collection/sources.hpp"
#include "jobs/common/outcome.hpp"

namespace bitrender {
namespace {

using Status = GoldenVerdict::Status;

constexpr int manifest_format = 1;

std::optional<std::string> repeated_key(const Value::Object& entries) {
    std::set<std::string> keys;
    for (const Value::Member& entry : entries) {
        if (!keys.insert(entry.key).second) return entry.key;
    }
    return {};
}

/// Maps each graph's path in the folder to its manifest entry, or to the message of its failure.
Value::Object render_all(const GoldenOptions& options, const RunOptions& run, Notices& notices) {
    if (!is_folder(options.folder)) fail("{}: this is no folder; name one that holds graphs", options.folder);
    const Sources graphs = find_graphs({options.folder}, options.manifest, notices);
    Value::Object entries(graphs.files.size());
    JobContext{run}.for_each_job(entries.size(), [&](size_t i, JobContext& part) {
        const Source& graph = graphs.files[i];
        Outcome outcome;
        entries[i].key = utf8_or_western(graph.name);  // as JSON will hold it
        outcome.attempt([&] { entries[i].value = take_fingerprint(load_graph(graph.path), part, notices); });
        if (outcome.status == Outcome::Status::failed) entries[i].value = outcome.error;
    });
    if (const auto twice = repeated_key(entries))
        fail("{}: two graphs have this name, in different encodings; rename one", *twice);
    for (const std::string& folder : graphs.unreadable_folders)
        entries.push_back({folder, "this folder cannot be read"});
    return entries;
}

Value read_manifest(const std::string& path) {
    if (!path_exists(path))
        fail("{}: there is no such manifest; make it with \"bitrender golden record\"", path);
    std::vector<Problem> problems;
    Value manifest = parse_json(read_text_file(path), problems).value_or(Value{});
    // The parser takes keys that differ in letter case for one, but as names of files they are two.
    if (manifest.is_object() && !repeated_key(manifest["graphs"].object()))
        std::erase_if(problems, [](const Problem& problem) { return problem.place.starts_with("graphs."); });
    if (!problems.empty()) throw GraphError{path, problems};
    if (!manifest["golden"].is_number() || !manifest["graphs"].is_object())
        fail("{}: this is no golden manifest; name another with --manifest", path);
    if (manifest["golden"].number().real > manifest_format)
        fail("{}: a later bitrender ({}) wrote this manifest; upgrade to that", path,
             manifest["version"].text());
    return manifest;
}

GoldenVerdict judge(const std::string& name, const Value& now, const Value& then, bool is_same_version,
                    const GoldenOptions& options) {
    if (now.is_text()) return {.graph = name, .status = Status::failed, .detail = now.text()};
    if (then.is_null())
        return {.graph = name, .status = Status::added, .detail = "it is not in the manifest"};
    GoldenVerdict verdict{.graph = name, .status = Status::changed};
    if (now["signal"].text() != then["signal"].text()) {
        verdict.detail = fmt::format("it was {}, and is {}", then["signal"].text(), now["signal"].text());
        return verdict;
    }
    if (to_json(now["samples"]) != to_json(then["samples"])) {
        verdict.detail =
            fmt::format("it had {} samples, and has {}", to_json(then["samples"]), to_json(now["samples"]));
        return verdict;
    }
    if (now["hash"].text() == then["hash"].text())
        return {.graph = name, .status = Status::same, .passes = true};

    const double distance = fingerprint_distance_db(now, then);
    verdict.difference_db = distance;
    if (distance > options.tolerance_db) {
        verdict.detail =
            fmt::format("it differs by about {:.1f} dBFS RMS; its level went from {:.2f} to {:.2f} dB",
                        distance, then["rms_db"].number().real, now["rms_db"].number().real);
        return verdict;
    }
    verdict.status = Status::rounding;
    // One version gives the same bytes everywhere, so within a version even the least difference is a change.
    verdict.passes = !options.is_exact && (!is_same_version || now["depends_on_machine"].flag());
    verdict.detail = fmt::format("its hash differs, but its sound by less than {:.0f} dBFS RMS",
                                 std::max(std::ceil(distance) + 1, -135.0));
    return verdict;
}

}  // namespace

std::string_view name_of(GoldenVerdict::Status status) {
    constexpr std::string_view names[] = {"same", "rounding", "changed", "new", "missing", "failed"};
    return names[static_cast<size_t>(status)];
}

size_t record_golden(const GoldenOptions& options, const RunOptions& run, Notices& notices) {
    // This throws if the file is not a manifest, which must not be replaced.
    if (!is_stream(options.manifest) && path_exists(options.manifest)) read_manifest(options.manifest);
    const Value::Object entries = render_all(options, run, notices);
    for (const Value::Member& entry : entries) {
        if (entry.value.is_text())
            fail("{} cannot be rendered, so nothing is recorded: {}", entry.key,
                 entry.value.text().substr(0, entry.value.text().find('\n')));
    }
    write_whole_file(
        options.manifest,
        to_pretty_json(
            Value{}.set("golden", manifest_format).set("version", version()).set("graphs", entries)) +
            "\n");
    return entries.size();
}

std::vector<GoldenVerdict> check_golden(const GoldenOptions& options, const RunOptions& run,
                                        Notices& notices) {
    const Value manifest = read_manifest(options.manifest);
    std::map<std::string, Value> recorded;
    for (const Value::Member& entry : manifest["graphs"].object()) recorded[entry.key] = entry.value;
    std::vector<GoldenVerdict> verdicts;
    for (const Value::Member& entry : render_all(options, run, notices)) {
        verdicts.push_back(judge(entry.key, entry.value, recorded[entry.key],
                                 manifest["version"].text() == version(), options));
        recorded.erase(entry.key);
    }
    for (const auto& entry : recorded)
        verdicts.push_back({.graph = entry.first,
                            .status = Status::missing,
                            .detail = "it is in the manifest, but not in the folder"});
    return verdicts;
}

}  // namespace bitrender
