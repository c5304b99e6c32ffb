"""What becomes of depth, tags and covers on the way to an output."""
import os
from pathlib import Path

import mutagen
import numpy as np
import pytest
from PIL import Image
from support import music, refused, report, run, write_wav


def test_f64_becomes_f32_where_that_is_the_most_a_format_holds():
    samples = np.array([1.5, -2.25, 2.0 ** -40, 0.1])  # 24 bits would clip two of these, and lose one
    write_wav("in.wav", samples)
    made = report("convert", "in.wav", "-o", "out.wv")
    assert (made["bits"], made["clipped"]) == ("f32", 0)
    run("convert", "out.wv", "-o", "back.raw")
    assert Path("back.raw").read_bytes() == samples.astype("<f4").tobytes()


@pytest.mark.parametrize("source_bits, output, is_kept", [
    ("24", "out.flac", True),
    ("24", "out.wv --bits f32", True),
    ("24", "out.flac --bits 16", False),
    ("32", "out.wv --bits f32", False),
    ("f32", "out.flac", False),
    ("16", "out.ogg", False),
])
def test_checksums_of_the_samples_go_when_precision_is_lost(source_bits, output, is_kept):
    write_wav("in.wav", music(3000))
    run("convert", "in.wav", "-o", "in.wv", "--bits", source_bits, "--tag", "ACCURATERIPCRC=1234", "--tag", "TITLE=a")
    run("convert", "in.wv", "-o", *output.split())
    tags = mutagen.File(output.split()[0]).tags
    assert "TITLE" in tags
    assert ("ACCURATERIPCRC" in tags) == is_kept


def run_with_piped_cover(command, shade):
    """As the shell does for --cover <(cat cover.png). Returns the picture."""
    Image.new("L", (2, 2), shade).save("cover.png", compress_level=0)
    picture = Path("cover.png").read_bytes()
    reading, writing = os.pipe()
    os.write(writing, picture)
    os.close(writing)
    run(*command.split(), "--cover", f"/dev/fd/{reading}", pass_fds=[reading])
    os.close(reading)
    return picture


@pytest.mark.parametrize("command, count", [
    ("convert in/a.wav -o out/a.flac", 1),
    ("convert in -o out --format flac", 2),
    ("render tone --duration 0.01 -o out/a.flac", 1),
    ("batch tone --duration 0.01 --seeds 1..2 -o out --format flac", 2),
])
def test_cover_from_a_pipe_reaches_every_output(command, count):
    for name in "ab":
        write_wav(f"in/{name}.wav", music(3000))
    Path("out").mkdir()
    for shade in [0, 255]:  # the second run must not take its outputs to be up to date
        picture = run_with_piped_cover(command, shade)
        assert [mutagen.File(path).pictures[0].data for path in Path("out").glob("*.flac")] == [picture] * count


@pytest.mark.parametrize("command, flag", [
    ("convert in.wav -o out.wav", "--bits"),
    ("convert in.wav -o out.dsf", "--quality"),
    ("convert in.wav -o out.dsd", "--layout"),
    ("convert in.wav -o out.dsd", "--bit-order"),
    ("convert in.wav -o out.wav", "--in-bits"),
    ("info in.wav", "--in-layout"),
    ("compare in.wav in.wav", "--in-bit-order"),
    ("analyze in.wav --spectrogram out.png", "--scale"),
    ("batch tone -o out --spectrogram", "--scale"),
])
def test_bad_choice_is_refused_under_its_flag(command, flag):
    write_wav("in.wav", music(3000))
    message = refused(*command.split(), flag, "nonsense")
    assert message.startswith(f"bitrender: {flag}") and "nonsense" in message and "choose" in message
    assert os.listdir() == ["in.wav"]
