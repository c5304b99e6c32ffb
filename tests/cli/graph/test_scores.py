"""The shape of a note, Scala tunings and MIDI files."""
import json
import random
import struct
from pathlib import Path

import jsonschema
import mido
import numpy as np
import pytest
from support import graph, node, refused, rows, run, values, write_wav

RATE = 1000
PARAMS = ["frequency", "key", "velocity", "note_length"]
JUST = ["9/8", "386.3", "3/2", "1901.955"]
JUST_RATIOS = [9 / 8, 2 ** (386.3 / 1200), 3 / 2, 2 ** (1901.955 / 1200)]


def showing(*names, **top):
    """An instrument that has one channel to each of those params."""
    nodes = {f"c{i}": node("constant", value=f"${name}") for i, name in enumerate(names)}
    params = {name: 1 for name in names if name != "note_length"}
    return {"params": params, "nodes": nodes, "output": list(nodes), **top}


def tune(instrument=None, name="graph.json", **params):
    return graph({"n": node("notes", instrument=instrument or showing(*PARAMS), **params)}, name, rate=RATE)


def heard(*arguments, **params):
    return np.array(rows(tune(*arguments, **params)))


@pytest.mark.parametrize("attack, tail, release", [(10, 0, 0), (0, 30, 0), (40, 30, 0), (5, 30, 4), (0, 0, 50)])
def test_attack_tail_and_release(attack, tail, release):
    notes = [{"time": 0, "duration": 0.02}, {"time": 0.015, "duration": 0.1}, {"time": 0.12}]
    expected = np.zeros(160 + tail)
    for start, length in [(0, 20), (15, 100), (120, 40)]:
        n = np.arange(length + tail)
        rise = np.minimum(1, n / attack) if attack else 1
        fall = np.minimum(1, (len(n) - n) / (release or tail or 1))
        expected[start + n] += rise * fall * length / RATE
    times = {"attack": attack / RATE, "tail": tail / RATE, "release": release / RATE}
    found = heard(showing("note_length", duration=0.04), notes=notes, **times)
    assert found[:, 0] == pytest.approx(expected)
    assert rows("graph.json", "--block-size", 7) == found.tolist()


def test_tail_leaves_a_sample_whole():
    sampler = {"nodes": {"f": node("file", path=write_wav("drum.wav", np.ones(5), RATE))}, "output": "f"}
    assert heard(sampler, notes=[{"time": 0}], tail=1).tolist() == [[1]] * 5


def test_note_length_of_a_graph_alone():
    nodes = {"c": node("constant", value="$note_length * 1000")}
    assert values(nodes, 2) == [2, 2]
    assert rows("graph.json", "--duration", 0.003) == [[3]] * 3
    assert values(nodes, 1, params={"Note_Length": 7}) == [7000]
    assert '"duration"' in refused("check", graph(nodes))
    assert "in terms of itself" in refused("check", graph(nodes, duration="$note_length"))


def test_every_note_length_is_checked_before_the_render():
    fading = {"nodes": {"c": node("constant", value=[[0.1, 1], ["$note_length", 0]])}, "output": "c"}
    notes = [{"time": 0, "duration": 1}, {"time": 1, "duration": 0.05}]
    assert "out of order" in refused("check", tune(fading, notes=notes))


def frequencies(keys=range(60, 80), **params):
    notes = [{"time": i / RATE, "duration": 1 / RATE, "key": key} for i, key in enumerate(keys)]
    return heard(showing("frequency"), notes=notes, **params)[:, 0]


def tuned(ratios, keys=range(60, 80), root_key=69, root_frequency=440):
    periods, degrees = np.divmod(np.array(keys) - root_key, len(ratios))
    return pytest.approx(root_frequency * ratios[-1] ** periods * np.array([1, *ratios])[degrees], rel=1e-13)


def test_a_note_too_short_for_its_envelope_is_told_the_way_out():
    def played_with(end):
        envelope = node("constant", value=[[0, 0], [0.1, 1], [end, 1]])
        return tune({"nodes": {"c": envelope}, "output": "c"}, notes=[{"time": 0, "duration": 0.05}])

    message = refused("check", played_with("$note_length"))
    assert "at 0.05 s after one at 0.1 s" in message and '"max($note_length, 0.1)"' in message
    assert np.ravel(rows(played_with("max($note_length, 0.1)"))) == pytest.approx(np.arange(50) / 100)


def test_keys_are_equally_tempered_by_default():
    found = frequencies(range(128))
    assert found == pytest.approx(440 * 2 ** ((np.arange(128) - 69) / 12), rel=1e-13)
    assert list(found[[57, 69, 81]]) == [220, 440, 880]


def test_tuning_written_in_place():
    root = {"root_key": 62, "root_frequency": 300}
    assert frequencies(tuning=JUST, **root) == tuned(JUST_RATIOS, **root)
    jsonschema.validate(json.loads(Path("graph.json").read_text()), json.loads(run("schema").stdout))


def test_own_params_come_before_the_key():
    notes = [{"time": 0, "duration": 0.001, "key": 60, "params": {"Frequency": 5}}]
    assert heard(showing("frequency", "key"), notes=notes).tolist() == [[5, 60]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_scala_file_however_it_was_saved(encoding, ending):
    text = "! just.scl\n!\n4 degrés…\n 4\n!\n 9/8  D\n\t386.3 CENTS\n! 5/4\n3 / 2!fifth\n\n1901.955\nThe end\n"
    Path("JUST.SCL").write_bytes(text.replace("\n", ending).encode(encoding))
    assert frequencies(tuning="JUST.SCL") == tuned(JUST_RATIOS)


@pytest.mark.parametrize(
    "text, ratios",
    [
        ("!\n\n2\n-5.\n3\x1a", [2 ** (-5 / 1200), 3.0]),
        ("\n! a.scl\n2 steps\n2 ! notes\n10/20\n.5c", [0.5, 2 ** (0.5 / 1200)]),
        (f"1\n1\n{3**50}/{2**79}", [3**50 / 2**79]),
    ],
)
def test_rare_forms_of_scala_file(text, ratios):
    Path("a.scl").write_text(text)
    assert frequencies(tuning="a.scl") == tuned(ratios)


@pytest.mark.parametrize(
    "pitch", ["386,3", "3/0", "-3/2", "0", "7\\12", "697//441", "700 cents", "1.5/1", "1.2e3", "x"]
)
def test_bad_pitch_is_refused_with_its_line(pitch):
    Path("a.scl").write_text(f"!\nA scale\n2\n{pitch}\n2/1\n")
    message = refused("check", tune(notes=[{"time": 0, "duration": 1, "key": 60}], tuning="a.scl"))
    assert "a.scl: line 4: " in message and "not a pitch" in message


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "line 1: expected the number"),
        ("2\n3/2\n2/1\n", "line 2: expected the number"),
        ("A\n0\n", "line 2: the scale has no pitches"),
        ("A\n3\n3/2\n2/1\n", "line 4: the file ends after 2 of its 3"),
    ],
)
def test_bad_count_is_refused_with_its_line(text, cause):
    Path("a.scl").write_text(text)
    assert cause in refused("check", tune(notes=[{"time": 0, "duration": 1, "key": 60}], tuning="a.scl"))


def test_pitches_past_the_count_get_a_warning():
    Path("a.scl").write_text("A\n1\n3/2\n2/1\n")
    source = tune(notes=[{"time": 0, "duration": 1, "key": 60}], tuning="a.scl")
    assert "line 4: the pitches from here on are left out" in run("check", source).stderr


def raw_midi(*tracks, kind=1, division=500):
    """A tick is one sample, until the tempo changes."""
    chunks = [b"MTrk" + struct.pack(">I", len(data)) + data for data in map(bytes.fromhex, tracks)]
    data = b"MThd" + struct.pack(">IHHH", 6, kind, len(tracks), division) + b"".join(chunks)
    Path("a.mid").write_bytes(data)
    return data


def keys_heard(**params):
    return heard(showing("key"), score="a.mid", **params)[:, 0].tolist()


def random_midi(seed, tracks):
    """Each track has two channels of its own."""
    pick = random.Random(seed)
    # With a prime number of ticks, no time lies halfway between two samples, where either would be right.
    song = mido.MidiFile(type=int(tracks > 1), ticks_per_beat=pick.choice([97, 479, 953]))
    for index in range(tracks):
        track, down = song.add_track(f"Track {index}"), set()
        for _ in range(120):
            time, channel = pick.choice([0, pick.randrange(1, 150)]), 7 + 2 * index + pick.randrange(2)
            note = {"channel": channel, "note": pick.randrange(60, 64), "time": time}
            key, chance = (channel, note["note"]), pick.random()
            if chance < 0.05:
                track.append(mido.MetaMessage("set_tempo", tempo=pick.randrange(50000, 300000), time=time))
            elif chance < 0.2:
                track.append(mido.Message("control_change", channel=channel, control=64, value=pick.randrange(128)))
            elif chance < 0.25:
                others = [mido.Message("sysex", data=[1] * 200), mido.Message("program_change", channel=channel)]
                track.append(pick.choice(others))
            elif key in down:
                track.append(mido.Message(pick.choice(["note_on", "note_off"]), velocity=0, **note))
                down.remove(key)
            else:
                track.append(mido.Message("note_on", velocity=pick.randrange(1, 128), **note))
                down.add(key)
        track.extend(mido.Message("note_off", channel=channel, note=key, time=9) for channel, key in sorted(down))
    song.save("a.mid")


def notes_by_mido(channels):
    now, notes, down, held, pedal = 0, [], {}, {}, {}
    for message in mido.MidiFile("a.mid"):
        now += message.time
        if message.type == "control_change":
            pedal[message.channel] = message.value >= 64
        elif message.type in ["note_on", "note_off"] and message.channel + 1 in channels:
            key = (message.channel, message.note)
            if key in held:
                notes.append((*held.pop(key), now))
            if message.velocity and message.type == "note_on":
                down[key] = (message.note, message.velocity / 127, now)
            else:
                held[key] = down.pop(key)
        notes += [(*held.pop(key), now) for key in list(held) if not pedal.get(key[0])]
    return notes + [(*note, now) for note in held.values()]


@pytest.mark.parametrize(
    "tracks, choice, channels",
    [
        (1, {}, [8, 9]),
        (3, {}, [8, 9, 11, 12, 13]),
        (3, {"tracks": [2, 3]}, [11, 12, 13]),
        (3, {"channels": [8, 10]}, [8, 10]),
        (2, {"tracks": 2, "channels": [9, 10]}, [10]),
    ],
)
def test_midi_file_plays_as_mido_reads_it(tracks, choice, channels):
    random_midi(str(channels), tracks)
    found = heard(score="a.mid", tail=0.005, **choice)
    expected, last = np.zeros((100 * RATE, 4)), 0
    for key, velocity, start, end in notes_by_mido(channels):
        first, count = round(start * RATE), round((end - start) * RATE) + 5
        fade = np.minimum(1, np.arange(count, 0, -1) / 5)
        params = [440 * 2 ** ((key - 69) / 12), key, velocity, end - start]
        expected[first : first + count] += velocity * np.outer(fade, params)
        last = max(last, first + count)
    np.testing.assert_allclose(found, expected[:last], atol=1e-9)


@pytest.mark.parametrize(
    "tracks, keys",
    [
        (["00 90 01 7f  01 ff 01 01 41  01 01 00  00 02 7f  01 f0 01 f7  00 02 00"], [1, 1, 2]),  # running status
        (["00 90 01 7f  01 01 7f  01 01 00  01 01 00  00 ff 2f 00  00 00"], [1, 2, 1]),  # one key twice
        (["00 b0 40 7f  03 40 00", "00 90 01 7f  01 01 00"], [1, 1, 1]),  # the pedal in another track
        (["00 ff 21 01 01  00 b0 40 7f  03 40 00", "00 90 01 7f  01 01 00"], [1]),  # and on another port
        (["00 90 01 7f  00 02 7f  02 b0 7b 00  05 ff 2f 00"], [3, 3]),  # all notes off
        (["00 b0 40 7f  00 90 01 7f  01 01 00  01 b0 79 00  05 ff 2f 00"], [1, 1]),  # reset
    ],
)
def test_events_as_sequencers_write_them(tracks, keys):
    raw_midi(*tracks)
    assert keys_heard() == keys


def test_timecode_wrapper_and_foreign_chunks():
    data = raw_midi("00 ff 51 03 01 00 00  01 90 05 7f  02 05 00", division=0xE728)  # 25 frames of 40 ticks
    data = data[:14] + b"XFIH\0\0\0\1x" + data[14:] + b"\x1a" * 3
    Path("a.mid").write_bytes(b"RIFF" + struct.pack("<I8sI", len(data) + 12, b"RMIDdata", len(data)) + data)
    assert keys_heard() == [0, 5, 5]


@pytest.mark.parametrize(
    "param, keys, ticks, tail, warning",
    [
        ("pitch", [60, 72], 96, 0, "sound alike"),
        ("pitch", [60, 60], 96, 0, ""),
        ("key", [60, 72], 0, 0, "2 notes of no length"),
        ("key", [60, 72], 0, 0.1, ""),
    ],
)
def test_a_score_that_cannot_be_heard_as_written_gets_a_warning(param, keys, ticks, tail, warning):
    track = mido.MidiTrack()
    for key in keys:
        track += [mido.Message("note_on", note=key, time=96), mido.Message("note_off", note=key, time=ticks)]
    mido.MidiFile(tracks=[track]).save("a.mid")
    messages = run("render", tune(showing(param), score="a.mid", tail=tail), "-o", "a.txt").stderr
    assert warning in messages and bool(messages) == bool(warning)


def test_what_is_ignored_gets_one_note():
    raw_midi("00 90 01 7f  00 e0 00 50  00 00 60  00 c0 05  00 99 24 7f  00 b0 07 20  02 ff 2f 00")
    assert keys_heard() == [1, 1]
    warning, note = sorted(run("check", "graph.json").stderr.splitlines(), key=lambda line: "warning" not in line)
    assert "never releases 1 note" in warning
    assert all(word in note for word in ["pitch bend", "program changes", "drums", "volume"])


@pytest.mark.parametrize(
    "track, header, cause",
    [
        ("00 3c 40", {}, "byte 23: no event starts with 0x3C"),
        ("00 90 3c 90", {}, "byte 25: expected a value up to 127"),
        ("00 90 3c", {}, "byte 25: the track ends"),
        ("80 80 80 80 00", {}, "byte 22: a time or length"),
        ("00 ff 51 03 00 00 00", {}, "byte 25: the tempo"),
        ("", {"kind": 2}, "byte 8: a MIDI file of type 2"),
        ("", {"division": 0}, "byte 12: the header gives 0 ticks"),
        ("", {}, "it has no notes"),
        ("00 99 24 7f", {}, '"tracks": [1] and "channels": [10]'),
        ("00 90 01 7f  ff ff ff 7f 01 00", {"division": 1}, "limit of 10000000 seconds"),
        pytest.param("00 90 01 7f" * 1025, {}, "limit of 1024", id="crowd"),
        pytest.param("00 90 01 7f 01 01 00" * 100001, {}, "limit of 100000 notes", id="long"),
    ],
)
def test_bad_midi_file(track, header, cause):
    raw_midi(track, **header)
    assert cause in refused("check", tune(score="a.mid"))


def test_midi_file_cut_anywhere_is_refused():
    data = raw_midi("00 90 01 7f  01 01 00", "00 ff 2f 00")
    for length in range(0, len(data), 2):
        Path("a.mid").write_bytes(data[:length])
        assert "a.mid: byte " in refused("check", tune(score="a.mid"))


def test_score_and_tuning_are_inputs_beside_the_graph():
    Path("song").mkdir()
    Path("song/tune.txt").write_bytes(raw_midi("00 90 46 7f  01 46 00"))
    Path("song/scale.txt").write_text("Fifths\n1\n3/2\n")
    source = tune(showing("frequency"), "song/graph.json", score="tune.txt", tuning="scale.txt")
    assert rows(source) == [[660]]
    for path in ["song/tune.txt", "song/scale.txt"]:
        assert "replace the input" in refused("render", source, "-o", path)
    Path("scale.txt").write_text("Octaves\n1\n2\n")
    assert rows(source, "--set", "n.tuning=scale.txt") == [[880]]


KEYED = [{"time": 0, "duration": 1, "key": 60}]


@pytest.mark.parametrize(
    "params, cause",
    [
        ({}, 'or a MIDI file as "score"'),
        ({"score": "a.mid", "notes": KEYED}, "notes: this has no effect"),
        ({"score": "a.mid", "tracks": 2}, "it has 1 track"),
        ({"score": "-"}, "name a file"),
        ({"notes": KEYED, "channels": 1}, "channels: this has no effect"),
        ({"notes": [{"time": 0, "duration": 1}], "tuning": JUST}, 'unless a note has a "key"'),
        ({"notes": KEYED, "tuning": JUST, "instrument": showing("key")}, 'unless the instrument has "frequency"'),
        ({"notes": KEYED, "instrument": showing("pitch")}, "its key has no effect"),
        ({"notes": KEYED, "tuning": [700, 2]}, "in quotes"),
        ({"notes": [{"time": 0, "key": 60.5}]}, "not a whole number"),
    ],
)
def test_mistakes(params, cause):
    raw_midi("00 90 01 7f  01 01 00")
    assert cause in refused("check", tune(**params))
