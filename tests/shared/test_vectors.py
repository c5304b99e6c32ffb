"""Outputs of the original BitDSP library, reproduced through ordinary nodes."""
import json
import os
from pathlib import Path

import pytest
from support import graph, node, rows, text_input

# These generators are only in the library, and we have no preset for them.
NOT_PATCHED = {"low_pressure", "trck", "gen2", "gen3", "gen4"}
CASES = [
    case
    for case in json.loads((Path(os.environ["SHARED"]) / "vectors/bitdsp.json").read_text())
    if case["fn"] not in NOT_PATCHED
]
GATES = {
    "bool_osc0": ["~(p1 & p2)", "~(p2 | p3)", "~(p3 ^ p4)", "~(p4 & p1)"],
    "bool_osc1": ["~p1 | p2", "~p1"],
    "bool_osc2": ["~(p1 & p2)", "~(p1 & p2)"],
}


def samples_of(signal):
    return [num / signal["den"] for num in signal["num"]] if isinstance(signal, dict) else list(map(int, signal))


def chain(name, p, inputs):
    """Nodes that each read the one before, unless they name their input."""
    if name.startswith("dsm"):
        extra = {"feedback": p["gain"], "tie": "high"} if "gain" in p else {}
        modulator = node("dsm", "x0", order=int(name[3]), oversample=p.get("width", 1), hold=True, **extra)
        return [modulator] + ([node("pack", width=p["width"])] if "width" in p else [])
    if name.startswith("sum"):
        levels = [node("level", source) for source in inputs]
        return [
            *levels,
            node("mix", [f"n{i}" for i in range(len(inputs))]),
            node("dsm", order=int(name[3]), oversample=1, feedback=len(inputs), tie="high"),
        ]
    if name.removeprefix("masked_") in ["and", "or", "xor", "not"]:
        return [node(name.removeprefix("masked_"), inputs if len(inputs) > 1 else "x0", **p)]
    if name in GATES:
        return [node("boolnet", gates=GATES[name], delays=[p[f"d{k + 1}"] for k in range(len(GATES[name]))])]
    return {
        "bitdac": lambda: [node("bitdac", "x0", **p)],
        "cic": lambda: [node("filter", "x0", kind="cic", **p)],
        "bit_mask": lambda: [node("constant", value=0, width=32), node("not", mask=p["bits"])],
        "delay": lambda: [node("delay", "x0", bits=p["delta"])],
        "bitrot": lambda: [node("bitrot", "x0", noise="x1", mode=p["type"], chance=p["chance"])],
        "adder": lambda: [node("adder", inputs)],
        "zero_cross": lambda: [node("pattern", "x0", mode="change")],
        "pattern_match": lambda: [node("pattern", "x0", **p)],
        "pattern_flip": lambda: [node("pattern", "x0", mode="flip", **p)],
        "lp1bit": lambda: [node("bitfilter", "x0", **p)],
        "hp1bit": lambda: [node("bitfilter", "x0", mode="highpass", **p)],
        "lfsr": lambda: [node("lfsr", width=p["width"], mask=p["mask"], state=p["seed"])],
        "lfsr32": lambda: [node("lfsr", mask=p["mask"], state=p["seed"])],
        "eca": lambda: [
            node("eca", cells=p["L"], rule=p["rule"], init=p["init"], step_rate=p["step_rate"], skip=1),
            node("pack"),
        ],
    }[name]()


@pytest.mark.parametrize("case", CASES, ids=[case["id"] for case in CASES])
def test_vector(case):
    params = dict(case["params"])
    rate, varying = params.pop("sr", 48000), params.pop("varying", [])
    if "c1" in params:
        found = rows(
            case["fn"],
            "--set",
            "output=bits",
            "--set",
            f"rate={rate}",
            "--duration",
            case["n"] / rate,
            "--set",
            f"c1={params['c1']}",
            "--set",
            f"c2={params['c2']}",
        )
    else:
        nodes = {}
        for i, signal in enumerate(case["inputs"]):
            kind = {dict: "pcm", str: "bits", list: "word"}[type(signal)]
            nodes[f"x{i}"] = text_input(f"x{i}", samples_of(signal), kind, rate)
        inputs = list(nodes)[: len(nodes) - len(varying)]
        params.update(zip(varying, list(nodes)[len(inputs) :]))
        for i, step in enumerate(chain(case["fn"], params, inputs)):
            nodes[f"n{i}"] = {"in": f"n{i - 1}", **step} if i > 0 else step
        found = rows(graph(nodes, rate=rate, duration=case["n"] / rate))
    assert [list(channel) for channel in zip(*found)] == [samples_of(signal) for signal in case["output"]]
