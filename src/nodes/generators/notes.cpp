#include <list>
#include <queue>

#include "base/fail.hpp"
#include "base/json.hpp"
#include "graph/plan/setting.hpp"
#include "graph/run/subgraph_player.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

struct Note {
    Position start = 0;
    double gain = 1;
    Overrides overrides;
    SettingFolders folders;
};

struct Score {
    std::string place;
    GraphSource instrument;
    BuildContext context;
    SignalFormat output;
    Position release;
    std::vector<Note> notes;  ///< in order of time
};

class NotePlayer final : public Processor {
public:
    explicit NotePlayer(std::shared_ptr<const Score> score) : score_{std::move(score)} {}

    void process(const Block& block, Buffer& output) override {
        output.resize(block.count);
        const Position end = block.position + block.count;
        recent_ends_ = {};
        voices_.remove_if([&](Voice& voice) { return play_to_end_of_block(voice, block.position, output); });
        for (; next_ < score_->notes.size() && score_->notes[next_].start < end; ++next_) {
            if (play_to_end_of_block(begin(score_->notes[next_]), block.position, output)) voices_.pop_back();
        }
        if (voices_.empty() && next_ == score_->notes.size())
            output.resize(last_end_ - std::min(last_end_, block.position));
    }

    void conclude(Notices& notices) override {
        for (Voice& voice : voices_) voice.player.conclude(notices);
    }

private:
    struct Voice {
        Voice(const Note& played, Circuit circuit, Position end_if_known)
            : note{played},
              end{end_if_known},
              sound{circuit.format(circuit.output)},
              player{std::move(circuit)} {}

        const Note& note;
        Position end;
        Buffer sound;
        SubgraphPlayer player;
    };

    /// What the note's instrument is built in. It has its share of the limit on notes, in case it plays some.
    BuildContext make_room_for(const Note& note) {
        while (!recent_ends_.empty() && recent_ends_.top() <= note.start) recent_ends_.pop();
        const size_t sounding = voices_.size() + recent_ends_.size() + 1;
        BuildContext context = score_->context;
        if (sounding > context.most_voices) {
            fail("{}: more than the limit of {} notes sound at once; shorten or thin them out", score_->place,
                 limits::sounding_notes);
        }
        context.most_voices /= sounding;
        context.tally = std::make_shared<BuildContext::Tally>();  // the note is already counted
        return context;
    }

    Voice& begin(const Note& note) {
        const BuildContext context = make_room_for(note);
        Circuit circuit = build_circuit(score_->instrument, note.overrides, context, note.folders);
        const SignalFormat& output = score_->output;
        const size_t channels = circuit.format(circuit.output).channels;
        if (channels != 1 && channels != output.channels)
            fail("{}: a file that its notes play changed during the render; render again", score_->place);
        circuit.output =
            circuit.add_node("resample", circuit.output, Value{}.set("rate", output.rate), context);
        const std::optional<Duration> length = circuit.expected_duration();
        return voices_.emplace_back(note, std::move(circuit),
                                    length ? note.start + length->at(output.rate) : UINT64_MAX);
    }

    /// Adds the voice's share of the block.
    bool play_to_end_of_block(Voice& voice, Position position, Buffer& output) {
        const size_t first = voice.note.start - std::min(voice.note.start, position);
        voice.player.read(output.size() - first, voice.sound);
        for (size_t channel = 0; channel < output.channels(); ++channel) {
            const std::span<const double> sound = voice.sound.pcm(channel);
            const std::span<double> sum = output.pcm(channel).subspan(first);
            for (size_t i = 0; i < sound.size(); ++i) {
                const Position left = voice.end - (position + first + i);
                const double fade = left < score_->release
                                        ? static_cast<double>(left) / static_cast<double>(score_->release)
                                        : 1;
                sum[i] += voice.note.gain * fade * sound[i];
            }
        }
        if (first + voice.sound.size() == output.size()) return false;
        voice.player.conclude(score_->context.notices);
        last_end_ = std::max(last_end_, position + first + voice.sound.size());
        recent_ends_.push(position + first + voice.sound.size());
        return true;
    }

    std::shared_ptr<const Score> score_;
    std::list<Voice> voices_;
    /// Of the voices that end within this block, and may still sound when another begins.
    std::priority_queue<Position, std::vector<Position>, std::greater<>> recent_ends_;
    size_t next_ = 0;
    Position last_end_ = 0;
};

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
    Note note;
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
        if (!setting.value.is_number()) note.folders[setting.key] = folder_of_setting(setup, index, i);
    }
    return note;
}

/// Builds the instrument for each different note before the render, so that every mistake and every file is
/// known.
class InstrumentCheck {
public:
    InstrumentCheck(const Setup& setup, const GraphSource& instrument)
        : setup_{setup},
          instrument_{instrument},
          tally_{*setup.setting().context.tally},
          copies_before_{tally_.copies} {}

    /// Returns the note's length, if that can be known.
    std::optional<Duration> check(const Note& note) {
        const std::optional<double> seconds = note.overrides.duration;
        std::string key = to_json(Value::List{note.overrides.settings, seconds.has_value()});
        for (const auto& setting : note.folders) key += to_json(setting.second);
        auto found = checked_.find(key);
        if (found == checked_.end()) found = checked_.emplace(key, build(note)).first;
        const Timing& timing = found->second;
        return seconds ? Duration{samples_in(*seconds, timing.rate), timing.rate} : timing.length;
    }

    size_t channels() const { return channels_; }

private:
    struct Timing {
        Rate rate;
        std::optional<Duration> length;
    };

    Timing build(const Note& note) {
        // The instrument counts once towards the limit, at its largest.
        const size_t most_copies = std::exchange(tally_.copies, copies_before_);
        const Circuit circuit =
            check_inner_graph(setup_, "instrument", instrument_, note.overrides, note.folders);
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
            setup_.refuse("notes",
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
    std::map<std::string, Timing> checked_;
    size_t channels_ = 1;
};

Plan plan(const Setup& setup) {
    const Value::List& list = setup.data("notes").list();
    if (list.empty() || list.size() > limits::notes)
        setup.refuse("notes", fmt::format("give a list of 1 to {} notes", limits::notes));
    auto score =
        std::make_shared<Score>(Score{.place = setup.setting().spec.place,
                                      .instrument = instrument_of(setup),
                                      .context = setup.setting().context,
                                      .output = setup.signal(),
                                      .release = samples_in(setup.real("release"), setup.signal().rate)});
    InstrumentCheck instrument_check{setup, score->instrument};
    std::optional<Position> length = 0;
    for (const Value& value : list) {
        const Note& note = score->notes.emplace_back(note_of(setup, value, score->notes.size()));
        const std::optional<Duration> sounds_for = instrument_check.check(note);
        length = length && sounds_for
                     ? std::optional{std::max(*length, note.start + sounds_for->at(score->output.rate))}
                     : std::nullopt;
    }
    score->output.channels = instrument_check.channels();
    std::ranges::stable_sort(score->notes, {}, &Note::start);
    return {.output = score->output,
            .start = [score] { return std::make_unique<NotePlayer>(score); },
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
             R"(a list of {"time", "duration", "gain", "seed", "params"}; only the time is needed, and each note has its own seed)")
             .required(),
         param::real("release", 0, {0, 1000}, "s", "the fade-out time at the end of each note"),
         param::own_rate()},
        plan};
}

}  // namespace bitrender
