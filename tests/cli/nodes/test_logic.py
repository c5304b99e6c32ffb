"""Bitwise logical modulation, expressions and oscillators."""
import numpy as np
import pytest
from support import Spectrum, decibels, graph, node, refused, rows, run, sound, text_input, values, write_wav

SCALE = 2**23


def test_exact_properties():
    a, b = np.random.default_rng(2).integers(-SCALE, SCALE, (2, 2000))
    nodes = {
        "a": text_input("a", a / SCALE),
        "b": text_input("b", b / SCALE),
        "same": node("xor", ["a", "a"]),
        "keep": node("xor", ["a", "b"], keep_sign=True),
    }
    for gate in ["and", "or", "xor"]:
        nodes.update({gate: node(gate, ["a", "b"]), gate + "2": node(gate, ["b", "a"])})
    names = list(nodes)[2:]
    out = dict(zip(names, (np.transpose(rows(graph(nodes, output=names))) * SCALE).astype(int)))
    assert all((out[gate] == out[gate + "2"]).all() for gate in ["and", "or", "xor"]) and (out["xor"] == a ^ b).all()
    assert (out["xor"] == out["or"] - out["and"]).all() and (out["or"] + out["and"] == a + b).all()
    assert not out["same"].any() and all(-SCALE <= x.min() and x.max() < SCALE for x in out.values())
    for gate, sign in [
        ("xor", (a < 0) ^ (b < 0)),
        ("or", (a < 0) | (b < 0)),
        ("and", (a < 0) & (b < 0)),
        ("keep", a < 0),
    ]:
        assert ((out[gate] < 0) == sign).all()


def test_saturation_and_width():
    assert values({"x": text_input("x", [1, 9, -9]), "n": node("not", "x", width=4)}, 3) == [-1, -1, 0.875]


def levels(samples, pitches):
    return [
        decibels(abs(np.fft.rfft(samples)[round(hertz * len(samples) / 48000)]) * 2 / len(samples)) for hertz in pitches
    ]


SINE, THIRD_HARMONIC = (np.sin(2 * np.pi * hertz * np.arange(48000) / 48000) for hertz in [100, 300])


@pytest.mark.parametrize(
    "preset, gate, a, b, pitches",
    [
        ("xor-rectified", np.bitwise_xor, SINE, 0.0001 * SINE, [200, 400, 600]),
        ("xor-ring", np.bitwise_xor, SINE, 0.0001 * THIRD_HARMONIC, [100, 200, 400]),
        ("or-sidebands", np.bitwise_or, SINE, 0.0001 * THIRD_HARMONIC, [100, 200, 400]),
        ("and-sidebands", np.bitwise_and, SINE, 0.0001 * THIRD_HARMONIC, [100, 200, 400]),
        ("xor-triplets", np.bitwise_xor, (1 + SINE) / 2, 0.01 * THIRD_HARMONIC, [200, 300, 400, 800, 900, 1000]),
    ],
)
def test_levels_of_the_papers_sounds(preset, gate, a, b, pitches):
    words = [np.clip(np.round(wave * SCALE), -SCALE, SCALE - 1).astype(int) for wave in [a, b]]
    assert levels(sound(preset), pitches) == pytest.approx(levels(gate(*words) / SCALE, pitches), abs=0.01)


def test_shapes_of_the_papers_sounds():
    assert levels(sound("xor-rectified"), [100])[0] < -100
    assert abs(sound("xor-square")).min() > 0.98
    odd, even = levels(sound("xor-steps"), [300, 200])
    assert odd > even + 25
    assert levels(sound("xor-bright"), [1000])[0] > levels(sound("xor-rectified"), [1000])[0] + 6
    morph = sound("xor-morph")
    for start, expected in [(0, [-4, -48, -13]), (2.75, [-4, -7, -13]), (5.5, [-4, -48, -13])]:
        assert levels(morph[int(start * 48000) :][:24000], [100, 200, 300]) == pytest.approx(expected, abs=1)


def test_alias_reduction():
    def between_harmonics(*flags):
        samples = sound("xor-unison", "--set", "pitch=1234", "--set", "rate=44100", *flags)
        return Spectrum(samples, 44100, seconds=2).band(20, 22050, range(1234, 22050, 1234))

    assert between_harmonics("--set", "antialias=true") <= between_harmonics() - 20


@pytest.mark.parametrize(
    "expression, expected",
    [
        ("1 + 2 * 3 << 1 | 1", 15),
        ("6 & 3 == 3", 0),
        ("-7 / 2", -3),
        ("-7 % 4", -3),
        ("5 / 0 + 5 % 0", 0),
        ("1 << 64", 0),
        ("-8 >> 99", -1),
        ("1 << -1", 0),
        ("(1 << 63) / -1", -(2**63)),
        ("0x7FFFFFFFFFFFFFFF + 1", -(2**63)),
        ("2 > 1 && !0 ? ~0 : 4", -1),
        ("$k ^ 1", 6),
    ],
)
def test_expressions(expression, expected):
    logic = node("logic", expression=expression, kind="word", width=64)
    assert values({"l": logic}, 1, parse=int, params={"k": 7}) == [expected % 2**64]


def test_bytebeat_and_inputs():
    t = np.arange(5000)
    assert values({"l": node("logic", expression="t * (t >> 5 | t >> 8)")}, 5000) == list(
        t * (t >> 5 | t >> 8) % 256 / 128 - 1
    )
    nodes = {"x": text_input("x", [0, 0, 1, 1], "bits"), "y": text_input("y", [0, 1, 0, 1], "bits")}
    for logic in [node("logic", expression="~x | y"), node("logic", {"p": "x", "q": "y"}, expression="p <= q")]:
        assert values({**nodes, "l": logic}, 4) == [1, 1, 0, 1]


@pytest.mark.parametrize("expression, column", [("t + * 2", 5), ("(t", 3), ("t # 1", 3), ("t & zz", 5), ("t * 0.5", 5)])
def test_malformed_expression(expression, column):
    assert f"column {column}:" in refused("check", graph({"l": node("logic", expression=expression)}, duration=1))


@pytest.mark.parametrize(
    "params, harmonics",
    [
        ({"shape": "saw"}, [2 / np.pi, 1 / np.pi, 2 / 3 / np.pi]),
        ({"shape": "square"}, [4 / np.pi, 0, 4 / 3 / np.pi]),
        ({"shape": "triangle"}, [8 / np.pi**2, 0, 8 / 9 / np.pi**2]),
        ({"harmonics": [0.5, 0, 0.25]}, [0.5, 0, 0.25]),
        ({"shape": "pulse", "duty": 0.25}, [0.90032, 0.63662, 0.30011]),
        ({"table": "cycle.wav"}, [0.3, 0.2, 0]),
    ],
)
def test_band_limited_shapes(params, harmonics):
    angle = np.arange(600) * 2 * np.pi / 600
    write_wav("cycle.wav", 0.3 * np.sin(angle) + 0.2 * np.cos(2 * angle))
    samples = sound(graph({"o": node("osc", frequency=617, detune=1200, **params)}, duration=1))
    spectrum = Spectrum(samples, 44100)
    assert [spectrum.amplitude(1234 * k) for k in [1, 2, 3]] == pytest.approx(harmonics, abs=1e-4)
    assert spectrum.band(20, 22050, range(1234, 22050, 1234)) < -120
    if "shape" in params:
        assert np.corrcoef(samples, sound("graph.json", "--set", "o.naive=true"))[0, 1] > 0.97


def test_audio_rate_parameters():
    nodes = {
        "m": node("osc", frequency=70),
        "o": node("osc", frequency={"from": "m", "scale": 50, "offset": 100}, phase="m", amplitude="m", unipolar=True),
    }
    m = np.sin(2 * np.pi * 0.07 * np.arange(300))
    phase = np.concatenate([[0], np.cumsum(0.1 + 0.05 * m)[:-1]]) + m
    assert values(nodes, 300) == pytest.approx((1 + m * np.sin(2 * np.pi * phase)) / 2, abs=1e-9)


@pytest.mark.heavy
def test_phase_does_not_drift_in_hours():
    nodes = {"o": node("osc", frequency=997.25, phase=0.125, rate=48000), "h": node("hold", "o")}
    last = run("render", graph(nodes, rate=1, duration=3 * 3600 + 1), "-o", "-", "--format", "txt").stdout.split()[-1]
    assert float(last) == pytest.approx(0.5**0.5, abs=1e-7)
