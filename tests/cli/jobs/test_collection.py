"""A collection as people keep one, converted by one command."""
import json
import shutil
from pathlib import Path

import mutagen
import numpy as np
import pytest
from sacd_image import Area, image
from support import PROGRAM, commands_in, decibels, ffmpeg, interleaved, music, read_dsf, report, run, run_script
from support import tone, tool, tree, write_wav

pytestmark = pytest.mark.heavy
FLAGS = "--format flac --split --extras --cover auto --max-rate 96k --lossy copy".split()
CD = {disc: music(20 * 588, seed=disc) for disc in [1, 2]}
TITLES = {1: ["Утро", "Полдень в городе"], 2: ["Вечер на реке", "Ночь"]}
DEEP = music(4800, seed=3).astype(np.int32) * 65536 + 256
TONE = tone(amplitude=0.5, seconds=12 / 75, fade=0.01)
OUTPUTS = {
    "ALAC/song.flac": (48000, 2),
    "DSD/song.flac": (88200, 2),
    "DSD/Harbour/01 - Ebb.flac": (88200, 2),
    "DSD/Harbour/02 - Flow.flac": (88200, 2),
    "Set/CD1/01 - Утро.flac": (44100, 2),
    "Set/CD1/02 - Полдень в городе.flac": (44100, 2),
    "Set/CD2/01 - Вечер на реке.flac": (44100, 2),
    "Set/CD2/02 - Ночь.flac": (44100, 2),
    "Surround/wide.flac": (88200, 6),
}
COPIES = ["DSD/Front.png", "MP3/song.mp3", "Set/CD1.log", "Set/CD2.log", "Set/cover.jpg"]


def add_cd(disc, sound):
    ffmpeg("-i", write_wav("source.wav", sound), f"music/Set/CD{disc}.flac")
    lines = ['PERFORMER "Оркестр"', 'TITLE "Времена суток"', f"REM DISCNUMBER {disc}", f'FILE "CD{disc}.wav" WAVE']
    for number, title in enumerate(TITLES[disc]):
        lines += [f"TRACK 0{number + 1} AUDIO", f'TITLE "{title}"', f"INDEX 01 00:00:0{8 * number}"]
    Path(f"music/Set/CD{disc}.cue").write_bytes("\r\n".join(lines).encode("cp1251"))
    Path(f"music/Set/CD{disc}.log").write_text(f"Ripped disc {disc}", "utf-16")


def build_collection():
    for folder in ["ALAC", "DSD", "MP3", "Set", "Surround"]:
        Path("music", folder).mkdir(parents=True)
    for colour, name in [("red", "music/Set/cover.jpg"), ("green", "music/DSD/Front.png"), ("blue", "own.png")]:
        ffmpeg("-f", "lavfi", "-i", f"color={colour}:8x8", "-frames:v", "1", name)
    for disc, sound in CD.items():
        add_cd(disc, sound)
    alac = "-c:a alac -c:v copy -disposition:v attached_pic -metadata title=Deep music/ALAC/song.m4a"
    ffmpeg("-i", write_wav("source.wav", DEEP, 48000), "-i", "own.png", *alac.split())
    ffmpeg("-i", "source.wav", "music/MP3/song.mp3")
    wide = np.outer(tone(rate=176400, seconds=0.16, fade=0.01), np.arange(1, 7) / 10)
    ffmpeg(
        "-i", write_wav("source.wav", wide, 176400), "-af", "channelmap=channel_layout=5.1", "music/Surround/wide.flac"
    )
    run("convert", write_wav("source.wav", np.c_[TONE, TONE]), "-o", "music/DSD/song.dsf", "--tag", "TITLE=Tone")
    bits = interleaved(read_dsf("music/DSD/song.dsf")[1])
    frames = [bits[at : at + 9408] for at in range(0, len(bits), 9408)]
    Path("music/DSD/Harbour.iso").write_bytes(image(Area(frames, [(0, 5, "Ebb"), (5, 7, "Flow")])))
    Path("music/Surround/broken.flac").write_bytes(b"fLaC and no more")


def samples(name):
    channels = OUTPUTS[name][1]
    return np.frombuffer(ffmpeg("-i", f"out/{name}", "-f", "s32le", "-"), np.int32).reshape(-1, channels)


def files(folder):
    return {name: data for name, data in tree(folder).items() if not name.startswith(".bitrender")}


def convert(output="out", *flags):
    jobs = report("convert", "music", "-o", output, *FLAGS, *flags, status=1)["jobs"]
    assert [job["inputs"] for job in jobs if job["status"] == "failed"] == [["music/Surround/broken.flac"]]
    return sorted(path[len(output) + 1 :] for job in jobs if job["status"] == "done" for path in job["outputs"])


def check_sound():
    for name, (rate, channels) in OUTPUTS.items():
        stream = json.loads(tool("ffprobe", "-show_streams", "-of", "json", f"out/{name}"))["streams"][0]
        assert (int(stream["sample_rate"]), stream["channels"]) == (rate, channels)
    for disc, sound in CD.items():
        first, second = (samples(f"Set/CD{disc}/0{n + 1} - {title}.flac") >> 16 for n, title in enumerate(TITLES[disc]))
        assert np.array_equal(first, sound[: 8 * 588]) and np.array_equal(second, sound[8 * 588 :])
    assert np.array_equal(samples("ALAC/song.flac"), DEEP)
    sacd = np.concatenate([samples("DSD/Harbour/01 - Ebb.flac"), samples("DSD/Harbour/02 - Flow.flac")])
    assert np.array_equal(sacd, samples("DSD/song.flac"))
    assert decibels(abs(sacd[::2, 0] / 2**31 - TONE).max()) < -60
    assert np.allclose(abs(samples("Surround/wide.flac")).max(axis=0) / 2**31, np.arange(1, 7) / 10, atol=1e-3)


def check_tags():
    covers = {"ALAC": "own.png", "DSD": "music/DSD/Front.png", "Set": "music/Set/cover.jpg"}
    for name in OUTPUTS:
        cover = covers.get(name.split("/")[0])
        pictures = [picture.data for picture in mutagen.File(f"out/{name}").pictures]
        assert pictures == ([Path(cover).read_bytes()] if cover else [])
    for name, wanted in {
        "ALAC/song.flac": {"title": "Deep"},
        "DSD/song.flac": {"title": "Tone"},
        "DSD/Harbour/02 - Flow.flac": {"title": "Flow", "album": "Harbour", "artist": "Quartet", "tracknumber": "2"},
        "Set/CD2/02 - Ночь.flac": {"title": "Ночь", "album": "Времена суток", "artist": "Оркестр", "discnumber": "2"},
    }.items():
        assert {key: mutagen.File(f"out/{name}")[key][0] for key in wanted} == wanted


def test_whole_collection():
    build_collection()
    assert convert() == sorted(files("out")) == sorted([*OUTPUTS, *COPIES])
    assert all(files("out")[name] == Path("music", name).read_bytes() for name in COPIES)
    check_sound()
    check_tags()

    for shard in ["1/2", "2/2"]:
        tool("sh", "-c", '"$@" || true', "sh", PROGRAM, "convert", "music", "-o", "shards", *FLAGS, "--shard", shard)
    script = run("convert", "music", "-o", "printed", *FLAGS, "--print-jobs").stdout.decode()
    tool("sh", "-c", script + "true")
    assert files("shards") == files("printed") == files("out")

    assert convert() == []
    shutil.copy("music/Set/CD1.flac", "music/Set/CD2.flac")
    assert convert() == ["Set/CD2/01 - Вечер на реке.flac", "Set/CD2/02 - Ночь.flac"]


def test_recipes_in_the_manual_run():
    build_collection()
    Path("music/Surround/broken.flac").unlink()
    shutil.copy("music/DSD/Harbour.iso", "disc.iso")
    run_script(commands_in("docs/collections.md"))
    phone = [mutagen.File(f"phone/{name}").info for name in OUTPUTS]
    assert all(info.sample_rate <= 48000 and (info.channels, info.bits_per_sample) == (2, 16) for info in phone)
    run("compare", "archive/DSD/song.wv", "music/DSD/song.dsf")
    assert read_dsf("music-dsd/Harbour/01 - Ebb.dsf")[0] == 5644800
