#include "base/json.hpp"
#include "graph/plan/setting.hpp"
#include "graph/run/subgraph_player.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/generators/notes_reader.hpp"

namespace bitrender {
namespace {

GraphSource instrument_of(const Setup& setup) {
    Value value = setup.data("instrument");
    if (value.is_text()) return load_graph(value.text());
    if (!value.find("rate")) value.set("rate", setup.signal().rate);
    const Document& outer = setup.setting().document;
    const Value& written = setup.setting().spec.argument("instrument").written;
    return {.text = to_json(value),
            .origin = fmt::format("{} > {}", outer.source.origin, setup.name()),
            .folder = outer.scope.folder_of(written).value_or(outer.source.folder)};
}

/// Builds the instrument for each different note before the render, so that every mistake and every file is
/// known.
class InstrumentCheck {
public:
    InstrumentCheck(const Setup& setup, const GraphSource& instrument)
        : setup_{setup},
          instrument_{instrument},
          tally_{*setup.setting().context.tally},
          copies_before_{tally_.copies},
          reads_length_{mentions_length(instrument.text)} {}

    /// Returns the note's length, if that can be known.
    std::optional<Duration> check(const Note& note) {
        const std::optional<double> seconds = note.overrides.duration;
        std::string key = to_json(Value::List{note.overrides.settings, seconds.has_value()});
        for (const auto& setting : note.changes.folders) key += to_json(setting.second);
        if (seconds && (reads_length_ || mentions_length(key))) key += to_json(*seconds);
        auto found = checked_.find(key);
        if (found == checked_.end()) found = checked_.emplace(key, build(note)).first;
        const Timing& timing = found->second;
        return seconds ? Duration{samples_in(*seconds + note.changes.tail, timing.rate), timing.rate}
                       : timing.length;
    }

    size_t channels() const { return channels_; }

private:
    struct Timing {
        Rate rate;
        std::optional<Duration> length;
    };

    static bool mentions_length(std::string_view text) {
        return lower(text).find(note_length_name) != std::string::npos;
    }

    Timing build(const Note& note) {
        // The instrument counts once towards the limit, at its largest.
        const size_t most_copies = std::exchange(tally_.copies, copies_before_);
        const Circuit circuit =
            check_inner_graph(setup_, "instrument", instrument_, note.overrides, note.changes);
        tally_.copies = std::max(tally_.copies, most_copies);

        const SignalFormat& format = circuit.format(circuit.output);
        if (format.kind != Kind::pcm) {
            setup_.refuse(
                "instrument",
                fmt::format(
                    R"(it gives {}, but notes are PCM; end it with "decimate", "bitdac" or "additive")",
                    name_of(format.kind)));
        }
        if (format.channels != 1 && channels_ != 1 && format.channels != channels_) {
            setup_.refuse(setup_.given("score") ? "score" : "notes",
                          fmt::format("a note has {} channels, but others have {}; give all the same, or one",
                                      format.channels, channels_));
        }
        channels_ = std::max(channels_, format.channels);
        return {circuit.rate, circuit.expected_duration()};
    }

    const Setup& setup_;
    const GraphSource& instrument_;
    BuildContext::Tally& tally_;
    size_t copies_before_;
    bool reads_length_;
    std::map<std::string, Timing> checked_;
    size_t channels_ = 1;
};

Plan plan(const Setup& setup) {
    auto score =
        std::make_shared<Score>(Score{.place = setup.setting().spec.place,
                                      .instrument = instrument_of(setup),
                                      .context = setup.setting().context,
                                      .output = setup.signal(),
                                      .attack = samples_in(setup.real("attack"), setup.signal().rate),
                                      .tail = samples_in(setup.real("tail"), setup.signal().rate),
                                      .release = samples_in(setup.real("release"), setup.signal().rate)});
    score->notes = read_notes(setup, score->instrument);
    InstrumentCheck instrument_check{setup, score->instrument};
    std::optional<Position> length = 0;
    for (const Note& note : score->notes) {
        const std::optional<Duration> sounds_for = instrument_check.check(note);
        length = length && sounds_for
                     ? std::optional{std::max(*length, note.start + sounds_for->at(score->output.rate))}
                     : std::nullopt;
    }
    score->output.channels = instrument_check.channels();
    std::ranges::stable_sort(score->notes, {}, &Note::start);
    return {.output = score->output,
            .start = [score] { return play_score(score); },
            .pace = Plan::Pace::finite,
            .length = length};
}

}  // namespace

NodeType notes_node() {
    return {
        "notes",
        Family::generator,
        "Play another graph as an instrument; like a file, the last note can end the render",
        {param::graph(
             "instrument",
             R"(a graph's file, "preset:NAME", or a graph written in place, which by default has this node's rate)")
             .required(),
         param::data(
             "notes", {},
             R"(a list of {"time", "duration", "key", "gain", "seed", "params"}; only the time is needed, and each note has its own seed)"),
         param::path(
             "score",
             R"(a MIDI file, in place of "notes"; it sets the instrument's params "frequency", "key" and "velocity")"),
         param::whole("tracks", {}, {1, 65535}, "", "the tracks of the score to play; by default all").list(),
         param::whole("channels", {}, {1, 16}, "",
                      "the MIDI channels to play; by default all but 10, the drums")
             .list(),
         param::data(
             "tuning", {},
             R"(a Scala file, or a list of its pitches such as ["9/8", "386.3", "2/1"]; by default 12 equal steps to the octave)"),
         param::whole("root_key", 69, midi_keys, "", "the key of the scale's first degree"),
         param::real("root_frequency", 440, {0.001, 1e9}, "Hz", "the frequency of that key"),
         param::real("attack", 0, {0, 1000}, "s", "the fade-in time at the start of each note"),
         param::real("tail", 0, {0, 1000}, "s", "how long each note sounds on past its end, fading out"),
         param::real("release", 0, {0, 1000}, "s",
                     "the fade-out time at the end of each note, or of its tail; at 0, the whole tail fades"),
         param::own_rate()},
        plan};
}

}  // namespace bitrender
