"""Holds today's build to each release that scripts/add-release has recorded here. A build may only offer more."""
import json
import shutil
from pathlib import Path

import pytest
import survey
from support import PROGRAM, ROOT, report, run, tool

RELEASES = sorted(path.parent for path in Path(__file__).resolve().parent.glob("*/interface.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return request.param


def recorded(release, section):
    entries = json.loads((release / "interface.json").read_text())[section]
    assert entries
    return entries


def lost(then, now):
    return [(name, item) for name in then for item in then[name] if item not in now.get(name, [])]


def still_holds(key, then, now):
    if key == "min":
        return now is None or now <= then
    if key == "max":
        return now is None or now >= then
    if key in ("choices", "kinds"):
        return set(now) >= set(then)
    if key == "required":
        return then or not now
    if key in ("moves", "list"):
        return now or not then
    return now == then


def narrowed(then, now):
    assert not then.keys() - now.keys()
    return [
        (name, key, value, now[name].get(key))
        for name in then
        for key, value in then[name].items()
        if not still_holds(key, value, now[name].get(key))
    ]


def manifest(folder):
    return json.loads((folder / "bitrender.golden").read_text())


def test_flags(release):
    then, now = recorded(release, "flags"), survey.flags()
    assert not then.keys() - now.keys()
    assert not lost(then, now)


def test_graph_keys(release):
    assert not narrowed(recorded(release, "graph keys"), survey.graph_keys())


def test_nodes_and_their_defaults(release):
    then, now = recorded(release, "parameters"), survey.parameters()
    assert not narrowed(then, now)
    old_nodes = {name.split(".")[0] for name in then}
    assert not [name for name in now.keys() - then.keys() if name.split(".")[0] in old_nodes and now[name]["required"]]


def test_json_keys_and_default_outputs(release):
    assert not lost(recorded(release, "reports"), survey.reports())


def test_presets_keep_their_names_and_sound(release):
    """test_our_presets_sound_as_recorded renders today's presets, so comparing the manifests is enough."""
    then, now = manifest(release / "presets")["graphs"], manifest(ROOT / "presets")["graphs"]
    assert {f"{preset['name']}.json" for preset in report("presets")} >= then.keys()
    assert [name for name in then if now[name]["hash"] != then[name]["hash"]] == []


def test_stored_graphs_and_manifest(release):
    """For the same reason, only the graphs whose text has changed since are rendered."""
    then = manifest(release / "presets")
    changed = {
        name
        for name in then["graphs"]
        if (release / "presets" / name).read_bytes() != (ROOT / "presets" / name).read_bytes()
    }
    then["graphs"] = {name: then["graphs"][name] for name in changed | {"tone.json"}}
    Path("bitrender.golden").write_text(json.dumps(then))
    for name in then["graphs"]:
        shutil.copy(release / "presets" / name, name)
    verdicts = report("golden", "check", ".", "--exact")["graphs"]
    assert [verdict["status"] for verdict in verdicts] == ["same"] * len(then["graphs"])


def test_sound_files_open_whole(release):
    for name, (_, headerless, samples) in survey.SOUNDS.items():
        path = release / "sounds" / name
        assert run("convert", path, "-o", "-", "--format", headerless).stdout == samples, name
        tags = report("info", path)["tags"]
        assert {tag: tags.get(tag) for tag in survey.TAGS} == survey.TAGS, name


def test_folder_record_still_tells_our_files_from_others(release):
    convert = ["convert", "source", "-o", "converted", "--format", "flac", "--tag", "TITLE=again"]
    shutil.copytree(release / "folder", ".", dirs_exist_ok=True)
    run(*convert)
    assert report("info", "converted/a.flac")["tags"]["TITLE"] == "again"

    shutil.copytree(release / "folder", ".", dirs_exist_ok=True)
    Path("converted/a.flac").write_bytes(b"someone's own")
    assert "--force" in run(*convert, status=1).stderr
    assert Path("converted/a.flac").read_bytes() == b"someone's own"


@pytest.mark.parametrize("version", [path.name for path in RELEASES if (path / "program.cpp").exists()])
def test_program_written_against_the_headers(version, tmp_path):
    assert tool(Path(PROGRAM).with_name(f"released-{version}"), cwd=tmp_path) == b"passed\n"
