"""Containers, read back by other tools."""
import io
import struct
import subprocess
from pathlib import Path

import mutagen
import mutagen.flac
import mutagen.id3
import numpy as np
import pytest
from dst_encoder import dst_file
from PIL import Image
from support import (
    DSD64,
    PROGRAM,
    Spectrum,
    ffmpeg,
    interleaved,
    music,
    random_bits,
    read_dsf,
    read_wav,
    refused,
    report,
    run,
    tone,
    tool,
    write_dsf,
    write_wav,
)

TITLE = "Nuit 夜 𝄞"


def cover():
    image = io.BytesIO()
    Image.effect_noise((20, 20), 50).save(image, "PNG")
    return image.getvalue()


@pytest.mark.parametrize("kind", ["dsf", "dff", "wv", "dop-wav", "dop-flac"])
@pytest.mark.parametrize("channels", [1, 2, 6])
def test_container_keeps_every_bit(kind, channels):
    bits = random_bits(channels, 70000)
    run("convert", write_dsf("in.dsf", bits), "-o", "there", "--format", kind)
    assert report("info", "there")["format"] == kind
    run("convert", "there", "-o", "back.dsf")
    assert Path("back.dsf").read_bytes() == Path("in.dsf").read_bytes()
    assert (
        run("convert", "-", "-o", "-", "--format", "dsf", input=Path("there").read_bytes()).stdout
        == Path("in.dsf").read_bytes()
    )


@pytest.mark.parametrize("name", ["a.dsf", "a.dff", "a.wv"])
def test_wavpack_and_ffmpeg_read_our_dsd(name):
    run("convert", write_wav("in.wav", np.stack([tone(), tone(3000)], 1)), "-o", "bits.dsf", "--tag", "TITLE=" + TITLE)
    run("convert", "bits.dsf", "-o", name)
    if name != "a.wv":
        tool("wavpack", "-q", name, "-o", "a.wv")
    assert tool("wvunpack", "-q", "--raw", "a.wv", "-o", "-") == interleaved(read_dsf("bits.dsf")[1])
    ffmpeg("-i", name, "-c:a", "pcm_f32le", "out.wav")
    assert Spectrum.of("out.wav").amplitude(1000) == pytest.approx(0.5, abs=0.002)


def test_last_unit_is_filled_with_the_idle_pattern():
    write_dsf("in.dsf", np.ones((1, 19), np.uint8))
    assert run("convert", "in.dsf", "-o", "-", "--format", "raw-dsd", "--layout", "u32be").stdout == b"\xff\xff\xe9\x69"
    assert run("convert", "in.dsf", "-o", "-", "--format", "dop-wav").stdout[44:] == b"\xff\xff\x05\x69\xe9\xfa"
    run("convert", "in.dsf", "-o", "out.dff")
    run("compare", "in.dsf", "out.dff")
    run("convert", "in.dsf", "-o", "out.dsf", "--whole-blocks")
    assert interleaved(read_dsf("out.dsf")[1]) == b"\xff\xff\xe9" + b"\x69" * 4093


@pytest.mark.parametrize("order", ["msb", "lsb"])
@pytest.mark.parametrize("layout, size", [("u8", 1), ("u16be", 2), ("u16le", 2), ("DSD_U32_BE", 4), ("u32le", 4)])
def test_alsa_layouts(layout, size, order):
    bits = random_bits(2, 640)
    words = np.packbits(bits, axis=1, bitorder="big" if order == "msb" else "little").reshape(2, -1, size)
    expected = words[:, :, :: -1 if layout.endswith("le") else 1].transpose(1, 0, 2).tobytes()
    run("convert", write_dsf("in.dsf", bits), "-o", "a.dsd", "--layout", layout, "--bit-order", order)
    assert Path("a.dsd").read_bytes() == expected
    run(
        "convert",
        "a.dsd",
        "-o",
        "b.dsf",
        "--in-layout",
        layout,
        "--in-bit-order",
        order,
        "--in-rate",
        "dsd64",
        "--in-channels",
        2,
    )
    assert (read_dsf("b.dsf")[1] == bits).all()


@pytest.mark.threaded
def test_dst():
    frames = [np.random.default_rng(seed).random((2, DSD64 // 75)) < 0.2 for seed in range(2)]
    data = dst_file(frames, repeats=2)
    Path("dst.dff").write_bytes(data)
    run("convert", "dst.dff", "-o", "out.dsf")
    assert (read_dsf("out.dsf")[1] == np.hstack(frames * 2)).all()
    assert ffmpeg("-i", "dst.dff", "-f", "f32le", "-")[400:] == ffmpeg("-i", "out.dsf", "-f", "f32le", "-")[400:]
    start = data.index(b"DSTF") + 12
    Path("dst.dff").write_bytes(data[:start] + b"\x01" + data[start + 1 :])
    assert "damaged DST" in run("convert", "dst.dff", "-o", "out.dsf").stderr
    assert interleaved(read_dsf("out.dsf")[1])[:9408] == b"\x69" * 9408


@pytest.mark.parametrize("kind", "wav rf64 flac wv aiff caf w64 wavex au avr ircam mat4 mat5 nist paf pvf voc".split())
def test_pcm_container_keeps_every_sample(kind):
    write_wav("in.wav", music(3001))
    run("convert", "in.wav", "-o", "there", "--format", kind)
    run("convert", "-", "-o", "back.wav", input=Path("there").read_bytes())
    assert Path("back.wav").read_bytes() == Path("in.wav").read_bytes()


@pytest.mark.parametrize("extension", ["wav", "flac", "wv", "aiff"])
@pytest.mark.parametrize("bits", ["8", "16", "24"])
def test_ffmpeg_reads_our_pcm(extension, bits):
    samples = music(2001) // 256 * 256
    run("convert", write_wav("in.wav", samples), "-o", "out." + extension, "--bits", bits)
    assert ffmpeg("-i", "out." + extension, "-f", "s16le", "-") == samples.tobytes()


@pytest.mark.parametrize("extension", ["ogg", "opus", "mp3"])
def test_lossy_formats_repeat(extension):
    write_wav("in.wav", tone(amplitude=0.5, rate=48000), 48000)
    run("convert", "in.wav", "-o", "a." + extension, "--tag", "TITLE=" + TITLE)
    run("convert", "in.wav", "-o", "b." + extension, "--tag", "TITLE=" + TITLE, "--block-size", 100)
    assert Path("a." + extension).read_bytes() == Path("b." + extension).read_bytes()
    run("convert", "a." + extension, "-o", "back.wav")
    assert Spectrum.of("back.wav").amplitude(1000) == pytest.approx(0.5, abs=0.03)
    assert report("info", "back.wav")["tags"]["TITLE"] == TITLE


@pytest.mark.parametrize("layout", ["3.0", "quad", "5.0", "5.1", "5.1(side)", "7.1"])
@pytest.mark.parametrize("extension", ["wav", "flac", "wv", "dsf", "dff"])
def test_speakers(layout, extension):
    count = {"3.0": 3, "quad": 4, "5.0": 5, "7.1": 8}.get(layout, 6)
    Path("in.raw").write_bytes(np.tile(np.float32(range(1, count + 1)) / 10, 2000).tobytes())
    ffmpeg("-f", "f32le", "-ar", 44100, "-ch_layout", layout, "-i", "in.raw", "-c:a", "pcm_s24le", "in.wav")
    if (count, extension) == (8, "dsf"):
        assert "at most 6" in refused("convert", "in.wav", "-o", "out.dsf")
        return
    message = run("convert", "in.wav", "-o", "out." + extension).stderr
    found = tool(
        "ffprobe", "-v", "error", "-show_entries", "stream=channel_layout", "-of", "csv=p=0", "out." + extension
    )
    if (count, extension) == (8, "dff"):
        assert "speakers" in message
    elif extension == "dff" and count < 5:
        # Of DSDIFF's channel names, ffmpeg knows only the sets of two, five and six.
        names = {3: b"MLFTMRGTC   ", 4: b"MLFTMRGTLS  RS  "}[count]
        assert b"CHNL" + struct.pack(">QH", 2 + 4 * count, count) + names in Path("out.dff").read_bytes()
    elif extension in ["dsf", "dff"]:
        assert found.decode().startswith(layout[:3])
    else:
        assert found.decode().strip() == layout
    run("convert", "out." + extension, "-o", "back.wav", "--bits", "f64", "--rate", 44100)
    assert read_wav("back.wav")[1][1000] == pytest.approx(np.arange(1, count + 1) / 10, abs=0.002)


def read_tags(path):
    file = mutagen.File(path)
    if isinstance(file.tags, mutagen.id3.ID3):
        return str(file["TIT2"]), list(file["TPE1"]), str(file["TRCK"]), file.tags.getall("APIC")[0].data
    if isinstance(file, mutagen.flac.FLAC):
        track = file["tracknumber"][0] + "/" + file["tracktotal"][0]
        return file["title"][0], file["artist"], track, file.pictures[0].data
    return (
        str(file["title"]),
        list(file["artist"]),
        str(file["track"]),
        file["cover art (front)"].value.split(b"\0", 1)[1],
    )


TAGGED = ["wav", "flac", "aiff", "wv", "dsf", "dff"]


@pytest.mark.parametrize("first", TAGGED)
def test_tags_cross_every_pair(first):
    image = cover()
    ffmpeg("-i", write_wav("in.wav", music(500)), "in.flac")
    source, picture = mutagen.File("in.flac"), mutagen.flac.Picture()
    picture.data, picture.mime, picture.type = image, "image/png", 3
    source.update(title=TITLE, artist=["Ночь", "B"], tracknumber="3", tracktotal="12", mood="calm")
    source.add_picture(picture)
    source.save()
    run("convert", "in.flac", "-o", "a." + first)
    for second in TAGGED:
        run("convert", "a." + first, "-o", "b." + second)
        assert read_tags("b." + second) == (TITLE, ["Ночь", "B"], "3/12", image)
        assert report("info", "b." + second)["tags"]["MOOD"] == "calm"
    run("convert", "-", "-o", "late.flac", input=Path("a." + first).read_bytes())
    assert read_tags("late.flac")[::3] == (TITLE, image)
    message = run("convert", "a." + first, "-o", "a.au").stderr
    assert "TITLE" in message and "cover" in message


def test_other_id3_frames_are_carried_or_named():
    file = mutagen.File(write_dsf("in.dsf", random_bits(2, 8000)))
    file.add_tags()
    file.tags.add(mutagen.id3.POPM(email="x", rating=200))
    file.save()
    run("convert", "in.dsf", "-o", "out.dff", "--tag", "title=Set")
    assert mutagen.File("out.dff")["POPM:x"].rating == 200 and mutagen.File("out.dff")["TIT2"] == "Set"
    assert "POPM" in run("convert", "in.dsf", "-o", "out.flac").stderr


def test_pipes_with_other_tools():
    samples = music(20000)
    write_wav("in.wav", samples)
    script = f"""ffmpeg -v error -i in.wav -fflags +bitexact -f wav - | {PROGRAM} convert - -o piped.dsf
                 {PROGRAM} convert in.wav -o - | flac -s - -o known.flac
                 sox in.wav -t raw - | sox -V1 -t raw -r 44100 -b 16 -c 2 -e signed - -t wav - |
                     {PROGRAM} convert - -o - --format flac | cat >unknown.flac"""
    assert subprocess.run(["bash", "-eo", "pipefail", "-c", script], capture_output=True, check=True).stderr == b""
    run("convert", "in.wav", "-o", "direct.dsf")
    assert Path("piped.dsf").read_bytes() == Path("direct.dsf").read_bytes()
    for name in ["known.flac", "unknown.flac"]:
        assert ffmpeg("-i", name, "-f", "s16le", "-") == samples.tobytes()
    raw = run(
        "convert",
        "-",
        "-o",
        "-",
        "--format",
        "raw",
        "--in-format",
        "raw",
        "--in-rate",
        "44.1k",
        "--in-channels",
        2,
        "--in-bits",
        16,
        input=samples.tobytes(),
    )
    assert raw.stdout == samples.tobytes()


@pytest.mark.parametrize("extension", ["wav", "flac", "aiff", "wv", "dsf", "dff"])
def test_truncated_file_keeps_what_is_there(extension):
    run("convert", write_wav("in.wav", music(60000)), "-o", "whole." + extension)
    data = Path("whole." + extension).read_bytes()
    Path("cut").write_bytes(data[: len(data) * 3 // 4])
    for result in [
        report("convert", "cut", "-o", "a.wv"),
        report("convert", "-", "-o", "a.wv", input=Path("cut").read_bytes()),
    ]:
        assert "truncated" in " ".join(result["warnings"]) and 0.5 < result["seconds"] < 1.1


def test_header_that_claims_terabytes():
    data = bytearray(Path(write_dsf("in.dsf", random_bits(2, 32768))).read_bytes())
    struct.pack_into("<Q", data, 64, 1 << 60)
    struct.pack_into("<Q", data, 84, 1 << 58)
    Path("in.dsf").write_bytes(data)
    assert report("convert", "in.dsf", "-o", "out.dff")["samples"] == 32768


@pytest.mark.parametrize(
    "output, flag",
    [
        ("a.dsf", "--bits=16"),
        ("a.dsf", "--no-dither"),
        ("a.dsf", "--cutoff=30k"),
        ("a.wav", "--quality=best"),
        ("a.wav", "--oversample=4"),
        ("a.wav", "--rate=dsd64"),
        ("a.wav", "--layout=u8"),
        ("a.dff", "--whole-blocks"),
        ("a.flac", "--bits=f32"),
        ("a.ogg", "--bits=16"),
        ("a.raw", "--tag=A=b"),
        ("a.wav", "--in-rate=8000"),
        ("a.wav", "--cue-encoding=utf-8"),
        ("a.wav", "--shard=1/2"),
        ("a.wav", "--order=4"),
    ],
)
def test_flag_without_effect_is_refused_by_name(output, flag):
    assert flag.split("=")[0] in refused("convert", write_wav("in.wav", music(100)), "-o", output, flag)
    assert not Path(output).exists()


def test_tag_past_the_limit_is_left_out():
    data = bytearray(Path(write_dsf("in.dsf", random_bits(2, 32768))).read_bytes())
    struct.pack_into("<Q", data, 20, len(data))
    Path("in.dsf").write_bytes(data + b"ID3\3\0\0\x7f\x7f\x7f\x7f")
    assert "limit of 64 MiB" in report("convert", "in.dsf", "-o", "out.dsf")["warnings"][0]
    assert (read_dsf("out.dsf")[1] == random_bits(2, 32768)).all()


def test_mp3_is_read_to_its_end():
    write_wav("in.wav", np.concatenate([music(9000, 1)[:, 0], np.zeros(90000, np.int16)]))
    ffmpeg("-i", "in.wav", "-q:a", 2, "-write_xing", 0, "no-length.mp3")
    ffmpeg("-i", "in.wav", "-id3v2_version", 0, "one.mp3")
    Path("two.mp3").write_bytes(Path("one.mp3").read_bytes() * 2)
    for name, least in [("no-length.mp3", 99000), ("two.mp3", 198000)]:
        assert least <= report("convert", name, "-o", "out.wav")["samples"] <= len(ffmpeg("-i", name, "-f", "u8", "-"))
    run("convert", "one.mp3", "-o", "out.wav", "--bits", "f32")
    assert read_wav("out.wav")[1] == pytest.approx(
        np.frombuffer(ffmpeg("-i", "one.mp3", "-f", "f32le", "-"), "<f4"), abs=1e-5
    )


def test_lossy_sound_is_never_lost_in_silence():
    for name in ["a.ogg", "a.mp3"]:
        run("convert", write_wav("in.wav", music(200000)), "-o", name)
        Path("cut").write_bytes(Path(name).read_bytes()[:30000])
        message = run("convert", "cut", "-o", "out.wav").stderr
        assert "truncated" in message and message.count("\n") == 1
    Path("chain.ogg").write_bytes(Path("a.ogg").read_bytes() * 2)
    assert "chain" in run("convert", "chain.ogg", "-o", "out.wav").stderr


@pytest.mark.parametrize(
    "order, places, mask", [("FL,FR,LFE", [0, 1, 2], 0xB), ("FC,FL,FR", [1, 2, 0], 0x7)], ids=["sorted", "unsorted"]
)
def test_speakers_of_wavpack(order, places, mask):
    samples = music(3000, 3)
    Path("in.raw").write_bytes(samples.tobytes())
    tool("wavpack", "-q", "-m", "--raw-pcm=44100,16,3", f"--channel-order={order}", "in.raw", "-o", "in.wv")
    assert not report("convert", "in.wv", "-o", "out.wav")["warnings"]
    data = Path("out.wav").read_bytes()
    assert samples[:, places].tobytes() in data and struct.unpack_from("<I", data, 40)[0] == mask
