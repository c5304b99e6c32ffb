"""A job's outputs appear together or not at all; streams, links and --strict."""
import json
import os
import signal
import subprocess
from pathlib import Path

import pytest
from gates import held_at
from support import PROGRAM, graph, music, node, refused, report, run, tone, tree, write_wav

SHEET = 'FILE "in.wav" WAVE\n' + "".join(f"TRACK 0{n} AUDIO\nINDEX 01 00:00:0{n - 1}\n" for n in [1, 2, 3])
GRID = {"g": node("hodgepodge", width=4, height=4), "h": node("histogram", "g"), "a": node("additive", "h")}


@pytest.fixture
def sources():
    write_wav("in.wav", music(3000))
    Path("a.cue").write_text(SHEET)
    graph({**GRID, "f": node("file", path="in.wav"), "m": node("mix", ["a", "f"], gains=[0.1, 0.1])}, duration=0.3)
    os.mkdir("out")


@pytest.mark.parametrize(
    "command, first, last",
    [
        ("render graph.json -o out/a.wav --grid out/g.pgm", "a.wav", "g-00001.pgm"),
        ("analyze in.wav --spectrogram out/a.png --spectrum out/b.png", "a.png", "b.png"),
    ],
)
@pytest.mark.parametrize("earlier", [None, b"earlier"])
def test_last_file_cannot_get_its_name(sources, command, first, last, earlier):
    if earlier:
        Path("out", first).write_bytes(earlier)
    before = tree("out")
    with held_at("in.wav", *command.split()) as held:
        os.mkdir(f"out/{last}")
    assert held.status == 2 and last in held.stderr and tree("out") == before


def test_album_whose_last_track_cannot_get_its_name(sources):
    command = ["convert", "a.cue", "-o", "out", "--format", "wav"]
    run(*command)
    before = tree("out")
    # A forced run reads the files that it replaces only when every track is finished.
    with held_at("out/01.wav", *command, "--gain", -1, "--force") as held:
        os.rename("out/03.wav", "03.wav")
        os.mkdir("out/03.wav")
    os.rmdir("out/03.wav")
    os.rename("03.wav", "out/03.wav")
    assert held.status == 2 and "03.wav" in held.stderr and tree("out") == before
    assert report(*command)["skipped"] == 3


def test_failed_render_leaves_no_picture():
    graph({**GRID, "late": node("delay", "sum", samples=64), "sum": node("mix", ["a", "late"], gains=[1, 1.1])})
    flags = ["--duration", 2, "-o", "a.wav", "--spectrogram", "a.png", "--grid", "g.pgm"]
    assert "ran away" in refused("render", "graph.json", *flags) and os.listdir() == ["graph.json"]


def test_two_outputs_cannot_share_a_file(sources):
    assert "different names" in refused("analyze", "in.wav", "--spectrogram", "out/a.png", "--spectrum", "out/./a.png")
    flags = ["--spectrogram", "out/g-00000.pgm", "--grid", "out/g.pgm"]
    assert "different names" in refused("render", "graph.json", *flags)
    assert tree("out") == {}


def test_signal_waits_until_all_files_have_names():
    graph({"g": node("hodgepodge", width=2, height=2, step_rate=1000)}, duration=1)
    with subprocess.Popen([PROGRAM, "render", "graph.json", "--grid", "g.pgm"], stderr=subprocess.DEVNULL) as process:
        while not os.path.exists("g-00000.pgm"):
            assert process.poll() in [None, 0]
        process.send_signal(signal.SIGTERM)
    assert len(os.listdir()) == 1001


def test_ignored_interrupt_stays_ignored(sources):
    earlier = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        with held_at("in.wav", "convert", "in.wav", "-o", "a.flac") as held:
            held.process.send_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert held.status == 0 and Path("a.flac").exists()


@pytest.fixture
def loud():
    """DSD that takes two passes, and what they should give."""
    run("convert", write_wav("in.wav", tone(seconds=0.12)), "-o", "loud.dsf", "--gain", 2)
    run("convert", "loud.dsf", "-o", "named.wav")
    return Path("named.wav").read_bytes()


@pytest.mark.parametrize("name", ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "/dev/./fd/1", "link", "copy"])
def test_names_of_standard_output(loud, name):
    os.symlink("/dev/stdout", "link")
    with open("got", "wb", buffering=0) as file:
        file.write(b"before")
        output = f"/dev/fd/{file.fileno()}" if name == "copy" else name
        words = [PROGRAM, "convert", "loud.dsf", "-o", output, "--json", "--quiet"]
        result = subprocess.run(words, stdout=file, stderr=subprocess.PIPE, pass_fds=[file.fileno()], check=True)
        file.write(b"after")
    assert Path("got").read_bytes() == b"before" + loud + b"after"
    assert json.loads(result.stderr)["clipped"] == 0


def test_descriptor_that_was_not_opened_for_us(sources):
    before = tree(".")
    for number in [3, 4, 99]:
        assert "not open" in refused("convert", "in.wav", "-o", f"/dev/fd/{number}")
    assert tree(".") == before


@pytest.mark.parametrize("name", ["-", "/dev/stdin", "/dev/fd/0"])
def test_names_of_standard_input(loud, name):
    for extension in ["dsf", "dff", "wv"]:
        run("convert", "loud.dsf", "-o", "copy." + extension)
        with open("copy." + extension, "rb") as file:
            assert run("convert", name, "-o", "-", stdin=file).stdout == loud
    assert "standard input" in refused("convert", name, "-o", "out/", "--format", "wav", input=loud)
    text = Path(graph({"f": node("file", path="named.wav")})).read_bytes()
    assert report("render", name, "-o", "again.wav", input=text)["rate"] == 88200


def test_links_as_outputs(sources):
    os.symlink("out/second.wav", "first.wav")
    os.symlink("take.wav", "out/second.wav")
    run("convert", "in.wav", "-o", "first.wav")
    run("compare", "in.wav", "out/take.wav")
    os.symlink("circle.wav", "circle.wav")
    os.symlink("nowhere/a.wav", "lost.wav")
    assert "links" in refused("convert", "in.wav", "-o", "circle.wav")
    assert "folder" in refused("convert", "in.wav", "-o", "lost.wav")
    assert all(map(os.path.islink, ["first.wav", "out/second.wav", "circle.wav", "lost.wav"]))


@pytest.mark.parametrize(
    "command, status",
    [
        ("convert in.wav -o out/a.flac", 2),
        ("convert in.wav in.wav --join -o out/a.flac", 2),
        ("convert a.cue -o out --format flac", 2),
        ("convert . -o out --format flac", 1),
        ("render graph.json -o out/a.wav --spectrogram out/a.png --grid out/g.pgm", 2),
        ("batch graph.json -o out --spectrogram", 1),
    ],
)
def test_strict_job_with_a_warning_leaves_no_file(sources, command, status):
    clipping = [*command.split(), "--gain", 60]
    assert "clipped" in run(*clipping, "--strict", status=status).stderr and tree("out") == {}
    assert "warning" in run(*clipping).stderr
    before = tree("out")
    assert before and "clipped" in run(*clipping, "--strict", status=status).stderr and tree("out") == before
    run(*command.split(), "--strict")


def test_clean_file_is_up_to_date_for_a_strict_run(sources):
    run("batch", "graph.json", "-o", "out")
    assert report("batch", "graph.json", "-o", "out", "--strict")["status"] == "skipped"
