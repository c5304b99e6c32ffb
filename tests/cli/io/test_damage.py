"""Every readable format, with every kind of fault: it gives the right sound, or says what is wrong."""
import io
import json
import struct
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import mutagen.apev2
import mutagen.id3
import numpy as np
import pytest
from dst_encoder import dst_file
from support import DSD64, PROGRAM, ffmpeg, music, random_bits, report, run, tool, write_dsf, write_wav

SAMPLES = 30000
OURS = "wav rf64 flac wv aiff caf w64 wavex au avr htk ircam mat4 mat5 mpc2k nist paf pvf sds svx voc wve xi".split()
LOSSY = ["ogg", "opus", "mp3"]
BITS = ["dsf", "dff", "wv-dsd", "dop-wav", "dop-flac", "dst"]
FOREIGN = ["ogg-flac", "mp3-wav", "rifx", "adpcm"]
FORMATS = OURS + LOSSY + BITS + FOREIGN
# These headers state no length, so a cut between two samples cannot be told from a shorter sound.
NO_LENGTH = ["ircam", "paf", "pvf", "xi"]


def make(kind, path):
    rate = {"wve": 8000, "xi": 44100, "htk": 16000}.get(kind, 48000)
    source = path.with_name("source.wav")
    write_wav(source, music(SAMPLES, 1 if kind in ["htk", "sds", "svx", "wve", "xi"] else 2), rate)
    if kind == "dst":
        path.write_bytes(dst_file([np.random.default_rng(1).random((2, DSD64 // 75)) < 0.2], repeats=6))
    elif kind in BITS:
        bits = write_dsf(path.with_name("source.dsf"), random_bits(2, 16 * SAMPLES))
        run("convert", bits, "-o", path, "--format", kind.removesuffix("-dsd"))
    elif kind == "ogg-flac":
        tool("flac", "--ogg", "-b", 512, source, "-o", path)
    elif kind == "rifx":
        tool("sox", source, "-B", "-t", "wav", path)
    elif kind in FOREIGN:
        ffmpeg("-i", source, "-c:a", "libmp3lame" if kind == "mp3-wav" else "adpcm_ms", "-bitexact", "-f", "wav", path)
    else:
        run("convert", source, "-o", path, "--format", kind)


@cache
def healthy(kind):
    with tempfile.TemporaryDirectory() as folder:
        make(kind, Path(folder, "file"))
        return Path(folder, "file").read_bytes()


class Result:
    """What becomes of some bytes: the sound as raw data, and the messages."""

    def __init__(self, kind, data, *flags, is_piped=False):
        Path("in").write_bytes(data)
        output = ["--format", "raw-dsd"] if kind in BITS else ["--format", "raw", "--bits", "f64"]
        done = subprocess.run(
            [PROGRAM, "convert", "-" if is_piped else "in", "-o", "-", "--json", *output, *map(str, flags)],
            input=data if is_piped else b"",
            capture_output=True,
        )
        assert done.returncode in [0, 2], done.stderr
        self.sound, self.is_refused = done.stdout, done.returncode == 2
        last = done.stderr.decode().splitlines()[-1]
        told = {"warnings": [last], "notes": []} if self.is_refused else json.loads(last)
        self.warnings, self.notes = " ".join(told["warnings"]), " ".join(told["notes"])


@cache
def sound_of(kind):
    return Result(kind, healthy(kind)).sound


def id3_tag():
    tag, file = mutagen.id3.ID3(), io.BytesIO()
    tag.add(mutagen.id3.TIT2(text="Dawn"))
    tag.save(file)
    return file.getvalue()


@pytest.mark.parametrize("kind", FORMATS)
def test_healthy_file_gets_no_warning(kind):
    for is_piped in [False, True]:
        result = Result(kind, healthy(kind), is_piped=is_piped)
        assert not result.warnings and result.sound == sound_of(kind)
    assert len(sound_of(kind)) >= (50000 if kind in BITS else 8 * SAMPLES)


@pytest.mark.parametrize("kind", FORMATS)
def test_cut(kind):
    data = healthy(kind)
    for size, is_piped in [(30, False), (len(data) // 3, False), (len(data) * 3 // 4, True), (len(data) - 9, False)]:
        result = Result(kind, data[:size], is_piped=is_piped)
        assert result.warnings or kind in NO_LENGTH or result.sound == sound_of(kind), size
        # A codec of blocks may garble the block that was cut.
        kept = result.sound[: -40000 if kind in ["adpcm", "sds"] else None]
        assert sound_of(kind).startswith(kept), size
        assert size < len(data) // 2 or kind in ["htk", "opus", "ogg", "wv", "wv-dsd", "voc"] or len(result.sound) > 0


def halve(data, at, code):
    struct.pack_into(code, data, at, struct.unpack_from(code, data, at)[0] // 96 * 48)


def shrink_header(kind, data):
    """Makes each count of the sound's size about half of the truth."""
    after = {mark: data.find(mark) + len(mark) for mark in [b"data", b"SSND", b"COMM", b"BODY", b"ds64", b"FRTE"]}
    places = {
        **dict.fromkeys(["wav", "wavex", "dop-wav", "mp3-wav", "adpcm"], [(4, "<I"), (after[b"data"], "<I")]),
        **dict.fromkeys(["flac", "dop-flac"], [(22, ">I")]),
        "rifx": [(4, ">I"), (after[b"data"], ">I")],
        "rf64": [(after[b"ds64"] + at, "<Q") for at in [4, 12, 20]],
        "aiff": [(4, ">I"), (after[b"SSND"], ">I"), (after[b"COMM"] + 6, ">I")],
        "svx": [(4, ">I"), (after[b"BODY"], ">I")],
        "caf": [(after[b"data"], ">Q")],
        "w64": [(16, "<Q"), (after[b"data"] + 12, "<Q")],
        "au": [(8, ">I")],
        "avr": [(26, ">I")],
        "mpc2k": [(30, "<I")],
        "wve": [(18, ">I")],
        "dsf": [(12, "<Q"), (64, "<Q")],
        "dff": [(4, ">Q"), (122, ">Q")],
        "dst": [(4, ">Q"), (after[b"FRTE"] - 12, ">Q")],
        "htk": [(0, ">I")],
        "mat4": [(47, "<I")],
        "voc": [(27, "<H")],
        "wv": [(12, "<I")],
        "wv-dsd": [(12, "<I")],
        "mp3": [(data.find(b"Xing") + 8, ">I")],
    }[kind]
    for at, code in places:
        halve(data, at, code)
    if kind == "dsf":
        struct.pack_into("<Q", data, 84, 12 + 8 * 8192)
    if kind == "dst":
        struct.pack_into(">I", data, after[b"FRTE"] + 8, 3)
    return bytes(data)


@pytest.mark.parametrize("is_piped", [False, True])
@pytest.mark.parametrize(
    "kind",
    "wav wavex dop-wav mp3-wav adpcm flac dop-flac rifx rf64 aiff svx caf w64 au avr mpc2k wve dsf dff dst".split(),
)
def test_header_too_small_gives_the_whole_sound(kind, is_piped):
    result = Result(kind, shrink_header(kind, bytearray(healthy(kind))), is_piped=is_piped)
    assert result.sound == sound_of(kind) and "declares" in result.warnings


@pytest.mark.parametrize("kind", ["htk", "mat4", "voc", "wv", "wv-dsd", "mp3"])
def test_header_too_small_is_at_least_told(kind):
    assert Result(kind, shrink_header(kind, bytearray(healthy(kind)))).warnings


def test_tags_after_a_sound_whose_size_is_wrong_are_not_played():
    samples = music(SAMPLES)
    run("convert", write_wav("in.wav", samples), "-o", "tagged.wav", "--tag", "TITLE=Dawn")
    for size in [0, 4000]:
        data = bytearray(Path("tagged.wav").read_bytes())
        struct.pack_into("<I", data, 40, size)
        Path("bad.wav").write_bytes(data)
        assert run("convert", "bad.wav", "-o", "-", "--format", "raw").stdout == samples.tobytes()
        assert report("info", "bad.wav")["tags"]["TITLE"] == "Dawn"


@pytest.mark.parametrize("kind", FORMATS)
def test_tags_around_the_file(kind):
    ape, file = mutagen.apev2.APEv2(), io.BytesIO()
    ape["Mood"] = "calm"
    ape.save(file)
    id3v1 = b"TAG" + b"Dawn".ljust(30, b"\0") + b"Band".ljust(94, b"\0") + b"\xff"
    for is_piped in [False, True]:
        result = Result(kind, id3_tag() + healthy(kind) + file.getvalue() + id3v1, is_piped=is_piped)
        assert not result.warnings and result.sound == sound_of(kind)
        assert all(name in result.notes for name in ["TITLE", "MOOD", "ARTIST"])


@pytest.mark.parametrize("kind", FORMATS)
def test_junk_after_the_file(kind):
    result = Result(kind, healthy(kind) + np.random.default_rng(0).bytes(3001))
    assert result.warnings or kind in NO_LENGTH
    assert result.is_refused or result.sound.startswith(sound_of(kind))


def with_unknown_chunk(kind, data, is_first):
    body = b"odd"
    if kind in ["flac", "dop-flac"]:
        return data[:42] + b"\x02\0\0\x07zzzz" + body + data[42:]
    start, chunk = {
        "w64": (80, b"zzzz" + bytes(range(1, 13)) + struct.pack("<Q", 27) + body + bytes(5)),
        "caf": (52, b"zzzz" + struct.pack(">Q", 3) + body),
        **dict.fromkeys(["dff", "dst"], (32, b"zzzz" + struct.pack(">Q", 3) + body + b"\0")),
        **dict.fromkeys(["aiff", "svx", "rifx"], (12, b"zzzz" + struct.pack(">I", 3) + body + b"\0")),
        "rf64": (48, b"zzzz" + struct.pack("<I", 3) + body + b"\0"),
    }.get(kind, (12, b"zzzz" + struct.pack("<I", 3) + body + b"\0"))
    if kind == "svx":
        # libsndfile refuses an 8SVX file with a chunk of odd size.
        start, chunk = data.index(b"BODY"), b"zzzz\0\0\0\4even"
    return data[:start] + chunk + data[start:] if is_first else data + chunk


@pytest.mark.parametrize("is_first", [False, True])
@pytest.mark.parametrize(
    "kind", "wav rf64 wavex rifx adpcm mp3-wav dop-wav w64 aiff svx caf dff dst flac dop-flac".split()
)
def test_unknown_chunk_is_named(kind, is_first):
    for is_piped in [False, True]:
        result = Result(kind, with_unknown_chunk(kind, healthy(kind), is_first), is_piped=is_piped)
        assert not result.warnings and result.sound == sound_of(kind) and "zzzz" in result.notes


@pytest.mark.parametrize("kind", "wav rf64 wavex flac wv aiff caf".split())
@pytest.mark.parametrize("value", [None, 0, -1, -0x0500, 0x414141, 0x494433])
def test_quiet_and_constant_samples_with_tags(kind, value):
    """Their bytes look like MPEG frames, chunk ids and ID3 marks."""
    samples = np.random.default_rng(1).integers(-2000, 2000, 9000) if value is None else np.full(9000, value)
    write_wav("in.wav", (samples << 8).astype(np.int32))
    assert not run("convert", "in.wav", "-o", "there", "--format", kind, "--bits", 24, "--tag", "TITLE=Dawn").stderr
    assert ffmpeg("-i", "there", "-f", "s32le", "-") == (samples << 8).astype("<i4").tobytes()
    assert not run("convert", "there", "-o", "back.flac").stderr
    assert mutagen.File("back.flac")["TITLE"] == ["Dawn"]
    assert ffmpeg("-i", "back.flac", "-f", "s32le", "-") == (samples << 8).astype("<i4").tobytes()


@pytest.mark.parametrize("kind", ["flac", "dop-flac", "ogg-flac", "wv", "wv-dsd", "ogg", "opus", "sds"])
def test_flipped_bit_fails_a_checksum(kind):
    data = bytearray(healthy(kind))
    data[len(data) * 2 // 3] ^= 4
    assert Result(kind, bytes(data)).warnings


def test_wrong_md5_of_flac_is_told_also_inside_an_album():
    data = bytearray(healthy("flac"))
    data[30] ^= 1
    assert "checksum" in Result("flac", bytes(data)).warnings
    Path("good").write_bytes(healthy("flac"))
    assert "checksum" in run("convert", "in", "good", "--join", "-o", "out.wav").stderr


@pytest.mark.parametrize("source", ["8.wav", "24.wav", "f32.wav", "16.caf", "1.dsf", "1.dff"])
def test_md5_of_wavpack(source):
    depth = source.split(".")[0]
    run("convert", write_wav("in.wav", music(3000)), "-o", source, *([] if depth == "1" else ["--bits", depth]))
    tool("wavpack", "-q", "-m", source, "-o", "a.wv")
    assert not report("convert", "a.wv", "-o", "b.wv")["warnings"]
    data = bytearray(Path("a.wv").read_bytes())
    block = data.rindex(b"wvpk")
    data[data.index(b"\x26\x08" if source.endswith("wav") else b"\x29\x08", block + 32) + 2] ^= 1
    checksum = 0xFFFFFFFF
    for word in np.frombuffer(data[block:-6], "<u2"):
        checksum = (3 * checksum + int(word)) & 0xFFFFFFFF
    for mended in [data, data[:-4] + struct.pack("<I", checksum)]:
        Path("bad.wv").write_bytes(mended)
        assert "checksum" in run("convert", "bad.wv", "-o", "b.wv").stderr


@pytest.mark.parametrize("kind", ["flac", "wv", "mp3", "ogg", "opus"])
def test_rate_that_changes_on_the_way(kind):
    for rate in [48000, 24000]:
        run("convert", write_wav("in.wav", music(rate), rate), "-o", f"{rate}.{kind}")
    result = Result(kind, Path(f"48000.{kind}").read_bytes() + Path(f"24000.{kind}").read_bytes())
    assert "change" in result.warnings or "chain" in result.warnings


@pytest.mark.parametrize("filler", [bytes(2000), np.random.default_rng(3).bytes(2000)])
@pytest.mark.parametrize("kind", ["flac", "mp3", "mp3-wav", "ogg", "opus", "wv", "ogg-flac", "dst"])
def test_hole_in_the_middle(kind, filler):
    data = healthy(kind)
    assert Result(kind, data[: len(data) // 2] + filler + data[len(data) // 2 + len(filler) :]).warnings


@pytest.mark.parametrize("filler", [bytes(512), b"\xff" * 512], ids=["zeros", "ones"])
@pytest.mark.parametrize("channels", [1, 2, 6])
@pytest.mark.parametrize("kind", ["dsf", "dff"])
def test_blank_sector_in_plain_dsd(kind, channels, filler):
    run("convert", write_dsf("source.dsf", random_bits(channels, 1 << 19)), "-o", "whole", "--format", kind)
    data = Path("whole").read_bytes()
    middle = len(data) // 1024 * 512 + 512
    assert "at 0.09 s its bits stick" in Result(kind, data[:middle] + filler + data[middle + 512 :]).warnings


@pytest.mark.parametrize("runs", [[1000] * 40, [100, 300, 10000, 5000]])
def test_bits_that_are_slow_by_design_are_no_damage(runs):
    parts = [np.zeros((1, length), np.uint8) if i % 2 else random_bits(1, length) for i, length in enumerate(runs)]
    assert not Result("dsf", Path(write_dsf("made.dsf", np.hstack(parts))).read_bytes()).warnings


@pytest.mark.parametrize("kind", FORMATS)
def test_start_gives_that_part_of_the_whole(kind):
    Path("in").write_bytes(healthy(kind))
    about = report("info", "in")
    start = about["samples"] * 4 // 5 // 8 * 8
    skipped = about["channels"] * (start // 8 if kind in BITS else start * 8)
    result = Result(kind, healthy(kind), "--start", start / about["rate"])
    assert not result.warnings and result.sound == sound_of(kind)[skipped:]


@pytest.mark.heavy
@pytest.mark.parametrize("kind", "wav aiff caf w64 au flac wv dsf dff dop-wav".split())
def test_start_reads_little_of_what_comes_before(kind):
    def bytes_read():  # it counts the children that have ended
        return int(Path("/proc/self/io").read_text().split()[1])

    noise = np.random.default_rng(0).integers(-9000, 9000, (1 << 21, 2), np.int16)
    source = write_dsf("in.dsf", random_bits(2, 1 << 25)) if kind in BITS else write_wav("in.wav", noise)
    seconds = report("convert", source, "-o", "long", "--format", kind)["seconds"]
    before = bytes_read()
    run("convert", "long", "-o", "end", "--format", kind, "--start", seconds - 0.2)
    assert bytes_read() - before < Path("long").stat().st_size / 4
    last = run("convert", "end", "-o", "-", "--format", "raw-dsd" if kind in BITS else "raw").stdout[-9000:]
    assert run("convert", source, "-o", "-", "--format", "raw-dsd" if kind in BITS else "raw").stdout.endswith(last)


@pytest.mark.parametrize("silence", [100, 50000, 400000])
def test_dop_after_pcm_silence(silence):
    data = healthy("dop-wav")
    late = data[:40] + struct.pack("<I", len(data) - 44 + 6 * silence) + bytes(6 * silence) + data[44:]
    Path("in.wav").write_bytes(late)
    if silence > 100000:
        assert "DoP" in " ".join(report("convert", "in.wav", "-o", "out.wv")["warnings"])
    else:
        result = Result("dop-wav", late)
        assert not result.warnings and result.sound == b"\x69" * 4 * silence + sound_of("dop-wav")


def test_dop_saved_as_floats():
    Path("dop.wav").write_bytes(healthy("dop-wav"))
    ffmpeg("-i", "dop.wav", "-c:a", "pcm_f32le", "floats.wav")
    result = Result("dop-wav", Path("floats.wav").read_bytes())
    assert not result.warnings and result.sound == sound_of("dop-wav")


def test_short_sound_fills_the_header_that_went_down_a_pipe():
    data = bytearray(healthy("wv"))
    data[len(data) // 4] ^= 4
    Path("in.wv").write_bytes(data)
    piped = run("convert", "in.wv", "-o", "-", "--tag", "TITLE=Dawn").stdout
    size = struct.unpack_from("<I", piped, 40)[0]
    assert size == 4 * SAMPLES and piped[44 + size :].startswith(b"LIST")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize(
    "text",
    ["0.5 0.25\n0 -1\n", "0.5,0.25\r0,-1", "\r\n0,5;0,25\r\n0;-1\r\n\r\n", "0,5\t0,25\n0\t-1", "0.5, 0.25\n0, -1"],
)
def test_text_however_it_was_saved(encoding, text):
    Path("in.txt").write_bytes(text.encode(encoding))
    result = run("convert", "in.txt", "--in-rate", 8000, "-o", "-", "--format", "txt")
    assert (result.stdout, result.stderr) == (b"0.5 0.25\n0 -1\n", "")


def test_one_column_with_decimal_commas():
    Path("in.txt").write_text("0,5\n-0,25\n")
    command = ["convert", "in.txt", "--in-rate", 8000, "-o", "-", "--format", "txt"]
    assert "decimal commas" in run(*command).stderr
    assert run(*command, "--in-channels", 1).stdout == b"0.5\n-0.25\n"


def test_start_in_a_flac_that_was_cut_without_decoding():
    run("convert", write_wav("in.wav", music(300000)), "-o", "whole.flac")
    ffmpeg("-ss", 1.3, "-i", "whole.flac", "-c", "copy", "cut.flac")
    rest = run("convert", "cut.flac", "--start", 3, "-o", "-", "--format", "raw").stdout
    assert rest == run("convert", "cut.flac", "-o", "-", "--format", "raw").stdout[4 * 3 * 44100 :] != b""


def test_missing_flac_frames_with_no_md5():
    Path("in.flac").write_bytes(healthy("flac"))
    lines = tool("flac", "-sac", "in.flac").decode().splitlines()
    starts = [int(line.split("offset=")[1].split()[0]) for line in lines if line.startswith("frame=")]
    data = healthy("flac")
    assert "damaged" in Result("flac", data[:26] + bytes(16) + data[42 : starts[2]] + data[starts[4] :]).warnings


@pytest.mark.parametrize("kind", ["wav", "rf64", "aiff", "w64", "caf", "dff"])
def test_two_files_end_to_end(kind):
    result = Result(kind, healthy(kind) * 2)
    assert "chain" in result.warnings and result.sound == sound_of(kind)


@pytest.mark.parametrize("is_piped", [False, True])
@pytest.mark.parametrize("title", ["Dawn", "Dawn" * 9000], ids=["short", "long"])
@pytest.mark.parametrize("size", [0xFFFFFFFF, 0x7FFF0000])
def test_tags_after_a_streamed_sound_are_not_played(size, title, is_piped):
    Path("in.wav").write_bytes(healthy("wav"))
    data = bytearray(run("convert", "in.wav", "-o", "-", "--tag", "TITLE=" + title).stdout)
    for at in [4, 40]:
        struct.pack_into("<I", data, at, size)
    result = Result("wav", bytes(data) + b"TAG" + bytes(125), is_piped=is_piped)
    assert not result.warnings and result.sound == sound_of("wav") and "TITLE" in result.notes


@pytest.mark.parametrize(
    "command",
    [f"ffmpeg -v error -i in.wav -f {kind} - | cat" for kind in ["w64", "wv", "aiff", "au", "flac", "caf", "wav"]]
    + [f"sox -V0 --ignore-length in.wav -t {kind} - | cat" for kind in ["aiff", "au", "wav"]]
    + [
        "sox in.wav a.voc && cat a.voc",
        "flac -sc in.wav; head -c 999 /dev/zero",
        "wavpack -q in.wav -o -; head -c 99 /dev/zero",
    ],
)
def test_healthy_files_of_other_writers(command):
    Path("in.wav").write_bytes(healthy("wav"))
    result = Result("wav", tool("bash", "-c", command))
    assert not result.warnings and result.sound == sound_of("wav")


@pytest.mark.parametrize("container", ["w64", "wav"])
@pytest.mark.parametrize("code", "u8 s16le s24le s32le f32le f64le alaw mulaw".split())
def test_every_code_in_an_extensible_header(container, code):
    ffmpeg("-i", write_wav("source.wav", music(3000), 96000), "-c:a", "pcm_" + code, "in." + container)
    assert not report("convert", "in." + container, "-o", "out.raw", "--bits", "f64")["warnings"]
    assert Path("out.raw").read_bytes() == ffmpeg("-i", "in." + container, "-f", "f64le", "-")


def test_what_libsndfile_would_misread_is_refused():
    Path("in.wav").write_bytes(healthy("wav"))
    tool("sox", "in.wav", "stereo.8svx")
    ffmpeg("-i", "in.wav", "blocks.voc")
    for name in ["stereo.8svx", "blocks.voc"]:
        assert "misreads" in Result("wav", Path(name).read_bytes()).warnings


def test_cut_rf64_of_a_law():
    ffmpeg("-i", write_wav("in.wav", music(SAMPLES)), "-rf64", "always", "-c:a", "pcm_alaw", "a.wav")
    assert not Result("wav", Path("a.wav").read_bytes()).warnings
    assert "truncated" in Result("wav", Path("a.wav").read_bytes()[:30000]).warnings


@pytest.mark.parametrize("bits", [8, 16, 24])
@pytest.mark.parametrize("samples", [7, 4459])
def test_sample_dump_keeps_its_last_packet(samples, bits):
    sound = music(samples, 1) // 256 * 256
    run("convert", write_wav("in.wav", sound, 8000), "-o", "a.sds", "--bits", bits)
    result = run("convert", "a.sds", "-o", "-", "--format", "raw", "--bits", 16)
    assert (result.stdout, result.stderr) == (sound.tobytes(), "")


def test_padding_after_a_leading_tag():
    assert Result("flac", id3_tag() + bytes(300) + healthy("flac")).sound == sound_of("flac")


def hybrid(name, samples):
    tool("wavpack", "-q", "-b3", "-c", "-m", write_wav("in.wav", samples), "-o", name + ".wv")
    return name + ".wv"


def test_hybrid_wavpack_is_whole_with_its_correction_file():
    samples = music(200000)
    hybrid("a", samples)
    Path("a.wvc").rename("A.WVC")
    for start in [0, 3]:
        result = run("convert", "a.wv", "-o", "-", "--format", "raw", *(["--start", start] if start else []))
        assert (result.stdout, result.stderr) == (samples[start * 44100 :].tobytes(), "")
    Path("A.WVC").unlink()
    result = run("convert", "a.wv", "-o", "-", "--format", "raw")
    assert result.stdout == tool("wvunpack", "-q", "--raw", "a.wv", "-o", "-") != samples.tobytes()
    assert ".wvc" in result.stderr


def test_wrong_correction_file_is_told():
    for name, count, seed in [("a", SAMPLES, 0), ("as-long", SAMPLES, 1), ("shorter", 9000, 0)]:
        hybrid(name, music(count, seed=seed))
    good = Path("a.wvc").read_bytes()
    flipped = bytearray(good)
    flipped[len(good) // 2] ^= 4
    others = [Path(name).read_bytes() for name in ["as-long.wvc", "shorter.wvc"]]
    for bad in [b"", good[: len(good) // 2], good[:-9], flipped, *others]:
        Path("a.wvc").write_bytes(bad)
        done = subprocess.run([PROGRAM, "convert", "a.wv", "-o", "-"], capture_output=True)
        assert done.returncode in [0, 2] and b"a.wvc" in done.stderr


def test_correction_file_in_a_folder_is_no_sound_of_its_own():
    Path("album").mkdir()
    samples = music(SAMPLES)
    hybrid("album/a", samples)
    run("convert", "album", "-o", "out", "--format", "raw")
    assert [path.read_bytes() for path in Path("out").glob("*.raw")] == [samples.tobytes()]


@pytest.mark.parametrize("field", [16, 20])
@pytest.mark.parametrize("kind", ["wv", "wv-dsd"])
def test_wrong_place_or_count_in_a_wavpack_block_is_told_for_an_excerpt(kind, field):
    source = write_dsf("in.dsf", random_bits(2, DSD64)) if kind in BITS else write_wav("in.wav", music(8 * 44100))
    seconds = report("convert", source, "-o", "whole.wv")["seconds"]
    data = bytearray(Path("whole.wv").read_bytes())
    data[data.index(b"wvpk", 4) + field] ^= 1
    assert "damaged" in Result(kind, bytes(data), "--start", seconds / 2, "--duration", 0.1).warnings


@pytest.mark.parametrize("is_piped", [False, True])
def test_dsf_cut_just_before_its_tag(is_piped):
    run("convert", write_dsf("in.dsf", random_bits(2, 5000)), "-o", "tagged.dsf", "--tag", "TITLE=Dawn")
    data = Path("tagged.dsf").read_bytes()
    assert "truncated" in Result("dsf", data[: data.rindex(b"ID3")], is_piped=is_piped).warnings


@pytest.mark.parametrize("is_piped", [False, True])
def test_dsf_whose_data_size_alone_is_too_small(is_piped):
    data = healthy("dsf")
    wrong = data[:84] + struct.pack("<Q", 12 + 8192) + data[92:]
    assert Result("dsf", wrong, is_piped=is_piped).sound == sound_of("dsf")


@pytest.mark.parametrize("is_piped", [False, True])
@pytest.mark.parametrize("filler", [bytes(512), b"\x7f" * 512, b"DSTF\1"], ids=["zeros", "junk", "size"])
def test_dst_goes_on_after_a_damaged_frame_head(filler, is_piped):
    data = healthy("dst")
    second = data.index(b"DSTF", data.index(b"DSTF") + 4)
    result = Result("dst", data[:second] + filler + data[second + len(filler) :], is_piped=is_piped)
    assert "damaged DST frames" in result.warnings and result.sound == sound_of("dst")[9408:]
