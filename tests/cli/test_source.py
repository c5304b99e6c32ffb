"""The shape of the source."""
import re

from support import ROOT

# Each folder imports only from those before it.
FOLDERS = """
    base signal
    dsp/vector dsp/filter dsp/resample dsp/loop dsp/search dsp/encode
    dsp/bits dsp/automata dsp/synth dsp/spectral dsp/bytebeat
    io/file io/picture io/tags io/tags/formats io/sacd io/sound io/containers io/formats io/cue io/score
    graph/declare graph/parse graph/plan graph/run graph/describe
    nodes/common nodes/generators nodes/converters nodes/operators nodes
    jobs/common jobs/output jobs/convert jobs/collection jobs/measure jobs/render jobs/batch
    cli cli/commands
""".split()
PLAIN_LISTS = ["io/formats", "nodes/generators", "nodes/converters", "nodes/operators"]
SOURCE = ROOT / "src"


def test_imports_point_one_way():
    files = list(SOURCE.rglob("*.?pp"))
    assert {str(path.parent.relative_to(SOURCE)) for path in files} == set(FOLDERS)
    upward = [
        (path.name, folder)
        for path in files
        for folder in re.findall(r'#include "([\w/]+)/', path.read_text())
        if FOLDERS.index(folder) > FOLDERS.index(str(path.parent.relative_to(SOURCE)))
    ]
    assert not upward


def test_a_folder_can_be_taken_in_at_a_glance():
    for folder in set(FOLDERS) - set(PLAIN_LISTS):
        assert len({path.stem for path in (SOURCE / folder).glob("*.?pp")}) <= 16, folder
