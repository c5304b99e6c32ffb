"""What becomes of depth, tags and covers on the way to an output."""
from pathlib import Path

import numpy as np
from support import report, run, write_wav


def test_f64_becomes_f32_where_that_is_the_most_a_format_holds():
    samples = np.array([1.5, -2.25, 2.0 ** -40, 0.1])  # 24 bits would clip two of these, and lose one
    write_wav("in.wav", samples)
    made = report("convert", "in.wav", "-o", "out.wv")
    assert (made["bits"], made["clipped"]) == ("f32", 0)
    run("convert", "out.wv", "-o", "back.raw")
    assert Path("back.raw").read_bytes() == samples.astype("<f4").tobytes()
