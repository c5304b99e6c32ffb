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


def with_value(text):
    return '{"duration": 1, "output": "c", "nodes": {"c": {"type": "constant", "value": %s}}}' % text


@pytest.mark.parametrize("text", ["0,5", "0,05", "-12,25", '"0,5"', '"2 * (1,5 + 1)"', '"db(-6,5)"', "[[0,5, 1]]"])
def test_decimal_comma_is_named(text):
    Path("graph.json").write_text(with_value(text))
    assert "a point, not a comma" in refused("check", "graph.json")


@pytest.mark.parametrize(
    "saved, ending",
    [
        (with_value("1").encode("utf-16")[:-1], "goes on in another encoding; save the file as UTF-8"),
        (b'{"duration": 1,' + '"nodes": {}}'.encode("utf-16-be"), "as in UTF-16; save the whole file as UTF-8"),
        (with_value('"' + "x" * 300 + '\t"').encode(), "must be escaped to \\u0009 or \\t"),
        (with_value("NaN").encode(), "true, false or a bracket"),
        (with_value("9" * 400).encode(), "this number is too large"),
        (with_value('"a\\u0000b"').encode(), 'add it to "nodes"'),
        (with_value('"1 ' + "é" * 40 + '"').replace("é", "x", 1).encode(), 'éé..."'),
    ],
)
def test_message_is_whole(saved, ending):
    Path("graph.json").write_bytes(saved)
    assert refused("check", "graph.json").splitlines()[0].endswith(ending)


@pytest.mark.heavy
@pytest.mark.parametrize("value", ["$pitch{}x", "$table", "node{}x"])
def test_thousands_of_mistakes_are_all_counted(value):
    params = {**{f"pitch{i}": i for i in range(9000)}, "table": list(range(100000))}
    nodes = {f"node{i}": node("osc", naive=value.format(i), frequency=value.format(i)) for i in range(9000)}
    lines = refused("check", graph(nodes, duration=1, params=params), timeout=120).splitlines()
    assert len(lines) == 101 and lines[-1].endswith("and 17900 more")
