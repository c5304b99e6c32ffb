import numpy as np
import pytest
from support import graph, node, refused, sound


@pytest.mark.parametrize("position", [-1, 0, 0.4, 1, [[0, -1], [0.1, 1]]])
def test_equal_power(position):
    nodes = {"dc": node("constant", value=0.5), "placed": node("pan", "dc", position=position)}
    place = np.arange(100) / 50 - 1 if isinstance(position, list) else np.full(100, position)
    angle = (place + 1) * np.pi / 4
    assert sound(graph(nodes, rate=1000, duration=0.1)) == pytest.approx(0.5 * np.c_[np.cos(angle), np.sin(angle)])


def test_stereo_is_refused():
    assert "one channel" in refused("check", graph({"a": node("noise", channels=2), "b": node("pan", "a")}, duration=1))
