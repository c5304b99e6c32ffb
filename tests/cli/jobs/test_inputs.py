"""An input is what it was: changes during a job, and the record of a folder."""
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from gates import held_at, pass_a_tick
from PIL import Image
from support import PROGRAM, graph, music, node, read_wav, report, run, tone, tree, write_wav

SHEET = 'FILE "in/a.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:00:02\n'
FOLDER = ["convert", "in", "-o", "out", "--format", "wav"]


def take(path, seed):
    """Takes differ in nothing but their samples."""
    write_wav(path, music(3000, seed=seed))
    os.utime(path, (1e9, 1e9))
    return Path(path).read_bytes()


def outputs():
    return sorted(name for name in tree("out") if "figure-" not in name)


def counts(*words):
    result = report(*words)
    return result["done"], result["skipped"]


@pytest.fixture
def other_take():
    take("in/a.wav", 0)
    take("in/b.wav", 0)
    os.mkdir("out")
    graph({"f": node("file", path="in/a.wav")})
    Path("a.cue").write_text(SHEET)
    return take("other.wav", 1)


READERS = {
    "convert": "convert in/a.wav -o out/a.flac",
    "folder": "convert in -o out --format dsf",
    "folder with a measuring pass": "convert in/a.wav in/b.wav -o out --format flac",
    "join": "convert other.wav in/a.wav --join -o out/a.wav",
    "cue": "convert a.cue -o out --format flac",
    "render": "render graph.json -o out/a.wav --spectrogram out/a.png",
    "batch": "batch graph.json -o out",
    "analyze": "analyze in/a.wav --spectrum out/a.png",
    "compare": "compare other.wav in/a.wav",
    "info": "info in/a.wav",
}


@pytest.mark.parametrize("command", READERS.values(), ids=READERS)
def test_changed_input_fails_its_job(other_take, command):
    with held_at("in/a.wav", *command.split()) as held:
        held.overwrite(other_take)
    assert held.status != 0 and "in/a.wav: it changed" in held.stderr
    assert not list(Path("out").glob("[a0]*"))


@pytest.mark.parametrize("how", ["same size and time", "ruined", "replaced", "removed"])
def test_every_kind_of_change_is_seen(other_take, how):
    with held_at("in/a.wav", "convert", "in/a.wav", "-o", "out/a.flac") as held:
        if how == "same size and time":
            held.overwrite(other_take, keep_time=True)
        elif how == "ruined":
            held.overwrite(b"no sound")
        elif how == "replaced":
            os.rename("other.wav", "in/a.wav")
        else:
            os.remove("in/a.wav")
    assert held.status == 2 and "it changed" in held.stderr and outputs() == []


def test_a_backup_or_chmod_is_no_change(other_take):
    with held_at("in/a.wav", "convert", "in/a.wav", "-o", "out/a.flac") as held:
        os.link("in/a.wav", "backup.wav")
        os.chmod("in/a.wav", 0o600)
    assert (held.status, held.stderr) == (0, "")


@pytest.mark.parametrize("command", ["convert", "cue", "render", "batch"])
def test_changed_cover_fails_its_job(other_take, command):
    Image.new("L", (2, 2)).save("cover.png")
    with held_at("cover.png", *READERS[command].split(), "--cover", "cover.png") as held:
        held.overwrite(os.pread(held.file, 999, 0), keep_time=True)
    assert held.status != 0 and "cover.png: it changed" in held.stderr and outputs() == []


@pytest.mark.parametrize("command, text", [("cue", "a.cue"), ("batch", "graph.json")])
def test_changed_text_is_a_warning_and_outdates_the_result(other_take, command, text):
    words = READERS[command].split()
    with held_at("in/a.wav", *words) as held:
        Path(text).write_text(Path(text).read_text() + "\n")
    assert held.status == 0 and f"{text}: it changed" in held.stderr
    assert " 0 skipped" in run(*words).stderr


def test_look_alike_sources_are_told_apart():
    for seed, folder in enumerate(["in", "second"]):
        take(f"{folder}/a.wav", seed)
        assert counts("convert", folder, *FOLDER[2:]) == (1, 0)
        assert (read_wav("out/a.wav")[1] == read_wav(f"{folder}/a.wav")[1]).all()
    take("second/a.wav", 2)
    assert counts("convert", "second", *FOLDER[2:]) == (1, 0)


def test_look_alike_samples_and_covers_are_told_apart():
    graph({"f": node("file", path="a.wav")})
    statuses = []
    for seed, shade in [(0, 0), (0, 0), (1, 0), (1, 1)]:
        take("a.wav", seed)
        Image.new("L", (1, 1), shade).save("cover.png", compress_level=0)
        os.utime("cover.png", (1e9, 1e9))
        statuses.append(report("batch", "graph.json", "-o", "out", "--cover", "cover.png")["status"])
    assert statuses == ["done", "skipped", "done", "done"]


def test_look_alike_albums_get_their_own_gains():
    for album, level in [("a", 0.5), ("b", 1.3)]:
        for track in "12":
            write_wav(f"pcm/{album}/{track}.wav", tone(amplitude=level, seconds=0.12))
    run("convert", "pcm", "-o", "dsd", "--format", "dsf")
    for path in Path("dsd").rglob("*.dsf"):
        os.utime(path, (1e9, 1e9))
    gains = [job["gain_db"] for job in report("convert", "dsd", "-o", "out", "--format", "flac", "-j", 1)["jobs"]]
    assert gains == pytest.approx([6.02, 6.02, 3.73, 3.73], abs=0.03)


def test_look_alike_output_is_not_ours():
    take("in/a.wav", 0)
    run(*FOLDER)
    pass_a_tick()
    mine = Path("out/a.wav").read_bytes()[:-1] + b"!"
    Path("out/a.wav").write_bytes(mine)
    os.utime("out/a.wav", (1e9, 1e9))
    assert "--force" in run(*FOLDER, status=1).stderr and Path("out/a.wav").read_bytes() == mine


def bytes_read_by(*words):
    with subprocess.Popen([PROGRAM, *words], stderr=subprocess.DEVNULL) as process:
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        return int(Path(f"/proc/{process.pid}/io").read_text().split()[1])


def test_copied_library_is_up_to_date_and_then_not_read_again():
    write_wav("old/in/a.wav", music(1000).repeat(1000, axis=0))
    run(*FOLDER, cwd="old")
    for folder in ["in", "out"]:
        shutil.copytree(f"old/{folder}", folder)
    assert counts(*FOLDER) == (0, 1)
    assert bytes_read_by(*FOLDER) < os.path.getsize("in/a.wav") / 4


def test_file_recorded_by_version_1_0_is_ours():
    take("in/a.wav", 0)
    Path("out/.bitrender").mkdir(parents=True)
    Path("out/.bitrender/0925982eb6061a57d159a0448362f7d2").write_text(
        '{"format": 1, "made_from": "0bad5eedd2f351b178aa7789afc29bc2", "size": 8, '
        '"hash": "dac23237af37353342b702b313880f12"}\n'
    )
    command = ["convert", "in", "-o", "out", "--format", "raw"]
    Path("out/a.raw").write_bytes(b"abcdefgX")
    assert "--force" in run(*command, status=1).stderr
    Path("out/a.raw").write_bytes(b"abcdefgh")
    assert counts(*command) == (1, 0) and counts(*command) == (0, 1)


def test_file_that_appears_during_the_job_is_not_replaced(other_take):
    with held_at("in/a.wav", *FOLDER) as held:
        Path("out/a.wav").write_bytes(b"mine")
    assert held.status == 1 and "--force" in held.stderr and Path("out/a.wav").read_bytes() == b"mine"


def test_runs_at_once_leave_a_true_record():
    for number in range(40):
        write_wav(f"in/{number}.wav", music(50))
    runs = [subprocess.Popen([PROGRAM, *FOLDER, "-q", "--gain", f"-{gain}"]) for gain in range(1, 5)]
    assert [process.wait() for process in runs] == [0] * 4
    run(*FOLDER, "--gain", -2)
    run("convert", "in/0.wav", "-o", "expected.wav", "--gain", -2)
    assert {path.read_bytes() for path in Path("out").glob("*.wav")} == {Path("expected.wav").read_bytes()}
