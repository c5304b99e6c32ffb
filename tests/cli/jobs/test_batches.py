"""Batches, comparisons and golden files."""
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import (
    PROGRAM,
    ROOT,
    graph,
    music,
    node,
    random_bits,
    refused,
    report,
    run,
    tool,
    tree,
    write_dsf,
    write_wav,
)

SWEEP = ["tone", "--duration", 0.02, "--sweep", "frequency=100,200..400:100", "--sweep", "amplitude=0.1..0.3:0.1"]


def batch(*words, **options):
    return sorted(
        (json.loads(line) for line in run("batch", *words, **options).stdout.splitlines()), key=lambda j: j["job"]
    )


@pytest.mark.threaded
def test_sweep():
    jobs = batch(*SWEEP, "--seeds", "1..2", "-o", "out", "--spectrogram", "--pgm")
    assert len(jobs) == len(list(Path("out").glob("*.pgm"))) == 24
    assert jobs[-1]["output"] == "out/tone_frequency=400_amplitude=0.3_seed=2.wav"
    run("render", "tone", "--duration", 0.02, "--set", "frequency=400", "--set", "amplitude=0.3", "-o", "one.wav")
    assert Path("one.wav").read_bytes() == Path(jobs[-1]["output"]).read_bytes()
    again = batch(*SWEEP, "--seeds", "1..3", "-o", "out", "--spectrogram", "--pgm")
    assert [job["status"] for job in again] == ["skipped", "skipped", "done"] * 12


def test_changed_input_is_rendered_again():
    graph({"f": node("file", path=write_wav("in.wav", music(100)))})
    statuses = [batch("graph.json", "-o", "out")[0]["status"] for _ in range(2)]
    write_wav("in.wav", music(101))
    assert statuses + [batch("graph.json", "-o", "out")[0]["status"]] == ["done", "skipped", "done"]


def test_force_spares_a_recording_that_another_job_reads():
    recording = Path(write_wav("g/drum.wav", music(100))).read_bytes()
    graph({"o": node("osc")}, "g/drum.json", duration=0.01)
    graph({"f": node("file", path="drum.wav")}, "g/song.json")
    assert "replace the input" in refused("batch", "g", "-o", "g", "--force")
    assert Path("g/drum.wav").read_bytes() == recording


def test_failure_and_names():
    jobs = batch("tone", "--sweep", "frequency=1,oops,2", "-o", "out", "--duration", 0.01, status=1)
    assert [job["status"] for job in jobs] == ["done", "failed", "done"]
    graph({"o": node("osc")}, duration=0.01, params={"label": ""})
    batch("graph.json", "--sweep", "label=../../x,/tmp/y,..,a/b,a_b", "--name", "{label}.flac", "-o", "deep/out")
    assert len(list(Path("deep/out").glob("*.flac"))) == len(list(Path().rglob("*.flac"))) == 5
    for name, message in [
        ("../{frequency}{amplitude}", "outside"),
        ("{frequency}", "several jobs"),
        ("{x}", "no field"),
    ]:
        assert message in refused("batch", *SWEEP, "--name", name, "-o", "none")
    assert (
        "did you mean" in refused("batch", "tone", "--sweep", "frequncy=1..9", "-o", "none")
        and not Path("none").exists()
    )


def test_shards_parallel_and_one_run_agree():
    words = [*SWEEP, "--gallery", "--tag", "TITLE=it's $HOME `id`;\n!"]
    batch(*words, "-o", "plain")
    assert sorted(job["job"] for k in "123" for job in batch(*words, "-o", "shards", "--shard", k + "/3")) == list(
        range(1, 13)
    )
    tool("parallel", "--will-cite", input=run("batch", *words, "-o", "par allel", "--print-jobs").stdout)
    assert tree("plain") == tree("shards") == tree("par allel")


def test_killed_batch_finishes_on_a_second_run():
    words = ["batch", "tone", "--sweep", "frequency=1..150", "--duration", "0.3"]
    run(*words, "-o", "whole")
    with subprocess.Popen([PROGRAM, *words, "-o", "killed"], stdout=subprocess.PIPE) as process:
        for _ in range(40):
            process.stdout.readline()
        process.kill()
    assert b"skipped" in run(*words, "-o", "killed").stdout
    assert tree("killed") == tree("whole")


def test_compare_pcm():
    samples = music(5000)
    run("convert", write_wav("a.wav", samples), "-o", "a.flac", "--bits", 24)
    assert run("compare", "a.wav", "a.flac").stdout == b"equal\n"
    samples[1234, 1] += 1
    result = report("compare", "a.flac", write_wav("b.wav", samples), status=1)
    assert (result["first_difference"], result["first_difference_channel"]) == (1234, 2)
    assert (result["peak_difference_db"], result["rms_difference_db"]) == pytest.approx((-90.31, -130.31), abs=0.01)
    run("compare", "a.wav", "b.wav", "--tolerance", -90)
    run("compare", "a.wav", "b.wav", "--tolerance", -91, status=1)
    write_wav("c.wav", np.vstack([samples, samples[:1] * 0]))
    assert report("compare", "b.wav", "c.wav", "--tolerance", -20, status=1)["samples"] == [5000, 5001]
    assert "48000" in report("compare", "b.wav", write_wav("c.wav", samples, 48000), status=1)["reason"]


def test_compare_bits():
    bits = random_bits(2, 50000)
    write_dsf("a.dsf", bits)
    bits[0, [777, 40000]] ^= 1
    result = report("compare", "a.dsf", write_dsf("b.dsf", bits), status=1)
    assert (result["first_difference"], result["differing_bits"]) == (777, 2)
    for quality in ["standard", "best"]:
        run("render", "tone", "--duration", 0.1, "--quality", quality, "-o", quality + ".dsf")
    assert report("compare", "standard.dsf", "best.dsf", "--tolerance", -60)["differing_bits"] > 50000


@pytest.mark.threaded
def test_golden():
    os.mkdir("g")
    for name in ["tone", "lfsr"]:
        shutil.copy(ROOT / f"presets/{name}.json", "g")
    run("golden", "record", "g")
    run("golden", "check", "g")
    preset, manifest = Path("g/tone.json"), Path("g/bitrender.golden")
    original = preset.read_text()

    preset.write_text(original.replace("0.5", "0.501"))
    result = report("golden", "check", "g", status=1)["graphs"]
    assert [row["status"] for row in result] == ["same", "changed"]
    assert result[1]["difference_db"] == pytest.approx(-63, abs=4)

    preset.write_text(original.replace("0.5", "0.500000001"))
    assert b"tone.json: rounding" in run("golden", "check", "g", status=1).stdout
    manifest.write_text(json.dumps({**json.loads(manifest.read_text()), "version": "0.9"}))
    run("golden", "check", "g")
    run("golden", "check", "g", "--exact", status=1)
    preset.rename("g/other.json")
    assert [row["status"] for row in report("golden", "check", "g", status=1)["graphs"]] == ["same", "new", "missing"]


@pytest.mark.heavy
def test_our_presets_sound_as_recorded():
    """To the bit, whatever the version. Only FFTW's last bits may differ between machines."""
    recorded = json.loads((ROOT / "presets/bitrender.golden").read_text())["graphs"]
    inexact = {row["graph"] for row in report("golden", "check", ROOT / "presets")["graphs"] if row["status"] != "same"}
    assert inexact <= {name for name in recorded if recorded[name].get("depends_on_machine")}
