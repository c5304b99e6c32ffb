"""How a render ends, and what stops one."""
import pytest
from support import graph, node, refused, rows

SLOW = {"noise": node("noise", rate=10), "bits": node("noise", kind="bits", rate=10), "words": node("lfsr", rate=10)}
CELLS = node("eca", cells=8, rate=10, step_rate=10)
STEPS = {
    "held samples": {"s": SLOW["noise"], "h": node("hold", "s")},
    "held bits": {"s": SLOW["bits"], "h": node("hold", "s")},
    "held frames": {"s": CELLS, "h": node("hold", "s"), "p": node("pack", "h")},
    "packed cells": {"s": CELLS, "p": node("pack", "s")},
    "unpacked words": {"s": SLOW["words"], "u": node("unpack", "s")},
    "a driven parameter": {"s": SLOW["noise"], "c": node("constant", value="s")},
    "held modulator": {"s": SLOW["noise"], "d": node("dsm", "s", order=1, hold=True, oversample=100)},
    "packed bits": {"s": node("noise", kind="bits"), "p": node("pack", "s", width=50), "h": node("hold", "p")},
    "jitter": {"s": node("noise", kind="bits"), "j": node("jitter", "s", chance=1, reach=40)},
}


@pytest.mark.parametrize("name", STEPS)
def test_render_that_ends_within_a_step(name):
    source = graph(STEPS[name], rate=1000)
    whole = rows(source, "--duration", 1)
    for seconds in [0.01, 0.24, 0.31]:
        assert rows(source, "--duration", seconds) == whole[: round(seconds * len(whole))]


@pytest.mark.parametrize("way", [["--jobs", 1], ["--jobs", 4, "--block-size", 3]])
def test_runaway_that_a_delay_hides_is_still_refused(way):
    nodes = {"c": node("constant", value=[[0.099, 0], [0.099, 1e30]])}
    for i in range(8):
        nodes[f"g{i}"] = node("gain", list(nodes)[-1], factor=2 if i == 7 else 1)
    nodes["late"] = node("delay", "g7", samples=50)
    assert "nodes.g7" in refused("render", graph(nodes, rate=1000, duration=0.1), "-o", "a.txt", *way)


@pytest.mark.parametrize("reader", ["histogram", "envelope", "partials", "additive", "subtractive", "pack"])
def test_frames_that_overflow(reader):
    huge = node("bins", "cells", scale={"0..7": 1e200, "0..3": 1e200})
    source = graph({"cells": node("eca", cells=8), "huge": huge, "out": node(reader, "huge")}, duration=0.1)
    assert "nodes.huge: its frame at 0.000 s" in refused("render", source, "-o", "a.txt")
