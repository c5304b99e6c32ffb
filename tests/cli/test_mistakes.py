"""What is said of a graph's mistakes."""
from pathlib import Path

import numpy as np
import pytest
from support import graph, node, refused, write_wav

TYPO = {"nodes": {"o": node("osc", frequncy=220)}, "output": "o"}


@pytest.mark.parametrize(
    "nodes, cause",
    [
        ({"n": node("notes", instrument=TYPO, notes=[{"time": 0, "duration": 1}])}, "frequncy"),
        ({"n": node("notes", instrument="preset:tone", notes=[{"tiem": 0}])}, "note 1"),
        ({"f": node("file", path="in.wav"), "g": node("gain", "ff")}, "ff"),
        ({"f": node("file", path="in.wav"), "g": node("gian", "f")}, "gian"),
        ({"f": node("file", path="in.wav"), "g": node("logic", expression="f +")}, "column 4"),
    ],
)
def test_one_mistake_brings_no_other(nodes, cause):
    write_wav("in.wav", np.ones(4))
    (line,) = refused("check", graph(nodes)).splitlines()
    assert cause in line
