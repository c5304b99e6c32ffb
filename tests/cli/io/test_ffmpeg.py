"""The formats that ffmpeg decodes for us: their sound, their tags, their faults, and how ffmpeg is started."""
import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import zlib
from functools import cache
from pathlib import Path

import mutagen
import mutagen.apev2
import mutagen.asf
import mutagen.id3
import mutagen.mp4
import numpy as np
import pytest
from support import PROGRAM, ffmpeg, music, refused, report, run, tool, tree, write_wav

RATE = 44100
SAMPLES = 100_001
CODECS = {
    "alac.m4a": "alac",
    "tta.tta": "tta",
    "flac.mka": "flac",
    "aac.m4a": "aac",
    "aac.aac": "aac",
    "wma.wma": "wmav2",
    "ac3.ac3": "ac3",
}
LOSSLESS = ["alac.m4a", "tta.tta", "flac.mka"]
SOUND = (music(SAMPLES).astype(np.int32) << 16) + (
    np.random.default_rng(1).integers(0, 256, (SAMPLES, 2), np.int32) << 8
)


@cache
def made_once():
    """One run of ffmpeg makes them all, since it is slow to start."""
    with tempfile.TemporaryDirectory() as folder:
        words = ["-i", write_wav(f"{folder}/in.wav", SOUND), "-f", "lavfi", "-i", "color=red:16x12:d=0.2"]
        for name, codec in CODECS.items():
            index_first = ["-movflags", "faststart"] if name.endswith("m4a") else []
            words += ["-map", 0, "-c:a", codec, *index_first, "-bitexact", f"{folder}/{name}"]
        for name in ["red.png", "red.jpg"]:
            words += ["-map", 1, "-frames", 1, f"{folder}/{name}"]
        for name in ["film.mp4", "film.mkv", "film.wmv"]:
            words += ["-map", 0, "-map", 1, "-t", 0.2, "-c:v", "mpeg4", "-c:a", "aac", f"{folder}/{name}"]
        ffmpeg(*words)
        return tree(folder)


def place(name, path=None):
    path = Path(path or name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(made_once()[name])
    return str(path)


def decode(name, *flags, bits=32, **options):
    """The samples, and the warnings."""
    done = run("convert", name, "-o", "-", "--format", "raw", "--bits", bits, "--json", *flags, **options)
    samples = np.frombuffer(done.stdout, "<f4" if bits == "f32" else "<i4").reshape(-1, 2)
    return samples, json.loads(done.stderr.splitlines()[-1])["warnings"]


def complaint(name):
    done = subprocess.run([PROGRAM, "convert", name, "-o", "out.wav", "--strict"], capture_output=True, text=True)
    assert done.returncode in [1, 2] and not Path("out.wav").exists(), done.stderr
    return done.stderr


def as_flac(name):
    """What mutagen finds in the output, and the notes."""
    told = report("convert", name, "-o", "out.flac")
    assert not told["warnings"]
    return mutagen.File("out.flac"), " ".join(told["notes"])


@pytest.mark.parametrize("name", LOSSLESS)
def test_lossless_sound_keeps_its_depth(name):
    assert as_flac(place(name))[0].info.bits_per_sample == 24
    assert tool("flac", "-sdc", "--force-raw-format", "--endian=little", "--sign=signed", "out.flac") == (
        SOUND.view(np.uint8).reshape(-1, 4)[:, 1:].tobytes()
    )


@pytest.mark.parametrize("name", [name for name in CODECS if name not in LOSSLESS])
def test_lossy_sound_is_as_ffmpeg_decodes_it(name):
    samples, warnings = decode(place(name), bits="f32")
    expected = np.frombuffer(ffmpeg("-i", name, "-f", "f32le", "-"), "<f4").reshape(-1, 2)
    # Only MP4 says where the padding of the last frame starts.
    assert not warnings and np.array_equal(samples, expected[: SAMPLES if name == "aac.m4a" else None])


def test_gapless_figures_of_itunes():
    file = mutagen.mp4.MP4(place("aac.m4a"))
    whole = decode("aac.m4a", bits="f32")[0]
    file["----:com.apple.iTunes:iTunSMPB"] = [b" 00000000 00000840 00000100 %016X" % (SAMPLES - 2000)]
    file.save()
    assert np.array_equal(decode("aac.m4a", bits="f32")[0], whole[0x840 - 1024 :][: SAMPLES - 2000])


def test_alac_that_went_through_the_coarse_clock_of_matroska():
    ffmpeg("-i", place("alac.m4a"), "-c", "copy", "a.mka")
    ffmpeg("-i", "a.mka", "-c", "copy", "a.m4a")
    samples, warnings = decode("a.m4a")
    assert not warnings and np.array_equal(samples, SOUND)


@pytest.mark.heavy
@pytest.mark.parametrize("name", LOSSLESS)
def test_start(name):
    samples, warnings = decode(place(name), "--start", 1.5)
    assert not warnings and np.array_equal(samples, SOUND[RATE * 3 // 2 :])


def test_start_does_not_decode_what_comes_before():
    rate = 8000
    sound = np.tile(SOUND, (4, 1))
    ffmpeg("-i", write_wav("in.wav", sound, rate), "-c:a", "alac", "in.m4a")
    data = Path("in.m4a").read_bytes()
    Path("in.m4a").write_bytes(data[: len(data) // 2] + bytes(30000) + data[len(data) // 2 + 30000 :])
    samples, warnings = decode("in.m4a", "--start", 45.5)
    assert not warnings and np.array_equal(samples, sound[rate * 91 // 2 :])
    assert "damaged" in decode("in.m4a", "--duration", 35)[1][0]


def test_pipe_and_tags_around_the_file():
    tag = mutagen.id3.ID3()
    tag.add(mutagen.id3.TIT2(text="Dawn"))
    tag.save(place("tta.tta"))
    tag = mutagen.apev2.APEv2()
    tag.update({"Artist": ["Ann", "Bo"], "Track": "3/12", "Cover Art (Front)": b"a.png\0" + made_once()["red.png"]})
    tag.save("tta.tta")
    flac = as_flac("tta.tta")[0]
    assert (flac["TITLE"], flac["ARTIST"], flac["TRACKTOTAL"]) == (["Dawn"], ["Ann", "Bo"], ["12"])
    assert flac.pictures[0].data == made_once()["red.png"]
    samples, warnings = decode("-", input=Path("tta.tta").read_bytes())
    assert not warnings and np.array_equal(samples, SOUND)


@pytest.mark.parametrize(
    "name, layout, mask", [("a.m4a", "5.1", 0x3F), ("b.m4a", "4.0", 0x107), ("a.tta", "2.1", None)]
)
def test_speakers(name, layout, mask):
    samples = music(3000, {"5.1": 6, "4.0": 4, "2.1": 3}[layout])
    raw = ["-f", "s16le", "-ar", RATE, "-channel_layout", layout, "-i", "in.raw"]
    Path("in.raw").write_bytes(samples.tobytes())
    ffmpeg(*raw, "-c:a", "alac" if mask else "tta", name)
    run("convert", name, "-o", "out.wav")
    data = Path("out.wav").read_bytes()
    assert samples.tobytes() in data and struct.unpack_from("<I", data, 40)[0] == (mask or 0xB)


def test_tags_of_mp4():
    file = mutagen.mp4.MP4(place("alac.m4a"))
    pictures = [made_once()["red.jpg"], made_once()["red.png"]]
    file.update({"©nam": "Füße $(x)", "©ART": ["Ann", "Bo"], "aART": "Band", "trkn": [(3, 12)], "disk": [(1, 2)]})
    file.update({"cpil": True, "tmpo": [96], "©lyr": "one\ntwo", "xyzw": "odd"})
    file["covr"] = [mutagen.mp4.MP4Cover(pictures[0]), mutagen.mp4.MP4Cover(pictures[1], 14)]
    file["----:com.apple.iTunes:MusicBrainz Album Id"] = [b"1234"]
    file["----:com.apple.iTunes:My Own"] = [b"mine"]
    file.save()
    flac, notes = as_flac("alac.m4a")
    assert {name: "|".join(values) for name, values in flac.items()} == {
        **{"title": "Füße $(x)", "artist": "Ann|Bo", "albumartist": "Band", "compilation": "1", "bpm": "96"},
        **{"tracknumber": "3", "tracktotal": "12", "discnumber": "1", "disctotal": "2", "lyrics": "one\ntwo"},
        **{"musicbrainz_albumid": "1234", "my own": "mine"},
    }
    assert [(each.data, each.mime, each.width) for each in flac.pictures] == [
        (pictures[0], "image/jpeg", 16),
        (pictures[1], "image/png", 16),
    ]
    assert flac.pictures[0].type == 3 and "xyzw" in notes


def test_tags_of_wma():
    file = mutagen.asf.ASF(place("wma.wma"))
    picture = made_once()["red.png"]
    head = struct.pack("<BI", 4, len(picture)) + "image/png\0Rückseite\0".encode("utf-16-le")
    file.update({"Title": "Füße", "Author": "Ann", "WM/AlbumTitle": "Days", "WM/Genre": ["Folk", "Jazz"]})
    file.update({"WM/TrackNumber": 3, "MusicBrainz/Album Id": "1234", "WM/Picture": head + picture, "Odd": b"\1\2"})
    file.save()
    flac, notes = as_flac("wma.wma")
    expected = {"title": "Füße", "artist": "Ann", "album": "Days", "tracknumber": "3", "musicbrainz_albumid": "1234"}
    assert {name: flac[name][0] for name in expected} == expected and sorted(flac["genre"]) == ["Folk", "Jazz"]
    assert [(each.data, each.type, each.desc) for each in flac.pictures] == [(picture, 4, "Rückseite")]
    assert "Odd" in notes


@pytest.mark.parametrize(
    "name, flags", [("a.wma", ""), ("a.wv", ""), ("a.tta", ""), ("a.m4a", ""), ("a.m4a", "-movflags use_metadata_tags")]
)
def test_tags_as_ffmpeg_writes_them(name, flags):
    tags = "-metadata title=Day -metadata artist=Ann -metadata album_artist=Band -metadata track=3/12"
    ffmpeg("-i", write_wav("in.wav", music(5000)), *tags.split(), *flags.split(), name)
    flac, notes = as_flac(name)
    expected = {"title": ["Day"], "artist": ["Ann"], "albumartist": ["Band"], "tracknumber": ["3"]}
    assert {key: flac.get(key) for key in expected} == expected and not notes


@pytest.mark.parametrize("name", ["a.m4a", "a.mka", "a.mp3"])
def test_chapters_that_follow_each_other(name):
    chapter = "[CHAPTER]\nTIMEBASE=1/1000\nSTART={}\nEND={}\ntitle={}\n".format
    Path("tags.txt").write_text(";FFMETADATA1\n" + chapter(0, 400, "One") + chapter(400, 1000, "Two"))
    ffmpeg("-i", write_wav("in.wav", music(RATE)), "-i", "tags.txt", "-map_metadata", 1, name)
    assert "region" not in as_flac(name)[1]
    run("convert", name, "-o", "part.flac", "--start", 0.1)
    found = [value for key, value in sorted(mutagen.File("part.flac").tags) if key.startswith("CHAPTER")]
    assert found == ["00:00:00.000", "One", "00:00:00.300", "Two"]


def test_tags_of_matroska():
    chapter = "[CHAPTER]\nTIMEBASE=1/1000\nSTART=500\nEND=900\ntitle=Part $2\n"
    Path("tags.txt").write_text(";FFMETADATA1\ntitle=Füße\nartist=Ann\ntrack=3/12\n" + chapter)
    ffmpeg(
        *["-i", place("flac.mka"), "-i", "tags.txt", "-map_metadata", 1, "-c", "copy"],
        *["-attach", place("red.png", "cover.png"), "-metadata:s:t:0", "mimetype=image/png"],
        *["-attach", "tags.txt", "-metadata:s:t:1", "mimetype=text/plain", "in.mka"],
    )
    flac, notes = as_flac("in.mka")
    expected = {"title": "Füße", "artist": "Ann", "tracknumber": "3", "tracktotal": "12", "chapter001name": "Part $2"}
    assert {name: flac[name][0] for name in expected} == expected and flac["chapter001"] == ["00:00:00.500"]
    assert [(each.data, each.type) for each in flac.pictures] == [(made_once()["red.png"], 3)] and "tags.txt" in notes


@pytest.mark.parametrize("title", ["", "Whole"])
def test_name_of_a_matroska_track_is_its_title_or_is_noted(title):
    ffmpeg("-i", place("flac.mka"), "-c", "copy", "-metadata:s:a", "title=Take", "-metadata", f"title={title}", "a.mka")
    flac, notes = as_flac("a.mka")
    assert flac["title"] == [title or "Take"] and ("another TITLE" in notes) == bool(title)


@pytest.mark.heavy
@pytest.mark.parametrize("name", CODECS)
def test_cut_or_holed_file_is_told(name):
    data = made_once()[name]
    half = len(data) // 2
    for bad in [data[:30], data[: len(data) * 3 // 4], data[:half] + bytes(5000) + data[half + 5000 :]]:
        Path(name).write_bytes(bad)
        assert "damaged" in complaint(name)


@pytest.mark.parametrize("name", ["alac.m4a", "aac.m4a", "tta.tta", "wma.wma"])
def test_second_file_after_the_first_is_told(name):
    Path(name).write_bytes(2 * made_once()[name])
    assert "bytes" in complaint(name)


@pytest.mark.parametrize("packets", [1, 3])
def test_wma_that_ends_in_zeros_is_told(packets):
    Path("in.wma").write_bytes(made_once()["wma.wma"][: -3200 * packets] + bytes(3200 * packets))
    assert "damaged" in complaint("in.wma")


def test_damaged_index_of_mp4_is_told():
    data = bytearray(made_once()["alac.m4a"])
    data[data.index(b"stsz") + 29] = 0xFF  # ffmpeg stops at this packet without a word
    for bad in [data, data.replace(b"mdhd", b"m\0hd")]:
        Path("in.m4a").write_bytes(bad)
        assert "damaged" in complaint("in.m4a")


def silent_ape(lengths, crc_error=0):
    """ffmpeg writes no Monkey's Audio, but a frame of silence is only a checksum and a flag."""
    frames = [struct.pack("<II24x", (zlib.crc32(bytes(6 * n)) >> 1 | 1 << 31) ^ crc_error, 3) for n in lengths]
    table = b"".join(struct.pack("<I", 76 + 4 * len(frames) + 32 * i) for i in range(len(frames)))
    descriptor = struct.pack("<4sHH7I16x", b"MAC ", 3990, 0, 52, 24, len(table), 0, 32 * len(frames), 0, 0)
    header = struct.pack("<HHIIIHHI", 2000, 32, lengths[0], lengths[-1], len(frames), 24, 2, RATE)
    return descriptor + header + table + b"".join(frames)


def test_monkeys_audio():
    lengths = [73728] * 4 + [57888]
    Path("in.ape").write_bytes(silent_ape(lengths))
    about = as_flac("in.ape")[0].info
    assert (about.total_samples, about.bits_per_sample, about.channels) == (sum(lengths), 24, 2)
    samples, warnings = decode("in.ape", "--start", 5.3)
    assert not warnings and len(samples) == sum(lengths) - RATE * 53 // 10
    for bad in [silent_ape(lengths)[:-32], silent_ape(lengths, crc_error=1)]:
        Path("in.ape").write_bytes(bad)
        assert "damaged" in complaint("in.ape")


def alac_in_caf(sound, states_depth):
    """Apple's tools state the depth in the description too, and ffmpeg does not."""
    ffmpeg("-i", write_wav("in.wav", sound), "-c:a", "alac", "-metadata", "title=Hiss", "in.caf")
    data = bytearray(Path("in.caf").read_bytes())
    data[35] = states_depth * (1 if sound.dtype == np.int16 else 3)
    Path("in.caf").write_bytes(data)
    return "in.caf"


@pytest.mark.parametrize("states_depth", [False, True])
@pytest.mark.parametrize("bits", [16, 24])
def test_alac_in_caf(bits, states_depth):
    # Loud noise cannot be packed, and is stored in frames of another kind.
    noise = np.random.default_rng(1).integers(-(1 << bits - 1), 1 << bits - 1, (9001, 2), np.int32) << 32 - bits
    samples, warnings = decode(alac_in_caf(noise if bits == 24 else (noise >> 16).astype(np.int16), states_depth))
    assert not warnings and np.array_equal(samples, noise)
    assert as_flac("in.caf")[0]["title"] == ["Hiss"] and report("info", "in.caf")["format"] == "caf"


def test_deep_alac_in_caf_is_read_with_a_warning_without_ffmpeg():
    samples, warnings = decode(alac_in_caf(SOUND, True), env={"PATH": "/nowhere"})
    assert np.array_equal(samples, SOUND) and "install ffmpeg" in warnings[0]


def test_second_stream_is_told():
    ffmpeg("-i", place("flac.mka"), "-map", 0, "-map", 0, "-c", "copy", "two.mka")
    assert "only the first" in complaint("two.mka")


def test_rate_that_changes_on_the_way():
    ffmpeg("-i", place("aac.aac"), "-t", 0.5, "-ar", 32000, "slow.aac")
    Path("in.aac").write_bytes(made_once()["aac.aac"] + Path("slow.aac").read_bytes())
    assert "change" in complaint("in.aac")


@pytest.mark.heavy
def test_names_are_only_names():
    names = ["-i.m4a", "concat:a|b.m4a", "pipe:0.m4a", "a%03d \"b\" 'c' $(d);\n.m4a", "Füße.dat"]
    for name in names:
        run("convert", "-o", "out.raw", "--bits", 32, "--", place("alac.m4a", name))
        assert Path("out.raw").read_bytes() == SOUND.tobytes()
        Path("out.raw").unlink()


def test_playlist_under_the_name_of_a_sound_is_not_followed():
    place("aac.aac")
    for name in ["list.m4a", "list.aac"]:
        Path(name).write_text("ffconcat version 1.0\nfile aac.aac\n")
        assert name in refused("convert", name, "-o", "out.wav")


def test_films_in_a_folder_are_no_sound():
    for name in ["film.mp4", "film.mkv", "film.wmv"]:
        place(name, "in/" + name)
    place("alac.m4a", "in/song.mp4")
    run("convert", "in", "-o", "out", "--format", "flac")
    assert [path.name for path in Path("out").glob("*.flac")] == ["song.flac"]
    assert "video" in as_flac("in/film.mp4")[1]


def test_without_ffmpeg_the_message_says_what_to_install():
    place("alac.m4a", "in/1.m4a")
    write_wav("in/2.wav", music(100))
    told = run("convert", "in", "-o", "out", "--format", "flac", status=1, env={**os.environ, "PATH": "none"}).stderr
    assert "1.m4a" in told and "install ffmpeg" in told
    assert [path.name for path in Path("out").glob("*.flac")] == ["2.flac"]


@pytest.mark.parametrize(
    "ending, message",
    [
        ("sys.exit('out of luck')", "out of luck"),
        ("os.kill(os.getpid(), 9)", "signal 9"),
        ("pass", "truncated"),
    ],
)
def test_ffmpeg_that_stops_halfway(ending, message):
    mock = Path("bin/ffmpeg")
    mock.parent.mkdir()
    start = write_wav("start.wav", np.zeros((1000, 2)))
    mock.write_text(f"#!{sys.executable} -S\nimport os, sys\nos.write(1, open('{start}', 'rb').read())\n{ending}\n")
    mock.chmod(0o755)
    Path("bin/ffprobe").symlink_to(shutil.which("ffprobe"))
    words = [PROGRAM, "convert", place("alac.m4a"), "-o", "out.wav", *(["--strict"] if ending == "pass" else [])]
    done = subprocess.run(words, capture_output=True, text=True, env={**os.environ, "PATH": str(mock.parent.resolve())})
    assert done.returncode > 0 and message in done.stderr and not Path("out.wav").exists()
