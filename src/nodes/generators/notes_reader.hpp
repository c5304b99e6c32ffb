// Gathers the notes of a "notes" node from its parameters.
#pragma once

#include "nodes/generators/notes_player.hpp"

namespace bitrender {

Note note_of(const Setup& setup, const Value& value, size_t index);

}  // namespace bitrender
