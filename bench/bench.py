"""Prints a Markdown table of ratios. Each time is the best of a few runs of the whole process."""
import importlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

SOX = "sox in.wav -n rate -v 2822400"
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


def shell(command: str) -> str:
    return subprocess.run(command, shell=True, check=True, capture_output=True, text=True, input="").stdout


def seconds(command: str, runs: int = 3) -> float:
    times = []
    for _ in range(runs):
        shell("rm -rf out out.*")
        start = time.perf_counter()
        shell(command)
        times.append(time.perf_counter() - start)
    return min(times)


def megabytes(command: str, before: str = "") -> float:
    shell(f"rm -rf out; {before} /usr/bin/time -f %M -o peak {command} >/dev/null")
    return int(Path("peak").read_text()) / 1024


def row(job: str, ours: float, peer_name: str, peer: float) -> None:
    print(f"| {job} | {ours:.3g} s | {peer_name} | {peer:.3g} s | {peer / ours:.3g} |", flush=True)


def memory_row(job: str, ours: float, peer_name: str, peer: float) -> None:
    print(f"| memory: {job} | {ours:.0f} MB | {peer_name} | {peer:.0f} MB | {peer / ours:.3g} |", flush=True)


def encode() -> None:
    baseline = seconds(SOX)
    convert = "bitrender convert in.wav -o out.dsf"
    standard = seconds(convert)
    row("to DSD64", standard, "SoX, upsampling only", baseline)
    row("the same with AVX2", seconds(convert + " --simd avx2"), "SoX", baseline)
    shell("mkdir eight; for i in 1 2 3 4 5 6 7 8; do ln in.wav eight/$i.wav; done")
    row("a folder of eight", seconds("bitrender convert eight -o out --format dsf"), "SoX, eight times", 8 * baseline)
    shell("sox -R in.wav loud.wav gain -n 12; sox -R -n -r 44100 -b 24 -c 2 tone.wav synth 60 sine 1000 gain -n")
    row("a master clipped by 12 dB", seconds("bitrender convert loud.wav -o out.dsf"), "SoX", baseline)
    hot = seconds("bitrender convert tone.wav -o out.dsf --gain 3.1", 1)
    row("a steady tone 3.1 dB over full scale", hot, "SoX", baseline)
    row("`best` to DSD64", seconds(convert + " --quality best", 1), "SoX", baseline)
    row("to DSD512", seconds(convert + " --rate dsd512", 1), "our DSD64, eight times", 8 * standard)


def decode() -> None:
    shell("bitrender convert in.wav -o in.dsf")
    ffmpeg = "ffmpeg -nostdin -i {} -ar 88200 -c:a pcm_s24le out.wav"
    ours, peer = "bitrender convert {} -o out.wav", seconds(ffmpeg.format("in.dsf"), 7)
    row("DSD64 to 88.2 kHz, 24 bits", seconds(ours.format("in.dsf"), 7), "ffmpeg", peer)
    row("the same with AVX2", seconds(ours.format("in.dsf --simd avx2"), 7), "ffmpeg", peer)
    shell("bitrender convert in.wav -o loud.dsf --gain 3.5")
    row("the same when the gain must be fitted", seconds(ours.format("loud.dsf"), 7), "ffmpeg", peer)
    encoder = importlib.import_module("dst_encoder")
    frame = np.frombuffer(Path("in.dsf").read_bytes(), np.uint8, 9408, 92)
    Path("dst.dff").write_bytes(encoder.dst_file([np.unpackbits(frame).reshape(2, -1)], repeats=1500))
    peer = seconds(ffmpeg.format("dst.dff"))
    row("20 s of DST to 88.2 kHz", seconds(ours.format("dst.dff --gain 0")), "ffmpeg", peer)
    row("the same on one thread", seconds(ours.format("dst.dff --gain 0 --jobs 1")), "ffmpeg", peer)


def sacd() -> None:
    """Three minutes in six tracks. ffmpeg cannot read an image, so it gets the same DST frames in a DSDIFF file."""
    encoder, builder = importlib.import_module("dst_encoder"), importlib.import_module("sacd_image")
    shell("bitrender convert in.wav -o second.dsd --start 10 --duration 0.2")
    sound = np.frombuffer(Path("second.dsd").read_bytes(), np.uint8).reshape(-1, 4704, 2)
    frames = [np.unpackbits(frame.T, axis=1) for frame in sound]
    coded = [encoder.encode_frame(frame) for frame in frames]
    Path("same.dff").write_bytes(encoder.dst_file(frames, repeats=900))
    for name, repeats in [("disc.iso", 900), ("short.iso", 30)]:
        length = len(coded) * repeats // 6
        tracks = [(number * length, length, "Track") for number in range(6)]
        Path(name).write_bytes(builder.image(builder.Area(coded * repeats, tracks, is_dst=True)))
    ours = "bitrender convert {} -o out --format flac"
    ffmpeg = "ffmpeg -nostdin -y -i same.dff -ar 88200 -sample_fmt s32 out.flac"
    row("an SACD image of 3 min, DST, to FLAC", seconds(ours.format("disc.iso")), "ffmpeg", seconds(ffmpeg, 1))
    peak = megabytes(ours.format("disc.iso"))
    memory_row("that image", peak, "ffmpeg", megabytes(ffmpeg))
    memory_row("that image", peak, "one of 6 s", megabytes(ours.format("short.iso")))


def memory() -> None:
    convert = "bitrender convert {} -o - --format raw-dsd"
    minute = megabytes(convert.format("in.wav"))
    memory_row("a minute to DSD64", minute, "SoX", megabytes(SOX))
    memory_row("an hour", megabytes(convert.format("-"), "sox in.wav -t wav - repeat 59 |"), "a minute", minute)
    memory_row("a minute to DSD512", megabytes(convert.format("in.wav --rate dsd512")), "DSD64", minute)
    decoding = "bitrender convert - -o - --in-format raw-dsd --in-rate dsd64 --in-channels 2"
    short, long = (megabytes(decoding, f"head -c {705600 * length} /dev/urandom |") for length in [60, 3600])
    memory_row("an hour from DSD64", long, "a minute", short)


def render_time(nodes: dict[str, dict[str, object]], duration: float) -> float:
    Path("graph.json").write_text(json.dumps({"rate": 48000, "duration": duration, "nodes": nodes, "output": "out"}))
    return seconds("bitrender render graph.json -o out.wav")


def csound_time(instrument: str, duration: float) -> float:
    Path("patch.csd").write_text(CSOUND.format(instrument, duration))
    return seconds("csound -d -m0 -W -3 -o out.wav patch.csd")


def synthesis() -> None:
    ours = render_time(
        {
            "a": {"type": "osc", "frequency": 100},
            "b": {"type": "osc", "frequency": 300, "amplitude": 0.5},
            "out": {"type": "xor", "in": ["a", "b"]},
        },
        600,
    )
    patch = "a1 oscili 8388607, 100, 1\na2 oscili 4194304, 300, 1\na3 = (a1 # a2) / 8388608\nout a3"
    row("two sines and an XOR, 10 min", ours, "Csound", csound_time(patch, 600))
    ours = render_time(
        {"cells": {"type": "totalistic", "rule": "1113110301"}, "out": {"type": "additive", "in": "cells"}}, 60
    )
    row("128 sines, 1 min", ours, "Csound's `adsynt2`", csound_time("a1 adsynt2 0.005, 55, 1, 2, 3, 128\nout a1", 60))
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


def kernels() -> None:
    for line in shell("bench_kernels").splitlines():
        name, ours, plain = line.split("\t")
        row(name, float(ours), "reference implementation", float(plain))


def batches() -> None:
    batch = "bitrender batch triangles --seeds 1..48 -o out"
    row("a batch of 48", seconds(batch), "`--jobs 1`", seconds(batch + " --jobs 1"))
    sweep = "bitrender batch tone --duration 0.01 -o out --sweep frequency=1..{}"
    small, large = sweep.format(100), sweep.format(10000)
    row("first result of 10,000 jobs", seconds(large + " | head -n 1"), "of 100", seconds(small + " | head -n 1"))
    memory_row("10,000 jobs", megabytes(large), "100", megabytes(small))
    row("`--version`", seconds("bitrender --version", 20), "SoX's", seconds("sox --version", 20))


def main() -> None:
    groups: list[Callable[[], None]] = [encode, decode, sacd, memory, synthesis, kernels, batches]
    print("| job | bitrender | peer | its figure | ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        shell("sox -R -n -r 44100 -b 24 -c 2 in.wav synth 60 pinknoise sine 100-8000 gain -n -3")
        for group in groups:
            if len(sys.argv) == 1 or group.__name__ in sys.argv:
                group()


main()
