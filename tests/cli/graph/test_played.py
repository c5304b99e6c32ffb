"""Graphs that play files, other graphs and notes."""
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import PROGRAM, graph, node, read_wav, refused, rows, run, sound, tone, values, write_wav

SAMPLER = {"params": {"sample": "drum.wav", "n": 0}, "nodes": {"f": node("file", path="$sample")}, "output": "f"}
STEADY = {"nodes": {"c": node("constant", value=1)}, "output": "c"}


def constants(count, value=0):
    nodes = {f"n{i}": node("constant", value=value) for i in range(count)}
    return {**nodes, "sum": node("mix", list(nodes))}


def players(paths):
    nodes = {f"p{i}": node("file", path=path) for i, path in enumerate(paths)}
    return {**nodes, "sum": node("mix", list(nodes))}


def test_late_note_is_known_before_the_render():
    write_wav("drum.wav", np.ones(4), 1000)
    write_wav("bell.wav", np.ones((4, 2)) * [1, 2], 1000)
    notes = [{"time": i / 100, "params": {"n": i}} for i in range(300)]
    notes[-1]["params"]["sample"] = "bell.wav"
    graph({"tune": node("notes", instrument=SAMPLER, notes=notes)}, "score.json", rate=1000)
    graph({"f": node("file", path="score.json")})
    assert "replace the input" in refused("render", "graph.json", "-o", "bell.wav")
    assert rows("graph.json")[-1] == [1, 2]
    Path("bell.wav").unlink()
    assert "bell.wav" in refused("check", "graph.json")


@pytest.mark.heavy
def test_each_played_graph_counts_once_towards_the_limit():
    parts = [graph(constants(9000, i), f"part{i}.json", duration=0.001) for i in range(6)]
    assert "limit of 50000" in refused("check", graph(players(parts)))
    run("check", graph(players(parts[:1] * 6)))


@pytest.mark.heavy
def test_long_tune_on_an_instrument_that_plays_a_graph():
    graph(constants(300, 1), "organ.json", duration=0.001, rate=1000)
    notes = [{"time": i / 1000, "params": {"n": i, "sample": "organ.json"}} for i in range(200)]
    assert values({"tune": node("notes", instrument=SAMPLER, notes=notes)}, 200) == [300] * 200


@pytest.mark.heavy
@pytest.mark.parametrize("last, cause", [(constants(200), "limit of 250000"), ({"o": node("oscc")}, "oscc")])
def test_graphs_that_multiply_are_refused(last, cause):
    path = graph(last, "0.json", duration=1)
    for depth in range(1, 8):
        path = graph(players([path] * 50), f"{depth}.json")
    assert cause in refused("check", path, timeout=60)


def cluster(count, *times):
    return node("notes", instrument=STEADY, notes=[{"time": t, "duration": 0.04} for t in times for _ in range(count)])


@pytest.mark.parametrize("way", [["--jobs", 1, "--block-size", 7], ["--jobs", 1], ["--jobs", 3, "--block-size", 100]])
def test_limit_on_notes_counts_those_that_sound_together(way):
    turns = {"a": cluster(600, 0.08, 0.12), "b": cluster(600, 0.18), "sum": node("mix", ["a", "b"])}
    assert max(rows(graph(turns, rate=1000), *way)) == [600]
    chords = {"nodes": {"chord": cluster(40, 0)}, "output": "chord"}
    for crowd in [cluster(600, 0.01, 0.049), node("notes", instrument=chords, notes=[{"time": 0}] * 30)]:
        assert "limit of 1024" in refused("render", graph({"n": crowd}, rate=1000), "-o", "a.txt", *way)


def test_path_starts_where_it_was_written():
    for level, folder in enumerate([".", "song", "song/kit"], 1):
        write_wav(f"{folder}/drum.wav", np.full(1, float(level)), 1000)
    graph(SAMPLER["nodes"], "song/kit/sampler.json", params=SAMPLER["params"])
    settings = [{}, {"sample": "drum.wav"}, {"f.path": "drum.wav"}, {"sample": "$lead"}]
    notes = [{"time": i / 1000, "params": params} for i, params in enumerate(settings)]
    nodes = {"tune": node("notes", instrument="kit/sampler.json", notes=notes)}
    score = graph(nodes, "song/score.json", rate=1000, params={"lead": "drum.wav"})
    assert rows(score) == [[3], [2], [2], [2]]
    assert rows(score, "--set", "lead=drum.wav") == [[3], [2], [2], [1]]
    Path("song/drum.wav").unlink()
    assert rows(score) == [[3], [1], [1], [1]] and "working folder" in run("check", score).stderr


@pytest.mark.parametrize("length", [1, 16, 5000, 300000])
def test_loop_repeats_from_its_start(length):
    samples = np.random.default_rng(1).uniform(-1, 1, length + 80)
    write_wav("in.wav", samples, 8000)
    played = sound(graph({"f": node("file", path="in.wav", start=0.01, loop=True)}, rate=8000, duration=80))
    assert np.array_equal(played, np.resize(samples[80:], 640000))


def test_short_loop_is_read_once():
    write_wav("in.wav", np.ones(16), 8000)
    source = graph({"f": node("file", path="in.wav", loop=True)}, rate=8000, duration=20)
    command = [PROGRAM, "render", source, "-o", "-", "--format", "txt", "--block-size", "100"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        for _ in range(100):
            process.stdout.readline()
        Path("in.wav").rename("moved.wav")
        assert process.stdout.read().split() == [b"1"] * 159900


def warnings_of(source, **options):
    return [line for line in run("render", source, "-o", "a.txt", **options).stderr.splitlines() if "warning" in line]


@pytest.mark.parametrize("loop, duration", [(False, 0.02), (False, 0.2), (True, 0.12)])
def test_played_graph_warns_once_however_much_of_it_is_heard(loop, duration):
    nodes = {"o": node("osc", amplitude=0.95), "d": node("dsm", "o"), "p": node("decimate", "d")}
    graph(nodes, "loud.json", duration=0.05)
    players = [node("file", path="loud.json", loop=loop), node("notes", instrument="loud.json", notes=[{"time": 0}])]
    for player in players:
        (warning,) = warnings_of(graph({"p": player}, duration=duration))
        assert "limited" in warning


@pytest.mark.parametrize("length", [1000, 400000])
def test_damaged_file_warns_once(length):
    damaged = Path(write_wav("in.wav", np.ones(length, np.int16))).read_bytes()[:-100]
    Path("in.wav").write_bytes(damaged)
    assert len(warnings_of(graph({"f": node("file", path="in.wav", loop=True)}, duration=2.5 * length / 44100))) == 1
    assert len(warnings_of(graph({"f": node("file", path="in.wav")}))) == 1
    assert len(warnings_of(graph({"f": node("file", path="-")}), input=damaged)) == 1


@pytest.mark.parametrize("preset", ["rot", "decay"])
@pytest.mark.parametrize("rate, extension, result", [(48000, "wav", 48000), (44100, "dsf", 88200)])
def test_preset_keeps_the_rate_and_level_of_any_recording(preset, rate, extension, result):
    run("convert", write_wav("tone.wav", tone(1000, 0.5, rate, 0.2), rate), "-o", "song." + extension)
    run("render", preset, "--set", "file=song." + extension, "--set", "chance=0", "-o", "out.wav", "--bits", "f64")
    found, samples = read_wav("out.wav")
    assert found == result and len(samples) == result / 5 and abs(samples).max() == pytest.approx(0.25, rel=0.01)


def test_rate_comes_only_from_a_node_that_stands_alone():
    nodes = {"n": node("noise", rate=300), "g": node("gain", "n"), "c": node("constant", value="g")}
    assert len(rows(graph(nodes, rate="n", duration=1))) == 300
    assert "depends on other nodes" in refused("check", graph(nodes, rate="g", duration=1))
