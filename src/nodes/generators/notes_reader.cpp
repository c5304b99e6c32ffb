#include "nodes/generators/notes_reader.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/json.hpp"
#include "graph/plan/setting.hpp"
#include "io/file/input_file.hpp"
#include "io/file/paths.hpp"
#include "io/score/midi_notes.hpp"
#include "io/score/scale.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

/// The bytes of the file that a parameter names.
std::string read_whole(const std::string& path) {
    // A node may be planned several times.
    if (path == "-" || (path_exists(path) && !is_file(path)))
        fail("{}: a pipe or a folder will not do; name a file", path);
    InputFile file{path};
    if (file.size() > limits::text_file_bytes)
        file.refuse(fmt::format("it is larger than the limit of {} MiB; is it the right file?",
                                limits::text_file_bytes >> 20));
    return std::string{file.read(limits::text_file_bytes)};
}

Scale scale_of(const Setup& setup) try {
    if (!setup.given("tuning")) return Scale::equal_tempered();
    const Value& tuning = setup.data("tuning");
    NodeSetting& setting = setup.setting();
    if (tuning.is_text()) {
        const auto folder = setting.document.scope.folder_of(setting.spec.argument("tuning").written);
        const std::string path = join_path(folder.value_or(setting.document.source.folder), tuning.text());
        setting.files.insert(path);
        return Scale::parse(read_whole(path), path, setting.context.notices);
    }
    // As numbers, the ratio 2 and 2.0 cents would be the same.
    if (tuning.list().empty() || !std::ranges::all_of(tuning.list(), &Value::is_text))
        fail(R"(give a Scala file, or a list of pitches in quotes, such as ["9/8", "386.3", "2/1"])");
    Scale scale;
    for (const Value& pitch : tuning.list()) scale.ratios.push_back(Scale::parse_pitch(pitch.text()));
    return scale;
} catch (const Error& error) {
    setup.refuse("tuning", error.what());
}

/// Tells the instrument which key is played and how hard, through those params that it has.
class Keyboard {
public:
    Keyboard(const Setup& setup, const GraphSource& instrument) : setup_{setup}, scale_{scale_of(setup)} {
        std::vector<Problem> problems;  // they are reported when the instrument is built
        if (const std::optional<Value> root = parse_json(instrument.text, problems))
            params_ = (*root)["params"];
        is_readable_ = problems.empty();
        if (lacks("frequency")) refuse_tuning(R"(unless the instrument has "frequency" among its "params")");
    }

    bool lacks(std::string_view param) const { return is_readable_ && !params_.find(param); }

    bool ignores_keys() const { return lacks("frequency") && lacks("key"); }

    void refuse_tuning(std::string_view reason) const {
        setup_.refuse_unused({"tuning", "root_key", "root_frequency"}, reason);
    }

    void press(int key, Note& note) const {
        const int steps = key - static_cast<int>(setup_.whole("root_key"));
        const double frequency = setup_.real("root_frequency") * scale_.ratio_at(steps);
        if (!std::isnormal(frequency))
            setup_.refuse("tuning",
                          fmt::format("it puts key {} at {} Hz; write cents with a point, as in 700.0", key,
                                      frequency));
        offer("key", key, note);
        offer("frequency", frequency, note);
    }

    /// The note's own params come first.
    void offer(const char* param, const Value& value, Note& note) const {
        Value::Object& settings = note.overrides.settings;
        const auto sets_it = [&](const Value::Member& setting) { return same_name(setting.key, param); };
        if (params_.find(param) && std::ranges::none_of(settings, sets_it))
            settings.push_back({param, value});
    }

private:
    const Setup& setup_;
    Scale scale_;
    Value params_;
    bool is_readable_ = false;
};

Note plain_note(const Setup& setup, size_t index) {
    return {.overrides = {.seed = Random{setup.seed()}.word(index)}, .changes = {.tail = setup.real("tail")}};
}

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

Note note_of(const Setup& setup, const Keyboard& keyboard, const Value& value, size_t index) {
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
    Note note = plain_note(setup, index);
    std::optional<WideInt> played_key;
    for (const Value::Member& member : value.object()) {
        const std::string key = lower(member.key);
        if (key == "time") {
            note.start = samples_in(number(member, {0, limits::seconds}).real, setup.signal().rate);
        } else if (key == "duration") {
            note.overrides.duration = number(member, {0, limits::seconds}).real;
        } else if (key == "key") {
            played_key = number(member, midi_keys).whole;
            if (!played_key) refuse("its key is not a whole number");
            if (keyboard.ignores_keys())
                refuse(
                    R"(its key has no effect; give the instrument "frequency" or "key" among its "params")");
        } else if (key == "gain") {
            note.gain = number(member, any_gain).real;
        } else if (key == "seed") {
            note.overrides.seed = static_cast<uint64_t>(number(member, param::any_word).whole.value_or(0));
        } else if (key == "params" && member.value.is_object()) {
            note.overrides.settings = member.value.object();
        } else {
            refuse(fmt::format("\"{}\" is not understood; {}", member.key,
                               suggest(key, {"time", "duration", "key", "gain", "seed", "params"})));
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
    if (played_key) keyboard.press(static_cast<int>(*played_key), note);
    return note;
}

std::vector<Note> notes_of_list(const Setup& setup, const Keyboard& keyboard) {
    const Value::List& list = setup.data("notes").list();
    if (list.empty() || list.size() > limits::notes)
        setup.refuse("notes", fmt::format(R"(give a list of 1 to {} notes, or a MIDI file as "score")",
                                          limits::notes));
    setup.refuse_unused({"tracks", "channels"}, R"(without a "score")");
    std::vector<Note> notes;
    notes.reserve(list.size());
    for (const Value& value : list) notes.push_back(note_of(setup, keyboard, value, notes.size()));
    if (std::ranges::none_of(list, [](const Value& note) { return note.find("key") != nullptr; }))
        keyboard.refuse_tuning(R"(unless a note has a "key")");
    return notes;
}

std::vector<MidiNote> read_score(const Setup& setup) try {
    const auto numbers = [&](std::string_view param) {
        std::set<size_t> chosen;
        for (const Value& item : setup.data(param).list())
            chosen.insert(static_cast<size_t>(item.number().real));
        return chosen;
    };
    const std::string& path = setup.text("score");
    return midi_notes(parse_midi(read_whole(path), path),
                      {.tracks = numbers("tracks"), .channels = numbers("channels")},
                      setup.setting().context.notices);
} catch (const Error& error) {
    setup.refuse("score", error.what());
}

void warn_of_what_is_not_heard(const Setup& setup, const Keyboard& keyboard,
                               const std::vector<MidiNote>& score) {
    const auto has_other_key = [&](const MidiNote& note) { return note.key != score[0].key; };
    if (keyboard.ignores_keys() && std::ranges::any_of(score, has_other_key))
        setup.warn(
            "score",
            R"(all its keys sound alike; give the instrument "frequency" or "key" among its "params")");
    const size_t without_length =
        std::ranges::count_if(score, [](const MidiNote& note) { return note.end == note.start; });
    if (without_length > 0 && setup.real("tail") == 0)
        setup.warn("score", fmt::format(R"(it has {} of no length, which only a "tail" makes audible)",
                                        counted(without_length, "note")));
}

std::vector<Note> notes_of_score(const Setup& setup, const Keyboard& keyboard) {
    setup.refuse_unused({"notes"}, R"(beside a "score")");
    const std::vector<MidiNote> score = read_score(setup);
    warn_of_what_is_not_heard(setup, keyboard, score);
    std::vector<Note> notes;
    for (const MidiNote& played : score) {
        Note note = plain_note(setup, notes.size());
        note.start = samples_in(played.start, setup.signal().rate);
        note.overrides.duration = played.end - played.start;
        note.gain = played.velocity / 127.0;
        keyboard.press(played.key, note);
        keyboard.offer("velocity", note.gain, note);
        notes.push_back(std::move(note));
    }
    return notes;
}

}  // namespace

std::vector<Note> read_notes(const Setup& setup, const GraphSource& instrument) {
    const Keyboard keyboard{setup, instrument};
    return setup.given("score") ? notes_of_score(setup, keyboard) : notes_of_list(setup, keyboard);
}

}  // namespace bitrender
