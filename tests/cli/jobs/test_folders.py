"""Folders, albums and cue sheets."""
import os
from pathlib import Path

import numpy as np
import pytest
from support import music, random_bits, read_dsf, read_wav, refused, report, run, tone, tool, tree, write_dsf, write_wav

LENGTHS = [5001, 7003, 4999]


def album(folder, rate=44100):
    whole = music(sum(LENGTHS))
    for number, track in zip([1, 2, 10], np.split(whole, np.cumsum(LENGTHS)[:-1])):
        write_wav(f"{folder}/{number}.wav", track, rate)
    return write_wav("whole.wav", whole, rate)


def counts(result):
    return result["done"], result["skipped"], result["failed"]


@pytest.mark.threaded
def test_folder():
    album("in/ä b")
    album("in/c/d")
    Path("in/cover.jpg").write_bytes(b"no sound")
    Path("in/bad.wav").write_bytes(b"no sound")
    command = ["convert", "in", "-o", "out", "--format", "dsf"]
    assert counts(report(*command, status=1)) == (6, 0, 1)
    run("convert", "in/c/d/2.wav", "-o", "alone.dsf")
    assert Path("alone.dsf").read_bytes() == Path("out/c/d/2.dsf").read_bytes()
    os.remove("in/bad.wav")
    assert counts(report(*command)) == (0, 6, 0)
    write_wav("in/ä b/1.wav", music(300))
    assert counts(report(*command)) == (1, 5, 0)
    assert counts(report(*command, "--gain", -1)) == (6, 0, 0)
    Path("out/c/d/1.dsf").write_bytes(b"mine")
    assert "--force" in run(*command, status=1).stderr and Path("out/c/d/1.dsf").read_bytes() == b"mine"
    assert counts(report(*command, "--force")) == (6, 0, 0)


def test_clashes_stop_before_any_work():
    album("in")
    run("convert", "in/2.wav", "-o", "in/2.flac")
    assert "both" in refused("convert", "in", "-o", "out", "--format", "dsf") and not Path("out").exists()
    os.remove("in/2.flac")
    before = tree("in")
    os.symlink("in/1.wav", "link.wav")
    assert "input" in refused("convert", "in", "-o", "in", "--format", "wav", "--force")
    assert "input" in refused("convert", "in/1.wav", "-o", "link.wav", "--force")
    assert tree("in") == before


def test_one_gain_for_a_folder_even_in_shards():
    for name, level in [("a/loud", 1.3), ("a/soft", 0.5), ("b/soft", 0.5)]:
        write_wav(f"pcm/{name}.wav", tone(amplitude=level, seconds=0.2))
    run("convert", "pcm", "-o", "dsd", "--format", "dsf")
    gains = [job["gain_db"] for job in report("convert", "dsd", "-o", "back", "--format", "flac")["jobs"]]
    assert gains == pytest.approx([3.73, 3.73, 6.02], abs=0.02)
    for part in "123":
        run("convert", "dsd", "-o", "parts", "--format", "flac", "--shard", part + "/3")
    assert tree("parts") == tree("back")


def test_note_tells_a_barely_lowered_gain_from_the_usual_one():
    run("convert", write_wav("in.wav", tone(seconds=0.2)), "-o", "in.dsf")
    peak = report("analyze", "in.dsf")["peak"]
    run("convert", "in.wav", "-o", "in.dsf", "--gain", 20 * np.log10(0.5 / peak) + 0.0003)
    assert "+6.0200 dB, since the usual +6.0206 dB" in run("convert", "in.dsf", "-o", "out.flac").stderr


@pytest.mark.parametrize("rate", [44100, 48000])
def test_gapless_both_ways(rate):
    run("convert", album("in", rate), "-o", "whole.dsf")
    run("convert", "in", "-o", "dsd", "--format", "dsf", "--gapless")
    tracks = [read_dsf(f"dsd/{number}.dsf")[1] for number in [1, 2, 10]]
    assert tracks[0].shape[1] == round(LENGTHS[0] * 2822400 / rate)
    assert (np.hstack(tracks) == read_dsf("whole.dsf")[1]).all()
    run("convert", "whole.dsf", "-o", "whole-back.wav", "--bits", 16)
    run("convert", "dsd", "-o", "back", "--format", "wav", "--gapless", "--bits", 16)
    assert (np.vstack([read_wav(f"back/{n}.wav")[1] for n in [1, 2, 10]]) == read_wav("whole-back.wav")[1]).all()
    for kind in ["dff", "dop-wav"]:
        run("convert", "in", "-o", kind, "--format", kind, "--gapless")
        run("convert", kind, "-o", "joined.dsf", "--join")
        run("compare", "joined.dsf", "whole.dsf")


def test_album_is_remade_as_a_whole():
    album("in")
    command = ["convert", "in", "-o", "out", "--format", "dsf", "--gapless", "--whole-blocks"]
    run(*command)
    assert [read_dsf(f"out/{track}.dsf")[1].shape[1] % 32768 for track in [1, 2, 10]] == [0, 0, 0]
    os.remove("out/2.dsf")
    assert counts(report(*command)) == (3, 0, 0)
    write_wav("in/11.wav", music(100), 48000)
    assert "48000" in run(*command, status=1).stderr


@pytest.mark.parametrize(
    "encoding, title",
    [
        ("utf-8", "Nuit 夜"),
        ("utf-8-sig", "Nuit 夜"),
        ("utf-16", "Nuit 夜"),
        ("cp1252", "Café à l’été"),
        ("cp1251", "Белая ночь"),
        ("shift_jis", "夜のうた"),
        ("gbk", "月亮代表我的心"),
        ("euc-kr", "아름다운 밤"),
    ],
)
def test_cue(encoding, title):
    whole = music(30000)
    run("convert", write_wav("in.wav", whole), "-o", "disc.flac")
    Path("disc.cue").write_bytes(
        f"""PERFORMER "Band"\r\nTITLE "Disc"\r\nFILE "disc.wav" WAVE\r
      TRACK 01 AUDIO\r\n TITLE "../a/b"\r\n INDEX 01 00:00:00\r
      TRACK 02 AUDIO\r\n TITLE "{title}"\r\n INDEX 00 00:00:20\r\n INDEX 01 00:00:25\r\n""".encode(
            encoding
        )
    )
    run("convert", "--cue", "disc.cue", "-o", "out", "--format", "flac")
    first, second = sorted(Path("out").glob("*.flac"))
    assert second.name == f"02 - {title}.flac"
    assert report("info", second)["tags"] == {
        "TITLE": title,
        "ARTIST": "Band",
        "ALBUMARTIST": "Band",
        "ALBUM": "Disc",
        "TRACKNUMBER": "2",
        "TRACKTOTAL": "2",
    }
    assert tool("sox", first, "-t", "raw", "-") == whole[:14700].tobytes()
    assert tool("sox", second, "-t", "raw", "-") == whole[14700:].tobytes()


def test_bad_cue():
    write_wav("in.wav", music(1000))
    for index, message in [("00:61:00", "line 3"), ("09:00:00", "sound ends")]:
        Path("a.cue").write_text(f'FILE "in.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 {index}\n')
        assert message in refused("convert", "in.wav", "--cue", "a.cue", "-o", "out", "--format", "wav")


def test_cutting_leaves_bits_untouched():
    bits = random_bits(2, 200000)
    run("convert", write_dsf("in.dsf", bits), "-o", "out.dsf", "--start", 0.0123, "--duration", 0.0311)
    assert (read_dsf("out.dsf")[1] == bits[:, 34716 : 34716 + 87777]).all()
    assert "--start" in refused("convert", "in.dsf", "-o", "out.dsf", "--start", "1:00")


def test_sound_that_cannot_be_read_is_not_passed_over():
    album("in")
    tool("ffmpeg", "-nostdin", "-i", "in/1.wav", "-c:a", "alac", "in/3.m4a")
    Path("in/3.m4a").write_bytes(Path("in/3.m4a").read_bytes()[:100])
    assert "3.m4a" in run("convert", "in", "-o", "out", "--format", "flac", status=1).stderr
    assert "ffmpeg" in refused("convert", "in", "-o", "all.flac", "--join")


def test_tags_of_the_whole_do_not_stay_on_a_part():
    run(
        "convert",
        album("in"),
        "-o",
        "a.flac",
        "--tag",
        "CUESHEET=x",
        "--tag",
        "REPLAYGAIN_TRACK_GAIN=1",
        "--tag",
        "A=b",
    )
    run("convert", "a.flac", "-o", "b.flac", "--start", 0.1)
    assert report("info", "b.flac")["tags"] == {"A": "b"}
