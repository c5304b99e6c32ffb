"""What becomes of depth, tags and covers on the way to an output."""
from pathlib import Path

import mutagen
import numpy as np
import pytest
from support import music, report, run, write_wav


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
