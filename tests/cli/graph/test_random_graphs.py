"""The engine's promises, on random graphs. BITRENDER_GRAPHS=FIRST..LAST tries other seeds."""
import json
import os
import random
import subprocess
from pathlib import Path

import pytest
from random_graphs import MOST_SECONDS, WRITTEN, checked, entry, node_types, random_graph
from support import PROGRAM, graph, node

IS_SANITIZED = any(name in os.environ for name in ["ASAN_OPTIONS", "TSAN_OPTIONS"])
FIRST, LAST = map(int, os.environ.get("BITRENDER_GRAPHS", "0..54" if IS_SANITIZED else "0..199").split(".."))
# The only reasons for which a valid graph may stop.
RUNAWAY = "infinite, or on its way there"


class Render:
    def __init__(self, source, *flags, jobs=1):
        command = [PROGRAM, "render", source, "-o", "-", "--format", "txt", "--jobs", str(jobs), *map(str, flags)]
        result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
        self.is_refused = result.returncode == 2
        assert result.returncode == 0 or (self.is_refused and RUNAWAY in result.stderr), result.stderr
        assert "nan" not in result.stdout and "inf" not in result.stdout
        self.lines = [] if self.is_refused else result.stdout.splitlines()
        self.warnings = sorted(line for line in result.stderr.splitlines() if "warning" in line and not self.is_refused)

    def outcome(self):
        return self.is_refused, self.warnings, self.lines


def look_ahead(document, signals):
    """At most so many seconds before the end, the graph's filters hear the silence that follows it."""
    seconds = 0
    for name, written in document["nodes"].items():
        if name not in signals:
            continue  # alias reduction runs a copy in its place
        kind, own = written["type"], signals[name]["rate"]
        taken = signals[written["in"]]["rate"] if kind in ["resample", "decimate", "dsm"] else own
        if (kind in ["resample", "dsm"] and taken != own and not written.get("hold")) or kind == "decimate":
            seconds += 250 / min(taken, own)
        if kind == "dsm" and written.get("order", 8) > 2:
            seconds += 4096 / own
        if kind == "decimate":
            band = min(own / 2, written.get("cutoff", own))
            seconds += 1100 / min(taken, 2 * band)
        if kind == "deemphasis":
            seconds += 33 / own
        if kind == "subtractive":
            seconds += written["size"] / own
        if written.get("antialias", 1) > 1:
            seconds += 500 / own
    return seconds


def check_shorter_render(document, signals, whole, pick):
    seconds = pick.uniform(0.01, MOST_SECONDS)
    unsure = look_ahead(document, signals)
    if unsure > 2:
        return
    if unsure > 0:
        whole = Render("random.json", "--duration", MOST_SECONDS + unsure)
    short = Render("random.json", "--duration", seconds + unsure)
    assert whole.is_refused or not short.is_refused
    if not whole.is_refused:
        sure = int(len(short.lines) * (seconds / (seconds + unsure)))
        assert short.lines[:sure] == whole.lines[:sure]


def check_without_duration(document):
    """Its files and notes end it, and the engine learns where only as it goes."""
    Path("open.json").write_text(json.dumps({**document, "duration": None}))
    if checked({**document, "duration": None}):
        assert Render("open.json", "--block-size", 50, jobs=2).outcome() == Render("open.json").outcome()


def check_played(output, whole):
    played = Render(graph({"f": node("file", path="random.json")}, rate=output["rate"]))
    assert played.outcome() == whole.outcome()


def check_as_a_note(document, output, whole):
    notes = [{"time": 0, "seed": document["seed"]}]
    played = Render(graph({"n": node("notes", instrument="random.json", notes=notes)}, rate=output["rate"]))
    assert (played.is_refused, played.warnings) == (whole.is_refused, whole.warnings)
    for found, expected in zip(played.lines, whole.lines, strict=True):
        assert found == expected or list(map(float, found.split())) == list(map(float, expected.split()))


@pytest.mark.threaded
@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_random_graph(seed):
    pick = random.Random(seed)
    document = random_graph(seed)
    Path("random.json").write_text(json.dumps(document, indent=1))
    signals = checked(document)
    output = list(signals.values())[-1]

    whole = Render("random.json")
    in_pieces = Render("random.json", "--block-size", pick.choice([1, 3, 64]), "--simd", "portable")
    assert in_pieces.outcome() == whole.outcome()
    assert Render("random.json", "--block-size", pick.choice([97, 500]), jobs=3).outcome() == whole.outcome()
    check_shorter_render(document, signals, whole, pick)
    if any(written["type"] in ["file", "notes"] for written in document["nodes"].values()):
        check_without_duration(document)
    if output["kind"] == "pcm" and seed % 3 == 0:
        check_as_a_note(document, output, whole)
    elif output["rate"] * MOST_SECONDS >= 1:
        check_played(output, whole)


def test_every_node_and_parameter_can_be_drawn():
    assert LAST - FIRST + 1 >= len(node_types()), "each type of node needs a seed"
    for kind, table in node_types().items():
        for param in table["params"]:
            if param["type"] in ["text", "path", "graph", "data"]:
                assert entry(WRITTEN, kind, param), f"add {kind}.{param['name']} to WRITTEN in random_graphs.py"
