"""Bad input, limits, and what happens when the world goes wrong."""
import fcntl
import json
import os
import pty
import resource
import signal
import struct
import subprocess
import termios
import time
from pathlib import Path

import numpy as np
import pytest
from support import PROGRAM, graph, music, node, refused, report, run, tool, tree, write_wav

FORMATS = ["wav", "flac", "aiff", "wv", "dsf", "dff"]
ENDLESS = ["render", "tone", "--duration", "1000000"]


@pytest.mark.parametrize("content, cause", [(None, "no such file"), (b"", "empty"), (b"<html>" * 99, "no sound file")])
def test_input_that_is_no_sound(content, cause):
    if content is not None:
        Path("in.wav").write_bytes(content)
    Path("out.dsf").write_bytes(b"earlier")
    before = tree(".")
    message = refused("convert", "in.wav", "-o", "out.dsf")
    assert cause in message and message.count("\n") == 1 and tree(".") == before


@pytest.mark.parametrize("extension", FORMATS)
def test_full_disk_at_any_point(extension):
    command = ["convert", write_wav("in.wav", music(9000)), "-o", "out." + extension, "--tag", "TITLE=x"]
    run(*command)
    before, size = tree("."), os.path.getsize("out." + extension)
    for room in [0, 50, size // 3, size - 2000, size - 1]:
        message = refused(*command, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
        assert "cannot write" in message and message.count("\n") == 1 and tree(".") == before
    assert "no space" in refused(*command[:2], "-o", "/dev/full", "--format", extension)


def wait_until_writing(process, count):
    while int(Path(f"/proc/{process.pid}/io").read_text().split()[3]) < count:
        assert process.poll() is None
        time.sleep(0.002)


# No program can tidy up after SIGKILL, so only Linux's files without a name leave nothing behind.
@pytest.mark.parametrize(
    "how", [signal.SIGINT, signal.SIGTERM, pytest.param(signal.SIGKILL, marks=pytest.mark.linux_only)]
)
@pytest.mark.parametrize("extension", ["wav", "dsf"])
def test_signal_at_any_point(how, extension):
    Path("out." + extension).write_bytes(b"earlier")
    for written in [1, 200000, 700000]:
        with subprocess.Popen([PROGRAM, *ENDLESS, "-o", "out." + extension], stderr=subprocess.PIPE) as process:
            wait_until_writing(process, written)
            process.send_signal(how)
            assert process.stderr.read().count(b"\n") == (how != signal.SIGKILL) and process.wait() == -how
        assert tree(".") == {"out." + extension: b"earlier"}


@pytest.mark.parametrize(
    "kind, taken", [("wav", 0), ("wav", 100000), ("dsf", 5000), ("txt", 9), ("flac", 9), ("wv", 0)]
)
def test_closed_pipe_ends_the_run_quietly(kind, taken):
    with subprocess.Popen([PROGRAM, *ENDLESS, "-o", "-", "--format", kind], stdout=-1, stderr=-1) as process:
        process.stdout.read(taken)
        process.stdout.close()
        assert process.wait(60) != 0 and process.stderr.read() == b""


@pytest.mark.parametrize("columns", [20, 50, 80])
def test_progress_fits_the_terminal(columns):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    with subprocess.Popen([PROGRAM, *ENDLESS, "-o", "/dev/null", "--format", "dsf"], stderr=theirs) as process:
        shown = b""
        while b"\x1b[K" not in shown:
            shown += os.read(ours, 999)
        process.kill()
    line = shown[1 : shown.index(b"\x1b[K")]
    assert b"%" in line and len(line) < columns
    assert columns == 20 or (b"x" in line and b"left" in line)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("output", ["a.dsf", "a.wav", "a.txt"])
def test_nan_is_reported(bad, output):
    write_wav("in.wav", np.float32([0] * 70 + [bad] + [0] * 9))
    assert "sample 70" in refused("convert", "in.wav", "-o", output) and not Path(output).exists()


def test_runaway_loop_is_reported():
    nodes = {"late": node("delay", "loop"), "loop": node("gain", "late", factor=2, offset=1)}
    assert "ran away" in refused("render", graph(nodes, duration=1), "-o", "a.dsf")


@pytest.mark.parametrize("name", ["a b.wav", 'it\'s "x".wav', "-rf.wav", "夜 ночь.wav", "[a,b]", "$x %s {}.wav"])
def test_odd_names_in_any_locale(name):
    write_wav(name, music(100))
    for locale in ["C", "de_DE.UTF-8", "tr_TR.UTF-8"]:
        run("convert", f"--output={name}.flac", "--", name, env={**os.environ, "LC_ALL": locale})
        run("compare", "--", name, name + ".flac")
    run("render", "rot", "--set", "file=" + name, "-o", "rot.dsf")


def test_no_control_sequence_reaches_the_terminal():
    attack = "\x1b]0;x\x07\x9b2J\u202e"
    run("convert", write_wav("in.wav", music(9)), "-o", attack + ".flac", "--tag", "TITLE=" + attack)
    graph({attack: node("osc")}, duration=1)
    shown = run("info", attack + ".flac").stdout.decode() + run("info", attack + ".flac", "--json").stdout.decode()
    shown += run("check", "graph.json").stdout.decode() + refused("info", attack) + refused(attack)
    assert not set(shown) & set("\x1b\x07\x9b\u202e")
    assert report("info", attack + ".flac")["tags"]["TITLE"] == attack


def document(nodes, **top):
    return json.dumps({"duration": 1, "nodes": nodes, "output": list(nodes)[-1], **top})


def nested(depth):
    inner = {"duration": 1, "nodes": {"o": node("osc")}, "output": "o"}
    for _ in range(depth):
        inner = {"nodes": {"n": node("notes", instrument=inner, notes=[{"time": 0}])}, "output": "n"}
    return json.dumps(inner)


# Each graph, by what the refusal must say.
PAST_LIMITS = {
    "limit of 8 MiB": lambda: " " * (9 << 20) + "{}",
    "brackets nest deeper than the limit of 64": lambda: "[" * 100000,
    "it nests deeper than the limit of 64": lambda: document({"l": node("logic", expression="(" * 100000)}),
    "10001 nodes are more than the limit of 10000": lambda: document({f"n{i}": node("osc") for i in range(10001)}),
    "graphs nest deeper than the limit of 8": lambda: nested(10),
    "400 channels are more than the limit of 256": lambda: document(
        {"n": node("noise", channels=200), "c": node("channels", ["n", "n"])}
    ),
    "past the limit of 200000000 Hz": lambda: document({"o": node("osc"), "d": node("dsm", "o", oversample=60000)}),
    "cells are more than the limit of 4194304": lambda: document({"g": node("hodgepodge", width=60000, height=60000)}),
    "past the limit of 512 MiB": lambda: document({"o": node("osc"), "d": node("delay", "o", samples=1e12)}),
}


def within_a_gigabyte():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


@pytest.mark.heavy
@pytest.mark.parametrize("cause", PAST_LIMITS)
def test_past_a_limit(cause):
    Path("graph.json").write_text(PAST_LIMITS[cause]())
    assert cause in refused("render", "graph.json", "-o", "a.txt", preexec_fn=within_a_gigabyte)


@pytest.mark.heavy
@pytest.mark.parametrize("command, status", [("render graph.json -o a.txt", 2), ("batch graph.json -o out", 1)])
def test_lack_of_memory_is_named(command, status):
    graph({"cells": node("eca", cells=4000000), "slow": node("envelope", "cells", window=12)}, duration=2)

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (200 << 20, 200 << 20))

    result = run(*command.split(), "--format", "txt", "--jobs", 1, status=status, preexec_fn=limit)
    assert "not enough memory" in result.stderr


def test_message_does_not_end_at_a_nul():
    graph({"f": node("file", path="a.wav", format="a\0b")}, duration=1)
    write_wav("a.wav", music(9))
    assert '"a\\u0000b"; ' in refused("render", "graph.json", "-o", "b.wav")


def test_sweep_past_the_limit():
    message = refused("batch", "tone", "-o", "out", "--sweep", "frequency=1..1e6", "--seeds", "1..1e6")
    assert "limit of 10000000 jobs" in message and not Path("out").exists()


@pytest.mark.slow
def test_stream_longer_than_2_to_the_32():
    graph({"n": node("noise", kind="bits", rate="dsd1024")}, duration=100)
    run("render", "graph.json", "-o", "long.dsf")
    assert report("info", "long.dsf")["samples"] == 4515840000
    run("convert", "long.dsf", "-o", "long.dff")
    run("compare", "long.dsf", "long.dff")
    assert report("convert", "long.dff", "-o", "short.wav")["samples"] == 8820000


@pytest.mark.slow
def test_wav_past_4_gib_becomes_rf64():
    size = 4300000000
    tool(
        "bash",
        "-c",
        f"head -c {size} /dev/zero | {PROGRAM} convert - -o big.wav --in-format raw --in-rate 48k "
        "--in-channels 1 --in-bits f64",
    )
    assert open("big.wav", "rb").read(4) == b"RF64"
    assert (
        int(tool("ffprobe", "-v", "error", "-show_entries", "stream=duration_ts", "-of", "csv=p=0", "big.wav"))
        == size // 8
    )
    os.remove("big.wav")
