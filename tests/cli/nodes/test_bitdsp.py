"""The nodes of the BitDSP paper, against its recurrences and known values."""
from pathlib import Path

import numpy as np
import pytest
import scipy.signal
from support import graph, node, random_bits, refused, rows, run, text_input, tool, values, write_dsf

RANDOM = np.random.default_rng(5)
BITS = RANDOM.integers(0, 2, 640).tolist()
PCM = (RANDOM.integers(-900, 900, 200) / 1024).tolist()
WORDS = [int("".join(map(str, BITS[i : i + 8])), 2) for i in range(0, 640, 8)]


def through(samples, kind, *steps, **params):
    nodes = {"n0": text_input("x", samples, kind, **params)}
    for step in steps:
        nodes[f"n{len(nodes)}"] = {**step, "in": f"n{len(nodes) - 1}"}
    return [row[0] for row in rows(graph(nodes, rate=1000))]


@pytest.mark.parametrize("order", [1, 2])
def test_simple_modulators(order):
    first = second = last = 0
    expected = []
    for x in np.repeat(PCM, 3):
        first += x - 1.5 * last
        second += first - 3 * last
        last = 1 if (first > 0 if order == 1 else second >= 0) else -1
        expected.append(last > 0)
    assert through(PCM, "pcm", node("dsm", order=order, oversample=3, hold=True, feedback=1.5)) == expected
    assert through([0] * 4, "pcm", node("dsm", order=order, oversample=1)) == [[0, 1, 0, 1], [1, 0, 0, 1]][order - 1]


def test_conversions():
    assert through(BITS, "bits", node("pack", width=8)) == WORDS
    assert through(WORDS, "word", node("unpack"), width=8) == BITS
    assert through([0, 1], "bits", node("hold", width=4)) == [0, 15]
    assert through([0, 1], "bits", node("level")) == [-1, 1]
    assert through([-1, 0, 1e-9], "pcm", node("threshold")) == [0, 0, 1]
    assert through([-2, -0.5, 0, 1], "pcm", node("quantize", width=4)) == [0, 4, 8, 15]
    assert through([0b10110], "word", node("bitdac", offset=1, size=3), width=8) == [3 / 7]
    blurred = np.reshape(through([0, 1] * 500, "bits", node("hold", oversample=4, dither=True)), (-1, 8)).mean(0)
    assert blurred[4:] == pytest.approx([0, 0.25, 0.5, 0.75], abs=0.07)


@pytest.mark.parametrize(
    "step",
    [
        node("delay", bits=13),
        node("pattern", pattern=5, mode="flip"),
        node("pattern", mode="change"),
        node("bitfilter", mode="highpass"),
        node("jitter", chance=0.5, reach=3),
        node("bitrot", chance=0.3),
        node("not"),
    ],
)
def test_words_are_one_run_of_bits(step):
    as_bits = through(BITS, "bits", step, node("pack", width=8))
    assert as_bits != WORDS and through(WORDS, "word", step, width=8)[:-1] == as_bits[:-1]


@pytest.mark.parametrize("name, gate", [("and", np.bitwise_and), ("or", np.bitwise_or), ("xor", np.bitwise_xor)])
def test_masked_gates(name, gate):
    a, b = np.array(WORDS), np.array(WORDS[::-1])
    nodes = {
        "a": text_input("a", a, "word", width=8),
        "b": text_input("b", b, "word", width=8),
        "g": node(name, ["a", "b"], mask=[1, 3, 3, 6]),
    }
    assert values(nodes, len(a)) == list(gate(a, b) & 0x4A | a & ~0x4A)


def period(register, count):
    states = values({"r": register}, count, parse=int)[count // 3 :]
    return next(shift for shift in range(1, count) if states[shift] == states[0] and states[shift:] == states[:-shift])


@pytest.mark.parametrize("form", ["fibonacci", "galois"])
def test_lfsr_periods(form):
    for width in range(1, 13):
        assert period(node("lfsr", width=width, form=form), 2 << width + 1) == 2**width - 1
    expected = {"fibonacci": [2, 4, 9, 3, 6, 13], "galois": [2, 4, 8, 9, 11, 15]}[form]
    assert values({"r": node("lfsr", width=4, mask=12, form=form)}, 6) == expected


def test_default_mask_is_maximal_at_every_width():
    def power_of_x(exponent, polynomial, width):
        result = 1
        for digit in bin(exponent)[2:]:
            result = int("0".join(bin(result)[2:]), 2) << int(digit)
            while result >> width:
                result ^= polynomial << result.bit_length() - 1 - width
        return result

    for width in range(2, 65):
        register = node("lfsr", width=width, form="galois", state=1 << width - 1)
        polynomial, longest = values({"r": register}, 1, parse=int)[0] | 1 << width, 2**width - 1
        primes = set(map(int, tool("factor", longest).split()[1:]))
        assert power_of_x(longest, polynomial, width) == 1
        assert all(power_of_x(longest // prime, polynomial, width) != 1 for prime in primes)


def test_fcsr():
    assert [period(node("fcsr", q=q), 300) for q in [11, 23, 37, 83]] == [10, 11, 36, 82]
    assert values({"r": node("fcsr", q=37)}, 5) == [3, 6, 12, 25, 18]


@pytest.mark.parametrize(
    "rule, picture",
    [
        (30, ["000010000", "000111000", "001100100", "011011110", "110010001"]),
        (110, ["000010000", "000110000", "001110000", "011010000", "111110000"]),
    ],
)
def test_wolframs_rows(rule, picture):
    ring = node("eca", cells=9, rule=rule, step_rate=1)
    assert rows(graph({"e": ring}, duration=5)) == [list(map(int, row)) for row in picture]


def test_eca_clock():
    nodes = {"e": node("eca", cells=8, init=16, skip=1, step_rate=400), "w": node("pack", "e")}
    assert values(nodes, 6) == [56, 56, 100, 100, 222, 222]


def test_bitrot():
    write_dsf("in.dsf", random_bits(2, 100003))
    run("render", graph({"f": node("file", path="in.dsf"), "r": node("bitrot", "f", chance=0)}), "-o", "out.dsf")
    assert Path("out.dsf").read_bytes() == Path("in.dsf").read_bytes()
    for mode, start, share in [("flip", 0, 0.1), ("high", 0, 0.1), ("high", 1, 1), ("low", 1, 0.9)]:
        nodes = {"c": node("constant", kind="bits", value=start), "r": node("bitrot", "c", mode=mode, chance=0.1)}
        assert np.mean(values(nodes, 20000)) == pytest.approx(share, abs=4 * 0.3 / 20000**0.5)
    assert through([0.5, -1], "pcm", node("bitrot", chance=1, width=8)) == [-0.5 - 1 / 128, 1 - 1 / 128]


def test_jitter_reads_early_and_late():
    lone = np.tile([0, 0, 0, 0, 1, 0, 0, 0, 0], 1000)
    moved = np.reshape(through(lone, "bits", node("jitter", chance=1, reach=2)), (-1, 9)).mean(0)
    assert moved == pytest.approx([0, 0, 0.25, 0.25, 0, 0.25, 0.25, 0, 0], abs=0.05)
    assert through(BITS, "bits", node("jitter", chance=0, reach=70)) == BITS


@pytest.mark.parametrize("kind", ["lowpass", "highpass"])
@pytest.mark.parametrize("order", [1, 4, 7])
def test_butterworth(kind, order):
    expected = scipy.signal.sosfilt(scipy.signal.butter(order, 70, kind, fs=1000, output="sos"), PCM)
    assert through(PCM, "pcm", node("filter", kind=kind, order=order, cutoff=70)) == pytest.approx(expected, abs=1e-12)


def test_moving_averages():
    taps = np.array([1, 1, 1, 0.5]) / 3.5
    expected = np.convolve(np.convolve(PCM, taps), taps)[: len(PCM)]
    assert through(PCM, "pcm", node("filter", kind="cic", order=2, length=3.5)) == pytest.approx(expected, abs=1e-12)


def test_switch_and_matrix():
    nodes = {"a": node("constant", value=1), "b": node("constant", value=3)}
    assert values({**nodes, "s": node("switch", ["a", "b"], select=[[0, 0], [0.002, 1]], fade=True)}, 3) == [1, 2, 3]
    assert rows(graph({**nodes, "m": node("matrix", ["a", "b"], routes=[[1, 2], [0, -1]])}, rate=1, duration=1)) == [
        [7, -3]
    ]
    nodes = {
        "a": text_input("a", BITS, "bits"),
        "b": text_input("b", BITS[::-1], "bits"),
        "sum": node("adder", ["a", "b"]),
        "m": node("matrix", ["a", "b"], routes=[[1, 1], [0, 1], [0, 0]]),
    }
    added, merged, passed, idle = np.transpose(rows(graph(nodes, output=["sum", "m"])))
    assert (added == merged).all() and list(passed) == BITS[::-1] and idle.mean() == 0.5
    # The mean of two streams: its ones never stray from half of theirs by more than the carry.
    assert abs(np.cumsum(2 * added - BITS - BITS[::-1])).max() <= 1


@pytest.mark.parametrize(
    "bad, place, limits",
    [
        (node("lfsr", width=65), "width", "1 to 64"),
        (node("lfsr", width=4, mask=256), "mask", "0 to 15"),
        (node("lfsr", mask=[64]), "mask", "0 to 63"),
        (node("eca", rule=256), "rule", "0 to 255"),
        (node("boolnet", gates=["~p3", "p1"], delays=[1, 2]), "gates", "p1 to p2"),
        (node("fcsr", q=10), "q", "odd"),
    ],
)
def test_errors_name_the_range(bad, place, limits):
    message = refused("check", graph({"n": bad}, duration=1))
    assert f"nodes.n.{place}" in message and limits in message
