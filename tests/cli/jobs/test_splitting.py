"""--split, --extras, --lossy, --cover auto and --dry-run, one at a time."""
import struct
from pathlib import Path

import mutagen
import pytest
from dst_encoder import chunk
from support import ffmpeg, interleaved, music, random_bits, read_dsf, refused, report, run, tool, tree, write_wav

FRAME = 588  # samples
SOUND = music(20 * FRAME)
HALVES = [SOUND[: 8 * FRAME].tobytes(), SOUND[8 * FRAME :].tobytes()]
CONVERT = ["convert", "music", "-o", "out", "--format", "flac"]


def sheet_text(file, title="Two"):
    return (
        f'FILE "{file}" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nTITLE "{title}"\nINDEX 01 00:00:08\n'
    )


def add(name, content=b"text"):
    Path("music", name).parent.mkdir(parents=True, exist_ok=True)
    Path("music", name).write_bytes(content if isinstance(content, bytes) else content.encode())


def add_sound(name, *flags):
    add(name)
    run("convert", write_wav("source.wav", SOUND), "-o", f"music/{name}", *flags)


def add_picture(name, colour="red"):
    add(name)
    ffmpeg("-f", "lavfi", "-i", f"color={colour}:8x8", "-frames:v", "1", f"music/{name}")
    return Path("music", name).read_bytes()


def outputs():
    return sorted(name for name in tree("out") if not name.startswith(".bitrender"))


def sounds():
    return [tool("sox", f"out/{name}", "-t", "raw", "-") for name in outputs()]


@pytest.mark.parametrize("place", ["beside", "tag", "block"])
def test_sheet_is_found(place):
    add_sound("image.flac", *(["--tag", "CUESHEET=" + sheet_text("x.wav")] if place == "tag" else []))
    if place == "beside":
        add("any name.cue", sheet_text("image.wav"))
    if place == "block":
        tool("metaflac", "--import-cuesheet-from=-", "music/image.flac", input=sheet_text("x").encode())
    assert run("convert", "music", "-o", "whole", "--format", "flac").stderr.count("--split") == 1
    assert Path("whole/image.flac").exists()
    run(*CONVERT, "--split")
    assert sounds() == HALVES


def test_edit_master_is_split_at_its_markers():
    bits = random_bits(2, 8 * 4704)

    def marker(samples, kind, text=b""):
        return chunk(b"MARK", struct.pack(">HBBIiHHHI", 0, 0, 0, samples, 0, kind, 0, 0, len(text)) + text)

    properties = chunk(b"FS  ", struct.pack(">I", 2822400)) + chunk(b"CHNL", b"\0\2SLFTSRGT")
    body = chunk(b"FVER", b"\1\5\0\0") + chunk(b"PROP", b"SND " + properties + chunk(b"CMPR", b"DSD \1 "))
    markers = marker(0, 0, b"Dawn") + marker(8000, 1) + marker(16000, 0, b"Dusk") + marker(8 * 4704, 1)
    add("master.dff", chunk(b"FRM8", b"DSD " + body + chunk(b"DSD ", interleaved(bits)) + chunk(b"DIIN", markers)))
    run("convert", "music/master.dff", "-o", "out", "--format", "dsf", "--split")
    assert outputs() == ["01 - Dawn.dsf", "02 - Dusk.dsf"]
    assert (read_dsf("out/02 - Dusk.dsf")[1] == bits[:, 16000:]).all()


def test_several_sheets_split_an_image_once():
    add_sound("image.flac")
    add("a bare.cue", sheet_text("image.flac", ""))
    add("a damaged.cue", sheet_text("image.flac", "?????"))
    add("a legacy.cue", sheet_text("image.flac", "Песня").encode("cp1251"))
    add("image.wav.cue", sheet_text("image.wav", "Песня"))
    add("image.flac.cue", sheet_text("image.flac", "Песня"))
    run(*CONVERT, "--split")
    assert outputs() == ["01.flac", "02 - Песня.flac"] and sounds() == HALVES


def test_images_that_share_a_folder_get_their_own():
    for name in "ab":
        add_sound(f"{name}.flac")
        add(f"{name}.cue", sheet_text(f"{name}.flac"))
    run(*CONVERT, "--split", "--tracks", "2")
    assert outputs() == ["a/02 - Two.flac", "b/02 - Two.flac"] and sounds() == [HALVES[1]] * 2


def test_sheet_for_separate_tracks_splits_nothing_and_is_copied_while_true():
    for name in "ab":
        add_sound(f"{name}.flac")
    add("album.cue", "".join(f'FILE "{n}.flac" WAVE\nTRACK 0{i} AUDIO\nINDEX 01 00:00:00\n' for i, n in ["1a", "2b"]))
    assert "warning" not in run(*CONVERT, "--split", "--extras").stderr
    assert outputs() == ["a.flac", "album.cue", "b.flac"]
    run("convert", "music", "-o", "waves", "--format", "wav", "--extras")
    assert not Path("waves/album.cue").exists()


def test_track_that_still_has_the_sheet_of_its_image_is_converted_whole():
    add_sound("1.flac", "--duration", 0.1, "--tag", "CUESHEET=" + sheet_text("image.wav"))
    assert "past its end" in run(*CONVERT, "--split").stderr and sounds() == [SOUND[:4410].tobytes()]


def test_several_sheets_as_inputs_are_told_the_way():
    add("a.cue", sheet_text("a.wav"))
    assert "name their folder" in refused("convert", "music/a.cue", "music/a.cue", *CONVERT[2:])


def test_sheet_without_its_image_is_warned_of():
    add_sound("one/a.flac")
    add("two/lost.cue", sheet_text("lost.wav"))
    assert "lost.cue" in report(*CONVERT, "--split")["warnings"][0]


def test_extras_are_copied_but_for_those_of_no_use():
    add_sound("a.flac")
    kept, left = ["rip.log", "scans/booklet.pdf"], ["film.iso", "clip.vob", "a.wvc"]
    for name in kept + left:
        add(name, name)
    messages = run(*CONVERT, "--extras", "--verify").stderr
    assert "2 copied" in messages
    assert outputs() == ["a.flac", *kept] and all(name in messages for name in left)
    assert Path("out/scans/booklet.pdf").read_text() == "scans/booklet.pdf"
    add("rip.log", "changed")
    assert [job["output"] for job in report(*CONVERT, "--extras")["jobs"] if job["status"] == "done"] == ["out/rip.log"]
    Path("out/rip.log").write_text("the user's own")
    add("rip.log", "changed again")
    assert "--force" in run(*CONVERT, "--extras", status=1).stderr
    assert Path("out/rip.log").read_text() == "the user's own"


@pytest.mark.parametrize("action", ["convert", "copy", "skip"])
def test_lossy_files(action):
    for name in ["b.mp3", "c.ogg"]:
        add_sound(name)
    ffmpeg("-i", "source.wav", "-c:a", "alac", "music/a.m4a", "-c:a", "aac", "music/d.m4a")
    run(*CONVERT, "--lossy", action)
    made = {"convert": ["b.flac", "c.flac", "d.flac"], "copy": ["b.mp3", "c.ogg", "d.m4a"], "skip": []}[action]
    assert outputs() == ["a.flac", *made]
    assert action != "copy" or all(tree("out")[name] == tree("music")[name] for name in made)


def test_mpeg_sound_under_its_rarer_names_is_sound():
    add_sound("a.wav")
    ffmpeg("-i", "source.wav", "music/b.mp2", "-f", "mp3", "-id3v2_version", 0, "music/c.mpga")
    run(*CONVERT)
    assert outputs() == ["a.flac", "b.flac", "c.flac"]


def test_folder_cover_goes_only_where_there_is_none():
    own, folders = add_picture("scan.png", "blue"), add_picture("FOLDER.JPG")
    add_sound("bare.flac")
    add_sound("covered.flac", "--cover", "music/scan.png")
    add_sound("other/bare.flac")
    run(*CONVERT, "--cover", "auto")
    assert [[picture.data for picture in mutagen.File(f"out/{n}").pictures] for n in outputs()] == [
        [folders],
        [own],
        [],
    ]
    run(*CONVERT, "--cover", "auto", "--no-tags")
    assert [picture.data for picture in mutagen.File("out/covered.flac").pictures] == [folders]
    add("other/cover.jpg", b"no picture")
    assert "cover.jpg" in run(*CONVERT, "--cover", "auto").stderr


@pytest.mark.parametrize("flags", ["--split", "--gapless", "--format dsf --quality sacd --min-rate dsd128"])
def test_dry_run_foretells_a_failure_that_headers_and_flags_show(flags):
    add_sound("a.wav")
    add_sound("b.wav", "--rate", "48k")
    add("a.cue", sheet_text("a.wav").replace("00:00:08", "00:09:00"))
    command = [*CONVERT[:4], *([] if "--format" in flags else CONVERT[4:]), *flags.split(), "--jobs", 1]
    foretold, met = (run(*command, *more, status=1).stderr.splitlines() for more in [["--dry-run"], []])
    assert foretold[0] == met[0]


def test_dry_run_foretells_and_writes_nothing():
    add_sound("a.wav")
    add("rip.log")
    add("broken.flac")
    dry_run = [*CONVERT, "--extras", "--dry-run", "--jobs", "1"]
    assert run(*dry_run, status=1).stdout.decode().splitlines() == [
        "read  music/a.wav",
        "write out/a.flac",
        "fail  music/broken.flac",
        "read  music/rip.log",
        "copy  out/rip.log",
    ]
    assert not Path("out").exists()
    Path("music/broken.flac").unlink()
    run(*CONVERT, "--extras")
    before = tree("out")
    assert run(*dry_run).stdout == b"skip  out/a.flac\nskip  out/rip.log\n"
    assert report("convert", "music/a.wav", "-o", "a.dsf", "--dry-run")["outputs"] == ["a.dsf"]
    assert tree("out") == before and not Path("a.dsf").exists()


@pytest.mark.parametrize("flags", [["--extras"], ["--lossy", "skip"], ["--split"]])
def test_folder_flags_are_refused_on_one_output(flags):
    add_sound("a.wav")
    assert flags[0] in refused("convert", "music", "--join", "-o", "a.flac", *flags)
