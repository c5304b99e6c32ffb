"""Seeded random graphs over every type of node, drawn from the tables that `bitrender nodes --json` prints.

A graph grows by one node at a time, and `bitrender check` says whether that node is valid and what it gives. A new
type of node joins by itself, unless it has a text, a path or data among its parameters: that needs a line in WRITTEN.
"""
import functools
import json
import random
import re
import subprocess
from pathlib import Path

import mido
import numpy as np
from support import PROGRAM, random_bits, report, write_dsf, write_wav

RATES = [7, 30, 250, 1000, 3001, 4000, 8000]
HIGHEST_RATE = 140000
MOST_CHANNELS = 4
MOST_SECONDS = 0.2
WORDS = ["a * 3 ^ t", "a >> 1 | t & 5", "t % 7 ? a : ~a", "a / (t & 3)", "~a"]
GATES = ["~p1", "~p1 | p2", "p1 == p2", "p1 + p2 < 1", "p2 ? p1 : ~p1"]
RULES = ["B3/S23", "B2/S/C3", "sum + x * t", "at(random(3) - 1, y) + 1", "count(self) ^ at(2, -1)"]
RANGES = ["0..2", 1, [1, 3], "SC1", ["SC2", "E1"]]

# What the tables cannot describe, or what must suit it, by TYPE.PARAMETER or by PARAMETER. None leaves it out.
WRITTEN = {
    "file.path": lambda g: g.played_graph() if g.may_nest() else g.pick(["mono.wav", "stereo.wav", "bits.dsf"]),
    **{f"file.{name}": lambda g: None for name in "format rate channels bits layout bit_order kind width".split()},
    "table": lambda g: "mono.wav",
    "boolnet.gates": lambda g: [g.pick(GATES), g.pick(GATES)],
    "init": lambda g: g.pick(["random", "centre"]),
    "totalistic.rule": lambda g: g.pick(["0020121303", "0123012301"]),
    "totalistic.states": lambda g: 4,
    "totalistic.radius": lambda g: 1,
    "neighbourhood": lambda g: g.pick(["moore", "von-neumann", [[1, 0], [0, -2]]]),
    "automaton.rule": lambda g: g.pick(RULES),
    "automaton.init": lambda g: g.pick(["random", "centre", {"rle": "b2o$2o$bo!"}, {"path": "glider.rle"}]),
    "notes.instrument": lambda g: g.instrument(),
    "notes.notes": lambda g: None if g.plays_score else [g.note() for _ in range(g.pick([1, 2, 5]))],
    "notes.score": lambda g: "tune.mid" if g.plays_score else None,
    **{f"notes.{name}": lambda g: g.pick([1, [1]]) if g.plays_score else None for name in ["tracks", "channels"]},
    "notes.tuning": lambda g: g.pick(["scale.scl", ["9/8", "386.3", "2/1"]]),
    "bytebeat.formula": lambda g: g.pick(["t*(t>>3&5)", "a=t?a+t%7:0,a", "t*9/7^t"]),
    "logic.expression": lambda g: g.pick(WORDS),
    "downmix.speakers": lambda g: g.pick([None, ["FL", "FR"], ["C", "SL", "LFE"], ["FL", "FR", "BC", "C"]]),
    "bins.select": lambda g: g.pick(RANGES),
    "bins.discard": lambda g: g.pick(RANGES),
    "bins.scale": lambda g: {"0..2": g.pick([0.5, -3, 1e200]), "1": g.pick([2, 1e200])},
}
# Optional in the table, but needed for a node that is valid, quick, or busy within a short render.
ALWAYS = {"hodgepodge.width", "automaton.width", "height", "step_rate", "dsm.oversample", "subtractive.size"}
ALWAYS |= {"automaton.rule", "matrix.routes"}
ALWAYS |= {"notes.notes", "notes.score"}
# Where the table's range is too wide to draw from.
USUAL = {
    "step_rate": (5, 600),
    "file.start": (0, 0.02),
    "delay.seconds": (0, 0.03),
    "hodgepodge.width": (3, 9),
    "automaton.width": (3, 9),
    "height": (1, 9),
    "automaton.radius": (1, 3),
    "oversample": (1, 16),
    "antialias": (1, 3),
    "subtractive.size": (16, 64),
}
BY_UNIT = {"Hz": (1, 900), "s": (0, 0.02), "samples": (0, 90)}


@functools.cache
def node_types():
    return {table["name"]: table for table in report("nodes")}


def entry(table, kind, param):
    return table.get(f"{kind}.{param['name']}", table.get(param["name"]))


def takes(table, kind):
    return kind in table["params"][0].get("kinds", [])


def write_inputs():
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, (700, 2))
    write_wav("mono.wav", noise[:37, 0], 1000)
    write_wav("stereo.wav", noise, 8000)
    write_dsf("bits.dsf", random_bits(1, 5000), 32000)
    Path("scale.scl").write_text("Fifths\n2\n702.0\n2/1\n")
    song = mido.MidiFile()
    events = ["90 3C 40", "B0 40 7F", "90 43 7F", "80 3C 00", "B0 40 00", "80 43 00"]
    song.add_track().extend(mido.Message.from_hex(event, time=25) for event in events)
    song.save("tune.mid")
    Path("glider.rle").write_text("x = 3, y = 3, rule = B3/S23\nbo$2bo$3o!\n")


def check(document):
    text = json.dumps(document)
    result = subprocess.run([PROGRAM, "check", "-", "--json"], input=text, capture_output=True, text=True, timeout=60)
    assert result.returncode in (0, 2), f"check crashed on {text}: {result.stderr}"
    return result


def checked(document):
    """What `check` finds in each node, or None if it refuses the graph."""
    result = check(document)
    return {node["name"]: node for node in json.loads(result.stdout)["nodes"]} if result.returncode == 0 else None


class Grower:
    """Builds one graph. The graphs that it plays are written to the working folder."""

    def __init__(self, seed, depth=0):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.depth = depth
        self.nodes = {}
        self.signals = {}
        self.top = {"rate": self.pick(RATES[3:]), "seed": self.random.getrandbits(32), "params": {"level": 0.5}}
        self.top["duration"] = MOST_SECONDS

    def chance(self, share):
        return self.random.random() < share

    def may_nest(self):
        return self.depth < 2 and self.chance(0.5 / (1 + self.depth))

    def document(self, output=None):
        return {**self.top, "nodes": self.nodes, "output": output or list(self.nodes)[-1]}

    def accept(self, nodes):
        """Adds or replaces the nodes if that leaves the graph valid and small."""
        found = checked({**self.document(list(nodes)[-1]), "nodes": {**self.nodes, **nodes}})
        if not found or any(s["rate"] > HIGHEST_RATE or s["channels"] > MOST_CHANNELS for s in found.values()):
            return False
        if any(name in self.signals and self.signals[name].items() - found[name].items() for name in found):
            return False
        self.nodes.update(nodes)
        self.signals.update({name: found[name] for name in nodes})
        return True

    def new_name(self, ahead=0):
        return f"n{len(self.nodes) + ahead}"

    def source(self, kinds):
        """Mostly the latest of those kinds, so that chains grow long."""
        names = [name for name, signal in self.signals.items() if signal["kind"] in kinds]
        if not names:
            kind = self.pick(kinds)
            if kind == "frames":
                self.add(self.pick(["eca", "totalistic", "hodgepodge", "automaton"]))
            else:
                name, signal = self.new_name(), {"kind": kind, "rate": self.pick(RATES), "channels": self.pick([1, 2])}
                self.nodes[name], self.signals[name] = {"type": "noise", **signal}, signal
            return list(self.nodes)[-1]
        return names[-1] if self.chance(0.75) else self.pick(names)

    def inputs(self, param, first):
        if first is None:
            first = self.source(param["kinds"])
        alike = [name for name, signal in self.signals.items() if signal["rate"] == self.signals[first]["rate"]]
        if param["name"] != "in":
            return self.pick([name for name in alike if self.signals[name]["kind"] in param["kinds"]] or [None])
        alike = [name for name in alike if self.signals[name]["kind"] == self.signals[first]["kind"]]
        return [first, self.pick(alike)] if param["list"] else first

    def number(self, kind, param):
        is_whole = param["type"] != "number" or param["unit"] == "samples"
        low, high = entry(USUAL, kind, param) or BY_UNIT.get(param["unit"], (0, 24) if is_whole else (-0.5, 1.5))
        low = max(low, param["min"])
        high = min(max(high, 2 * low), param["max"])

        def draw():
            if self.chance(0.03) and param["type"] == "number" and param["unit"] not in ["s", "samples"]:
                return self.pick([param["min"], param["max"]])
            if self.chance(0.1):
                return self.pick([low, high])
            return self.random.randint(int(low), int(high)) if is_whole else self.random.uniform(low, high)

        if not param["moves"] or self.chance(0.4):
            return draw()
        if not self.signals or self.chance(0.4):
            times = sorted(round(self.random.uniform(0, MOST_SECONDS), 3) for _ in range(3))
            points = [[time, draw()] for time in times]
            for (_, before, *_), point in zip(points, points[1:]):
                point.append(self.pick(["linear", "smooth", "step"] + ["exp"] * (before * point[1] > 0)))
            return points
        driver = self.pick(list(self.signals))
        cell = {"cell": 0} if self.signals[driver]["kind"] == "frames" else {}
        return {"from": driver, "scale": (high - low) / 2, "offset": (high + low) / 2, **cell}

    def value(self, node, param):
        kind = node["type"]
        if written := entry(WRITTEN, kind, param):
            return written(self)
        if param["type"] == "flag":
            return self.chance(0.7)
        if param["type"] == "choice":
            return self.pick(param["choices"])
        if param["type"] == "rate":
            return self.pick(RATES)
        if param["name"] == "routes":
            channels = sum(self.signals[name]["channels"] for name in node["in"])
            return [[self.number(kind, param) for _ in range(channels)] for _ in range(self.pick([1, 2]))]
        return [self.number(kind, param) for _ in range(2)] if param["list"] else self.number(kind, param)

    def draw_node(self, kind, share, first=None):
        """Gives about that share of the optional parameters."""
        node = {"type": kind}
        for param in node_types()[kind]["params"]:
            is_needed = param["required"] or {param["name"], f"{kind}.{param['name']}"} & ALWAYS
            if param["name"] == "in":
                node["in"] = self.inputs(param, first)
                first = node["in"][0] if param["list"] else node["in"]
            elif is_needed or self.chance(share):
                node[param["name"]] = self.inputs(param, first) if "kinds" in param else self.value(node, param)
        return {key: value for key, value in node.items() if value is not None}

    def add(self, kind, attempts=4, first=None):
        for attempt in range(attempts):
            node = self.draw_node(kind, 0.4 * 0.7**attempt, first)
            if self.accept({self.new_name(): node}):
                return True
        return False

    def add_joint(self, start, back):
        """A node with the format of `start`, which `back` reaches as an input or through a parameter."""
        wanted, found = self.signals[start], self.signals[back]
        held, joint = self.new_name(), self.new_name(1)
        if found["kind"] == wanted["kind"] and self.chance(0.7):
            join = {"type": "mix" if found["kind"] == "pcm" else "xor", "in": [start, held]}
            return self.accept({held: {"type": "hold", "in": back, "rate": wanted["rate"]}, joint: join})
        driver = {"from": back, "scale": 0.2, "offset": 0.1, **({"cell": 0} if found["kind"] == "frames" else {})}
        return self.accept({self.new_name(): {"type": "bitrot", "in": start, "chance": driver}})

    def add_loop(self):
        """Grows a chain behind a delay, and closes it with the shortest delay that `check` allows, or more."""
        start = self.source(["pcm", "bits", "word"])
        late = self.new_name()
        if not self.accept({late: {"type": "delay", "in": start}}):
            return
        for _ in range(self.pick([1, 2])):
            last = list(self.nodes)[-1]
            takers = [name for name, table in node_types().items() if takes(table, self.signals[last]["kind"])]
            self.add(self.pick(takers), attempts=2, first=last)
        if not self.add_joint(start, list(self.nodes)[-1]):
            return
        joint = list(self.nodes)[-1]
        closed = {"type": "delay", "in": joint, "samples": self.pick([1, 1, 40])}
        result = check({**self.document(), "nodes": {**self.nodes, late: closed}})
        least = re.search(r"delay of at least (\d+)", result.stderr)
        if least:
            self.accept({late: {**closed, "samples": int(least[1])}})
        elif result.returncode == 0:
            self.accept({late: closed})

    def grow(self, steps):
        for _ in range(steps):
            if self.chance(0.15):
                self.add_loop()
            else:
                self.add(self.pick(["hold", "hold", "file", "notes"] + list(node_types())))
        if not self.nodes:
            self.source(["pcm"])
        return self

    def loose_ends(self):
        """Nodes from which all the others can be reached."""
        ends, heard = [], set()
        for end in reversed(self.nodes):
            if end not in heard:
                ends.append(end)
            waiting = {end} - heard
            while waiting:
                heard |= waiting
                text = json.dumps([{**self.nodes[name], "instrument": None} for name in waiting])
                waiting = {name for name in self.nodes if f'"{name}"' in text} - heard
        return ends

    def finished(self):
        """The graph, with every node heard: several loose ends become channels of PCM."""
        ends = self.loose_ends()
        if len(ends) == 1:
            return self.document(ends[0])
        nodes = dict(self.nodes)
        for name in ends:
            to_pcm = {"pcm": "gain", "bits": "level", "word": "bitdac", "frames": "additive"}
            nodes[f"pcm_{name}"] = {"type": to_pcm[self.signals[name]["kind"]], "in": name}
            nodes[f"out_{name}"] = {"type": "hold", "in": f"pcm_{name}"}
        return {**self.top, "nodes": nodes, "output": [f"out_{name}" for name in ends]}

    def inner(self):
        inner = Grower(self.random.getrandbits(64), self.depth + 1)
        inner.top["duration"] = self.pick([0.013, 0.05, 0.3])
        return inner.grow(self.pick([1, 2]))

    def played_graph(self):
        path = f"played-{self.random.getrandbits(32)}.json"
        Path(path).write_text(json.dumps(self.inner().finished()))
        return path

    def instrument(self):
        inner = self.inner() if self.depth < 2 else Grower(0, self.depth + 1)
        source = inner.source(["pcm"])
        inner.nodes["voice"] = {"type": "gain", "in": source, "factor": "$level * $frequency / 440 + $note_length"}
        inner.top["params"]["frequency"] = 440
        self.plays_score = self.chance(0.3)
        return inner.document()

    def note(self):
        note = {"time": self.random.uniform(0, MOST_SECONDS), "params": {"level": self.pick([0.25, "$level"])}}
        note["key"] = self.random.randint(57, 72)
        return {**note, "duration": self.random.uniform(0, 0.1)} if self.chance(0.7) else note


def random_graph(seed):
    """The seeds take turns in making sure of each type of node."""
    write_inputs()
    kinds = list(node_types())
    kind = kinds[seed % len(kinds)]
    for attempt in range(20):
        grower = Grower(f"{seed} {attempt}")
        grower.grow(grower.pick([1, 2]))
        if grower.add(kind, attempts=6):
            return grower.grow(grower.pick([0, 1, 3])).finished()
    raise AssertionError(f"no valid {kind} was found")
