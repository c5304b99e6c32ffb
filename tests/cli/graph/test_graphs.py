"""The graph format and the engine."""
import json
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from support import (
    ROOT,
    decibels,
    graph,
    node,
    refused,
    report,
    rows,
    run,
    sound,
    text_input,
    tone,
    tool,
    values,
    write_wav,
)


def test_parameters_breakpoints_and_signals():
    assert values({"c": node("constant", value="$a * 0x10 + 0b11")}, 1, params={"a": 2}) == [35]
    assert values({"c": node("constant", value=[[0.001, 0], [0.003, 1]])}, 5) == pytest.approx([0, 0, 0.5, 1, 1])
    slow = text_input("slow", [1, 2], rate=500)
    assert values({"s": slow, "c": node("constant", value={"from": "s", "scale": 10, "offset": 1})}, 4) == [
        11,
        11,
        21,
        21,
    ]
    exact = node("constant", value="(1 << 63) + 1", width=64)
    assert values({"c": exact}, 1, parse=int) == [2**63 + 1]
    graph({"c": node("constant", value="$a")}, params={"a": 1}, duration=1)
    assert rows("graph.json", "--set", "a=7", "--duration", 1 / 44100) == [[7]]
    assert 'did you mean "a"' in refused("check", "graph.json", "--set", "aa=7")


def test_branches_line_up():
    write_wav("in.wav", tone(seconds=0.2, amplitude=0.5))
    nodes = {
        "f": node("file", path="in.wav"),
        "d": node("dsm", "f"),
        "p": node("decimate", "d"),
        "up": node("resample", "p", rate=96000),
        "down": node("resample", "up"),
        "rest": node("mix", ["f", "down"], gains=[1, -1]),
    }
    rest = sound(graph(nodes))
    assert len(rest) == 8820 and decibels(abs(rest).max()) < -100


def test_feedback():
    nodes = {
        "x": text_input("x", [1]),
        "late": node("delay", "sum", samples=2),
        "sum": node("mix", ["x", "late"], gains=[1, 0.5]),
    }
    assert values(nodes, 6) == [1, 0, 0.5, 0, 0.25, 0]
    assert "delay" in refused("check", graph({**nodes, "late": node("gain", "sum")}))


def test_loop_latency_is_taken_out_of_its_delay():
    def loop(samples):
        return graph(
            {
                "x": node("osc", amplitude=[[0, 0], [0.005, 0.3], [0.01, 0]]),
                "d": node("dsm", "sum"),
                "p": node("decimate", "d"),
                "late": node("delay", "p", samples=samples),
                "sum": node("mix", ["x", "late"]),
            },
            duration=0.15,
        )

    least = int(refused("check", loop(1)).split("at least ")[1].split()[0])
    assert f"at least {least} " in refused("check", loop(least - 1))
    echoes = sound(loop(least))
    assert abs(echoes[:441]).max() > 0.25 and abs(echoes[least : least + 441] - echoes[:441]).max() < 0.002


def test_streams_depend_only_on_seed_and_name():
    alone = values({"a": node("noise")}, 50)
    assert values({"b": node("noise"), "a": node("noise")}, 50) == alone
    assert values({"b": node("noise")}, 50) != alone != values({"a": node("noise")}, 50, seed=2)


def test_channels():
    nodes = {
        "a": node("constant", value=1),
        "b": node("constant", value=2),
        "ab": node("channels", ["a", "b"]),
        "sum": node("mix", ["ab", "b"]),
        "swap": node("channels", "sum", pick=[2, 1]),
    }
    assert rows(graph(nodes, duration=1, rate=1, output=["swap", "a"])) == [[4, 3, 1]]


def test_all_mistakes_at_once():
    nodes = {
        "a": node("oscc"),
        "b": node("osc", frequncy=1),
        "c": node("bitrot", "b", chance=7),
        "n": node("noise"),
        "d": node("decimate", "n"),
        "f": node("noise", rate=8000),
        "g": node("mix", ["n", "f"]),
        "e": node("gain", "nn"),
    }
    lines = refused("render", graph(nodes), "-o", "a.wav").splitlines()
    for place, advice in [
        ("a.type", '"osc"'),
        ("b.frequncy", '"frequency"'),
        ("c.chance", "0 to 1"),
        ("d.in", "dsm"),
        ("g.in", "resample"),
        ("e.in", "did you mean"),
    ]:
        assert any(f"nodes.{place}" in line and advice in line for line in lines), place
    assert "bitdac" in refused("render", graph({"r": node("lfsr")}, duration=1), "-o", "a.wav")
    assert "feeds nothing" in run("check", graph({"x": node("osc"), "y": node("osc")}, duration=1)).stderr


CLEAN = """{
"description": "café", "duration": 0.1,
"nodes": {"grid": {"type": "hodgepodge", "width": 9, "height": 9, "neighbourhood": "moore", "centre": false}},
"output": "grid"
}"""


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", " // a remark\n/* and more */").encode(),
        CLEAN.replace('"grid"\n', '"grid",\n').encode(),
        CLEAN.replace("9", '"9"').encode(),
        CLEAN.upper().replace("FALSE", "false").encode(),
        CLEAN.replace("neighbour", "neighbor").replace("centre", "center").encode(),
    ],
)
def test_graph_as_people_save_it(saved):
    Path("clean.json").write_text(CLEAN)
    Path("saved.json").write_bytes(saved)
    assert rows("saved.json") == rows("clean.json")


@pytest.mark.parametrize(
    "saved, message",
    [
        (CLEAN.replace('"output"', '"duration": 1, "output"').encode(), "duration"),
        (CLEAN.replace('"output"', '"outptu"').encode(), 'did you mean "output"'),
        (CLEAN.replace('"moore"', "“moore”").encode(), "quot"),
        (CLEAN.replace("0.1,", "0.1").encode(), "line 3"),
        (CLEAN.replace('"moore"', "0020121303").encode(), "quot"),
        (CLEAN.encode("cp1252"), "UTF-8"),
        (b"", "empty"),
    ],
)
def test_graph_that_cannot_be_read_says_why(saved, message):
    Path("saved.json").write_bytes(saved)
    assert message in refused("check", "saved.json")


@pytest.mark.threaded
@pytest.mark.parametrize("flags", [[], ["--quality", "best"], ["--rate", "dsd128"]])
def test_conversion_is_the_same_on_every_target(flags):
    write_wav("in.wav", np.stack([tone(1000, level, 48000, 0.02, 0.005) for level in [1.6, 0.9]], 1), 48000)
    targets = refused("convert", "in.wav", "-o", "a.dsf", "--simd", "?").split("; use ")[-1].replace(" or", ",").strip()
    results = set()
    for i, target in enumerate(targets.split(", ")):
        way = ["--simd", target, "--jobs", i + 1, "--block-size", [9999, 7, 100, 333][i % 4]]
        run("convert", "in.wav", "-o", "a.dsf", *flags, *way)
        results.add(Path("a.dsf").read_bytes() + run("convert", "a.dsf", "-o", "-", "--bits", "f64", *way).stdout)
    assert len(results) == 1


def test_schema():
    schema = json.loads(run("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for preset in report("presets"):
        document = json.loads(run("presets", preset["name"]).stdout)
        validator.validate(document)
        assert document["description"] and (ROOT / "presets" / document["$schema"]).exists()
    for bad in [node("osc", frequncy=1), node("eca", rule=256), node("oscc"), node("gain")]:
        assert not validator.is_valid({"nodes": {"a": bad}, "output": "a"})


def test_dot():
    nodes = {'a "b"\\': node("osc"), "d": node("dsm", 'a "b"\\')}
    picture = tool("dot", "-Tsvg", input=run("check", graph(nodes, duration=1), "--dot").stdout).decode()
    assert "2822400 Hz" in picture and "a &quot;b&quot;\\" in picture


@pytest.mark.parametrize(
    "odd, warning",
    [(node("eca", cells=8, init="1010"), "does not fit"), (node("osc", frequency=30000), "half the rate")],
)
def test_likely_slips_get_a_warning(odd, warning):
    assert warning in run("check", graph({"n": odd}, duration=1)).stderr


def test_instrument_written_in_place_has_the_graphs_rate():
    instrument = {"duration": 0.003, "nodes": {"c": node("constant", value=1)}, "output": "c"}
    assert values({"n": node("notes", instrument=instrument, notes=[{"time": 0}])}, 4) == [1, 1, 1, 0]
