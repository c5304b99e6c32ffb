"""The nodes that prepare a recording for listening: downmix and deemphasis."""
import numpy as np
import pytest
from support import decibels, ffmpeg, graph, node, read_wav, refused, sound, write_wav

HALF_POWER = np.sqrt(0.5)


def through(kind, samples, rate=44100, **params):
    write_wav("in.wav", samples, rate)
    return graph({"in": node("file", path="in.wav"), "out": node(kind, "in", **params)})


def noise(channels):
    return np.random.default_rng(1).uniform(-1, 1, (500, channels))


@pytest.mark.parametrize("channels, layout", [(3, "3.0"), (4, "quad"), (5, "5.0"), (6, "5.1"), (7, "6.1"), (8, "7.1")])
def test_downmix_of_the_usual_layouts_is_that_of_ffmpeg(channels, layout):
    ours = sound(through("downmix", noise(channels)))
    mix = f"channelmap=channel_layout={layout},aresample=ochl=stereo:rematrix_maxval=1"
    ffmpeg("-i", "in.wav", "-af", mix, "-c:a", "pcm_f64le", "theirs.wav")
    assert abs(ours - read_wav("theirs.wav")[1]).max() < 1e-6


def test_downmix_follows_the_named_speakers():
    samples = noise(4)
    gains = np.array([[0, 0], [HALF_POWER, HALF_POWER], [0, 1], [HALF_POWER, 0]]) / (1 + HALF_POWER)
    assert np.allclose(sound(through("downmix", samples, speakers=["LFE", "c", "FR", "SL"])), samples @ gains)


@pytest.mark.parametrize("channels", range(3, 9))
def test_downmix_reaches_full_scale_and_no_more(channels):
    assert (sound(through("downmix", np.ones((9, channels)))) == 1).all()


@pytest.mark.parametrize("channels", [1, 2])
def test_downmix_passes_mono_and_stereo(channels):
    assert np.array_equal(sound(through("downmix", noise(channels))), noise(channels).squeeze())


@pytest.mark.parametrize(
    "channels, params, message",
    [
        (9, {}, "no usual layout"),
        (3, {"speakers": ["FL", "FR"]}, "name one for each"),
        (3, {"speakers": ["FL", "FR", "middle"]}, 'no speaker "middle"'),
        (3, {"speakers": [1, 2, 3]}, "a list of names"),
        (3, {"speakers": ["LFE"] * 3}, "nothing would be heard"),
    ],
)
def test_downmix_refuses_speakers_that_do_not_fit(channels, params, message):
    assert message in refused("check", through("downmix", noise(channels), **params))


@pytest.mark.parametrize("rate", [8000, 32000, 44100, 48000, 96000, 352800])
def test_deemphasis_is_the_analogue_network_in_level_and_phase(rate):
    impulse = np.zeros(8192)
    impulse[100] = 1
    response = sound(through("deemphasis", impulse, rate))
    assert len(response) == len(impulse)
    hertz = np.fft.rfftfreq(len(impulse), 1 / rate)
    s = 2j * np.pi * hertz
    error = np.fft.rfft(response) / np.fft.rfft(impulse) / ((1 + 15e-6 * s) / (1 + 50e-6 * s))
    error = error[hertz <= rate * 20000 / 44100]
    assert abs(decibels(abs(error))).max() < 0.002
    assert abs(np.angle(error, deg=True)).max() < 0.02


def test_deemphasis_is_the_same_on_any_block_size():
    source = through("deemphasis", noise(2))
    assert np.array_equal(sound(source), sound(source, "--block-size", 7))
