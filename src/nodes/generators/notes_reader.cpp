#include "nodes/generators/notes_reader.hpp"

#include "graph/plan/setting.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

/// Where a path among a note's params starts: at this graph's folder, unless it came in from outside, by
/// itself or with all the params, the note or the list.
std::string folder_of_setting(const Setup& setup, size_t index, size_t setting) {
    const Document& document = setup.setting().document;
    const Value* written = &setup.setting().spec.argument("notes").written;
    if (const auto folder = document.scope.folder_of(*written)) return *folder;
    written = &document.scope.resolve(*written).list()[index];
    if (written->is_object()) written = &(*written)["params"];
    if (setting < written->object().size()) written = &written->object()[setting].value;
    return document.scope.folder_of(*written).value_or(document.source.folder);
}

}  // namespace

Note note_of(const Setup& setup, const Value& value, size_t index) {
    const auto refuse = [&](const std::string& reason) {
        setup.refuse("notes", fmt::format("note {}: {}", index + 1, reason));
    };
    const auto number = [&](const Value::Member& member, Range range) {
        const Number found = setup.number("notes", member.value);
        if (found.real < range.low || found.real > range.high)
            refuse(fmt::format("its {} is outside {} to {}", member.key, range.low, range.high));
        return found;
    };
    if (!value.find("time"))
        refuse(R"(write a note as {"time": 0.5, "duration": 1, "params": {"pitch": 220}})");
    Note note{.changes = {.tail = setup.real("tail")}};
    note.overrides.seed = Random{setup.seed()}.word(index);
    for (const Value::Member& member : value.object()) {
        const std::string key = lower(member.key);
        if (key == "time") {
            note.start = samples_in(number(member, {0, limits::seconds}).real, setup.signal().rate);
        } else if (key == "duration") {
            note.overrides.duration = number(member, {0, limits::seconds}).real;
        } else if (key == "gain") {
            note.gain = number(member, any_gain).real;
        } else if (key == "seed") {
            note.overrides.seed = static_cast<uint64_t>(number(member, param::any_word).whole.value_or(0));
        } else if (key == "params" && member.value.is_object()) {
            note.overrides.settings = member.value.object();
        } else {
            refuse(fmt::format("\"{}\" is not understood; {}", member.key,
                               suggest(key, {"time", "duration", "gain", "seed", "params"})));
        }
    }
    // Arithmetic over $parameters means those of this graph, not the instrument's.
    for (size_t i = 0; i < note.overrides.settings.size(); ++i) {
        Value::Member& setting = note.overrides.settings[i];
        if (setting.value.text().find('$') != std::string::npos)
            setting.value = setup.number("notes", setting.value);
        if (!setting.value.is_number())
            note.changes.folders[setting.key] = folder_of_setting(setup, index, i);
    }
    return note;
}

}  // namespace bitrender
