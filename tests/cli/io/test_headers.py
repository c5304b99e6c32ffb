"""A writer knows what its format holds: rates, depths, speakers and lengths."""
import struct
from pathlib import Path

import numpy as np
import pytest
from support import ffmpeg, music, random_bits, read_wav, refused, report, run, tone, tool, write_dsf, write_wav

NARROW = "aiff ogg opus mp3 au avr htk ircam mat4 mat5 mpc2k nist paf pvf sds svx voc wve xi".split()


def layout_of(path):
    return (
        tool("ffprobe", "-v", "error", "-show_entries", "stream=channel_layout", "-of", "csv=p=0", path)
        .decode()
        .strip()
    )


@pytest.mark.parametrize("rate", [44100, 96000])
@pytest.mark.parametrize("kind", NARROW)
def test_rate_is_held_exactly_or_not_at_all(kind, rate):
    write_wav("in.wav", music(rate // 10, 1), rate)
    result = report("convert", "in.wav", "-o", "out", "--format", kind)
    found = report("info", "out")
    assert found["rate"] == result["rate"] and found["seconds"] == pytest.approx(0.1, abs=0.002)
    if result["rate"] != rate:
        assert "resampled" in " ".join(result["warnings"] + result["notes"])
        assert "cannot hold" in refused("convert", "in.wav", "-o", "out", "--format", kind, "--rate", rate)


@pytest.mark.parametrize("name, rate", [("a.mp3", 44100), ("a.opus", 48000), ("a.ogg", 88200), ("a.htk", 100000)])
def test_dsd_is_decoded_to_a_rate_that_the_format_has(name, rate):
    run("convert", write_wav("in.wav", tone(amplitude=0.5, seconds=0.2)), "-o", "in.dsf")
    result = report("convert", "in.dsf", "-o", name)
    assert (result["rate"], result["warnings"]) == (rate, [])


@pytest.mark.heavy
@pytest.mark.parametrize("kind, samples", [("sds", 1 << 21), ("voc", 1 << 23)])
def test_length_past_what_a_header_counts(kind, samples):
    write_wav("in.wav", np.zeros(samples + 9, np.int16), 8000)
    assert kind + " cannot" in refused("convert", "in.wav", "-o", "out." + kind)


@pytest.mark.parametrize(
    "first, second, joined",
    [("8", "16", "16"), ("f32", "24", "f32"), ("f32", "32", "f64"), ("32", "f32", "f64"), ("f64", "8", "f64")],
)
def test_joining_keeps_every_sample(first, second, joined):
    write_wav("in.wav", np.random.default_rng(0).uniform(-0.9, 0.9, 500))
    for depth in [first, second]:
        run("convert", "in.wav", "-o", depth + ".wav", "--bits", depth)
    assert report("convert", first + ".wav", second + ".wav", "--join", "-o", "out.wav")["bits"] == joined
    assert ffmpeg("-i", "out.wav", "-f", "f64le", "-") == b"".join(
        ffmpeg("-i", depth + ".wav", "-f", "f64le", "-") for depth in [first, second]
    )


def test_lossy_sound_counts_as_24_bits_in_a_join():
    write_wav("in.wav", music(5000))
    run("convert", "in.wav", "-o", "a.wav", "--bits", 8)
    run("convert", "in.wav", "-o", "b.mp3")
    assert report("convert", "a.wav", "b.mp3", "--join", "-o", "out.wav")["bits"] == "24"


@pytest.mark.parametrize("is_piped", [False, True])
def test_flac_seek_table_points_at_frames(is_piped):
    write_wav("in.wav", music(35 * 8000, 1), 8000)
    source, options = ("-", {"input": Path("in.wav").read_bytes()}) if is_piped else ("in.wav", {})
    run("convert", source, "-o", "out.flac", **options)
    ours = tool("metaflac", "--list", "--block-type=SEEKTABLE", "out.flac")
    tool("metaflac", "--remove", "--block-type=SEEKTABLE", "out.flac")
    tool("metaflac", "--add-seekpoint=10s", "out.flac")
    assert ours.count(b"sample_number") == 4
    assert (
        ours.split(b"points")[1] == tool("metaflac", "--list", "--block-type=SEEKTABLE", "out.flac").split(b"points")[1]
    )
    tool("flac", "-t", "out.flac")


def test_dop_markers_alternate_across_tracks():
    for number in range(3):
        write_dsf(f"in/{number}.dsf", random_bits(1, 16 * 101))
    run("convert", "in", "-o", "out", "--gapless", "--format", "dop-wav")
    assert b"".join(Path(f"out/{number}.wav").read_bytes()[46::3] for number in range(3)) == (b"\x05\xfa" * 152)[:-1]


@pytest.mark.parametrize("container", ["aiff", "caf", "w64"])
@pytest.mark.parametrize(
    "layout, count", [("2.1", 3), ("3.0(back)", 3), ("quad", 4), ("4.0", 4), ("5.1", 6), ("6.1(back)", 7)]
)
def test_speakers_of_apple_and_sony_formats(container, layout, count):
    Path("in.raw").write_bytes(np.tile(np.float32(range(1, count + 1)) / 8, 500).tobytes())
    ffmpeg("-f", "f32le", "-ar", 44100, "-ch_layout", layout, "-i", "in.raw", "in." + container)
    assert not report("convert", "in." + container, "-o", "out.wav")["warnings"]
    assert layout_of("out.wav") == layout
    assert list(read_wav("out.wav")[1][0]) == [number / 8 for number in range(1, count + 1)]


@pytest.mark.parametrize("name", ["out.raw", "out.dsd", "out.txt"])
@pytest.mark.parametrize("layout, is_usual", [("quad", True), ("4.0", False)])
def test_a_file_with_no_header_is_taken_to_have_the_usual_speakers(name, layout, is_usual):
    ffmpeg("-f", "lavfi", "-i", f"anullsrc=cl={layout}", "-t", 0.01, "in.wav")
    warnings = report("convert", "in.wav", "-o", name)["warnings"]
    assert ["cannot name the speakers FL FR C BC" in warning for warning in warnings] == [True] * (not is_usual)


@pytest.mark.parametrize("mask", [0, 0x3])
@pytest.mark.parametrize("kind", ["wav", "flac", "wv", "dff", "dsf", "aiff", "ogg"])
def test_channels_that_are_no_speakers_stay_so_or_are_warned_of(kind, mask):
    run("convert", write_wav("plain.wav", music(3000, 4)), "-o", "in.wav")
    data = bytearray(Path("in.wav").read_bytes())
    struct.pack_into("<I", data, 40, mask)
    Path("in.wav").write_bytes(data)
    warnings = report("convert", "in.wav", "-o", "out." + kind)["warnings"]
    assert bool(warnings) == (report("info", "out." + kind)["speakers"] != ("FL FR" if mask else "unassigned"))
    assert kind not in ["wav", "flac"] or not warnings


@pytest.mark.parametrize("channels", [1, 3, 6])
def test_24_bit_paf_keeps_its_channels_and_its_last_block(channels):
    sound = music(4100, channels)
    run("convert", write_wav("in.wav", sound), "-o", "out.paf", "--bits", 24)
    # Each channel has ten samples in 32 bytes, whose words of four bytes are big-endian.
    words = np.frombuffer(Path("out.paf").read_bytes(), np.uint8, offset=2048).reshape(-1, channels, 8, 4)
    stored = words[..., ::-1].reshape(-1, channels, 32)[..., :30].reshape(-1, channels, 10, 3)[..., 1:]
    assert stored.transpose(0, 2, 1, 3).tobytes() == sound.tobytes()
    assert run("compare", "in.wav", "out.paf", "--block-size", 4096).stderr == ""


def test_float_aiff_of_a_few_samples_gets_no_junk():
    assert "cannot hold" in refused("convert", write_wav("in.wav", np.float32([0.1, 0.2])), "-o", "out.aiff")


@pytest.mark.parametrize("bits", [8, 24])
@pytest.mark.parametrize("tags", [[], ["--tag", "TITLE=Odd"]])
def test_the_padding_of_an_odd_aiff_is_no_sound(bits, tags):
    samples = music(101, 1) // 256 * 256
    source = write_wav("in.wav", samples)
    assert not report("convert", source, "-o", "out.aiff", "--bits", bits, "--no-dither", *tags)["notes"]
    assert ffmpeg("-xerror", "-i", "out.aiff", "-f", "s16le", "-") == samples.tobytes()
    assert report("info", "out.aiff")["samples"] == 101
