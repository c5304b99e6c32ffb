// Reads the events of a Standard MIDI File.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bitrender {

struct MidiEvent {
    /// The high half of the status byte.
    enum class Type : uint8_t {
        note_off = 8,
        note_on,
        key_pressure,
        controller,
        program,
        channel_pressure,
        pitch_bend,
        system_exclusive,
    };

    double seconds = 0;
    Type type = Type::note_off;
    uint16_t track = 0;   ///< from 1
    uint8_t port = 0;     ///< each port has its own 16 channels
    uint8_t channel = 0;  ///< from 1; 0 for a system-exclusive message
    uint8_t first = 0, second = 0;
};

struct MidiFile {
    std::string name;
    size_t tracks = 0;
    std::vector<MidiEvent> events;  ///< of all tracks, in order of time
    double seconds = 0;             ///< where the longest track ends
};

/// Reads types 0 and 1, bare or wrapped in RIFF. A fault throws an Error with `name` and the byte.
MidiFile parse_midi(std::string_view bytes, const std::string& name);

}  // namespace bitrender
