"""The quality of the way to one bit and back."""
import numpy as np
import pytest
import scipy.signal
from support import (
    DSD64,
    Spectrum,
    decibels,
    graph,
    node,
    read_dsf,
    read_wav,
    refused,
    report,
    run,
    tone,
    write_dsf,
    write_wav,
)


def encode(samples, *flags, rate=44100):
    return run("convert", write_wav("in.wav", samples, rate), "-o", "out.dsf", *flags).stderr


@pytest.mark.parametrize("rate", [44100, 48000, 96000])
def test_dsd64(rate):
    assert encode(tone(rate=rate), rate=rate) == ""
    spectrum = Spectrum.of("out.dsf")
    assert spectrum.sinad() >= 147 and spectrum.band(20e3, 50e3) <= -55
    assert spectrum.amplitude(1000) == pytest.approx(0.5, abs=0.001)


@pytest.mark.heavy
@pytest.mark.parametrize("name, sinad, near, far", [("dsd128", 191, -106.2, -52.2), ("dsd256", 200, -157.4, -103.3)])
def test_higher_rates(name, sinad, near, far):
    encode(tone(rate=48000), "--rate", name, rate=48000)
    spectrum = Spectrum.of("out.dsf")
    assert spectrum.sinad() >= sinad and spectrum.band(20e3, 50e3) <= near and spectrum.band(50e3, 100e3) <= far


@pytest.mark.heavy
def test_best():
    encode(tone(), "--quality", "best")
    spectrum = Spectrum.of("out.dsf")
    assert spectrum.sinad() >= 180 and spectrum.band(20e3, 50e3) <= -60 and spectrum.band(50e3, 100e3) <= -25


@pytest.mark.heavy
@pytest.mark.parametrize("quality, sinad", [("standard", 145), ("best", 170)])
def test_3_db_over_is_not_limited(quality, sinad):
    assert encode(tone(amplitude=10 ** (3.1 / 20)), "--quality", quality) == ""
    spectrum = Spectrum.of("out.dsf")
    assert spectrum.sinad() >= sinad and spectrum.amplitude(1000) == pytest.approx(0.7145, abs=0.001)


HARD = {
    "silence": np.zeros(13230),
    "dc": np.ones(13230),
    "15k": tone(15000, seconds=0.3),
    "square": np.sign(tone(seconds=0.3, fade=0) + 1e-9),
    "clipped noise": np.clip(np.random.default_rng(1).normal(size=13230), -1, 1),
    "overload": tone(amplitude=4, seconds=0.3, fade=0),
}


@pytest.mark.heavy
@pytest.mark.parametrize("quality", ["standard", "best", "sacd"])
@pytest.mark.parametrize("name", HARD)
def test_no_burst_of_noise(name, quality):
    message = encode(HARD[name], "--quality", quality)
    assert "start again" not in message and (name != "overload" or "limited" in message)
    bits = read_dsf("out.dsf")[1][0]
    # An unstable loop swings from rail to rail in long runs.
    assert np.diff(np.flatnonzero(np.diff(bits))).max() < 24
    # Nothing of the source lies just above its band, so a burst would show there.
    spectrum = Spectrum(2.0 * bits - 1, DSD64, 0.02, 0.26)
    assert spectrum.band(23e3, 26e3) < -50
    if name == "silence":
        assert decibels(np.sqrt(3.5 * spectrum.power[(spectrum.hertz > 20) & (spectrum.hertz < 20e3)].max())) < -160


@pytest.mark.heavy
@pytest.mark.parametrize("kind", ["clipped", "transient"])
def test_best_stays_clean_on_loud_sound_without_turning_it_down(kind):
    # Nothing of the source lies below 6 kHz, so all that shows there is the encoder's.
    noise = np.random.default_rng(2).normal(size=17640)
    shape = np.clip(noise, -0.5, 0.5) if kind == "clipped" else noise * (np.arange(17640) % 1000 < 20)
    sound = scipy.signal.fftconvolve(
        shape, scipy.signal.firwin(401, [8e3, 18e3], window=("kaiser", 25), pass_zero=False, fs=44100)
    )
    sound *= 1.4 / abs(scipy.signal.resample_poly(sound, 16, 1, window=("kaiser", 14))).max()
    assert encode(np.pad(sound, 500) * 0.97, "--quality", "best") == ""
    assert Spectrum.of("out.dsf", start=0.02, seconds=0.36).band(20, 6000) < -182


@pytest.mark.parametrize("quality", ["standard", "best", "sacd"])
def test_same_bits_however_it_runs(quality):
    write_wav("in.wav", np.c_[tone(amplitude=1.5, seconds=0.03, fade=0.01), tone(9000, seconds=0.03, fade=0.01)])
    convert = ["convert", "in.wav", "-o", "-", "--format", "dsf", "--quality", quality]
    ways = [[], ["--simd", "portable"], ["--jobs", 1, "--block-size", 77]]
    assert len({run(*convert, *way).stdout for way in ways}) == 1


@pytest.mark.parametrize("order", range(3, 13))
def test_no_setting_writes_an_unstable_loop(order):
    write_wav("in.wav", tone(seconds=0.05, fade=0.01))
    for gain in [1.1, 1.5, 2]:
        try:
            run("convert", "in.wav", "-o", f"{gain}.dsf", "--order", order, "--out-of-band-gain", gain)
        except AssertionError as error:
            assert gain != 1.5 and "not stable" in str(error)
            continue
        assert Spectrum.of(f"{gain}.dsf", start=0.012, seconds=0.026).band(2000, 5000) < -60


@pytest.mark.parametrize(
    "rate, flags, ratio",
    [
        (44100, [], 64),
        (48000, [], DSD64 / 48000),
        (8000, ["--rate", "dsd128"], 705.6),
        (352800, [], 8),
        (768000, [], 3.675),
        (44100, ["--rate", 3072000], 3072000 / 44100),
        (44100, ["--oversample", 1], 1),
        (44100, ["--oversample", 7], 7),
        (11025, ["--oversample", 100], 100),
    ],
)
@pytest.mark.parametrize("count", [1, 1001])
def test_length(rate, flags, ratio, count):
    encode(np.full(count, 0.1), *flags, rate=rate)
    assert read_dsf("out.dsf")[1].shape == (1, round(count * ratio))


def test_round_trip():
    original = tone()
    encode(original, "--rate", "dsd128")
    run("convert", "out.dsf", "-o", "back.wav", "--bits", "f64")
    spectrum = Spectrum.of("back.wav")
    assert read_wav("back.wav")[0] == 88200 and spectrum.sinad() >= 160
    assert spectrum.amplitude(1000) == pytest.approx(1, abs=0.001)
    run("convert", "out.dsf", "-o", "back.wav", "--bits", "f64", "--rate", 44100)
    assert decibels(abs(read_wav("back.wav")[1] - original).max()) < -72


def test_flat_to_20_khz_each_way():
    pitches = [100, 1000, 10000, 17000, 19000, 20000]
    encode(sum(tone(hertz, 0.15) for hertz in pitches))
    spectra = [(Spectrum.of("out.dsf"), 0.075)]
    for rate in [44100, 48000, 88200, 96000, 176400, 352800, 768000]:
        run("convert", "out.dsf", "-o", "back.wav", "--bits", "f64", "--rate", rate)
        spectra.append((Spectrum.of("back.wav"), 0.15))
    for spectrum, level in spectra:
        assert max(abs(decibels(spectrum.amplitude(hertz) / level)) for hertz in pitches) < 0.001


@pytest.mark.parametrize("rate", [8000, 44100, 88200, 96000, 352800])
def test_idle_pattern_is_silent_to_both_ends(rate):
    write_dsf("idle.dsf", np.tile(np.uint8([0, 1, 1, 0, 1, 0, 0, 1]), (2, DSD64 // 8)))
    run("convert", "idle.dsf", "-o", "out.wav", "--bits", "f64", "--rate", rate)
    samples = read_wav("out.wav")[1]
    assert len(samples) == rate and decibels(abs(samples).max()) < -100


def test_cutoff_and_dsd_to_dsd():
    encode(tone(amplitude=0.5, rate=96000) + tone(35000, 0.25, 96000), rate=96000)
    for flags, low, high in [([], 0, 0.02), (["--cutoff", "60k"], 0.249, 0.251)]:
        run("convert", "out.dsf", "-o", "back.wav", "--rate", "176.4k", *flags)
        assert low <= Spectrum.of("back.wav").amplitude(35000) <= high
    run("convert", "out.dsf", "-o", "faster.dsf", "--rate", "dsd128")
    assert Spectrum.of("faster.dsf").amplitude(1000) == pytest.approx(0.25, abs=1e-4)


def test_gain_fits_or_clipping_is_counted():
    encode(tone(amplitude=1.3, seconds=0.3))
    result = report("convert", "out.dsf", "-o", "fit.wav")
    assert (
        result["clipped"] == 0 and result["gain_db"] == pytest.approx(3.73, abs=0.02) and "clip" in result["notes"][0]
    )
    assert 0.998 < abs(read_wav("fit.wav")[1]).max() < 1
    assert run("convert", "out.dsf", "-o", "-").stdout == open("fit.wav", "rb").read()
    piped = report("convert", "-", "-o", "pipe.wav", input=open("out.dsf", "rb").read())
    assert piped["clipped"] > 1000 and "clipped" in piped["warnings"][0]
    run("convert", "out.dsf", "-o", "unity.wav", "--gain", 0)
    assert abs(read_wav("unity.wav")[1]).max() == pytest.approx(0.65, abs=0.001)


def test_dither():
    write_wav("in.wav", tone(amplitude=0.4 / 32768))
    run("convert", "in.wav", "-o", "out.wav", "--bits", 16)
    assert Spectrum.of("out.wav").amplitude(1000) == pytest.approx(0.4 / 32768, rel=0.1)
    run("convert", "in.wav", "-o", "out.wav", "--bits", 16, "--no-dither")
    assert not read_wav("out.wav")[1].any()


def test_analyze_agrees_with_our_own_meter():
    encode(tone(seconds=1.8) * 0.9 + tone(3000, 0.009, seconds=1.8))
    figures, spectrum = report("analyze", "out.dsf"), Spectrum.of("out.dsf", start=0.25, seconds=1.4)
    assert figures["sinad_db"] == pytest.approx(40, abs=0.01) and figures["thd_db"] == pytest.approx(-40, abs=0.01)
    assert figures["noise_20k_50k_db"] == pytest.approx(spectrum.band(20e3, 50e3), abs=0.1)
    assert figures["modulation"] == pytest.approx(0.4455, abs=0.002) and figures["within_sacd_limit"]
    # Samples at 45 degrees miss the peaks by 3 dB.
    write_wav("peak.wav", 0.1 + 0.5 * np.sin(np.pi / 2 * np.arange(9000) + np.pi / 4))
    figures = report("analyze", "peak.wav")
    expected = {"peak": 0.4536, "true_peak": 0.6, "dc": 0.1, "rms": 0.3674}
    assert {name: figures[name] for name in expected} == pytest.approx(expected, abs=0.001)


def test_notes_on_bits_that_players_dislike():
    loud = graph({"o": node("osc"), "bits": node("dsm", "o", order=2)}, duration=0.05)
    assert "SACD" in run("render", loud, "-o", "a.dsf").stderr
    assert "players" in run("render", loud, "-o", "a.dsf", "--set", "bits.oversample=8").stderr
    assert run("render", loud, "-o", "a.dsf", "--set", "o.amplitude=0.7").stderr == ""
    assert "--quality" in refused("render", loud, "-o", "a.dsf", "--quality", "best")
