// Turns the keys and the sustain pedal of a MIDI file into notes.
#pragma once

#include <bitrender/error.hpp>
#include <set>

#include "io/score/midi_file.hpp"

namespace bitrender {

struct MidiNote {
    double start, end;  ///< in seconds
    int key, velocity;
};

/// Both count from 1.
struct MidiSelection {
    std::set<size_t> tracks;    ///< if empty, all
    std::set<size_t> channels;  ///< if empty, all but the drums
};

/// In order of their starts. Throws if there are none, or too many. One notice names all that is ignored.
std::vector<MidiNote> midi_notes(const MidiFile& file, const MidiSelection& selection, Notices& notices);

}  // namespace bitrender
