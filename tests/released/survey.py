"""Asks a build what it offers. Run by scripts/add-release, it records that, with files that the build writes."""
import contextlib
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from support import interleaved, report, run, tone, write_dsf, write_wav

PCM = (np.arange(128).reshape(64, 2) * 509 - 32768).astype("<i2")
BITS = (np.arange(2048).reshape(1, -1) ** 2 % 7 < 2).astype(np.uint8)
TAGS = {"TITLE": "Étude № 1", "ARTIST": "bitrender", "TRACKNUMBER": "3"}
# The format of each stored file, and the headerless format and bytes that it must read back as.
SOUNDS = {
    **{f"pcm.{name}": (name, "raw", PCM.tobytes()) for name in ["wav", "flac", "aiff", "wv"]},
    **{f"dsd.{name}": (name, "raw-dsd", interleaved(BITS)) for name in ["dsf", "dff", "wv"]},
    "dop.flac": ("dop-flac", "raw-dsd", interleaved(BITS)),
}

# Command lines, in the order that they run, with their exit status. Each is given --json.
REPORTS = {
    "render tone --duration 0.1": 0,
    "render tone --duration 0.1 --spectrogram tone.png": 0,
    "render tone --duration 0.1 -o tone.dsf": 0,
    "convert in/a.wav -o a.dsf --tag TITLE=a": 0,
    "convert a.dsf -o a.flac": 0,
    "convert in -o out --format flac": 0,
    "convert in/a.wav --cue a.cue -o tracks --format flac": 0,
    "batch tone --duration 0.01 --sweep frequency=100 -o batch": 0,
    "batch tone --duration 0.01 --sweep frequency=x -o batch": 1,
    "info a.dsf": 0,
    "info a.flac": 0,
    "analyze in/a.wav": 0,
    "analyze a.dsf": 0,
    "compare a.dsf a.dsf": 0,
    "compare a.dsf tone.dsf": 1,
    "compare in/a.wav half.wav": 1,
    "golden record graphs": 0,
    "golden check graphs": 0,
    "check triangles": 0,
    "nodes osc": 0,
    "presets": 0,
}
# The keys of a report whose values show what a command does by default.
DEFAULTS = {"path", "output", "format", "kind", "rate", "channels", "bits", "samples", "gain_db", "status"}


def flags():
    """Each command's flags, with "=" after those that take a value."""
    found = {}
    for command in re.findall(r"^ +([a-z]+)  +[A-Z]", run("--help").stdout.decode(), re.M):
        rows = re.findall(r"^ {1,6}(?:(-\w), )?(--[\w-]+)( [A-Z])?", run(command, "--help").stdout.decode(), re.M)
        found[command] = [flag + "=" * bool(value) for *names, value in rows for flag in names if flag]
    return found


def parameters():
    """All that is declared of each NODE.PARAMETER, but for its help."""
    return {
        f"{node['name']}.{param['name']}": {key: param[key] for key in param if key not in ("name", "help", "unit")}
        for node in report("nodes")
        for param in node["params"]
    }


def graph_keys():
    keys = json.loads(run("schema").stdout)["properties"]
    return {name: {"default": key["default"]} if "default" in key else {} for name, key in keys.items()}


def outline(value, path=""):
    """The path and type of everything in a report, and the values of its DEFAULTS."""
    if isinstance(value, dict):
        return {line for key in value for line in outline(value[key], f"{path}.{key}")}
    if isinstance(value, list):
        return {path + "[]"}.union(*(outline(item, path + "[]") for item in value))
    if path.rpartition(".")[2] in DEFAULTS:
        return {f"{path} = {round(value, 2) if isinstance(value, float) else value}"}
    kinds = {bool: ": flag", int: ": number", float: ": number", str: ": text"}
    return {path + kinds.get(type(value), "")}


def reports():
    write_wav("in/a.wav", (tone(amplitude=0.5, seconds=0.3) * 32767).astype(np.int16))
    write_wav("half.wav", (tone(amplitude=0.25, seconds=0.3) * 32767).astype(np.int16))
    Path("a.cue").write_text('FILE "in/a.wav" WAVE\nTRACK 01 AUDIO\nTITLE "One"\nINDEX 01 00:00:00\n')
    Path("graphs").mkdir()
    Path("graphs/a.json").write_text('{"duration": 0.01, "nodes": {"a": {"type": "osc"}}, "output": "a"}')
    return {line: sorted(outline(report(*line.split(), status=status))) for line, status in REPORTS.items()}


def interface():
    """Writes files into the working folder."""
    return {"flags": flags(), "graph keys": graph_keys(), "parameters": parameters(), "reports": reports()}


def store_files(release):
    sources = {"raw": write_wav("source/a.wav", PCM), "raw-dsd": write_dsf("bits.dsf", BITS)}
    tags = [f"--tag={name}={value}" for name, value in TAGS.items()]
    (release / "sounds").mkdir()
    for name, (container, headerless, _) in SOUNDS.items():
        run("convert", sources[headerless], "-o", release / "sounds" / name, "--format", container, *tags)
    run("convert", "source", "-o", "converted", "--format", "flac")
    for folder in ["source", "converted"]:
        shutil.copytree(folder, release / "folder" / folder, ignore=shutil.ignore_patterns(".lock"))


def one_line_to_an_entry(sections):
    def lines(entries):
        return ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())

    return "{" + ",\n".join(f'"{name}": {{\n{lines(entries)}\n}}' for name, entries in sections.items()) + "}\n"


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as work, contextlib.chdir(work):
        text = one_line_to_an_entry(interface())
        store_files(target)
    (target / "interface.json").write_text(text)
