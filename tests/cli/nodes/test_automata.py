"""Automata, their synthesis and their pictures."""
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support import Spectrum, decibels, graph, node, read_wav, refused, report, rows, run, sound, tone, tool, write_wav

RULE = "0020121303"


def frames(nodes, count, **top):
    return np.array(rows(graph(nodes, duration=count / 20, **top)))


@pytest.mark.parametrize(
    "params, table",
    [
        ({"rule": RULE}, RULE),
        ({"rule": RULE, "rule_order": "fractint"}, RULE[::-1]),
        ({"rule": "01201021120", "states": 3, "radius": 2}, "01201021120"),
        ({"rule": [0, 0.7, 0.9, 0.2], "states": 2, "continuous": True}, [0, 0.7, 0.9, 0.2]),
    ],
)
def test_totalistic(params, table):
    cells = frames({"t": node("totalistic", cells=31, **params)}, 12)
    radius = params.get("radius", 1)
    sums = sum(np.roll(cells[:-1], shift, 1) for shift in range(-radius, radius + 1))
    assert cells.std() > 0 and cells[1:] == pytest.approx(np.interp(sums, range(len(table)), list(map(float, table))))


def test_first_generation():
    for init, expected in [
        ("0123", [0, 1, 2, 3]),
        ([3, 0, 0, 1], [3, 0, 0, 1]),
        ("centre", [0, 0, 1, 0]),
        ({"centre": 2}, [0, 0, 2, 0]),
    ]:
        assert frames({"t": node("totalistic", cells=4, rule=RULE, init=init)}, 1).tolist() == [expected]
    assert "10 digits" in refused("check", graph({"t": node("totalistic", rule="002")}, duration=1))
    assert "0 to 3" in refused("check", graph({"t": node("totalistic", rule="0020121304")}, duration=1))


def test_the_cluster_lives_only_in_fractints_order():
    assert not frames({"t": node("totalistic", rule="0201200331", skip=3000)}, 1).any()
    assert frames({"t": node("totalistic", rule="0201200331", skip=3000, rule_order="fractint")}, 1).any()


def histograms(count, seed=1, **params):
    return frames({"g": node("hodgepodge", **params), "h": node("histogram", "g")}, count, seed=seed)


def hodgepodge_step(cells, states, k, r1=2, r2=2):
    """The published rule, on a torus, with each cell among its own nine neighbours."""
    around = [np.roll(cells, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)]
    ill = sum(other == states - 1 for other in around)
    infected = sum(other > 0 for other in around) - ill
    grown = np.where(cells == 0, infected // r1 + ill // r2, sum(around) // np.maximum(infected, 1) + k)
    return np.where(cells == states - 1, 0, np.minimum(grown, states - 1))


@pytest.mark.parametrize("rule", [{"states": 60, "k": 11}, {"states": 2000, "k": 500, "r1": 1, "r2": 3}])
def test_hodgepodge_follows_the_rule(rule):
    cells = frames({"g": node("hodgepodge", width=19, height=7, **rule)}, 6).astype(int).reshape(6, 7, 19)
    assert cells[-1].std() > 0 and (cells[1:] == [hodgepodge_step(grid, **rule) for grid in cells[:-1]]).all()


@pytest.fixture(scope="module")
def settled_shares():
    """Of each state in generations 100 to 299, worked out from a random start of numpy's."""
    cells, counts = np.random.default_rng(0).integers(0, 2000, (150, 150)), np.zeros(2000)
    for generation in range(300):
        if generation >= 100:
            counts += np.bincount(cells.ravel(), minlength=2000)
        cells = hodgepodge_step(cells, states=2000, k=500)
    return counts / counts.sum()


@pytest.mark.heavy
@pytest.mark.parametrize("seed, size", [(1, 200), (2, 200), (3, 300)])
def test_peaks_do_not_depend_on_seed_or_size(seed, size, settled_shares):
    shares = histograms(200, seed, width=size, height=size, states=2000, k=500, skip=100)
    assert shares.sum(1) == pytest.approx(1) and not shares[:, 5:500].any()
    assert set(np.argsort(-shares.sum(0))[:14]) == set(np.argsort(-settled_shares)[:14])
    assert shares.mean(0) == pytest.approx(settled_shares, abs=0.001)


@pytest.mark.parametrize(
    "params, generations, lives",
    [
        ({"r1": 10, "r2": 10}, 100, False),
        ({"halve": True, "states": 100, "k": 8}, 45, False),
        ({"neighbourhood": "von-neumann", "centre": False}, 150, False),
        ({"neighbourhood": [[0, 1], [1, 0], [0, -1], [-1, 0]], "states": 100, "k": 8}, 450, False),
        ({"neighbourhood": "von-neumann"}, 400, True),
        ({"centre": False}, 400, True),
    ],
)
def test_which_hodgepodges_last(params, generations, lives):
    shares = histograms(10, skip=generations, **params).mean(0)
    assert shares[params.get("k", 500) : -1].sum() > 0.05 if lives else shares[params.get("k", 500) : -1].sum() < 0.002
    assert "r1" not in params or shares[0] == 1


def operate(count, *steps):
    nodes = {"g": node("hodgepodge", width=60, height=60, states=400, k=100), "n1": node("histogram", "g")}
    for step in steps:
        nodes[f"n{len(nodes)}"] = {**step, "in": f"n{len(nodes) - 1}"}
    return frames(nodes, count)


def test_bins_and_envelope():
    shares = operate(30)
    assert (operate(30, node("bins", discard=["E1", "SC1", "GAP", "E2"])) == shares[:, 100:399]).all()
    assert (
        operate(30, node("bins", select="SC1", scale={"2..3": 2})) == shares[:, 1:9] * [1, 2, 2, 1, 1, 1, 1, 1]
    ).all()
    assert operate(30, node("bins", select=[100, 199], size=50)) == pytest.approx(
        shares[:, 100:200:2] + shares[:, 101:200:2]
    )
    peaks, rest = (operate(30, node("bins", select=zone)) for zone in ["SC2", "NC"])
    assert peaks + rest == pytest.approx(shares[:, 100:399]) and 0 < np.mean(peaks[-1] > 0) < 0.25
    assert (operate(30, node("envelope", window=5, smooth=0))[-1] == shares[-5:].max(0)).all()


def test_partials_add_up_to_the_input():
    before = [node("bins", select=["SC2", "NC"]), node("envelope")]
    whole = operate(80, *before)
    sines, noise, attack = (
        operate(80, *before, node("partials", part=part)) for part in ["sines", "noise", "transients"]
    )
    assert sines[:, :32].sum(1) + noise.sum(1) + attack.sum(1) == pytest.approx(whole.sum(1))
    assert sines[-1, 32 + sines[-1, :32].argmax()] == whole[-1].argmax() and attack[:5].sum() > 10 * attack[-5:].sum()
    assigned = operate(80, *before, node("partials", frequencies=[300, 500]))
    assert assigned[-1, 2:] == pytest.approx([300, 500], rel=0.2)


def still(cells):
    return node("eca", cells=len(cells), rule=204, init=cells)


@pytest.mark.parametrize(
    "params, pitches",
    [
        ({"stretch": 1.5}, [300, 900]),
        ({"map": "geometric", "stretch": 2}, [200, 1800]),
        ({"map": "exponential", "stretch": 3}, [200, 1800]),
        ({"stretch": 50}, [10000]),
    ],
)
def test_frequency_maps(params, pitches):
    samples = sound(graph({"e": still([1, 0, 1]), "a": node("additive", "e", frequency=200, **params)}, duration=1))
    spectrum = Spectrum(samples, 44100)
    assert [spectrum.amplitude(hertz) for hertz in pitches] == pytest.approx([0.3] * len(pitches))
    assert spectrum.band(20, 22050, pitches) < -200


@pytest.mark.heavy
def test_steady_partial_after_ten_minutes():
    graph({"e": still([1]), "a": node("additive", "e", frequencies=[997])}, duration=601, rate=16000)
    assert Spectrum(sound("graph.json"), 16000, start=600).sinad(997) >= 120


@pytest.mark.parametrize("params, samples", [({}, 40), ({"ramp": 0}, 1), ({"glide": True}, 400), ({"ramp": 0.02}, 160)])
def test_ramps(params, samples):
    nodes = {"e": node("eca", cells=1, rule=255, init=0), "a": node("additive", "e", frequency=0, **params)}
    level = abs(sound(graph(nodes, rate=8000, duration=0.2)))
    assert level[400:1000] / level[-1] == pytest.approx(np.minimum(1, np.arange(1, 601) / samples))


def test_the_sound_looks_like_the_automaton():
    ring = node("totalistic", cells=64, rule=RULE, step_rate=10)
    cells = np.array(rows(graph({"t": ring}, duration=4)))
    samples = sound(graph({"t": ring, "a": node("additive", "t", frequency=100)}, duration=4))
    heard = abs(np.fft.rfft(samples.reshape(40, 4410)))[:, 10:650:10]
    assert np.corrcoef(heard.ravel(), cells.ravel())[0, 1] >= 0.95


def test_subtractive():
    noise = sound(graph({"e": still([1] * 20), "s": node("subtractive", "e", frequency=5000)}, duration=1))
    spectrum = Spectrum(noise, 44100)
    assert spectrum.band(4900, 5950) > max(spectrum.band(20, 4500), spectrum.band(6500, 22050)) + 50
    assert 0.1 < noise.std() < 0.2
    nodes = {
        "e": still([1] * 33),
        "x": node("noise"),
        "s": node("subtractive", "e", source="x", size=64, lowest_bin=0),
        "rest": node("mix", ["x", "s"], gains=[1, -1]),
    }
    assert abs(sound(graph(nodes, duration=0.1))).max() < 1e-12


@pytest.mark.threaded
def test_notes():
    graph(
        {"n": node("noise", amplitude="$spread"), "c": node("gain", "n", offset="$level")},
        "voice.json",
        duration=0.1,
        params={"level": 1, "spread": 0},
        rate=1000,
    )
    notes = [
        {"time": 0.05, "params": {"level": "$top"}, "duration": 0.2},
        {"time": 0},
        {"time": 0.3, "params": {"spread": 1}},
        {"time": 0.4, "params": {"spread": 1}},
    ]
    samples = sound(graph({"n": node("notes", instrument="voice.json", notes=notes)}, rate=1000, params={"top": 2}))
    assert list(samples[:300]) == [1] * 50 + [3] * 50 + [2] * 150 + [0] * 50
    assert len(samples) == 500 and (samples[300:400] != samples[400:]).all()
    assert (sound("graph.json", "--block-size", 7) == samples).all()
    assert "itself" in refused("check", graph({"n": node("notes", instrument="graph.json", notes=notes[1:2])}))


def test_picture_of_cells():
    ring = node("totalistic", cells=20, rule=RULE)
    cells = frames({"t": ring}, 30)
    run("render", graph({"t": ring, "a": node("additive", "t")}, duration=1.5), "--spectrogram", "a.pgm", "-o", "a.wav")
    assert b"PGM raw, 30 by 20  maxval 255" in tool("pamfile", "a.pgm")
    assert (np.array(Image.open("a.pgm")) == 85 * cells.T[::-1]).all()
    assert "width of 4096" in run("render", "graph.json", "--spectrogram", "a.pgm", "--duration", 600).stderr
    assert Image.open("a.pgm").size == (4096, 20)
    run("render", "graph.json", "--spectrogram", "a.png", "--spectrogram-of", "a")
    assert Image.open("a.png").mode == "RGB"


@pytest.mark.parametrize("moves", [False, True])
def test_the_axis_of_a_picture_has_seconds_only_if_the_generations_are_evenly_spaced(moves):
    """The same generations, played at two speeds, differ only in an axis of seconds."""
    pictures = []
    for seconds in [1, 2]:
        step_rate = [[0, 0.5 / seconds], [seconds, 40.5 / seconds]] if moves else 20.5 / seconds
        ring = node("totalistic", cells=20, rule=RULE, step_rate=step_rate)
        run("render", graph({"t": ring}, duration=seconds), "--spectrogram", "a.png")
        pictures.append(Path("a.png").read_bytes())
    assert (pictures[0] == pictures[1]) == moves


def test_the_time_axis_counts_a_last_generation_whole():
    ring = graph({"t": node("totalistic", cells=20, rule=RULE, step_rate=0.5)})
    for seconds in [2.5, 4]:
        run("render", ring, "--duration", seconds, "--spectrogram", f"{seconds}.png")
    assert Path("2.5.png").read_bytes() == Path("4.png").read_bytes()


def test_picture_of_sound_and_grid():
    write_wav("in.wav", np.concatenate([tone(1000), tone(11025)]))
    for flags, first, second in [([], 1000 / 22050, 0.5), (["--log-frequency"], 0.554, 0.9)]:
        run("analyze", "in.wav", "--spectrogram", "a.pgm", *flags)
        picture = np.array(Image.open("a.pgm"))[::-1]
        assert picture.argmax(0)[[40, 130]] / len(picture) == pytest.approx([first, second], abs=0.005)
    grid = node("hodgepodge", width=3, height=2, states=6, init="012345")
    run("render", graph({"g": grid}, duration=0.25), "--grid", "g.pgm", "--grid-every", 2)
    assert np.array(Image.open("g-00000.pgm")).tolist() == [[153, 204, 255], [0, 51, 102]]
    assert sorted(path.name for path in Path().glob("g-*")) == ["g-00000.pgm", "g-00002.pgm", "g-00004.pgm"]


@pytest.mark.heavy
def test_no_preset_is_silent_clipped_or_full_of_dc():
    for preset in report("presets"):
        result = report("render", preset["name"], "-o", "a.wav")
        samples = read_wav("a.wav")[1]
        assert not result["warnings"] and decibels(samples.std()) > -36, preset
        assert abs(samples.mean(0)).max() < 0.02, preset
