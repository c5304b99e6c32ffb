"""Three patches beside the same in Faust. Both programs write the same packed bits, which are then thrown away."""
import json
import shlex
import sys
from pathlib import Path

from measure import race_with_release, seconds, shell

BENCH = Path(__file__).resolve().parent
# Which is quickest depends on the patch and the processor.
OPTIONS = ["-scal", "-scal -mcd 0", "-vec", "-vec -vs 256 -lv 1 -dfs"]


def quickest_build(patch: str, width: int) -> str:
    driver, source = (shlex.quote(str(BENCH / "faust" / name)) for name in ["driver.arch", f"{patch}.dsp"])
    programs = [f"./{patch}{number}" for number in range(len(OPTIONS))]
    for program, options in zip(programs, OPTIONS):
        shell(f"faust -double {options} -a {driver} {source} -o patch.cpp")
        shell(f"g++ -O3 -march=native -ffast-math -DWIDTH={width} patch.cpp -o {program}")
    return min(programs, key=lambda program: seconds(f"{program} 20000000 <mono.s16 >/dev/null"))


def race(job: str, patch: str, graph: dict[str, object], samples: int, width: int = 1) -> None:
    Path("graph.json").write_text(json.dumps(graph))
    ours = "bitrender render graph.json -o - --format raw-dsd"
    peer = f"{quickest_build(patch, width)} {samples} <mono.s16"
    if shell(f"{ours} | cksum") != shell(f"{peer} | cksum"):
        sys.exit(f"Faust gives other bits for {patch}.dsp.")
    race_with_release(job, f"{ours} >/dev/null", "Faust", f"{peer} >/dev/null")


def race_preset(job: str, patch: str, preset: str, node: str, samples: int, width: int = 1) -> None:
    """The generator of a preset, without the nodes that make it audible."""
    graph = json.loads((BENCH.parent / "presets" / f"{preset}.json").read_text())
    nodes = {node: graph["nodes"][node]}
    if width > 1:
        nodes["serial"] = {"type": "unpack", "in": node}
    graph.update(nodes=nodes, output=list(nodes)[-1], duration=samples / graph["rate"])
    race(job, patch, graph, samples, width)


def faust() -> None:
    shell("sox -R in.wav -b 16 mono.wav remix 1 gain -n -6 && sox mono.wav mono.s16")
    race_preset("the network of `bool-osc0`, 576 million bits", "network", "bool-osc0", "net", 576_000_000)
    race_preset("the register of `lfsr`, 160 million words", "lfsr", "lfsr", "register", 160_000_000, 12)
    nodes = {"pcm": {"type": "file", "path": "mono.wav"}, "out": {"type": "dsm", "in": "pcm", "order": 2, "hold": True}}
    graph: dict[str, object] = {"rate": 44100, "duration": 60, "nodes": nodes, "output": "out"}
    race("`dsm` of order 2, a minute of mono", "modulator", graph, 60 * 44100 * 64)
