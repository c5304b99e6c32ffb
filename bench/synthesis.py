"""The speed of `render` and `batch`, and of the kernels behind them."""
import json
import subprocess
from pathlib import Path

from measure import PROGRAM, main_rows, megabytes, memory_row, note, race, row, seconds, shell

CSOUND = """<CsoundSynthesizer>
<CsInstruments>
sr = 48000
ksmps = 64
nchnls = 1
0dbfs = 1
giwave ftgen 1, 0, 65536, 10, 1
giratios ftgen 2, 0, -128, -7, 1, 128, 129
gilevels ftgen 3, 0, -128, -7, 1, 128, 1
instr 1
{}
endin
</CsInstruments>
<CsScore>
i 1 0 {}
</CsScore>
</CsoundSynthesizer>"""
NODE_JS = """
const fs = require("fs"), {sin} = Math, file = fs.openSync("out.raw", "w"), bytes = new Uint8Array(57600);
function fill(first) { for (let i = 0; i < bytes.length; ++i) { const t = first + i; bytes[i] = FORMULA; } }
for (let block = 0; block < 1000; ++block) { fill(block * bytes.length); fs.writeSync(file, bytes); }
"""


def render_command(nodes: dict[str, dict[str, object]], duration: float) -> str:
    Path("graph.json").write_text(json.dumps({"rate": 48000, "duration": duration, "nodes": nodes, "output": "out"}))
    return "bitrender render graph.json -o out.wav"


def render_time(nodes: dict[str, dict[str, object]], duration: float) -> float:
    return seconds(render_command(nodes, duration))


def csound_command(instrument: str, duration: float) -> str:
    Path("patch.csd").write_text(CSOUND.format(instrument, duration))
    return "csound -d -m0 -W -3 -o out.wav patch.csd"


def synthesis() -> None:
    ours = render_command(
        {
            "a": {"type": "osc", "frequency": 100},
            "b": {"type": "osc", "frequency": 300, "amplitude": 0.5},
            "out": {"type": "xor", "in": ["a", "b"]},
        },
        600,
    )
    patch = "a1 oscili 8388607, 100, 1\na2 oscili 4194304, 300, 1\na3 = (a1 # a2) / 8388608\nout a3"
    main_rows("two sines and an XOR, 10 min", ours, "Csound", csound_command(patch, 600), 7)
    ours = render_command(
        {"cells": {"type": "totalistic", "rule": "1113110301"}, "out": {"type": "additive", "in": "cells"}}, 60
    )
    peer = csound_command("a1 adsynt2 0.005, 55, 1, 2, 3, 128\nout a1", 60)
    main_rows("128 sines, 1 min", ours, "Csound's `adsynt2`", peer, 7)
    row("`merge-and-dissolve`", seconds("bitrender render merge-and-dissolve -o out.wav"), "its playing time", 10)

    def hodgepodge(height: int, duration: float) -> float:
        return render_time(
            {
                "grid": {"type": "hodgepodge", "height": height, "step_rate": 100},
                "shares": {"type": "histogram", "in": "grid"},
                "out": {"type": "additive", "in": "shares"},
            },
            duration,
        )

    usual = hodgepodge(200, 20)
    row("a hodgepodge of ten times the cells", hodgepodge(2000, 20), "200 by 200, ten times", 10 * usual)
    row("of ten times the generations", hodgepodge(200, 200), "2,000 of them, ten times", 10 * usual)

    def bank(cells: int) -> float:
        return render_time(
            {
                "cells": {"type": "totalistic", "rule": "1113110301", "cells": cells},
                "out": {"type": "additive", "in": "cells", "frequency": 10},
            },
            60,
        )

    row("1,280 sines", bank(1280), "128, ten times", 10 * bank(128))

    def chain(count: int) -> float:
        gains: dict[str, dict[str, object]] = {f"n{i + 1}": {"type": "gain", "in": f"n{i}"} for i in range(count)}
        return render_time({"n0": {"type": "noise"}, **gains, "out": {"type": "gain", "in": f"n{count}"}}, 10)

    row("a chain of 5,000 nodes", chain(5000), "500, ten times", 10 * chain(500))

    def modulator_and_loop(has_modulator: bool, has_loop: bool) -> float:
        nodes: dict[str, dict[str, object]] = {"tone": {"type": "osc", "amplitude": 0.1}}
        nodes["echo"] = {"type": "mix", "in": ["tone", "late"], "gains": [1, 0.5]}
        nodes["late"] = {"type": "delay", "in": "echo" if has_loop else "tone"}
        nodes["out"] = {"type": "dsm" if has_modulator else "gain", "in": "echo"}
        return render_time(nodes, 20)

    apart = modulator_and_loop(True, False) + modulator_and_loop(False, True)
    row("a loop of one sample into `dsm`", modulator_and_loop(True, True), "each alone, added", apart)


def bytebeat() -> None:
    """Both write the same bytes: two hours at 8 kHz."""
    formulas = {
        "bit operators": "t*(3+(t>>12&5))&t>>5|t*2&t>>8",
        "a tune in a text": "t*'3468'[t>>11&3]*[1,1.5,.75][(t>>13)%3]%256*(1-t%2048/2048)",
        "sines and powers": "sin(t*2**((t>>11&7)/12)/9+sin(t/999))*127+128",
    }
    for name, formula in formulas.items():
        nodes = {"out": {"type": "bytebeat", "formula": formula}}
        Path("graph.json").write_text(json.dumps({"rate": 8000, "duration": 7200, "nodes": nodes, "output": "out"}))
        Path("beat.js").write_text(NODE_JS.replace("FORMULA", formula))
        ours = "bitrender render graph.json -o {}.raw --bits 8"
        shell(ours.format("ours") + " && node beat.js && cmp ours.raw out.raw && rm ours.raw")
        race(f"`bytebeat`, {name}", ours.format("out"), "Node.js", "node beat.js")


def kernels() -> None:
    program = Path(PROGRAM).with_name("bench_kernels")
    if not program.exists():
        return note(f"There is no {program}, so the kernels are left out.")
    for line in subprocess.check_output(program, text=True).splitlines():
        name, ours, plain = line.split("\t")
        row(name, float(ours), "reference implementation", float(plain))


def batches() -> None:
    batch = "bitrender batch triangles --seeds 1..48 -o out"
    race("a batch of 48", batch, "`--jobs 1`", batch + " --jobs 1")
    sweep = "bitrender batch tone --duration 0.01 -o out --sweep frequency=1..{}"
    small, large = sweep.format(100), sweep.format(10000)
    race("first result of 10,000 jobs", large + " | head -n 1", "of 100", small + " | head -n 1")
    memory_row("10,000 jobs", megabytes(large), "100", megabytes(small))
    race("`--version`", "bitrender --version", "SoX's", "sox --version", 20)
