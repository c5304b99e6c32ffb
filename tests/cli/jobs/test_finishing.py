"""The last steps of a job: shaped dither, verifying, and the summary."""
import os
from pathlib import Path

import numpy as np
import pytest
import scipy.signal
from support import music, random_bits, read_wav, refused, report, run, tone, write_dsf, write_wav

STEP = 2.0**-15


def rounded(samples, rate=44100, dither="shaped", *flags):
    write_wav("in.wav", samples, rate)
    run("convert", "in.wav", "-o", "out.wav", "--bits", 16, "--dither", dither, *flags)
    return read_wav("out.wav")[1]


def noise_against_tpdf(samples, rate):
    """The frequencies, and the noise power at each. That of plain TPDF is a quarter of a step squared."""
    error = (rounded(samples, rate) - samples) / STEP
    hertz, power = scipy.signal.welch(error, rate, "blackmanharris", 512, detrend=False)
    return hertz, power / (0.25 / (rate / 2))


def level(hertz, power, low, high):
    return 10 * np.log10(power[(hertz >= low) & (hertz <= high)].mean())


@pytest.mark.parametrize("source_bits", [17, 24, 53])
@pytest.mark.parametrize("rate", [44100, 48000])
def test_shaped_dither_is_quiet_where_hearing_is_keenest(rate, source_bits):
    scale = 2.0 ** (source_bits - 1)
    noise = noise_against_tpdf(np.round(tone(997, 0.5, rate) * scale) / scale, rate)
    assert level(*noise, 2000, 5000) < -17 and level(*noise, 0, rate) < 15


@pytest.mark.parametrize("rate, most", [(88200, -13), (96000, -14), (192000, -21), (352800, -24)])
def test_shaped_dither_moves_above_hearing_at_high_rates(rate, most):
    assert level(*noise_against_tpdf(tone(997, 0.5, rate, 0.3), rate), 0, 20000) < most


@pytest.mark.parametrize("rate", [8000, 22050])
def test_shaped_dither_adds_little_at_low_rates(rate):
    noise = noise_against_tpdf(tone(997, 0.5, rate), rate)
    assert level(*noise, 2000, 4000) < 0 and level(*noise, 0, rate) < 4


def test_shaped_dither_is_stable_when_the_sound_clips():
    samples = tone(50, 3.0, seconds=0.3)
    assert abs(rounded(samples) - samples.clip(-1, 1)).max() < 30 * STEP
    assert "--gain fit" in run("convert", "in.wav", "-o", "out.wav", "--bits", 16).stderr


def test_shaped_dither_leaves_what_fits_on_any_block_size():
    exact = music(999, 1)[:, 0] * STEP
    samples = np.concatenate([exact, tone(seconds=0.02) / 3, np.zeros(999)])
    result = rounded(samples)
    assert np.array_equal(result[:999], exact) and not result[-999 + 32 :].any()
    assert np.array_equal(result, rounded(samples, 44100, "shaped", "--block-size", 7))


def verified_and_plain(source, *flags):
    run("convert", source, "-o", "verified", "--verify", *flags)
    run("convert", source, "-o", "plain", *flags)
    return Path("verified").read_bytes(), Path("plain").read_bytes()


PCM_FORMATS = (
    "wav rf64 wavex flac wv aiff caf w64 au avr htk ircam mat4 mat5 mpc2k nist paf pvf sds svx voc wve raw txt"
)


@pytest.mark.parametrize(
    "flags",
    [*PCM_FORMATS.split(), "mp3", "wav --bits 8", "wav --bits f32", "wv --bits f32", "flac --bits 32", "aiff --bits 8"],
)
def test_verifying_changes_nothing(flags):
    write_wav("in.wav", tone(440, 0.5, 8000, 1001 / 8000), 8000)
    verified, plain = verified_and_plain("in.wav", "--format", *flags.split())
    assert verified == plain


@pytest.mark.parametrize("flags", ["dsf", "dsf --whole-blocks", "dff", "wv", "dop-wav", "dop-flac", "raw-dsd", "txt"])
def test_verifying_allows_for_the_filling_after_bits(flags):
    verified, plain = verified_and_plain(write_dsf("in.dsf", random_bits(2, 5003)), "--format", *flags.split())
    assert verified == plain


@pytest.mark.parametrize("name", ["wav", "flac", "wv"])
def test_verifying_takes_pcm_that_looks_like_dop_as_pcm(name):
    run("convert", write_dsf("in.dsf", random_bits(2, 4096)), "-o", "dop.wav", "--format", "dop-wav")
    verified, plain = verified_and_plain("dop.wav", "--in-format", "wav", "--format", name)
    assert verified == plain


def test_verifying_refuses_a_pipe():
    os.mkfifo("pipe.wav")
    for output in ["-", "pipe.wav"]:
        assert "a pipe or a device" in refused("convert", write_wav("in.wav", music(9)), "-o", output, "--verify")


def test_summary_counts_and_names_warnings_and_failures():
    write_wav("in/fine.wav", tone(seconds=0.01) / 2)
    write_wav("in/loud\x1b.wav", tone(seconds=0.01, fade=0) * 2)
    Path("in/broken.wav").write_text("RIFF")
    flags = ["--format", "flac", "--bits", 16]
    assert run("convert", "in", "-o", "out", *flags, status=1).stderr.splitlines()[-3:] == [
        "bitrender: had warnings: in/loud\\u001b.wav",
        "bitrender: failed: in/broken.wav",
        "bitrender: 2 converted, 0 skipped as up to date, 1 failed, 1 warning",
    ]
    counts = report("convert", "in", "-o", "again", *flags, status=1)
    assert [counts[key] for key in ["done", "failed", "copied", "warning_count"]] == [2, 1, 0, 1]
