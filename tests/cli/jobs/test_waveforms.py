"""--waveform, judged by its pixels."""
from pathlib import Path

import numpy as np
import pytest
from support import DSD64, graph, node, random_bits, refused, report, run, tool, write_dsf, write_wav

LEFT, RIGHT, TOP = 104, 36, 16


def drawn(path):
    """Which pixels above the plot's time axis have a colour, as the paper and the grid have not."""
    _, size, _, data = tool("pngtopnm", path).split(b"\n", 3)
    width, height = map(int, size.split())
    pixels = np.frombuffer(data, np.uint8).reshape(height, width, 3)
    return np.ptp(pixels, axis=2)[TOP:-64, LEFT:-RIGHT] > 50


def outline(lane):
    """The highest and the lowest level in each column."""
    rows = len(lane) - 2
    return 1 - 2 * lane.argmax(axis=0) / rows, 2 * lane[::-1].argmax(axis=0) / rows - 1


@pytest.mark.parametrize("count", [48, 960, 4000])
def test_a_short_stretch_shows_each_bit(count):
    bits = random_bits(1, 50000)
    stretch = ["--start", f"{1001 / DSD64:.12f}", "--duration", f"{count / DSD64:.12f}"]
    run("analyze", write_dsf("a.dsf", bits), "--waveform", "a.png", *stretch)
    run("render", graph({"a": node("file", path="a.dsf")}), "--waveform", "b.png", *stretch)
    for name in ["a.png", "b.png"]:
        lane = drawn(name)
        columns = np.arange(count) * lane.shape[1] // count
        assert np.array_equal(lane[100, columns], bits[0, 1001:][:count] == 1)
        assert np.array_equal(lane[400, columns], bits[0, 1001:][:count] == 0)


@pytest.mark.parametrize("count", [96, 700, 960 * 300])
def test_no_peak_is_lost(count):
    samples = np.zeros((count, 2))
    samples[count // 3, 0], samples[count // 7, 1] = 0.8, -0.5
    run("analyze", write_wav("a.wav", samples), "--waveform", "a.png")
    lanes = drawn("a.png")
    high, low = outline(lanes[:256])[0], outline(lanes[-256:])[1]
    assert (high.max(), low.min()) == pytest.approx((0.8, -0.5), abs=0.01)
    assert (high.argmax(), low.argmin()) == pytest.approx((count // 3 * 960 / count, count // 7 * 960 / count), abs=1.5)


@pytest.mark.parametrize("name, level", [("a.wav", 0.8), ("a.dsf", 0.4)])
def test_render_draws_what_it_writes(name, level):
    source = graph({"a": node("constant", value=0.8)}, duration=0.2)
    assert report("render", source, "-o", name, "--fade", 0.1, "--waveform", "a.png")["pictures"] == ["a.png"]
    expected = level * np.sin(np.pi * np.arange(960) / 960) ** 2
    assert outline(drawn("a.png"))[0] == pytest.approx(expected, abs=0.015)
    run("render", source, "-o", "plain" + name, "--fade", 0.1)
    assert Path(name).read_bytes() == Path("plain" + name).read_bytes()


def test_batch_draws_what_render_draws():
    run("batch", "tone", "--duration", 0.01, "--waveform", "--spectrogram", "-o", "out")
    run("render", "tone", "--duration", 0.01, "-o", "a.wav", "--waveform", "a.png", "--spectrogram", "b.png")
    assert Path("out/tone.waveform.png").read_bytes() == Path("a.png").read_bytes()
    assert Path("out/tone.png").read_bytes() == Path("b.png").read_bytes()


def test_refusals():
    assert ".png" in refused("render", "tone", "--waveform", "a.pgm")
    assert "--spectrogram" in refused("render", graph({"a": node("eca")}, duration=1), "--waveform", "a.png")
    assert "a.png" in refused("render", "tone", "--waveform", "a.png", "--spectrogram", "a.png")
    assert not list(Path().glob("a.*"))
