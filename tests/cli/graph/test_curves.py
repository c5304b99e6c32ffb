"""Curves between breakpoints."""
import json

import jsonschema
import numpy as np
import pytest
from support import graph, node, refused, rows, run, values

SHAPES = {
    "linear": lambda a, b, x: a + (b - a) * x,
    "exp": lambda a, b, x: a * (b / a) ** x,
    "smooth": lambda a, b, x: a + (b - a) * np.sin(np.pi / 2 * x) ** 2,
    "step": lambda a, b, x: a + 0 * x,
}


def line(points):
    return {"c": node("constant", value=points)}


@pytest.mark.parametrize("sign", [1, -1])
def test_each_curve_leads_to_its_breakpoint(sign):
    random = np.random.default_rng(1)
    times = np.sort(random.uniform(0.01, 0.9, 13))
    levels = sign * 10 ** random.uniform(-3, 3, 13)
    curves = list(SHAPES) * 3
    now = np.arange(1000) / 1000
    expected = np.where(now < times[0], levels[0], levels[-1])
    for i, curve in enumerate(curves):
        inside = (times[i] <= now) & (now < times[i + 1])
        expected[inside] = SHAPES[curve](*levels[i : i + 2], (now[inside] - times[i]) / (times[i + 1] - times[i]))
    points = [[times[0], levels[0]], *map(list, zip(times[1:], levels[1:], curves))]
    found = values(line(points), 1000)
    assert found == pytest.approx(expected, rel=1e-9)
    assert rows("graph.json", "--block-size", 7) == [[value] for value in found]


def test_curves_meet_their_breakpoints_exactly():
    points = [[0, 3], [0.1, 7, "EXP"], [0.2, 5, "$curve"], [0.3, 9, "step"], [0.3, 2, "exp"]]
    found = values(line(points), 301, params={"curve": "smooth"})
    assert [found[i] for i in [0, 100, 200, 299, 300]] == [3, 7, 5, 5, 2]


@pytest.mark.parametrize(
    "points, cause",
    [
        ([[0, 0], [1, 1, "exp"]], "cannot touch or cross 0"),
        ([[0, -1], [1, 1, "exp"]], "cannot touch or cross 0"),
        ([[0, 1, "exp"], [1, 2]], "first breakpoint"),
        ([[0, 1], [1, 2, "smoth"]], 'did you mean "smooth"'),
        ([[0, 1], [1, 2, "exp", 3]], "not a breakpoint"),
    ],
)
def test_mistakes(points, cause):
    assert cause in refused("check", graph(line(points), duration=1))


def test_schema_knows_the_curves():
    schema = jsonschema.Draft7Validator(json.loads(run("schema").stdout))
    for curve in [*SHAPES, "$curve", "wavy", 3]:
        document = {"nodes": line([[0, 1], [1, 2, curve]]), "output": "c"}
        assert schema.is_valid(document) == (curve not in ["wavy", 3])
