"""What "analyze" says of SACD's two rules, against a plain count and a real filter."""
import numpy as np
import pytest
import scipy.signal
from support import DSD64, decibels, read_dsf, report, run, tone, write_dsf, write_wav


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


def test_ultrasonic_level():
    run("convert", write_wav("in.wav", tone(seconds=0.3)), "-o", "a.dsf")
    filters = [scipy.signal.butter(5, *edge, fs=DSD64, output="sos") for edge in [(40e3, "high"), (100e3, "low")]]
    passed = scipy.signal.sosfilt(np.vstack(filters), 2.0 * read_dsf("a.dsf")[1][0] - 1)
    expected = decibels(passed[len(passed) // 4 :].std() / (0.5 / np.sqrt(2)))
    assert report("analyze", "a.dsf")["noise_40k_100k_db_sacd"] == pytest.approx(expected, abs=0.1)
    run("convert", "in.wav", "-o", "a.dsf", "--rate", "dsd128")
    assert "windows_outside_4_to_24" not in report("analyze", "a.dsf")
