// Gathers the notes of a "notes" node from its parameters.
#pragma once

#include "nodes/generators/notes_player.hpp"

namespace bitrender {

constexpr Range midi_keys{0, 127};

/// From the list or the MIDI file, with each key tuned.
std::vector<Note> read_notes(const Setup& setup, const GraphSource& instrument);

}  // namespace bitrender
