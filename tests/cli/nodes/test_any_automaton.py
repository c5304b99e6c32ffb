"""The `automaton` node, its patterns, and the ways between grids, rows and bits."""
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support import graph, node, refused, rows, run

MOORE = [(x, y) for y in (-1, 0, 1) for x in (-1, 0, 1) if x or y]
GLIDER = [[0, 1, 0], [0, 0, 1], [1, 1, 1]]
GUN = """#N Gosper glider gun
#O Bill Gosper, découvert en 1970!
#C x = 1 is no header here
x = 36, y = 9, rule = B3/S23
24bo$22bobo$12b2o6b2o12b2o$11bo3bo4b2o12b2o$2o8bo5bo3b2o$2o8bo3bob2o4b
obo$10bo5bo7bo$11bo3bo$12b2o!
Anything may follow.
"""


def frames(nodes, count, **top):
    return np.array(rows(graph(nodes, duration=count / 20, **top)))


def grids(count, width=13, height=7, kind="automaton", params=None, **keys):
    cells = frames({"a": node(kind, width=width, height=height, **keys)}, count, params=params or {})
    return cells.astype(int).reshape(count, height, width)


def mistake(**keys):
    return refused("check", graph({"a": node("automaton", **keys)}, duration=1))


def shifted(cells, dx, dy, edges="torus"):
    """For each cell, the one in column x + dx and row y + dy."""
    height, width = cells.shape
    y, x = np.indices(cells.shape)
    is_inside = (0 <= x + dx) & (x + dx < width) & (0 <= y + dy) & (y + dy < height)
    return cells[(y + dy) % height, (x + dx) % width] * (is_inside | (edges == "torus"))


@pytest.mark.parametrize(
    "keys, births, survivals, states, offsets",
    [
        ({}, [3], [2, 3], 2, MOORE),
        ({"rule": "s23/b36", "states": 2, "edges": "fixed"}, [3, 6], [2, 3], 2, MOORE),
        ({"rule": "B2/S/C3"}, [2], [], 3, MOORE),
        ({"rule": "B02/S345/C256"}, [0, 2], [3, 4, 5], 256, MOORE),
        ({"rule": "B1/S14", "neighbourhood": "von-neumann"}, [1], [1, 4], 2, [(0, 1), (1, 0), (0, -1), (-1, 0)]),
        ({"rule": "B1/S2", "neighbourhood": [[2, -1], [-30, 9]]}, [1], [2], 2, [(2, -1), (-30, 9)]),
        ({"rule": "B1/S1", "height": 1, "width": 70}, [1], [1], 2, [(-1, 0), (1, 0)]),
    ],
)
def test_lifes_notation(keys, births, survivals, states, offsets):
    found = grids(6, **keys)
    assert found[-1].std() > 0
    for cells, after in zip(found, found[1:]):
        living = sum(shifted(cells == 1, *offset, keys.get("edges", "torus")).astype(int) for offset in offsets)
        stays = (cells == 1) & np.isin(living, survivals)
        assert (after == np.where(cells == 0, np.isin(living, births), np.where(stays, 1, (cells + 1) % states))).all()


@pytest.mark.parametrize("edges", ["torus", "fixed"])
@pytest.mark.parametrize(
    "rule, expected",
    [
        ("self - sum", lambda c, at, x, y, t: c - sum(at(*offset) for offset in MOORE)),
        ("self + count((SELF + 1) % states)", lambda c, at, x, y, t: c + sum(at(*o) == (c + 1) % 7 for o in MOORE)),
        ("at(2, -1) + 2 * at(-$far, 4) + 3 * at(1)", lambda c, at, x, y, t: at(2, -1) + 2 * at(-700, 4) + 3 * at(1, 0)),
        ("at(self - 3, x % 9 - y)", lambda c, at, x, y, t: at(c - 3, x % 9 - y)),
        ("x * y - t * width + height", lambda c, at, x, y, t: x * y - t * 300 + 5),
        ("min(x, 3) + max(-y, -2) * abs(self - 4)", lambda c, at, x, y, t: x.clip(0, 3) - y.clip(0, 2) * abs(c - 4)),
        ("pick(self - 1, 5, x, y)", lambda c, at, x, y, t: np.select([c == 1, c == 2, c == 3], [5, x, y])),
    ],
)
def test_expressions(rule, expected, edges):
    found = grids(4, 300, 5, rule=rule, states=7, edges=edges, skip=2, params={"far": 700})
    y, x = np.indices((5, 300))
    for t, (cells, after) in enumerate(zip(found, found[1:]), 2):
        assert (after == expected(cells, lambda dx, dy: shifted(cells, dx, dy, edges), x, y, t) % 7).all()


def test_random_differs_by_cell_generation_and_call():
    draws = grids(3, 300, 20, rule="random(3) + 3 * random(3) + random(0)", states=100)[1:]
    assert np.bincount(draws.ravel()) / draws.size == pytest.approx([1 / 9] * 9, abs=0.012)
    for axis, distance in [(0, 1), (1, 1), (2, 1), (2, 256)]:
        assert np.mean(draws == np.roll(draws, distance, axis)) == pytest.approx(1 / 9, abs=0.015)


@pytest.mark.parametrize("number", [30, 110])
def test_eca_as_an_expression(number):
    ring = node("automaton", width=70, height=1, init="centre", rule="$n >> 4 * at(-1, 0) + 2 * self + at(1, 0)")
    expected = frames({"a": node("eca", cells=70, rule=number)}, 50)
    assert expected[-1].std() > 0 and (frames({"a": ring}, 50, params={"n": number}) == expected).all()


@pytest.mark.parametrize("digits, states, radius", [("0020121303", 4, 1), ("01201021120", 3, 2)])
def test_totalistic_as_an_expression(digits, states, radius):
    rule = f"pick(self + sum, {', '.join(digits)})"
    expected = frames({"a": node("totalistic", cells=41, rule=digits, states=states, radius=radius)}, 20)
    found = grids(20, 41, 1, rule=rule, states=states, radius=radius)
    assert expected[-1].std() > 0 and (found[:, 0] == expected).all()


@pytest.mark.parametrize("edges", ["torus", "fixed"])
def test_hodgepodge_as_an_expression(edges):
    infected = "(8 - count(0) - count(59))"
    grown = f"self ? (sum + self) / ({infected} + 1) + 11 : {infected} / 2 + count(59) / 3"
    expected = grids(25, kind="hodgepodge", states=60, k=11, r2=3, edges=edges)
    found = grids(25, rule=f"self == 59 ? 0 : min(59, {grown})", states=60, edges=edges)
    assert expected[-1].std() > 0 and (found == expected).all()


def test_a_glider_travels():
    found = grids(5, 9, 7, init={"rle": "bo$2bo$3o!"})
    assert (found[0] == np.pad(GLIDER, [(2, 2), (3, 3)])).all() and (found[4] == shifted(found[0], -1, -1)).all()
    assert (grids(1, 9, 7, init={"rle": "bo$2bo$3o", "at": [6, 0]})[0] == np.pad(GLIDER, [(0, 4), (6, 0)])).all()


def test_a_gun_fires_however_its_file_was_saved():
    Path("gun.rle").write_text(GUN, encoding="utf-8")
    found = grids(31, 50, 30, init={"path": "gun.rle"})
    assert (found[0].sum(), found[30].sum()) == (36, 36 + 5) and (found[30] >= found[0]).all()
    texts = [GUN.upper(), GUN.lower(), GUN.replace("\n", "\r\n"), GUN.replace("\n", "\r"), GUN.replace("24b", "2\n4 b")]
    encodings = ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
    for saved in [text.encode() for text in texts] + [GUN.encode(encoding) for encoding in encodings]:
        Path("gun.rle").write_bytes(saved)
        assert (grids(2, 50, 30, init={"path": "gun.rle"}) == found[:2]).all()


def test_patterns_of_many_states():
    def first(rle, width, height):
        return grids(1, width, height, init={"rle": rle}, rule="self", states=256)[0].tolist()

    assert first(".A2B2$pAXyOO!", 4, 3) == [[0, 1, 2, 2], [0, 0, 0, 0], [25, 24, 255, 15]]
    assert first(".a2b!", 4, 1) == [[0, 1, 2, 2]] and first("bo2C!", 4, 1) == [[0, 1, 3, 3]]
    assert first(".OB!", 3, 1) == [[0, 15, 2]] and first("BOB!", 3, 1) == first(".o.!", 3, 1) == [[0, 1, 0]]


@pytest.mark.parametrize("named, rule", [("/2/3", "B2/S/C3"), ("23/36", "B36/S23"), ("b2/s:T13,7", "B2/S")])
def test_a_pattern_brings_its_rule(named, rule):
    body = "b3o$o2bo$2obo$b2o!"
    found = grids(6, init={"rle": f"x = 0, y = 0, rule = {named}\n{body}"})
    assert (found == grids(6, init={"rle": body}, rule=rule)).all() and (found != grids(6, init={"rle": body})).any()


@pytest.mark.parametrize(
    "text, message",
    [
        ("#C\nbo$\n2b?o!", 'line 3: "?" is not a cell'),
        ("x = 3, y = 3\r\nbo$2b", "line 2: the pattern does not end"),
        ("", "line 1: the pattern does not end"),
        ("#C\rx = three, y = 3\ro!", "line 2: x must be a whole number"),
        ("z = 3\no!", "line 1: this is not a header"),
        ("x = 2, y = 3\nbo$\n3o!", "line 3: row 2 is longer"),
        ("x = 2, y = 1\nbo$o!", "line 2: there are more rows"),
        ("o$\n99999999999999999999o!", "line 2: a run is longer than the limit"),
        ("!Name: Glider\n!\n.O.\n..O\nOOO\n", "line 1: this looks like a pattern in plain text"),
        ("o3!", "line 1: a count needs a letter"),
        ("A$\n.C!", "line 2: a cell is in state 3"),
        ("65o!", "the pattern is 65 by 1 cells"),
        ("x = 1, y = 1, rule = WireWorld\nA!", 'its rule "WireWorld" is not in Life\'s notation'),
    ],
)
def test_bad_patterns(text, message):
    Path("bad.rle").write_bytes(text.encode())
    assert f"bad.rle: {message}" in mistake(init={"path": "bad.rle"})


def test_a_pattern_file_is_an_input():
    Path("piece").mkdir()
    Path("piece/start.txt").write_text("3o!")
    nodes = {"a": node("automaton", width=3, height=1, rule="self", init={"path": "$start"})}
    source = graph(nodes, "piece/graph.json", duration=0.05, params={"start": "start.txt"})
    assert rows(source) == [[1, 1, 1]]
    assert "input" in refused("render", source, "-o", "piece/start.txt")
    Path("other.rle").write_text("obo!")
    assert rows(source, "--set", "start=other.rle") == [[1, 0, 1]]
    assert rows(source, "--set", 'a.init={"path": "other.rle"}') == [[1, 0, 1]]


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"rule": "B3/S23", "states": 3}, "the rule has 2 states"),
        ({"rule": "B3/S25", "neighbourhood": "von-neumann"}, "a cell has only 4"),
        ({"rule": "B3/S23/C300"}, "2 to 256 states"),
        ({"rule": "B2a/S12"}, "Life's notation"),
        ({"rule": "1 + slef"}, 'column 5: there is no "slef"; did you mean "self"'),
        ({"rule": "count(1, 2)"}, "write this as count(state)"),
        ({"rule": "sum * 0.5"}, "whole"),
        ({"neighbourhood": [[0, 0]]}, "not its own neighbour"),
        ({"radius": 16}, "limit of 1024"),
        ({"width": 4096, "height": 4096}, "limit of 4194304"),
        ({"init": "gun.rle"}, '{"path": "gun.rle"}'),
        ({"init": {"path": "missing.rle"}}, "missing.rle"),
        ({"init": {"rle": "3o!", "at": [62, 0]}}, "from 0 to 61"),
    ],
)
def test_mistakes(keys, message):
    assert message in mistake(**keys)


def test_a_rule_from_another_notation_gets_a_warning():
    for rule, warns in [("23/3", True), (30, True), (1, False)]:
        result = run("check", graph({"a": node("automaton", rule=rule)}, duration=1))
        assert ("read as arithmetic" in result.stderr) == warns


def test_histograms_and_pictures():
    brain = node("automaton", width=13, height=7, rule="B2/S/C3")
    cells = frames({"a": brain}, 4).astype(int)
    shares = frames({"a": brain, "h": node("histogram", "a"), "b": node("bins", "h", select=[1, 2])}, 4)
    assert shares == pytest.approx(np.array([np.bincount(row, minlength=3)[1:] / 91 for row in cells]))
    run("render", graph({"a": brain}, duration=0.2), "--grid", "grid.pgm", "--spectrogram", "all.png")
    assert np.flipud(Image.open("grid-00000.pgm")) / 255 == pytest.approx(cells[0].reshape(7, 13) / 2, abs=0.01)
    assert np.array(Image.open("all.png")).std() > 0


def test_project():
    grid = node("automaton", width=13, height=7, rule="sum", states=5)
    cells = frames({"a": grid}, 3).reshape(3, 7, 13)
    assert frames({"a": grid, "p": node("project", "a")}, 3) == pytest.approx(cells.mean(1))
    assert frames({"a": grid, "p": node("project", "a", axis="rows")}, 3) == pytest.approx(cells.mean(2))
    assert "single row" in refused("check", graph({"a": node("eca"), "p": node("project", "a")}, duration=1))


@pytest.mark.parametrize("count", [1, 7, 100])
def test_cells_of_bits(count):
    noise = node("noise", kind="bits", rate=14000)
    bits = frames({"n": noise}, 1)
    assert (frames({"n": noise, "c": node("cells", "n", count=count)}, 1) == bits.reshape(-1, count)).all()


@pytest.mark.parametrize("width", [5, 64])
def test_cells_of_words(width):
    noise = node("noise", kind="word", width=width, rate=400)
    words = rows(graph({"n": noise}, duration=0.05), parse=int)
    expected = [[int(digit) for digit in np.binary_repr(word, width)] for (word,) in words]
    assert frames({"n": noise, "c": node("cells", "n")}, 1).tolist() == expected
    assert "no effect" in refused("check", graph({"n": noise, "c": node("cells", "n", count=3)}, duration=1))


def test_cells_keep_their_time():
    nodes = {"n": node("noise", kind="bits"), "c": node("cells", "n", count=8), "p": node("pack", "c")}
    packed = frames({"n": nodes["n"], "p": node("pack", "n", width=8)}, 2, rate=800)
    assert (frames(nodes, 2, rate=800) == np.repeat(packed, 8, 0)).all()
    assert "2 channels" in refused("check", graph({**nodes, "n": node("noise", kind="bits", channels=2)}, duration=1))


def change(before, after):
    """Between the frames at 0.15 s and 0.2 s."""
    return [[0.17, before], [0.17, after]]


def test_a_moving_rule_takes_effect_at_the_next_generation():
    cells = frames({"a": node("eca", cells=70, init="random", rule=change(30, 110))}, 8).astype(int)
    patterns = 4 * np.roll(cells, 1, 1) + 2 * cells + np.roll(cells, -1, 1)
    assert (cells[1:] == np.array([[30]] * 3 + [[110]] * 4) >> patterns[:-1] & 1).all()


@pytest.mark.parametrize("name, before, after", [("k", 1, 3), ("r1", 1, 4), ("r2", 1, 4)])
def test_a_moving_hodgepodge(name, before, after):
    def machine(count, value, **keys):
        return grids(count, kind="hodgepodge", states=6, **{name: value}, **keys)

    found, steady = machine(8, change(before, after)), machine(8, before)
    assert (found[:4] == steady[:4]).all() and (found[4] != steady[4]).any()
    assert (found[3:] == machine(5, after, init=found[3].tolist())).all()
    nodes = {"a": node("hodgepodge", **{name: change(before, after)}), "h": node("histogram", "a")}
    assert "stay still" in refused("check", graph({**nodes, "b": node("bins", "h", select="SC1")}, duration=1))
    run("check", graph({**nodes, "b": node("bins", "h", select=[1, 9])}, duration=1))
