import json
import os

import pytest
from support import report, run, tool

METER = os.environ["SHARED"] + "/dsdmeter"


def meter(*words):
    # Debian's Python has the numpy that the meter needs.
    return tool(METER, *words, env={**os.environ, "PATH": "/usr/bin:" + os.environ["PATH"]})


@pytest.mark.parametrize("rate", [44100, *(pytest.param(rate, marks=pytest.mark.slow) for rate in [48000, 96000])])
@pytest.mark.parametrize(
    "flags, over_db, sinad, near, far",
    [
        ([], 0, 147, -55, 0),
        (["--rate", "dsd128"], 0, 191, -106.2, -52.2),
        (["--rate", "dsd256"], 0, 200, -157.4, -103.3),
        ([], 3.1, 145, 0, 0),
        (["--quality", "best"], 0, 180, -60, -25),
        (["--quality", "best"], 3.1, 170, 0, 0),
        (["--quality", "sacd"], 0, 165, 0, 0),
    ],
)
def test_encoder(rate, flags, over_db, sinad, near, far):
    meter("--make", "in.wav", "--rate", rate, "--amplitude", 10 ** (over_db / 20), "--seconds", 2)
    assert run("convert", "in.wav", "-o", "out.dsf", *flags).stderr == ""
    theirs, ours = json.loads(meter("out.dsf", *([] if "--rate" in flags else ["--sacd"]))), report(
        "analyze", "out.dsf"
    )
    assert theirs["sinad_db"] >= sinad and theirs["noise_20k_50k_db"] <= near and theirs["noise_50k_100k_db"] <= far
    assert theirs["amplitude"] == pytest.approx(0.5 * 10 ** (over_db / 20), abs=0.001)
    assert {name: ours[name] for name in theirs} == pytest.approx(theirs, abs=0.5)
    if "sacd" in flags:
        assert theirs["windows_outside_4_to_24"] == 0 and theirs["noise_40k_100k_db_sacd"] <= -20
    if "dsd128" in flags:
        run("convert", "out.dsf", "-o", "back.wav", "--bits", "f64")
        back = json.loads(meter("back.wav"))
        assert back["sinad_db"] >= 160 and back["amplitude"] == pytest.approx(1, abs=0.001)
