"""The random graphs play their notes from a list, so they leave out what belongs to MIDI files and tunings."""
from random_graphs import ALWAYS, WRITTEN

ALWAYS.add("notes.notes")
for name in "score tracks channels tuning root_key root_frequency".split():
    WRITTEN.setdefault(f"notes.{name}", lambda g: None)
