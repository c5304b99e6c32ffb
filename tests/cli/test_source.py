"""The shape of the source."""
import re

from support import ROOT

LAYERS = ["base", "signal", "dsp", "io", "graph", "nodes", "jobs", "cli"]


def test_imports_point_one_way():
    files = list((ROOT / "src").rglob("*.?pp"))
    assert files
    for path in files:
        own = LAYERS.index(path.relative_to(ROOT / "src").parts[0])
        assert all(LAYERS.index(layer) <= own for layer in re.findall(r'#include "(\w+)/', path.read_text())), path
