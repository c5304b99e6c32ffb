// Plays the notes of a "notes" node, each on its own copy of the instrument.
#pragma once

#include "graph/plan/circuit.hpp"

namespace bitrender {

struct Note {
    Position start = 0;
    double gain = 1;
    Overrides overrides;
    NoteChanges changes;
};

struct Score {
    std::string place;
    GraphSource instrument;
    BuildContext context;
    SignalFormat output;
    Position attack, tail, release;
    std::vector<Note> notes;  ///< in order of time
};

std::unique_ptr<Processor> play_score(std::shared_ptr<const Score> score);

}  // namespace bitrender
