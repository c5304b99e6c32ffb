#include "io/score/midi_notes.hpp"

#include <algorithm>
#include <map>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

using Type = MidiEvent::Type;

constexpr size_t drum_channel = 10;
enum class Controller : uint8_t { sustain = 64, all_sound_off = 120, reset = 121, all_notes_off = 123 };

class Performance {
public:
    Performance(const MidiFile& file, const MidiSelection& selection) : file_{file}, selection_{selection} {}

    std::vector<MidiNote> play(Notices& notices) {
        for (const MidiEvent& event : file_.events) follow(event);
        if (notes_.empty()) refuse_silence();
        size_t unreleased = 0;
        for (const auto& channel : channels_)
            unreleased += std::ranges::count(channel.second.voices, true, &Voice::is_down);
        if (unreleased > 0) {
            notices.warn(fmt::format("{}: it never releases {}, which will last until the file ends",
                                     file_.name, counted(unreleased, "note")));
        }
        if (!ignored_.empty())
            notices.note(
                fmt::format("{}: ignored: {}", file_.name, join({ignored_.begin(), ignored_.end()}, ", ")));
        if (std::ranges::max(notes_, {}, &MidiNote::end).end > limits::seconds)
            fail("{}: it lasts longer than the limit of {} seconds", file_.name, limits::seconds);
        return std::move(notes_);
    }

private:
    struct Voice {
        size_t note;
        int key;
        uint16_t track;
        bool is_down = true;  ///< otherwise only the pedal holds it
    };
    struct Channel {
        std::vector<Voice> voices;
        bool is_sustained = false;
    };

    void follow(const MidiEvent& event) {
        const bool is_track_chosen = selection_.tracks.empty() || selection_.tracks.contains(event.track);
        const bool is_channel_chosen = selection_.channels.empty()
                                           ? event.channel != drum_channel
                                           : selection_.channels.contains(event.channel);
        const bool is_chosen = is_track_chosen && (is_channel_chosen || event.type == Type::system_exclusive);
        if (event.type == Type::note_on) {
            tracks_with_notes_.insert(event.track);
            channels_with_notes_.insert(event.channel);
            if (is_track_chosen && !is_chosen && selection_.channels.empty())
                ignored_.insert(R"(drums ("channels": 10 plays them))");
        }
        Channel& channel = channels_[{event.port, event.channel}];
        // The pedal belongs to the channel, whichever track holds it.
        if (event.type == Type::controller && control(channel, event)) return;
        if (!is_chosen) return;
        switch (event.type) {
            case Type::note_on: press(channel, event); break;
            case Type::note_off: release(channel, event); break;
            case Type::key_pressure:
            case Type::channel_pressure: ignored_.insert("aftertouch"); break;
            case Type::controller: ignored_.insert("controllers such as volume and pan"); break;
            case Type::program: ignored_.insert("program changes"); break;
            case Type::pitch_bend: ignored_.insert("pitch bend"); break;
            case Type::system_exclusive: ignored_.insert("system-exclusive messages"); break;
        }
    }

    template <class Test>
    void end_voices(Channel& channel, double seconds, Test ends) {
        for (const Voice& voice : channel.voices) {
            if (ends(voice)) notes_[voice.note].end = seconds;
        }
        std::erase_if(channel.voices, ends);
    }

    void damp(Channel& channel, double seconds) {
        if (!channel.is_sustained)
            end_voices(channel, seconds, [](const Voice& voice) { return !voice.is_down; });
    }

    void press(Channel& channel, const MidiEvent& event) {
        // As on a piano, a key that is struck again takes over from its note that the pedal holds.
        end_voices(channel, event.seconds,
                   [&](const Voice& voice) { return !voice.is_down && voice.key == event.first; });
        if (notes_.size() == limits::notes)
            fail(R"({}: it has more than the limit of {} notes; choose fewer "tracks")", file_.name,
                 limits::notes);
        if (channel.voices.size() == limits::sounding_notes) {
            fail("{}: more than the limit of {} notes sound at once, at {:.3f} s; shorten or thin them out",
                 file_.name, limits::sounding_notes, event.seconds);
        }
        channel.voices.push_back({.note = notes_.size(), .key = event.first, .track = event.track});
        notes_.push_back(
            {.start = event.seconds, .end = file_.seconds, .key = event.first, .velocity = event.second});
    }

    /// Releases the oldest note of that key, from the same track if there is one.
    void release(Channel& channel, const MidiEvent& event) {
        const auto holds_key = [&](const Voice& voice) { return voice.is_down && voice.key == event.first; };
        auto found = std::ranges::find_if(channel.voices, [&](const Voice& voice) {
            return holds_key(voice) && voice.track == event.track;
        });
        if (found == channel.voices.end()) found = std::ranges::find_if(channel.voices, holds_key);
        if (found == channel.voices.end()) return;
        found->is_down = false;
        damp(channel, event.seconds);
    }

    /// Returns whether it is a controller that we follow.
    bool control(Channel& channel, const MidiEvent& event) {
        switch (static_cast<Controller>(event.first)) {
            case Controller::sustain: channel.is_sustained = event.second >= 64; break;
            case Controller::reset: channel.is_sustained = false; break;
            case Controller::all_sound_off:
                end_voices(channel, event.seconds, [](const Voice&) { return true; });
                break;
            case Controller::all_notes_off:
                for (Voice& voice : channel.voices) voice.is_down = false;
                break;
            default: return false;
        }
        damp(channel, event.seconds);
        return true;
    }

    [[noreturn]] void refuse_silence() const {
        if (tracks_with_notes_.empty()) fail("{}: it has no notes", file_.name);
        const auto listed = [](const std::set<size_t>& numbers) {
            std::vector<std::string> words;
            words.reserve(numbers.size());
            for (const size_t number : numbers) words.push_back(std::to_string(number));
            return join(words, ", ");
        };
        fail(R"({}: none of its notes is chosen; they are in "tracks": [{}] and "channels": [{}])",
             file_.name, listed(tracks_with_notes_), listed(channels_with_notes_));
    }

    const MidiFile& file_;
    const MidiSelection& selection_;
    std::map<std::pair<uint8_t, uint8_t>, Channel> channels_;  // by port and number
    std::vector<MidiNote> notes_;
    std::set<size_t> tracks_with_notes_, channels_with_notes_;
    std::set<std::string_view> ignored_;
};

}  // namespace

std::vector<MidiNote> midi_notes(const MidiFile& file, const MidiSelection& selection, Notices& notices) {
    if (!selection.tracks.empty() && *selection.tracks.rbegin() > file.tracks) {
        fail(R"({}: it has {}, so take {} out of "tracks")", file.name, counted(file.tracks, "track"),
             *selection.tracks.rbegin());
    }
    return Performance{file, selection}.play(notices);
}

}  // namespace bitrender
