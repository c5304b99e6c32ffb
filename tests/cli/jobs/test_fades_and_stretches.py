"""--fade, and render's --start."""
from pathlib import Path

import mutagen.flac
import numpy as np
import pytest
import scipy.signal
from support import DSD64, ffmpeg, graph, music, node, read_dsf, read_wav, refused, report, rows, run, sound, write_wav


def fade_curve(count, rise, fall):
    n = np.arange(count)
    ends = [np.minimum(1, distance / length) for distance, length in [(n, rise), (n[::-1], fall)] if length]
    return np.prod(np.sin(np.pi / 2 * np.array(ends)) ** 2, axis=0)


def steady(**top):
    return graph({"a": node("constant", value=0.5)}, **{"rate": 8000, "duration": 1, **top})


@pytest.mark.parametrize(
    "fade, rise, fall", [("0.25", 2000, 2000), ("0.1, 0:00.5", 800, 4000), ("0,1", 0, 8000), ("1s,0", 8000, 0)]
)
def test_fade_is_half_a_cosine(fade, rise, fall):
    assert sound(steady(), "--fade", fade) == pytest.approx(0.5 * fade_curve(8000, rise, fall), abs=1e-12)


def test_fade_lies_at_the_ends_of_what_convert_reads():
    samples = music(44100)
    words = ["--start", 0.2, "--duration", 0.5, "--fade", "0.1,0.2", "--bits", "f64"]
    run("convert", write_wav("a.wav", samples), "-o", "b.wav", *words)
    expected = samples[8820:30870] / 32768 * fade_curve(22050, 4410, 8820)[:, None]
    assert abs(read_wav("b.wav")[1] - expected).max() < 1e-12


def test_normalize_measures_the_faded_sound():
    loud_start = graph({"a": node("osc", frequency=100, amplitude=[[0, 1], [0.5, 0.1]])}, duration=1)
    assert abs(sound(loud_start, "--fade", 0.5, "--normalize", -6)).max() == pytest.approx(10 ** (-6 / 20), rel=1e-3)


def test_bits_are_modulated_anew_to_fade_them():
    run("render", steady(rate=44100, duration=0.1), "-o", "a.dsf")
    run("convert", "a.dsf", "-o", "b.dsf", "--fade", 0.04)
    window = scipy.signal.windows.hann(2048)
    level = scipy.signal.fftconvolve(2.0 * read_dsf("b.dsf")[1][0] - 1, window / window.sum(), "same")
    expected = 0.25 * fade_curve(DSD64 // 10, 0.04 * DSD64, 0.04 * DSD64)
    assert abs(level - expected)[2048:-2048].max() < 1e-3


def test_fade_drops_the_tags_that_it_makes_untrue():
    tags = ["--tag", "TITLE=x", "--tag", "REPLAYGAIN_TRACK_GAIN=-3 dB", "--tag", "ACCURATERIPCRC=1"]
    run("convert", write_wav("a.wav", music(5000)), "-o", "a.flac", *tags)
    assert "REPLAYGAIN_TRACK_GAIN" in run("convert", "a.flac", "-o", "b.flac", "--fade", 0.01).stderr
    assert dict(mutagen.flac.FLAC("b.flac")) == {"title": ["x"]}


def test_a_changed_fade_makes_a_folder_stale():
    fades = [[], ["--fade", 0.1], ["--fade", "0.1,0.1"], ["--fade", "0.1,0.2"]]
    statuses = [report("batch", steady(), "-o", "out", *fade)["status"] for fade in fades]
    assert statuses == ["done", "done", "skipped", "done"]


@pytest.mark.parametrize("fade", ["0", "0.6", "2,0", "-1", "1,", ",1", "", "a", "nan", "0.1,0.1,0.1"])
def test_bad_fades(fade):
    assert "--fade" in refused("render", steady(), "-o", "a.wav", "--fade=" + fade)
    assert not Path("a.wav").exists()


def test_fade_needs_the_true_end():
    words = ["convert", "-", "--in-format", "raw", "--in-rate", 8000, "--in-bits", 16, "--in-channels", 1]
    words += ["-o", "b.wav"]
    second = np.full(8000, 16384, np.int16).tobytes()
    assert "how long" in refused(*words, "--fade", 0.1, input=second)
    assert "lasts only 1 s" in refused(*words, "--fade", "2,0", input=second)
    assert not Path("b.wav").exists()
    run(*words, "--fade", "0.5,0", input=second)
    assert read_wav("b.wav")[1] == pytest.approx(0.5 * fade_curve(8000, 4000, 0), abs=1e-6)


@pytest.mark.parametrize("stated", [0, 40000, 50000])
def test_fade_finds_the_end_of_a_file_whatever_its_header_says(stated):
    samples = music(44100)
    data = ffmpeg("-i", write_wav("a.wav", samples), "-f", "flac", "-")
    Path("a.flac").write_bytes(data[:22] + stated.to_bytes(4, "big") + data[26:])
    run("convert", "a.flac", "-o", "b.wav", "--fade", "0,0.5", "--start", 0.1, "--bits", "f64", "--no-tags")
    assert abs(read_wav("b.wav")[1] - samples[4410:] / 32768 * fade_curve(39690, 0, 22050)[:, None]).max() < 1e-12


def noisy(**top):
    return graph({"a": node("noise"), "b": node("gain", "a", factor=0.2)}, **{"duration": 0.3, **top})


@pytest.mark.threaded
@pytest.mark.parametrize(
    "flags",
    [["--bits", 16], ["--bits", 16, "--dither", "shaped"], ["--rate", 48000, "--fade", 0.15, "--normalize", -3]],
)
def test_start_gives_that_stretch_of_the_whole(flags):
    run("render", noisy(), "-o", "whole.wav", *flags)
    rate, whole = read_wav("whole.wav")
    for length, end in [([], None), (["--duration", 0.1], round(0.2234 * rate))]:
        run("render", noisy(), "-o", "part.wav", "--start", 0.1234, *length, *flags)
        assert np.array_equal(read_wav("part.wav")[1], whole[round(0.1234 * rate) : end])


@pytest.mark.parametrize("quality", ["standard", "best"])
def test_start_gives_the_same_bits(quality):
    source = noisy(duration=0.08)
    run("render", source, "-o", "whole.dsf", "--quality", quality)
    run("render", source, "-o", "part.dsf", "--quality", quality, "--start", 0.01001, "--duration", 0.02)
    whole = read_dsf("whole.dsf")[1]
    assert np.array_equal(read_dsf("part.dsf")[1], whole[:, round(0.01001 * DSD64) : round(0.03001 * DSD64)])


def test_duration_counts_from_the_start():
    assert rows(noisy(), "--start", 0.25, "--duration", 0.1) == rows(noisy(), "--duration", 0.35)[11025:]
    endless = graph({"a": node("noise")}, rate=1000)
    assert rows(endless, "--start", 2, "--duration", 1) == rows(endless, "--duration", 3)[2000:]
    recording = graph({"a": node("file", path=write_wav("a.wav", music(1000), 1000))})
    assert rows(recording, "--start", 0.5, "--duration", 9) == rows(recording)[500:]
    assert "start earlier" in refused("render", noisy(), "-o", "b.wav", "--start", 0.3)
    assert "one sample" in refused("render", noisy(), "-o", "b.wav", "--start", 0.1, "--duration", 1e-7)


def test_a_stretch_of_a_graph_that_its_last_note_ends():
    finish = ["--fade", "0.1,0.5", "--normalize", -1]
    instrument = {"params": {"level": 1}, "nodes": {"c": node("constant", value="$level")}, "output": "c"}
    notes = [{"time": time, "duration": 1, "params": {"level": level}} for time, level in [(0, 0.1), (1, 0.5)]]
    tune = graph({"n": node("notes", instrument=instrument, notes=notes)}, rate=1000)
    assert rows(tune, *finish, "--start", 0.2, "--duration", 0.5) == rows(tune, *finish)[200:700]
    assert "start earlier" in refused("render", tune, "-o", "b.wav", "--start", 3, "--duration", 1)


def test_a_stretch_of_a_loop_that_nothing_ends():
    loop = graph({"a": node("file", path=write_wav("a.wav", music(300), 1000), loop=True)})
    assert rows(loop, "--start", 0.5, "--duration", 0.5) == rows(loop, "--duration", 1)[500:]


def test_only_the_stretch_counts_as_clipped():
    falling = graph({"a": node("constant", value=[[0, 2], [1, 0], [2, 2]])}, rate=1000, duration=2)
    assert report("render", falling, "-o", "a.wav", "--start", 0.6, "--duration", 0.9, "--strict")["clipped"] == 0
    assert report("render", falling, "-o", "a.wav", "--start", 0.4, "--duration", 1)["clipped"] == 100


def test_frames_and_their_pictures_follow_the_start():
    cells = graph({"a": node("hodgepodge", width=8, height=8, step_rate=10)}, duration=1)
    stretch = ["--start", 0.45, "--duration", 0.3]
    assert rows(cells, *stretch) == rows(cells)[5:8]
    Path("whole").mkdir()
    run("render", cells, "--grid", "whole/g.pgm", "--spectrogram", "whole/s.pgm")
    run("render", cells, "--grid", "g.pgm", "--spectrogram", "s.pgm", *stretch)
    drawn = sorted(Path().glob("g-*"))
    assert [path.name for path in drawn] == [f"g-0000{n}.pgm" for n in (4, 5, 6, 7)], "the first began earlier"
    assert all(path.read_bytes() == ("whole" / path).read_bytes() for path in drawn)
    pictures = [Path(name).read_bytes().split(b"\n", 3)[3] for name in ["whole/s.pgm", "s.pgm"]]
    whole, part = (np.frombuffer(data, np.uint8) for data in pictures)
    assert np.array_equal(part.reshape(64, 4), whole.reshape(64, 10)[:, 4:8])


@pytest.mark.parametrize("start, generation", [(0.5, 0), (2, 1), (3, 1)])
def test_a_stretch_within_one_generation_shows_it(start, generation):
    cells = graph({"a": node("hodgepodge", width=8, height=8, step_rate=0.5)}, duration=6)
    result = report("render", cells, "--grid", "g.pgm", "--start", start, "--duration", 1, "--block-size", 999)
    assert result["pictures"] == [f"g-0000{generation}.pgm"]
