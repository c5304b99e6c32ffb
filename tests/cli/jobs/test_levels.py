"""--gain fit and --normalize."""
from pathlib import Path

import numpy as np
import pytest
import scipy.signal
from support import decibels, graph, node, read_wav, refused, report, run, tone, tree, write_wav


def between_samples(amplitude, seconds=0.2):
    """A tone at a quarter of the rate, whose samples all lie 3 dB under its peak."""
    n = np.arange(round(44100 * seconds))
    return amplitude * np.sin(np.pi / 2 * n + np.pi / 4) * scipy.signal.windows.tukey(len(n), 0.5)


def true_peak_db(path):
    samples = read_wav(path)[1]
    return decibels(abs(scipy.signal.resample(samples, 16 * len(samples))).max())


def test_fit_lowers_a_loud_cd_just_enough():
    write_wav("in.wav", (between_samples(1.4) * 32767).astype(np.int16))
    assert report("convert", "in.wav", "-o", "out.wav", "--rate", "96k")["clipped"] > 0
    made = report("convert", "in.wav", "-o", "out.wav", "--rate", "96k", "--gain", "fit")
    assert made["clipped"] == 0
    assert -0.011 < decibels(abs(read_wav("out.wav")[1]).max()) < 0


def test_fit_leaves_the_samples_that_fit():
    write_wav("in.wav", (tone(seconds=0.2) * 32767).astype(np.int16))
    run("convert", "in.wav", "-o", "out.wav", "--gain", "fit")
    assert np.array_equal(read_wav("out.wav")[1], read_wav("in.wav")[1])


def test_fit_keeps_the_modulator_from_limiting():
    write_wav("in.wav", between_samples(1.8))
    assert "limited" in run("convert", "in.wav", "-o", "out.dsf").stderr
    made = report("convert", "in.wav", "-o", "out.dsf", "--gain", "fit", "--strict")
    assert made["gain_db"] == pytest.approx(3.1 - decibels(1.8), abs=0.03)


@pytest.mark.parametrize("amplitude", [0.01, 1.4])
def test_normalize_reaches_the_true_peak(amplitude):
    write_wav("in.wav", between_samples(amplitude))
    run("convert", "in.wav", "-o", "out.wav", "--normalize", "-1")
    assert true_peak_db("out.wav") == pytest.approx(-1, abs=0.01)


def test_normalize_counts_1_bit_output_in_db_sacd():
    write_wav("in.wav", tone(amplitude=0.1, seconds=0.2))
    run("convert", "in.wav", "-o", "a.dsf", "--normalize", "2")
    run("convert", "a.dsf", "-o", "b.dsf", "--normalize", "-3")
    run("convert", "b.dsf", "-o", "c.wav", "--normalize", "-9")
    for name, level in ("a", 2), ("b", -3):
        run("convert", f"{name}.dsf", "-o", "back.wav", "--bits", "f32")
        assert true_peak_db("back.wav") == pytest.approx(level, abs=0.02)
    assert true_peak_db("c.wav") == pytest.approx(-9, abs=0.02)


def test_normalize_leaves_silence():
    write_wav("in.wav", np.zeros(2000, np.int16))
    assert report("convert", "in.wav", "-o", "out.wav", "--normalize", "0")["gain_db"] == 0
    assert not read_wav("out.wav")[1].any()


def test_an_album_shares_one_gain_in_every_shard():
    for name, amplitude in {"a/1": 0.1, "a/2": 0.05, "a/3": 0, "b/1": 0.01}.items():
        write_wav(f"in/{name}.wav", tone(amplitude=amplitude, seconds=0.2))
    words = ["convert", "in", "--format", "wav", "--normalize", "-6"]
    run(*words, "-o", "whole")
    peaks = [true_peak_db(f"whole/{name}.wav") for name in ("a/1", "a/2", "b/1")]
    assert peaks == pytest.approx([-6, -12.02, -6], abs=0.01)
    assert report(*words, "-o", "whole")["skipped"] == 4
    for shard in "2/2", "1/2":
        run(*words, "-o", "parts", "--shard", shard)
    assert (tree("parts/a"), tree("parts/b")) == (tree("whole/a"), tree("whole/b"))
    run(*words[:-1], "-3", "-o", "whole")
    assert true_peak_db("whole/a/2.wav") == pytest.approx(-9.02, abs=0.01)


def test_render_and_batch_measure_each_job():
    source = graph({"tone": node("osc", frequency=441, amplitude="$level")}, duration=0.1, params={"level": 2})
    made = report("render", source, "-o", "out.wav", "--gain", "fit")
    assert (made["clipped"], made["gain_db"]) == (0, pytest.approx(-6.03))
    run("batch", source, "-o", "all", "--sweep", "level=0.1,3", "--name", "{level}.wav", "--normalize", "-6")
    peaks = [abs(read_wav(f"all/{level}.wav")[1]).max() for level in (0.1, 3)]
    assert decibels(peaks) == pytest.approx([-6, -6], abs=0.01)


@pytest.mark.parametrize("flags", ["--gain fit", "--normalize -1"])
def test_a_pipe_is_refused(flags):
    sound = Path(write_wav("in.wav", tone(seconds=0.1))).read_bytes()
    assert "twice" in refused("convert", "-", "-o", "out.wav", *flags.split(), input=sound)
    source = graph({"in": node("file", path="/dev/stdin")})
    assert "twice" in refused("render", source, "-o", "out.wav", *flags.split(), input=sound)
    assert not Path("out.wav").exists()
