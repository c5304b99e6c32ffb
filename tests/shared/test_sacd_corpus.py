import hashlib
import json
import os
from pathlib import Path

import mutagen
import pytest
from support import interleaved, read_dsf, report, run

FOLDER = Path(os.environ["SHARED"]) / "corpus" / "sacd"
AREAS = [
    pytest.param(image, area, id=f"{image['file']}-{area['area']}")
    for image in json.loads((FOLDER / "MANIFEST.json").read_text())["images"]
    for area in image["areas"]
]


def hash_of(path):
    return hashlib.sha256(interleaved(read_dsf(path)[1])).hexdigest()


def convert(image, area, *flags):
    return run("convert", FOLDER / image["file"], "--area", area["area"], *flags).stderr


@pytest.mark.parametrize("image, area", AREAS)
def test_tracks_have_their_bits(image, area):
    messages = convert(image, area, "-o", "out", "--format", "dsf")
    assert ("warning" in messages) == (image["expect"] == "warn")
    expected = [track["sha256_with_pause"] for track in area["tracks"] if track["frames_present"]]
    assert [hash_of(path) for path in sorted(Path("out").glob("*.dsf"))] == expected


@pytest.mark.parametrize("image, area", AREAS)
def test_joined_area_has_its_bits(image, area):
    convert(image, area, "--join", "-o", "out.dsf")
    assert hash_of("out.dsf") == area["sha256_without_lead_in"]


@pytest.mark.parametrize("image, area", AREAS)
def test_tracks_have_their_tags(image, area):
    convert(image, area, "-o", "out", "--format", "flac")
    listed = {entry["area"]: entry for entry in report("info", FOLDER / image["file"])["areas"]}[area["area"]]
    for track, described in zip(area["tracks"], listed["tracks"], strict=True):
        assert track["tags"].items() <= described["tags"].items()
    for track, described, path in zip(area["tracks"], listed["tracks"], sorted(Path("out").glob("*.flac"))):
        tags = {name.upper(): value for name, value in mutagen.File(path).tags}
        assert track["tags"].items() <= tags.items()
        assert set(tags) - {"WAVEFORMATEXTENSIBLE_CHANNEL_MASK"} == set(described["tags"])
