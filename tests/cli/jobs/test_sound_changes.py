"""--max-rate, --min-rate, --downmix and --deemphasis, and the options that are refused."""
from pathlib import Path

import mutagen
import numpy as np
import pytest
from support import (
    DSD64,
    decibels,
    ffmpeg,
    music,
    random_bits,
    read_dsf,
    read_wav,
    refused,
    report,
    run,
    tone,
    write_dsf,
    write_wav,
)

# The 50/15 microsecond curve at 10 kHz.
CUT_DB = decibels(abs((1 + 2j * np.pi * 1e4 * 15e-6) / (1 + 2j * np.pi * 1e4 * 50e-6)))


@pytest.mark.parametrize(
    "rate, flags, wanted",
    [
        (176400, "--max-rate 96k", 88200),
        (192000, "--max-rate 96k", 96000),
        (96000, "--max-rate 88.2k", 48000),
        (96000, "--max-rate 44.1k", 44100),
        (44100, "--min-rate 48k", 88200),
        (32000, "--min-rate 44.1k", 48000),
        (44100, "--min-rate 48k --max-rate 48k", 48000),
        (50000, "--min-rate 44.1k --max-rate 96k", 50000),
    ],
)
def test_only_a_rate_beyond_the_bounds_changes(rate, flags, wanted):
    write_wav("in.wav", music(2000), rate)
    run("convert", "in.wav", "-o", "out.wav", *flags.split())
    made, samples = read_wav("out.wav")
    assert made == wanted
    assert np.array_equal(samples, read_wav("in.wav")[1]) == (rate == wanted)


def test_bounds_hold_for_dsd():
    Path("in").mkdir()
    fast = random_bits(2, 65536)
    write_dsf("in/fast.dsf", fast, 4 * DSD64)
    write_dsf("in/slow.dsf", random_bits(2, 65536))
    run("convert", "in", "-o", "dsd", "--format", "dsf", "--min-rate", "dsd128")
    assert read_dsf("dsd/slow.dsf")[0] == 2 * DSD64
    assert np.array_equal(read_dsf("dsd/fast.dsf")[1], fast)
    run("convert", "in/fast.dsf", "-o", "out.wav", "--max-rate", "48k")
    assert read_wav("out.wav")[0] == 44100


def samples_of(path):
    return np.frombuffer(ffmpeg("-i", path, "-f", "f64le", "-"), "<f8")


def flac_of(samples, path, *flags, **tags):
    write_wav("source.wav", samples)
    ffmpeg("-i", "source.wav", *flags, path)
    file = mutagen.File(path)
    file.update(tags)
    file.save()


def test_downmix_follows_the_files_speakers():
    source = music(3000, channels=4)
    flac_of(source, "in.flac", "-af", "channelmap=0|1|2|3:3.1", REPLAYGAIN_TRACK_GAIN="-3 dB", TITLE="Kept")
    run("convert", "in.flac", "-o", "out.flac", "--downmix")
    wanted = (source[:, :2] + source[:, 2:3] * 0.5**0.5) / (1 + 0.5**0.5) / 32768
    assert abs(samples_of("out.flac").reshape(-1, 2) - wanted).max() < 3e-7
    assert {name.upper() for name in mutagen.File("out.flac").keys()} - {"ENCODER"} == {"TITLE"}


def test_downmix_of_dsd_leaves_stereo_alone():
    for channels in 2, 6:
        bits = random_bits(channels, 32768)
        write_dsf("in.dsf", bits)
        run("convert", "in.dsf", "-o", "out.dsf", "--downmix")
        made = read_dsf("out.dsf")[1]
        assert made.shape == (2, 32768)
        assert np.array_equal(made, bits[:2]) == (channels == 2)


def test_the_gain_that_fits_an_album_leaves_copied_bits_alone():
    Path("album").mkdir()
    write_wav("album/loud.wav", np.random.default_rng(1).choice([-32767, 32767], 4000).astype(np.int16))
    write_dsf("album/bits.dsf", bits := random_bits(1, 32768))
    assert "sets the gain to -" in run("convert", "album", "-o", "out", "--format", "dsf", "--gain", "fit").stderr
    assert np.array_equal(read_dsf("out/bits.dsf")[1], bits)


def treble():
    return (tone(10000, 0.5, seconds=0.4) * 32767).astype(np.int16)


def level_db(path):
    return decibels(samples_of(path)[4000 : 4000 + 4410].std() / (0.5 * 0.5**0.5))


def sheet(*flags):
    tracks = [f"TRACK {n + 1:02} AUDIO\n{flag}INDEX 01 00:00:{15 * n:02}\n" for n, flag in enumerate(flags)]
    return 'FILE "in.flac" WAVE\n' + "".join(tracks)


@pytest.mark.parametrize(
    "mode, tags, wanted",
    [
        ("flagged", {"PRE_EMPHASIS": "1"}, CUT_DB),
        ("flagged", {"CUESHEET": sheet("FLAGS PRE\n", "  flags DCP pre\r\n")}, CUT_DB),
        ("flagged", {}, 0),
        ("always", {}, CUT_DB),
    ],
)
def test_deemphasis_happens_once(mode, tags, wanted):
    flac_of(treble(), "in.flac", **tags)
    run("convert", "in.flac", "-o", "once.flac", "--deemphasis", mode)
    run("convert", "once.flac", "-o", "twice.flac", "--deemphasis", "flagged")
    assert [level_db("once.flac"), level_db("twice.flac")] == pytest.approx([wanted] * 2, abs=0.02)


@pytest.mark.parametrize("flags, warnings", [([], 1), (["--deemphasis", "always"], 0)])
def test_joined_files_are_warned_of_only_if_some_keep_their_pre_emphasis(flags, warnings):
    flac_of(treble(), "flagged.flac", PRE_EMPHASIS="1")
    flac_of(treble(), "plain.flac")
    result = report("convert", "flagged.flac", "plain.flac", "--join", "-o", "out.flac", *flags)
    assert len(result["warnings"]) == warnings and "PRE_EMPHASIS" not in mutagen.File("out.flac")


def test_an_excerpt_keeps_the_flag_of_the_sheet_that_it_loses():
    flac_of(treble(), "in.flac", CUESHEET=sheet("FLAGS PRE\n", "FLAGS PRE\n"))
    run("convert", "in.flac", "-o", "out.flac", "--start", 0.1)
    assert mutagen.File("out.flac")["PRE_EMPHASIS"] == ["1"]


def test_a_sheet_flags_the_files_that_it_does_not_split():
    def write_sheet(*flags):
        files = [f"FILE {n}.wav WAVE\nTRACK {n} AUDIO\n{flag}\nINDEX 01 00:00:00\n" for n, flag in zip([1, 2], flags)]
        Path("cd/cd.cue").write_text("".join(files))

    Path("cd").mkdir()
    for number in [1, 2]:
        flac_of(treble(), f"cd/{number}.flac")
    for flags, wanted in [(["FLAGS PRE", ""], [CUT_DB, 0]), (["", "FLAGS PRE"], [0, CUT_DB])]:
        write_sheet(*flags)
        run("convert", "cd", "-o", "out", "--format", "flac", "--deemphasis", "flagged")
        assert [level_db("out/1.flac"), level_db("out/2.flac")] == pytest.approx(wanted, abs=0.02)
    run("convert", "cd/2.flac", "-o", "alone.flac", "--deemphasis", "flagged")
    assert level_db("alone.flac") == pytest.approx(CUT_DB, abs=0.02)


@pytest.mark.parametrize("flags", [[], ["--deemphasis", "always"]])
def test_a_flagged_sheet_is_copied_only_beside_sound_that_keeps_its_emphasis(flags):
    Path("cd").mkdir()
    flac_of(treble(), "cd/in.flac")
    Path("cd/in.cue").write_text(sheet("FLAGS PRE\n", "FLAGS PRE\n"))
    notes = run("convert", "cd", "-o", "out", "--format", "flac", "--extras", *flags).stderr
    assert Path("out/in.cue").exists() == (not flags) == ("now undone" not in notes)


def test_a_cue_sheet_flags_all_its_tracks_or_is_refused():
    flac_of(treble(), "in.flac")
    words = ["convert", "in.cue", "--format", "flac", "--deemphasis", "flagged"]
    Path("in.cue").write_text(sheet("FLAGS PRE\n", ""))
    assert "only some of the tracks" in refused(*words, "-o", "out")
    Path("in.cue").write_text(sheet("FLAGS PRE\n", "FLAGS PRE\n"))
    run(*words, "-o", "out")
    first, second = sorted(Path("out").glob("*.flac"))
    assert level_db(first) == pytest.approx(CUT_DB, abs=0.02)
    assert "PRE_EMPHASIS" not in mutagen.File(second)


@pytest.mark.parametrize(
    "words, named",
    [
        ("out.wav --max-rate 96k --rate 48k", "--max-rate"),
        ("out.wav --max-rate 48k --min-rate 96k", "--min-rate"),
        ("out.wav --min-rate dsd64", "--min-rate"),
        ("out.wav --max-rate dsd64", "--max-rate"),
        ("out.dsf --max-rate 96k", "--max-rate"),
        ("out.dsf --min-rate 96k", "--min-rate"),
        ("out.mp3 --min-rate 96k", "--min-rate"),
        ("out.wav --deemphasis maybe", "--deemphasis"),
        ("out.wav --normalize -1 --gain fit", "--normalize"),
        ("out.dsf --dither shaped", "--dither"),
        ("out.wav --dither shaped --bits f32", "--dither"),
        ("out.wav --dither shaped --no-dither", "--dither"),
        ("- --verify", "--verify"),
    ],
)
def test_refusals_name_the_flag(words, named):
    write_wav("in.wav", music(2000))
    assert named in refused("convert", "in.wav", "-o", *words.split())
