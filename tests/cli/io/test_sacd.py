"""SACD images, built here from bits that the tests know."""
from pathlib import Path

import mutagen
import numpy as np
import pytest
from sacd_image import FRAME_BITS, Area, as_dst, image, noise_frames, uncoded_dst
from support import graph, interleaved, node, read_dsf, read_wav, refused, report, run, tone, tree, write_wav

FRAMES = noise_frames(12)
# Two frames of lead-in, and a pause of one frame after the first track.
TRACKS = [(2, 3, "One"), (6, 2, "Two"), (8, 4, "Three")]
NAMES = ["01 - One", "02 - Two", "03 - Three"]
SPANS = [(2, 6), (6, 8), (8, 12)]
SURROUND = noise_frames(4, channels=6, seed=1)
SPLIT = ["convert", "disc.iso", "-o", "out", "--format", "dsf"]


def disc(*areas, name="disc.iso", **options):
    areas = areas or [Area(FRAMES, TRACKS)]
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(image(*areas, **options))
    return areas[0]


def two_areas():
    disc(Area(FRAMES, TRACKS), Area([uncoded_dst(frame) for frame in SURROUND], [(0, 4, "Wide")], 6, True))


def bits(path):
    return interleaved(read_dsf(path)[1])


def tracks(folder="out"):
    return {path.stem: bits(path) for path in Path(folder).glob("*.dsf")}


def expected(*numbers, frames=FRAMES):
    return {NAMES[n - 1]: b"".join(frames[slice(*SPANS[n - 1])]) for n in numbers}


def overwrite(first_sector, count):
    data = bytearray(Path("disc.iso").read_bytes())
    data[2048 * first_sector : 2048 * (first_sector + count)] = bytes(2048 * count)
    Path("disc.iso").write_bytes(data)


@pytest.mark.parametrize("stored", [2048, 2054, 2064])
def test_tracks_hold_their_bits_and_their_pauses(stored):
    disc(stored=stored)
    assert "warning" not in run(*SPLIT).stderr
    assert tracks() == expected(1, 2, 3)


def test_dst_is_decoded():
    disc(Area([as_dst(FRAMES[0]), uncoded_dst(FRAMES[1])], [(0, 2, "One")], is_dst=True))
    run(*SPLIT)
    assert tracks() == {"01 - One": FRAMES[0] + FRAMES[1]}


@pytest.mark.parametrize("character_set, text", [(2, "Été"), (3, "表の音"), (4, "바다"), (5, "海洋"), (6, "許願")])
def test_texts_become_tags(character_set, text):
    disc(Area(FRAMES, [(0, 12, text)]), album=text + "!", character_set=character_set)
    run("convert", "disc.iso", "-o", "out", "--format", "flac")
    tags = mutagen.File(f"out/01 - {text}.flac")
    wanted = {"title": text, "album": text + "!", "artist": "Quartet", "date": "2003-04-25", "isrc": "ZZTST0000001"}
    assert {name: tags[name][0] for name in wanted} == wanted


def test_areas():
    two_areas()
    run(*SPLIT, "--area", "all")
    assert tracks("out/stereo") == expected(1, 2, 3)
    assert tracks("out/multichannel") == {"01 - Wide": b"".join(SURROUND)}
    run("convert", "disc.iso", "-o", "wide.dsf", "--area", "multichannel")
    assert bits("wide.dsf") == b"".join(SURROUND)
    disc()
    assert "no multichannel area" in refused(*SPLIT, "--area", "multichannel")


def test_info_lists_areas_and_tracks():
    two_areas()
    areas = report("info", "disc.iso")["areas"]
    assert [(area["area"], area["channels"], area["coding"]) for area in areas] == [
        ("stereo", 2, "dsd"),
        ("multichannel", 6, "dst"),
    ]
    assert [track["samples"] for track in areas[0]["tracks"]] == [4 * FRAME_BITS, 2 * FRAME_BITS, 4 * FRAME_BITS]
    assert b"Three" in run("info", "disc.iso").stdout


def test_other_commands_open_an_image():
    two_areas()
    run("convert", "disc.iso", "--join", "-o", "whole.dsf")
    assert bits("whole.dsf") == b"".join(FRAMES[2:])
    run("compare", "disc.iso", "whole.dsf")
    assert report("analyze", "disc.iso", "--area", "multichannel")["channels"] == 6
    run("render", graph({"disc": node("file", path="disc.iso", area="multichannel")}), "-o", "played.dsf")
    assert bits("played.dsf") == b"".join(SURROUND)


def test_chosen_tracks_are_read_alone():
    frames = noise_frames(44)
    area = disc(Area(frames, [(0, 2, "One"), (2, 40, "Two"), (42, 2, "Three")]))
    overwrite(area.sectors[2] + 2, area.sectors[41] - area.sectors[2])
    assert "warning" not in run(*SPLIT, "--tracks", "1,3").stderr
    assert tracks() == {NAMES[0]: b"".join(frames[:2]), NAMES[2]: b"".join(frames[42:])}
    assert "2 skipped" in run(*SPLIT, "--tracks", "1,3").stderr
    assert "no track 4" in refused(*SPLIT, "--tracks", "2..4")


def test_one_track_to_one_file_is_that_track_with_its_tags():
    disc()
    run(*SPLIT)
    run("convert", "disc.iso", "-o", "two.dsf", "--tracks", 2)
    assert Path("two.dsf").read_bytes() == Path(f"out/{NAMES[1]}.dsf").read_bytes()


def test_pcm_tracks_are_gapless_and_share_a_gain():
    rising = tone(amplitude=1, seconds=12 / 75, fade=0) * np.linspace(0.1, 1, 588 * 12)
    run("convert", write_wav("rising.wav", np.c_[rising, rising]), "-o", "loud.dsf", "--gain", "2")
    data, size = bits("loud.dsf"), FRAME_BITS // 4
    disc(Area([data[at : at + size] for at in range(0, 12 * size, size)], TRACKS))
    assert "would clip" in run("convert", "disc.iso", "-o", "out", "--format", "wav").stderr
    run("convert", "disc.iso", "-o", "whole.wav")
    joined = np.concatenate([read_wav(f"out/{name}.wav")[1] for name in NAMES])
    assert np.array_equal(joined, read_wav("whole.wav")[1])


@pytest.mark.parametrize("first_sector, count", [(510, 10), (510, 20), (544, 8)])
def test_spare_tables_stand_in(first_sector, count):
    disc()
    overwrite(first_sector, count)
    assert "warning" in run(*SPLIT).stderr
    assert tracks() == expected(1, 2, 3)


@pytest.mark.parametrize("lost", [b"Harbour", b"SACDTTxt", b"Two\0", b"SACD_IGL", b"ZZTST"])
def test_spare_tables_fill_a_hole_in_the_texts(lost):
    disc()
    run("convert", "disc.iso", "-o", "whole", "--format", "dsf")
    Path("disc.iso").write_bytes(Path("disc.iso").read_bytes().replace(lost, bytes(len(lost)), 1))
    assert "spare" in run(*SPLIT).stderr
    for name in NAMES:
        assert Path("out", name + ".dsf").read_bytes() == Path("whole", name + ".dsf").read_bytes()


def test_lost_frame_becomes_silence_in_its_place():
    area = disc()
    overwrite(area.sectors[7] + 2, 1)
    assert "damaged" in run(*SPLIT).stderr
    assert tracks() == expected(1, 2, 3, frames=[*FRAMES[:7], b"\x69" * len(FRAMES[7]), *FRAMES[8:]])
    assert "--strict" in refused("convert", "disc.iso", "-o", "strict", "--format", "dsf", "--strict")
    assert not list(Path("strict").glob("*.dsf"))


def test_truncated_image_gives_what_it_has():
    area = disc()
    Path("disc.iso").write_bytes(Path("disc.iso").read_bytes()[: 2048 * (area.sectors[7] + 2)])
    assert "before track 3" in run(*SPLIT).stderr
    assert tracks() == {**expected(1), "02 - Two": FRAMES[6]}


def test_second_disc_does_not_replace_the_first():
    disc()
    run(*SPLIT)
    before = tree("out")
    disc(Area(noise_frames(12, seed=5), TRACKS), name="other.iso")
    assert "another disc" in refused("convert", "other.iso", "-o", "out", "--format", "dsf")
    assert tree("out") == before


@pytest.mark.parametrize("is_cut", [False, True])
def test_image_with_no_tables_fails_in_a_folder(is_cut):
    disc()
    overwrite(510, 30)
    Path("music").mkdir()
    Path("music/disc.iso").write_bytes(Path("disc.iso").read_bytes()[: 1000000 if is_cut else None])
    write_wav("music/song.wav", tone())
    assert "get a whole copy" in run("convert", "music", "-o", "out", "--format", "flac", status=1).stderr
    assert Path("out/song.flac").exists()


def test_other_discs_are_left_alone():
    disc(name="music/Harbour.iso")
    Path("music/film.iso").write_bytes(bytes(32768) + b"\1CD001" + bytes(1 << 21))
    assert "film.iso" in run("convert", "music", "-o", "out", "--format", "dsf").stderr
    assert tracks("out/Harbour") == expected(1, 2, 3)
    assert "no SACD" in refused("convert", "music/film.iso", "-o", "film.dsf")


@pytest.mark.parametrize("flags", [["--area", "stereo"], ["--area", "all"], ["--tracks", "1"]])
@pytest.mark.parametrize("output", [["out.flac"], ["out/", "--format", "flac"]])
def test_image_flags_are_refused_on_plain_sound(flags, output):
    assert flags[0] in refused("convert", write_wav("a.wav", tone(seconds=0.1)), "-o", *output, *flags)
