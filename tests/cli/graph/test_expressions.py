"""The one language of parameters, logic and gates."""
import pytest
from support import graph, node, refused, rows, run, values

NO_VOICES = {"n": 0, "share": "1 / $n"}


@pytest.mark.parametrize(
    "text, value",
    [
        ("$n > 0 ? 1 / $n : 0.5", 0.5),
        ("$n == 0 ? 7 : 9 % $n", 7),
        ("$n && 1 / $n > 2", 0),
        ("!$n || 1 / $n > 2", 1),
        ("$n ? sqrt($n - 1) : 3", 3),
        ("$n ? 1 << $n - 1 : 4", 4),
        ("$n ? 2 * $share : 5", 5),
    ],
)
def test_side_that_is_not_chosen_needs_no_result(text, value):
    assert values({"c": node("constant", value=text)}, 1, params=NO_VOICES) == [value]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("$n == 0 ? 1 / $n : 0.5", "divides by zero"),
        ("1 / $n ? 1 : 1", "divides by zero"),
        ("$n || $share", "divides by zero"),
        ("$n ? $shaer : 1", 'did you mean "share"'),
    ],
)
def test_mistake_that_a_choice_does_not_excuse(text, cause):
    assert cause in refused("check", graph({"c": node("constant", value=text)}, duration=1, params=NO_VOICES))


@pytest.mark.parametrize(
    "odd",
    [
        node("constant", value="2^3"),
        node("constant", value="$top"),
        node("osc", frequency=[[0, "440 * 2^$n"]]),
        node("lfsr", state="2^8 - 1"),
        node("eca", cells=3, init=["0^0", 1, 0]),
    ],
)
def test_caret_that_may_mean_a_power(odd):
    assert "pow(a, b)" in run("check", graph({"c": odd}, duration=1, params={"n": 1, "top": "2^10"})).stderr


def test_caret_stays_xor():
    assert values({"c": node("constant", value="2^3")}, 1) == [1]
    for plain in [node("constant", value="0xF0 ^ 3"), node("logic", expression="t ^ 3")]:
        assert not run("check", graph({"c": plain}, duration=1)).stderr
    assert "pow(a, b)" in refused("check", graph({"c": node("constant", value="2**3")}, duration=1))


@pytest.mark.parametrize("delay", [70, [[0, 1], [1, 1]]])
@pytest.mark.parametrize(
    "gate, plain",
    [
        ("p1 ? p2 : p3", "p1 & p2 | ~p1 & p3"),
        ("~p1 ? p2 : ~p3", "~p1 & p2 | p1 & ~p3"),
        ("p1 + p2 + p3 > 1", "p1 & p2 | p1 & p3 | p2 & p3"),
        ("~p1 + p2 + p3 >= $two", "~p1 & p2 | ~p1 & p3 | p2 & p3"),
        ("p1 + p2", "p1 ^ p2"),
        ("p1 < p2 * p3", "~p1 & p2 & p3"),
        ("0x96 >> 4 * p1 + 2 * p2 + p3", "p1 ^ p2 ^ p3"),
    ],
)
def test_gate_with_arithmetic(gate, plain, delay):
    net = node("boolnet", gates=["~p1", "~p2", "~p3", gate, plain], delays=[70, 90, 130, delay, delay], output=[4, 5])
    found, expected = zip(*rows(graph({"net": net}, rate=3000, duration=1, params={"two": 2})))
    assert found == expected and set(found) == {0, 1}
