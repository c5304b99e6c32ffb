"""Frames from a slow register lie on the graph's clock, so the bank that they drive can be heard."""
import pytest
from support import Spectrum, graph, node, read_wav, sound


@pytest.mark.parametrize("source", [dict(kind="word", width=2, value=2, rate=10), dict(kind="bits", value=1, rate=7)])
def test_slow_cells_drive_a_bank_at_the_graphs_rate(source):
    nodes = {
        "register": node("constant", **source),
        "row": node("cells", "register", **({"count": 1} if source["kind"] == "bits" else {})),
        "bank": node("additive", "row", frequency=440),
    }
    assert len(sound(graph(nodes, rate=8000, duration=1.03))) == 8240 and read_wav("sound.wav")[0] == 8000
    assert Spectrum.of("sound.wav").amplitude(440) > 0.2
