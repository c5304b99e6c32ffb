"""Cue sheets as rippers write them."""
import os
import shutil
from pathlib import Path

import mutagen
import pytest
from support import music, refused, run, tool, tree, write_wav

FRAME = 588  # samples
SOUND = music(20 * FRAME)
SPLIT = ["convert", "--cue", "album.cue", "-o", "out", "--format", "flac"]


def track(number, frame, *lines, kind="AUDIO"):
    return "\n".join([f"TRACK {number:02} {kind}", *lines, f"INDEX 01 00:{frame // 75:02}:{frame % 75:02}"])


def sheet(*lines, name="album.cue", encoding="utf-8"):
    Path(name).write_bytes("\r\n".join(lines).encode(encoding))


def two_tracks(file, *heading, **options):
    sheet(*heading, f'FILE "{file}" WAVE', track(1, 0), track(2, 8), **options)


def image(path, sound=SOUND, kind="flac"):
    Path(path).parent.mkdir(exist_ok=True)
    run("convert", write_wav("source", sound), "-o", path, "--format", kind)


def sounds():
    return {path.stem: tool("sox", path, "-t", "raw", "-") for path in Path("out").glob("*.flac")}


def frames(first, end):
    return SOUND[first * FRAME : end * FRAME].tobytes()


def tags(name):
    return {key.upper(): "|".join(values) for key, values in mutagen.File(f"out/{name}.flac").items()}


@pytest.mark.parametrize(
    "named, found, kind",
    [
        ("CDImage.flac", "cdimage.FLAC", "flac"),
        ("Caf\u00e9.flac", "Cafe\u0301.flac", "flac"),
        ("НОЧЬ\u0438\u0306.wav", "ночь\u0439.wv", "wv"),
        ("a\u00a0b.flac", "a\u00a0b.flac", "flac"),
        ("image.wav", "image.aif", "aiff"),
        ("Vol. 2.ape", "vol. 2.wave", "wav"),
        ("CD1\\Image.wav", "cd1/image.flac", "flac"),
        ("C:\\Rips\\Image.wav", "image.flac", "flac"),
        ("Range.wav", "Album.flac", "flac"),
    ],
)
def test_file_is_found(named, found, kind):
    image(found, kind=kind)
    Path(found).with_suffix(".log").write_text("log")
    two_tracks(named)
    assert found in run(*SPLIT).stderr
    assert sounds() == {"01": frames(0, 8), "02": frames(8, 20)}


def test_file_named_in_the_code_page_of_its_sheet():
    image(os.fsdecode("Белая ночь.flac".encode("cp1251")))
    two_tracks("Белая ночь.wav", encoding="cp1251")
    run(*SPLIT)
    assert len(sounds()) == 2


def test_stray_byte_does_not_garble_the_other_titles():
    image("a.flac")
    text = "\n".join(["FILE a.flac WAVE", track(1, 0, "TITLE Ночь"), track(2, 8, "TITLE Caf?")])
    Path("album.cue").write_bytes(text.encode().replace(b"?", b"\xe9"))
    assert "a few bytes" in run(*SPLIT).stderr and sorted(sounds()) == ["01 - Ночь", "02 - Café"]


def test_lossless_image_comes_before_a_lossy_copy():
    image("image.mp3", kind="mp3")
    image("image.w64", kind="w64")
    two_tracks("image.wav")
    assert "image.w64" in run(*SPLIT).stderr


def test_doubtful_files_are_refused():
    for name in ["a.flac", "A.flac", "album.flac"]:
        image(name)
    two_tracks("a.FLAC")
    assert "A.flac or a.flac" in refused(*SPLIT)
    for first, second, cause in [("1.wav", "2.wav", "not there"), ("album.wav", "album.ape", "both")]:
        sheet(f"FILE {first} WAVE", track(1, 0), f"FILE {second} WAVE", track(2, 0))
        assert cause in refused(*SPLIT)


DATA = {"kind": "MODE1/2352"}
IMAGE = "FILE a.flac WAVE"


@pytest.mark.parametrize(
    "lines, expected",
    [
        ([IMAGE, track(1, 0), track(2, 8), track(3, 999, **DATA)], {"01": (0, 8), "02": (8, 20)}),
        ([IMAGE, track(1, 0), track(2, 8), track(3, 15, **DATA)], {"01": (0, 8), "02": (8, 15)}),
        ([IMAGE, track(1, 0), "TRACK 02 MODEx/2xxx", "INDEX 00 00:00:20"], {"01": (0, 20)}),
        ([IMAGE, track(1, 0), "FILE data.bin BINARY", track(2, 0, **DATA)], {"01": (0, 20)}),
        (["FILE data.bin BINARY", track(1, 0, **DATA), IMAGE, track(2, 0), track(3, 8)], {"02": (0, 8), "03": (8, 20)}),
        ([IMAGE, track(1, 0, **DATA), track(2, 5), track(3, 8)], {"02": (5, 8), "03": (8, 20)}),
        ([IMAGE, track(1, 0), "FILE b.flac WAVE", track(2, 0), track(3, 9, **DATA)], {"01": (0, 20), "02": (0, 9)}),
    ],
)
def test_data_tracks_are_left_out(lines, expected):
    image("a.flac")
    shutil.copy("a.flac", "b.flac")
    sheet(*lines)
    assert "is data" in run(*SPLIT).stderr
    assert sounds() == {name: frames(*stretch) for name, stretch in expected.items()}
    assert tags(max(expected))["TRACKTOTAL"] == str(int(max(expected)))


def test_image_named_again_before_each_track():
    image("a.flac")
    sheet(IMAGE, track(1, 0), IMAGE, track(2, 8))
    run(*SPLIT)
    assert sounds() == {"01": frames(0, 8), "02": frames(8, 20)}


@pytest.mark.parametrize(
    "heading, numbers, total",
    [("", [1, 2], "2"), ("", [6, 7], None), ("", [1, 5], None), ("12", [6, 7], "12"), ("1", [1, 2], "2")],
)
def test_total_of_tracks(heading, numbers, total):
    image("a.flac")
    sheet("REM TOTALTRACKS " + heading, IMAGE, track(numbers[0], 0), track(numbers[1], 8))
    run(*SPLIT)
    assert tags(f"{numbers[1]:02}").get("TRACKTOTAL") == total


def test_every_line_is_carried_or_named():
    image("a.flac")
    sheet(
        "REM DISCID 0A0B0C0D\nREM DISCNUMBER 2/3\nREM COMMENT one\nREM COMMENT two\nREM MOOD calm",
        "REM REPLAYGAIN_ALBUM_GAIN -4.50 dB\nREM REPLAYGAIN_TRACK_PEAK 0.9\nCDTEXTFILE a.cdt\nTOC_INFO 1",
        IMAGE,
        track(1, 0, "PREGAP 00:02:00", "FLAGS DCP", "TITLE One", "TITLE Other"),
        track(2, 8, "REM REPLAYGAIN_TRACK_GAIN -5.75 dB", "ARRANGER Someone", "INDEX 00 00:00:06"),
        "INDEX 02 00:00:12\nPOSTGAP 00:01:00\nISRC XX0000000000",
    )
    said = run(*SPLIT).stderr
    assert tags("02") == {
        "ARRANGER": "Someone",
        "COMMENT": "one|two",
        "DISCID": "0A0B0C0D",
        "DISCNUMBER": "2",
        "DISCTOTAL": "3",
        "ISRC": "XX0000000000",
        "REPLAYGAIN_ALBUM_GAIN": "-4.50 dB",
        "REPLAYGAIN_TRACK_GAIN": "-5.75 dB",
        "TRACKNUMBER": "2",
        "TRACKTOTAL": "2",
    }
    lost = "REM MOOD,TRACK_PEAK,CDTEXTFILE,TOC_INFO,PREGAP,POSTGAP,FLAGS DCP,further TITLE,INDEX 00,INDEX 02"
    assert [name for name in lost.split(",") if name not in said] == []


def test_misspelt_track_is_an_error():
    sheet(IMAGE, track(1, 0), "TRAK 02 AUDIO")
    assert 'line 4: "TRAK"' in refused(*SPLIT)


@pytest.mark.parametrize(
    "second, names", [(1, ["1-01", "1-02", "2-01", "2-02"]), (3, ["01", "02", "03", "04"])], ids=["restart", "go on"]
)
def test_two_discs_in_one_sheet(second, names):
    image("a.flac")
    image("b.flac", SOUND[: 12 * FRAME])
    first_disc = ["TITLE Set", "REM DISCNUMBER 1", IMAGE, track(1, 0), track(2, 8)]
    sheet(*first_disc, "REM DISCNUMBER 2", "FILE b.flac WAVE", track(second, 0), track(second + 1, 3))
    run(*SPLIT)
    assert sounds() == dict(zip(names, [frames(0, 8), frames(8, 20), frames(0, 3), frames(3, 12)]))
    assert [(tags(name)["ALBUM"], tags(name)["DISCNUMBER"]) for name in names] == [("Set", disc) for disc in "1122"]


@pytest.mark.parametrize("file, heading", [("b.flac", ""), ("cd2/a.flac", ""), ("a.flac", "REM DISCNUMBER 2")])
def test_one_disc_does_not_replace_another(file, heading):
    image("a.flac")
    two_tracks("a.flac", "REM DISCNUMBER 1")
    run(*SPLIT)
    before = tree("out")
    image(file, SOUND[::-1])
    two_tracks(file, heading)
    assert "another disc" in refused(*SPLIT) and tree("out") == before


def test_the_same_disc_may_be_tagged_anew_or_moved():
    image("a.flac")
    two_tracks("a.flac")
    run(*SPLIT)
    tool("metaflac", "--set-tag=GENRE=Folk", "a.flac")
    run(*SPLIT)
    os.rename("a.flac", "b.flac")
    two_tracks("b.flac", "TITLE Named")
    run(*SPLIT)
    assert (tags("02")["GENRE"], tags("02")["ALBUM"]) == ("Folk", "Named")


def test_the_same_disc_may_be_tagged_anew_moved_and_renumbered_at_once():
    image("a.flac")
    two_tracks("a.flac", "TITLE First", "REM DISCNUMBER 1")
    run(*SPLIT)
    os.rename("a.flac", "b.flac")
    tool("metaflac", "--set-tag=GENRE=Folk", "b.flac")
    two_tracks("b.flac", "TITLE Second", "REM DISCNUMBER 2")
    run(*SPLIT)
    assert [tags("02")[name] for name in ["GENRE", "ALBUM", "DISCNUMBER"]] == ["Folk", "Second", "2"]


@pytest.mark.parametrize("kind", ["flac", "wav"])
def test_a_truncated_image_is_told_the_way_out(kind):
    whole = music(90 * FRAME)
    image("a.flac", whole, kind)
    os.truncate("a.flac", os.path.getsize("a.flac") // 2)
    sheet("FILE a.flac WAVE", track(1, 0), track(2, 8), track(3, 80))
    message = refused(*SPLIT)
    assert "truncated" in message and "--tracks" in message and "--whole-blocks" not in message
    run(*SPLIT, "--tracks", 1)
    assert sounds() == {"01": whole[: 8 * FRAME].tobytes()}


@pytest.mark.parametrize(
    "encoding, titles",
    [
        ("cp1252", "Größe, Süße Grüße, Air"),
        ("cp1252", "Canção, Coração, Ilusão, Oração"),
        ("cp1252", "Pää, Elämää, Jäähyväiset"),
        ("cp1252", "Don’t, “Live”, ¿Qué?"),
        ("cp1251", "Война, Мир Remix, Ёлка"),
        ("big5", "獨上西樓, 但願人長久, 幾多愁, 芳草無情, 清夜悠悠, 胭脂淚, 萬葉千聲, 思君"),
        ("gbk", "月亮代表我的心, 甜蜜蜜, 小城故事"),
        ("cp949", "일어나, 바람이 불어오는 곳, 서른 즈음에, 혼자 남은 밤, 自由"),
    ],
)
def test_code_page_is_guessed(encoding, titles):
    image("a.flac")
    two_tracks("a.flac", f'TITLE "{titles}"', encoding=encoding)
    run(*SPLIT)
    assert tags("01")["ALBUM"] == titles


def test_image_given_in_place_of_its_sheet():
    image("a.flac")
    command = ["convert", "--cue", "a.flac", *SPLIT[3:]]
    assert "no CUESHEET tag" in refused(*command)
    two_tracks("Range.wav")
    tool("metaflac", "--set-tag-from-file=CUESHEET=album.cue", "a.flac")
    run(*command)
    assert sounds() == {"01": frames(0, 8), "02": frames(8, 20)}
    Path("album.cue").write_bytes(b"ab\0cd")
    assert "is the file a cue sheet?" in refused(*SPLIT)


def test_tags_of_the_image_that_the_sheet_replaces_are_named():
    image("a.flac")
    own = ["DATE=1999-03-04", "GENRE=Jazz", "COMMENT=mine", "ALBUM=Full", "ARTIST=Band"]
    tool("metaflac", *[f"--set-tag={field}" for field in own], "a.flac")
    heading = ["REM DATE 1999", "REM GENRE Rock", "REM COMMENT Ripper", "TITLE Full", "PERFORMER Band"]
    sheet(*heading, "FILE a.flac WAVE", track(1, 0), track(2, 8, "PERFORMER Guest"))
    notes = run(*SPLIT).stderr
    assert [tags("02")[name] for name in ["DATE", "GENRE", "COMMENT"]] == ["1999-03-04", "Rock", "Ripper|mine"]
    assert notes.count("another") == notes.count("another GENRE") == 2


@pytest.mark.parametrize("second_start, found", [(8, {"TITLE": "Inner", "PRE_EMPHASIS": "1"}), (9, {})])
def test_a_sheet_inside_the_image_fills_in_the_tracks_that_it_agrees_on(second_start, found):
    image("a.flac")
    sheet("FILE a.wav WAVE", track(1, 0), track(2, second_start, "TITLE Inner", "FLAGS PRE"), name="inner")
    tool("metaflac", "--set-tag-from-file=CUESHEET=inner", "a.flac")
    two_tracks("a.flac")
    assert ("CUESHEET" in run(*SPLIT).stderr) == (not found)
    assert {name: value for name, value in tags("02").items() if not name.startswith("TRACK")} == found
