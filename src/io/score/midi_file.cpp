#include "io/score/midi_file.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "io/file/bytes.hpp"

namespace bitrender {
namespace {

using Type = MidiEvent::Type;

enum class Meta : uint8_t { port = 0x21, end_of_track = 0x2F, tempo = 0x51 };

/// Turns ticks into seconds.
class Clock {
public:
    /// The header gives ticks to a beat, or else frames a second and ticks to a frame.
    explicit Clock(uint64_t division) : follows_tempo_{division < 0x8000} {
        constexpr double usual_tempo = 500'000;
        const auto frames = static_cast<double>(256 - (division >> 8));
        ticks_ = follows_tempo_
                     ? static_cast<double>(division)
                     : (frames == 29 ? 30'000 / 1001.0 : frames) * static_cast<double>(division & 0xFF);
        tempos_.push_back({.microseconds = follows_tempo_ ? usual_tempo : 1e6});
    }

    bool runs() const { return ticks_ > 0; }

    void add_tempo(uint64_t tick, uint64_t microseconds) {
        if (follows_tempo_)
            tempos_.push_back({.tick = tick, .microseconds = static_cast<double>(microseconds)});
    }

    /// Call it after the last tempo, as any track may hold some.
    void settle() {
        std::ranges::stable_sort(tempos_, {}, &Tempo::tick);
        for (size_t i = 1; i < tempos_.size(); ++i)
            tempos_[i].seconds = seconds_under(tempos_[i - 1], tempos_[i].tick);
    }

    double seconds_at(uint64_t tick) const {
        return seconds_under(*std::prev(std::ranges::upper_bound(tempos_, tick, {}, &Tempo::tick)), tick);
    }

private:
    struct Tempo {
        uint64_t tick = 0;
        double seconds = 0;
        double microseconds = 0;  ///< that ticks_ take
    };

    double seconds_under(const Tempo& tempo, uint64_t tick) const {
        return tempo.seconds + static_cast<double>(tick - tempo.tick) * tempo.microseconds / (1e6 * ticks_);
    }

    bool follows_tempo_;
    double ticks_;
    std::vector<Tempo> tempos_;
};

class MidiParser {
public:
    MidiParser(std::string_view bytes, const std::string& name) : bytes_{bytes}, file_{.name = name} {}

    MidiFile parse() {
        Clock clock = read_header();
        for (size_t track = 1; track <= file_.tracks; ++track)
            read_track(static_cast<uint16_t>(track), clock);
        if (text_at(bytes_, at_, 4) == "MTrk") refuse(at_, "there are more tracks than the header says");
        clock.settle();
        std::ranges::stable_sort(events_, {}, &Timed::tick);
        file_.events.reserve(events_.size());
        for (Timed& timed : events_) {
            timed.event.seconds = clock.seconds_at(timed.tick);
            file_.events.push_back(timed.event);
        }
        file_.seconds = clock.seconds_at(last_tick_);
        return std::move(file_);
    }

private:
    struct Timed {
        uint64_t tick;
        MidiEvent event;
    };

    [[noreturn]] void refuse(size_t at, std::string_view fault,
                             std::string_view remedy = "export the file again") const {
        fail("{}: byte {}: {}; {}", file_.name, at, fault, remedy);
    }

    Clock read_header() {
        if (bytes_.starts_with("RIFF") && text_at(bytes_, 8, 4) == "RMID") {
            for (at_ = 12; at_ < bytes_.size() && text_at(bytes_, at_, 4) != "data";)
                at_ += 8 + (little_at(bytes_, at_ + 4, 4) + 1) / 2 * 2;
            at_ = std::min(at_ + 8, bytes_.size());
        }
        if (text_at(bytes_, at_, 4) != "MThd") refuse(at_, R"(there is no "MThd")", "is it a MIDI file?");
        enter_chunk();
        const size_t start = at_;
        if (end_ - start < 6) refuse(start, "the header is too short");
        if (const uint64_t type = big_at(bytes_, start, 2); type > 1)
            refuse(start, fmt::format("a MIDI file of type {} cannot be played", type),
                   "export it as type 0 or 1");
        file_.tracks = big_at(bytes_, start + 2, 2);
        Clock clock{big_at(bytes_, start + 4, 2)};
        if (!clock.runs()) refuse(start + 4, "the header gives 0 ticks to a beat or frame");
        at_ = end_;
        return clock;
    }

    /// Returns the chunk's name.
    std::string_view enter_chunk() {
        const size_t start = at_;
        at_ += 8;
        end_ = at_ + big_at(bytes_, start + 4, 4);
        if (end_ > bytes_.size())
            refuse(start,
                   fmt::format("the file is cut short, at {} bytes of at least {}", bytes_.size(), end_));
        return bytes_.substr(start, 4);
    }

    std::string_view take(uint64_t count) {
        if (count > end_ - at_) refuse(at_, "the track ends in the middle of an event");
        at_ += count;
        return bytes_.substr(at_ - count, count);
    }

    uint8_t take_byte() { return static_cast<uint8_t>(take(1)[0]); }

    uint8_t take_data() {
        const uint8_t byte = take_byte();
        if (byte > 127) refuse(at_ - 1, fmt::format("expected a value up to 127, but found {}", byte));
        return byte;
    }

    /// Seven bits to a byte, in which the eighth says that more follow.
    uint64_t take_number() {
        uint64_t number = 0;
        for (int i = 0; i < 4; ++i) {
            const uint8_t byte = take_byte();
            number = number << 7 | (byte & 0x7F);
            if (byte < 0x80) return number;
        }
        refuse(at_ - 4, "a time or length takes more than four bytes");
    }

    void read_track(uint16_t track, Clock& clock) {
        while (enter_chunk() != "MTrk") at_ = end_;
        tick_ = port_ = running_status_ = 0;
        while (at_ < end_) {
            tick_ += take_number();
            const uint8_t status = take_byte();
            if (status == 0xFF) {
                read_meta(clock);
            } else if (status == 0xF0 || status == 0xF7) {
                take(take_number());
                events_.push_back({tick_, {.type = Type::system_exclusive, .track = track}});
            } else {
                read_message(status, track);
            }
        }
        last_tick_ = std::max(last_tick_, tick_);
    }

    void read_meta(Clock& clock) {
        const auto meta = static_cast<Meta>(take_byte());
        const size_t start = at_;
        const std::string_view data = take(take_number());
        if (meta == Meta::port) port_ = static_cast<uint8_t>(byte_at(data, 0));
        if (meta == Meta::end_of_track) at_ = end_;
        if (meta != Meta::tempo) return;
        if (data.size() < 3 || big_at(data, 0, 3) == 0) refuse(start, "the tempo is missing or 0");
        clock.add_tempo(tick_, big_at(data, 0, 3));
    }

    /// The status may be left out if it is that of the message before. Sequencers do so even across other
    /// events, which the standard does not allow.
    void read_message(uint8_t status, uint16_t track) {
        if (status > 0xF0 || (status < 0x80 && running_status_ == 0))
            refuse(at_ - 1, fmt::format("no event starts with 0x{:02X}", status));
        if (status < 0x80) {
            --at_;
        } else {
            running_status_ = status;
        }
        MidiEvent event{.type = static_cast<Type>(running_status_ >> 4),
                        .track = track,
                        .port = port_,
                        .channel = static_cast<uint8_t>(running_status_ % 16 + 1),
                        .first = take_data()};
        if (event.type != Type::program && event.type != Type::channel_pressure) event.second = take_data();
        if (event.type == Type::note_on && event.second == 0) event.type = Type::note_off;
        events_.push_back({tick_, event});
    }

    std::string_view bytes_;
    MidiFile file_;
    size_t at_ = 0, end_ = 0;  // the place, and the end of its chunk
    uint64_t tick_ = 0, last_tick_ = 0;
    uint8_t port_ = 0, running_status_ = 0;
    std::vector<Timed> events_;
};

}  // namespace

MidiFile parse_midi(std::string_view bytes, const std::string& name) {
    return MidiParser{bytes, name}.parse();
}

}  // namespace bitrender
