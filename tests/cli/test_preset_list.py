import re

from support import ROOT, report, run

NAMES = [path.stem for path in sorted((ROOT / "presets").glob("*.json"))]


def listed(*flags):
    return re.findall(r"^([a-z][\w-]*)  ", run("presets", *flags).stdout.decode(), re.M)


def test_every_preset_is_listed_once_and_in_one_family():
    assert listed() == NAMES, "add new presets to presets/groups.txt"
    assert sorted(listed("--groups")) == sorted(NAMES)
    headings = re.findall(r"^([A-Z].*):$", run("presets", "--groups").stdout.decode(), re.M)
    assert sorted(headings) == sorted({preset["group"] for preset in report("presets")})


def test_search():
    uses_boolnet = {name for name in NAMES if '"boolnet"' in (ROOT / f"presets/{name}.json").read_text()}
    assert uses_boolnet and set(listed("--search", "BoolNet")) == uses_boolnet
    assert {"elementary", "triangles", "melody", "spirals"} <= set(listed("--search", "automaton"))
    assert listed("--search", "life") == ["glider-gun"] and listed("--search", "scala tuning") == ["round"]
    assert listed("--search", "xor supersaw") == ["xor-supersaw"]
    assert report("presets", "--search", "zzz") == [] and "no preset" in run("presets", "--search", "zzz").stderr
