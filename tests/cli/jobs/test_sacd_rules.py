"""SACD's two rules, as "analyze" measures them and --quality sacd keeps them, against a count and a real filter."""
import numpy as np
import pytest
import scipy.signal
from support import DSD64, Spectrum, decibels, read_dsf, refused, report, run, tone, write_dsf, write_wav


@pytest.mark.parametrize("block_size", [13, 100000])
def test_windows_outside_4_to_24(block_size):
    chances = np.array([[0.5], [0.8], [0.15]])
    bits = (np.random.default_rng(1).random((3, 20001)) < chances).astype(np.uint8)
    ones = [np.convolve(row, np.ones(28, int), "valid") for row in bits]
    expected = [int(((count < 4) | (count > 24)).sum()) for count in ones]
    figures = report("analyze", write_dsf("a.dsf", bits), "--block-size", block_size)
    assert [channel["windows_outside_4_to_24"] for channel in figures["by_channel"]] == expected
    assert figures["windows_outside_4_to_24"] == max(expected)


@pytest.mark.parametrize("run_length, is_within", [(24, True), (25, False)])
def test_one_run_of_ones_in_silence(run_length, is_within):
    bits = np.tile(np.uint8([0, 1, 1, 0, 1, 0, 0, 1]), (2, 5000))
    bits[1, 20000:20048] = [0] * 12 + [1] * run_length + [0] * (36 - run_length)
    assert report("analyze", write_dsf("a.dsf", bits))["within_sacd_limit"] == is_within


def test_broken_window_is_placed():
    bits = np.tile(np.uint8([0, 1, 1, 0, 1, 0, 0, 1]), (2, 40000))
    bits[1, 282240:282300] = 1
    result = run("analyze", write_dsf("a.dsf", bits))
    assert "channel 2 breaks SACD's 28-bit rule" in result.stderr and "0.100 s" in result.stderr
    first = [channel["first_window_outside_seconds"] for channel in report("analyze", "a.dsf")["by_channel"]]
    assert first == [None, pytest.approx(0.1, abs=1e-5)]


def ultrasonic_power(path):
    """Of each bit of the first channel, against a sine at 50 % modulation."""
    filters = [scipy.signal.butter(5, *edge, fs=DSD64, output="sos") for edge in [(40e3, "high"), (100e3, "low")]]
    return scipy.signal.sosfilt(np.vstack(filters), 2.0 * read_dsf(path)[1][0] - 1) ** 2 / 0.125


def encode_for_sacd(sound, *flags):
    return run("convert", write_wav("in.wav", sound), "-o", "a.dsf", "--quality", "sacd", *flags).stderr


def ones_in_windows(path):
    sums = np.cumsum(read_dsf(path)[1][0], dtype=np.int32)
    return sums[28:] - sums[:-28]


@pytest.mark.heavy
@pytest.mark.parametrize("gain", [0, -20])
def test_quality_sacd_is_clean_and_quiet_above_the_band(gain):
    assert encode_for_sacd(tone(), "--gain", gain) == ""
    assert Spectrum.of("a.dsf").sinad() >= 165 + gain
    assert 10 * np.log10(ultrasonic_power("a.dsf")[200000:-200000].mean()) <= -20
    assert run("analyze", "a.dsf").stderr == ""


RANDOM = np.random.default_rng(7)
HOSTILE = {
    "square": np.sign(tone(300, seconds=0.06, fade=0) + 1e-9),
    "fast square": np.sign(tone(7000, seconds=0.06, fade=0) + 1e-9),
    "clipped noise": np.clip(RANDOM.normal(size=2646) * 4, -1, 1),
    "steps": np.repeat(RANDOM.choice([-1.0, 0.0, 1.0], 54), 49),
    "dc": -np.ones(2646),
    "tone": tone(seconds=0.06, fade=0),
}


@pytest.mark.parametrize("gain", [2.5, 12])
@pytest.mark.parametrize("name", HOSTILE)
def test_quality_sacd_keeps_the_28_bit_rule(name, gain):
    assert "start again" not in encode_for_sacd(HOSTILE[name], "--gain", gain)
    ones = ones_in_windows("a.dsf")
    assert ones.min() >= 4 and ones.max() <= 24


def test_quality_sacd_encodes_dsd_anew_and_fits_its_own_ceiling():
    write_wav("loud.wav", tone(amplitude=1.42, seconds=0.06, fade=0.01))
    assert run("convert", "loud.wav", "-o", "loud.dsf").stderr == "" and ones_in_windows("loud.dsf").max() > 24
    assert "--quality sacd" in run("convert", "loud.wav", "-o", "a.dsf", "--gain", 1).stderr
    assert "warning" not in run("convert", "loud.dsf", "-o", "a.dsf", "--quality", "sacd", "--gain", "fit").stderr
    assert ones_in_windows("a.dsf").max() == 24
    for flags in [["--rate", "dsd128"], ["--order", 5]]:
        assert "--quality sacd" in refused("convert", "loud.wav", "-o", "a.dsf", "--quality", "sacd", *flags)


def test_ultrasonic_level():
    run("convert", write_wav("in.wav", tone(seconds=0.3)), "-o", "a.dsf")
    power = ultrasonic_power("a.dsf")
    smoothed = scipy.signal.lfilter([2**-19], [1, 2**-19 - 1], power)
    expected = {
        "noise_40k_100k_db_sacd": pytest.approx(decibels(power[len(power) // 4 :].mean() ** 0.5), abs=0.1),
        "highest_40k_100k_db_sacd": pytest.approx(decibels(smoothed.max() ** 0.5), abs=0.1),
        "first_40k_100k_over_seconds": pytest.approx(np.argmax(smoothed > 0.01) / DSD64, abs=0.005),
    }
    figures = report("analyze", "a.dsf")
    assert {name: figures[name] for name in expected} == expected
    run("convert", "in.wav", "-o", "a.dsf", "--rate", "dsd128")
    assert "windows_outside_4_to_24" not in report("analyze", "a.dsf")
