#include "nodes/generators/notes_player.hpp"

#include <list>
#include <queue>

#include "base/fail.hpp"
#include "graph/run/subgraph_player.hpp"

namespace bitrender {
namespace {

/// Rises from 0 to 1 over `length` samples, and stays there.
double ramp(Position distance, Position length) {
    return distance < length ? static_cast<double>(distance) / static_cast<double>(length) : 1;
}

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
        Voice(const Note& played, Circuit circuit, Position end_if_known, Position fade_length)
            : note{played},
              end{end_if_known},
              fade_out{fade_length},
              sound{circuit.format(circuit.output)},
              player{std::move(circuit)} {}

        const Note& note;
        Position end;
        Position fade_out;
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
        Circuit circuit = build_circuit(score_->instrument, note.overrides, context, note.changes);
        const SignalFormat& output = score_->output;
        const size_t channels = circuit.format(circuit.output).channels;
        if (channels != 1 && channels != output.channels)
            fail("{}: a file that its notes play changed during the render; render again", score_->place);
        circuit.output =
            circuit.add_node("resample", circuit.output, Value{}.set("rate", output.rate), context);
        const std::optional<Duration> length = circuit.expected_duration();
        // An instrument that ends by itself, as a sample does, has no tail to fade.
        const Position tail = circuit.duration ? score_->tail : 0;
        return voices_.emplace_back(note, std::move(circuit),
                                    length ? note.start + length->at(output.rate) : UINT64_MAX,
                                    score_->release > 0 ? score_->release : tail);
    }

    /// Adds the voice's share of the block.
    bool play_to_end_of_block(Voice& voice, Position position, Buffer& output) {
        const size_t first = voice.note.start - std::min(voice.note.start, position);
        voice.player.read(output.size() - first, voice.sound);
        for (size_t channel = 0; channel < output.channels(); ++channel) {
            const std::span<const double> sound = voice.sound.pcm(channel);
            const std::span<double> sum = output.pcm(channel).subspan(first);
            for (size_t i = 0; i < sound.size(); ++i) {
                const Position now = position + first + i;
                const double fade =
                    ramp(now - voice.note.start, score_->attack) * ramp(voice.end - now, voice.fade_out);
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

}  // namespace

std::unique_ptr<Processor> play_score(std::shared_ptr<const Score> score) {
    return std::make_unique<NotePlayer>(std::move(score));
}

}  // namespace bitrender
