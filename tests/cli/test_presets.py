"""The presets are what their descriptions say, and the pieces among them are finished and equally loud."""
import json
import re

import numpy as np
import pytest
import scipy.fft
import scipy.signal
from support import ROOT, decibels, read_wav, run, tone, write_wav

PRESETS = ROOT / "presets"


def description(path):
    return json.loads(path.read_text())["description"]


def advice():
    for path in sorted(PRESETS.glob("*.json")):
        for flag, value in re.findall(r"(--[a-z-]+)(?: (\S+=[^\s,;]+))?", description(path)):
            yield pytest.param(path, [flag, value] if value else [flag], id=f"{path.stem} {flag} {value}")


def pieces():
    return re.search(r"^Pieces in stereo:(.*)", (PRESETS / "groups.txt").read_text(), re.M)[1].split()


def render(name, *flags):
    """The rate, and one column to a channel."""
    run("render", PRESETS / f"{name}.json", "-o", "a.wav", "--bits", "f32", "--strict", *flags)
    rate, samples = read_wav("a.wav")
    return rate, samples.reshape(len(samples), -1)


def share_of_power(rate, samples, low, high):
    power = (abs(scipy.fft.rfft(samples, axis=0)) ** 2).sum(axis=1)
    hertz = scipy.fft.rfftfreq(len(samples), 1 / rate)
    return power[(hertz >= low) & (hertz <= high)].sum() / power.sum()


def level(samples):
    return decibels(np.sqrt(np.mean(samples**2)))


@pytest.mark.parametrize("path, flags", advice())
def test_advice_works_without_a_warning(path, flags):
    write_wav("song.wav", tone(amplitude=0.5, seconds=0.2))
    flags = [flag.replace("PATH", "song.wav") for flag in flags]
    if flags[0] == "--sweep":
        run("batch", path, *flags, "--duration", 0.05, "--strict", "-o", "takes")
        return
    plain, advised = (
        run("render", path, *more, "--duration", 0.1, "-o", "-", "--format", "txt") for more in ([], flags)
    )
    assert advised.stderr == "" and advised.stdout != plain.stdout


@pytest.mark.parametrize(
    "name, unheard, sibling",
    [("gen1", (16000, 24000), "gen1-mirrored"), ("sines-and-noise", (0, 20), "sines-and-breath")],
)
def test_presets_beyond_hearing_name_an_audible_sibling(name, unheard, sibling):
    assert sibling in description(PRESETS / f"{name}.json")
    assert share_of_power(*render(name, "--duration", 2), *unheard) > 0.5
    assert share_of_power(*render(sibling, "--duration", 2), 60, 8000) > 0.95


@pytest.mark.heavy
@pytest.mark.parametrize("name", pieces())
def test_piece_is_stereo_at_an_even_level_and_comes_to_an_end(name):
    rate, samples = render(name)
    left, right = samples.T
    assert 20 <= len(samples) / rate <= 40
    assert np.corrcoef(left, right)[0, 1] < 0.9 and abs(level(left) - level(right)) < 2
    assert -21 < level(samples) < -19
    assert decibels(abs(scipy.signal.resample_poly(samples, 4, 1)).max()) < -3
    assert abs(samples.mean(axis=0)).max() < 0.002
    assert share_of_power(rate, samples, 60, 8000) > 0.9
    assert level(samples[-rate // 20 :]) < -50
