import csv
import hashlib
import os
from pathlib import Path

import pytest
from support import ffmpeg, interleaved, read_dsf, refused, report, run

CORPUS = Path(os.environ["SHARED"]) / "corpus"
FILES = [
    (manifest.parent / row["file"], row)
    for manifest in sorted(CORPUS.glob("*/MANIFEST.tsv"))
    for row in csv.DictReader(manifest.read_text().splitlines(), delimiter="\t")
]


@pytest.mark.parametrize("is_piped", [False, True])
@pytest.mark.parametrize("path, row", FILES, ids=[row["file"] for _, row in FILES])
def test_file(path, row, is_piped):
    output = "out.wav" if row["kind"] == "pcm" else "out.dsf"
    source, options = ("-", {"input": path.read_bytes()}) if is_piped else (path, {})
    if row["expect"] == "refuse":
        assert refused("convert", source, "-o", output, **options).count("\n") == 1 and not os.listdir()
        return
    result = report("convert", source, "-o", output, **options)
    assert [str(result[key]) for key in ["rate", "channels", "samples"]] == [
        row["rate"],
        row["channels"],
        row["samples"],
    ]
    assert bool(result["warnings"]) == (row["expect"] == "warn")
    if "title '" in row["note"]:
        assert report("info", output)["tags"]["TITLE"] == row["note"].split("title '")[1].split("'")[0]
    if row["kind"] != "pcm":
        assert hashlib.sha256(interleaved(read_dsf(output)[1])).hexdigest() == row["sha256_bits"]
    elif "RIFX" not in row["note"]:
        ours = run("convert", output, "-o", "-", "--format", "raw", "--bits", "f64").stdout
        assert ours == ffmpeg("-i", path, "-f", "f64le", "-")[: len(ours)]
