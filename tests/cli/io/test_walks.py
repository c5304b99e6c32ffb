"""Finding sound and graphs below a folder."""
import json
import os
import subprocess
from pathlib import Path

import pytest
from support import PROGRAM, graph, music, node, refused, report, run, write_wav

COMMAND = ["convert", "in", "-o", "out", "--format", "flac"]


def made():
    return sorted(str(path.relative_to("out").with_suffix("")) for path in Path("out").rglob("[!.]*.*"))


def tracks(*names):
    for name in names:
        write_wav(name + ".wav", music(10))


def beep(name, frequency=440):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    graph({"o": node("osc", frequency=frequency)}, name, duration=0.01)


def test_links_are_followed_unless_they_lead_in_a_circle():
    tracks("in/a/1", "in/z/2", "elsewhere/3", "neighbour")
    links = {"a/see": "../z", "z/see": "../a", "a/up": "../..", "a/self": ".", "x": "../elsewhere", "y": "x"}
    for link, target in links.items():
        os.symlink(target, "in/" + link)
    said = run(*COMMAND).stderr
    assert made() == ["a/1", "x/3", "y/3", "z/2"]
    assert all(f"in/{link}: left alone" in said for link in links if link not in ["x", "y"])


def test_a_second_name_for_a_folder_gives_its_files_again():
    tracks("in/v2/1", "in/v2/deep/2", "in/common/3")
    os.symlink("v2", "in/latest")
    os.symlink("../common", "in/v2/shared")
    assert "left alone" not in run(*COMMAND).stderr
    below = ["1", "deep/2", "shared/3"]
    assert made() == ["common/3"] + [f"{top}/{name}" for top in ["latest", "v2"] for name in below]


def test_nothing_is_skipped_in_silence():
    tracks("in/1", "in/.2", "in/...And More/3")
    Path("in/._1.wav").write_bytes(b"attributes")
    Path("in/rip.log").write_text("log")
    os.mkfifo("in/pipe.wav")
    os.symlink("/unmounted/album", "in/album")
    os.symlink("circle", "in/circle")
    result = report(*COMMAND)
    assert made() == ["1"]
    assert [text.split(":")[0] for text in result["warnings"]] == ["in/album", "in/circle", "in/pipe.wav"]
    assert [text.split(":")[0] for text in result["notes"][:2]] == ["in/...And More", "in/.2.wav"]
    assert result["notes"][2:] == ["left alone, as not sound: 2 files"]
    run(*COMMAND, "--strict", status=1)
    assert "in/.2.wav" in run("convert", "in", "--join", "-o", "all.wav").stderr
    assert "in/pipe.wav" in refused("convert", "in", "--join", "-o", "strict.wav", "--strict")
    os.symlink("gone.wav", "in/4.wav")
    assert "in/4.wav" in run(*COMMAND, status=1).stderr


def test_notes_do_not_crowd_out_a_warning():
    tracks("in/1")
    for number in range(1100):
        os.mkdir(f"in/.{number}")
    os.mkfifo("in/pipe")
    result = report(*COMMAND)
    assert len(result["notes"]) == 1001 and "more notes" in result["notes"][-1] and "in/pipe" in result["warnings"][0]


@pytest.mark.parametrize("mode", [0o000, 0o444])
@pytest.mark.parametrize("command", [COMMAND, ["batch", "in", "-o", "out"]], ids=["convert", "batch"])
def test_unreadable_folder_does_not_stop_the_rest(command, mode):
    for name in ["in/a/1", "in/locked/2", "in/z/3"]:
        tracks(name)
        beep(name + ".json")
    os.chmod("in/locked", mode)
    # Root reads everything, unless it gives that right up.
    as_user = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.getuid() == 0 else []
    result = subprocess.run([*as_user, PROGRAM, *command], capture_output=True, text=True)
    os.chmod("in/locked", 0o755)
    assert result.returncode == 1 and "in/locked: left out" in result.stderr and made() == ["a/1", "z/3"]


def test_a_schema_is_known_by_its_content():
    beep("in/my-schema.json")
    Path("in/editor.json").write_bytes(run("schema").stdout)
    assert "in/editor.json: left alone" in run("batch", "in", "-o", "out").stderr and made() == ["my-schema"]


def test_golden_graphs_with_awkward_names():
    names = ["g/tone.json", "g/tone.JSON", os.fsdecode(b"g/caf\xe9.json")]
    for number, name in enumerate(names):
        beep(name, 100 * number + 100)
    run("golden", "record", "g")
    run("golden", "check", "g")
    beep(names[1], 1000)
    statuses = {row["graph"]: row["status"] for row in report("golden", "check", "g", status=1)["graphs"]}
    assert statuses == {"café.json": "same", "tone.JSON": "changed", "tone.json": "same"}
    beep("g/café.json")
    assert "rename" in refused("golden", "record", "g")
    assert len(json.loads(Path("g/bitrender.golden").read_text())["graphs"]) == 3
