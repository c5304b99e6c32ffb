#include "jobs/collection/sources.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "graph/parse/presets.hpp"
#include "graph/run/subgraph_player.hpp"
#include "io/file/folder_walk.hpp"
#include "io/file/paths.hpp"
#include "io/formats/format_table.hpp"

namespace bitrender {
namespace {

/// Sorts track 2 before track 10.
std::string natural_key(std::string_view path) {
    std::string key;
    for (size_t at = 0; at < path.size();) {
        const size_t digits = std::min(path.find_first_not_of("0123456789", at), path.size()) - at;
        key += digits > 0 ? fmt::format("{:0>20}", path.substr(at, digits)) : lower(path.substr(at, 1));
        at += std::max<size_t>(digits, 1);
    }
    return key;
}

void add_found(const std::string& folder, const FoundFiles& found, Sources& sources) {
    for (const std::string& name : found.wanted)
        sources.files.push_back({.path = join_path(folder, name), .folder = folder, .name = name});
    for (const std::string& name : found.unreadable)
        sources.unreadable_folders.push_back(join_path(folder, name));
}

[[noreturn]] void refuse_empty(const std::string& folder, std::string_view wanted, const Notices& notices) {
    // What the walk passed over may be the reason.
    const std::vector<Notice> passed_over = notices.all();
    fail("{}: there is no {} in this folder{}", folder, wanted,
         passed_over.empty() ? "" : "; " + passed_over[0].text);
}

/// An editor's copy of "bitrender schema" often lies beside the graphs.
bool is_json_schema(const std::string& path) {
    if (!is_file(path)) return false;
    try {
        std::vector<Problem> problems;
        const Value content = parse_json(read_text_file(path), problems).value_or(Value{});
        return content.is_object() && !content.find("nodes") &&
               (path.ends_with("schema.json") ||
                content["$schema"].text().find("json-schema.org") != std::string::npos);
    } catch (const Error&) {
        return false;  // as a graph, it will fail by name
    }
}

}  // namespace

Sources find_sound(const std::vector<std::string>& operands, const InputOptions& hints,
                   const std::string& except_folder, Notices& notices) {
    const FileSearch search{
        .is_wanted = [&](const std::string& path) { return looks_like_sound(path, hints); },
        .except = except_folder};
    Sources sources;
    for (const std::string& operand : operands) {
        if (!is_folder(operand)) {
            sources.files.push_back({.path = operand, .name = name_of_file(operand)});
            continue;
        }
        FoundFiles found = find_files(operand, search, notices);
        std::ranges::stable_sort(found.wanted, {}, natural_key);
        add_found(operand, found, sources);
        for (const std::string& name : found.others)
            sources.others.push_back({.path = join_path(operand, name), .folder = operand, .name = name});
    }
    if (sources.files.empty()) refuse_empty(operands[0], "sound file", notices);
    return sources;
}

std::string some_of(const std::vector<std::string>& names) {
    constexpr size_t most_named = 5;
    if (names.size() <= most_named) return join(names, ", ");
    return fmt::format("{} and {} more", join({names.begin(), names.begin() + most_named}, ", "),
                       names.size() - most_named);
}

void note_left_alone(const std::vector<Source>& others, Notices& notices) {
    std::vector<std::string> discs;
    for (const Source& source : others) {
        if (extension_of(source.name) == "iso") discs.push_back(source.name);
    }
    if (!discs.empty()) notices.note("left alone, as images of discs that are not SACDs: " + some_of(discs));
    if (others.size() > discs.size())
        notices.note("left alone, as not sound: " + counted(others.size() - discs.size(), "file"));
}

Sources find_graphs(const std::vector<std::string>& operands, const std::string& except, Notices& notices) {
    const auto is_excepted = [&](const std::string& path) {
        return canonical_path(path) == canonical_path(except);
    };
    const auto is_graph = [&](const std::string& path) {
        if (!names_graph(name_of_file(path)) || is_excepted(path)) return false;
        if (!is_json_schema(path)) return true;
        notices.note(path + ": left alone, as it is a JSON Schema and no graph");
        return false;
    };
    Sources sources;
    size_t others = 0;
    for (const std::string& operand : operands) {
        if (operand == "-") fail("standard input has no name to give its files; save the graph first");
        if (!is_folder(operand)) {
            const size_t prefix = operand.starts_with(preset_prefix) ? preset_prefix.size() : 0;
            sources.files.push_back({.path = operand, .name = name_of_file(operand.substr(prefix))});
            continue;
        }
        const FoundFiles found = find_files(operand, {.is_wanted = is_graph, .except = except}, notices);
        if (found.wanted.empty()) refuse_empty(operand, ".json graph", notices);
        add_found(operand, found, sources);
        others += std::ranges::count_if(
            found.others, [&](const std::string& name) { return !is_excepted(join_path(operand, name)); });
    }
    if (others > 0) notices.note("left alone, as not graphs: " + counted(others, "file"));
    return sources;
}

}  // namespace bitrender
