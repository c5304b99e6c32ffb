"""The bytebeat node, against Node.js and a C compiler."""
import json
import random
from pathlib import Path

import numpy as np
import pytest
from support import graph, node, refused, run, sound, tool

COUNT = 400
WRITTEN = [
    "t*(42&t>>3)",
    "t*t*t*t*t*t*t*t>>>3^t",
    "(t*-7.3%256+t*1e17%4+1/(t%3)%2)*9+t/7%1*99",
    "t*-7.3%256+t*1e17%4+t/7%1*99",
    "t/3*.5|t*1e4%7.5",
    "'0451'[t>>2&3]*t",
    "'0451'[t>>2&3]+t%10",
    "t*[1,2.5,,-4][t>>3&7]||9",
    "[t,t*2,[3,t][t&1]][t%4]",
    "[[1,2],[3,4,5]][t&1][t%3]*t",
    "'aé🎵\\x41\\u0042\\n'.charCodeAt(t/7%9)+'abc'.length",
    "a=t?a+t%7:0,b=a>>2,a^b",
    "t||(n=0),n++*3+--n+(n+=2)",
    "t*=3,s='135',t*s[t%s.length]",
    "(t>5===1)+(t>5==1)*2+(t&&7)+('1'[t%2]==='1')*16+(t%3!==1)*32",
    "2**(t%13)+(-2)**(t%5)+4**.5*t+int(t/-3)+Math.round(t/-2)+min(t,9,t%5)+imul(t*1e9,77)",
    "1/(t%2*-0)<0?t:-t",
    "(t/7+'')[3]*9+(t*1e19+'').length+(t/1e8+'').length",
    "([][t]??t)+0x1F+0b11+017+1_0 /* a comment */ // another\n;",
    "log2(1<<t%31)+log10(10**(t%9))+cbrt(t*t*t)+sin(PI/2)+hypot(3*t,4*t)",
]


def random_formula(rng, is_js, depth=4):
    def part():
        return random_formula(rng, is_js, depth - rng.choice([1, 1, 2]))

    if depth <= 0:
        wholes = ["t", "t", "t", "(t>>3)", "a", str(rng.randrange(40)), "0xdeadbeef", "2147483647", "1103515245"]
        return rng.choice(wholes + (["0.75", "1e10", "'7'", "NaN", "true", "(t/8)"] if is_js else ["'e'", "7u"]))
    kind = rng.random()
    if kind < 0.7:
        signs = "+ - * * & | ^ < <= > >= == != && ||".split()
        if is_js:
            return f"({part()} {rng.choice(signs + '/ % % << >> >>> === !=='.split())} {part()})"
        # C leaves some divisions and shifts undefined.
        sign = rng.choice(signs + "/ % << >>".split())
        right = {"/": "({}&62|1)", "%": "(({}&62)-65)", "<<": "({}&31)", ">>": "({}&31)"}.get(sign, "{}").format(part())
        return f"({part()} {sign} {right})"
    if kind < 0.8:
        return f"({rng.choice('-~!+')} {part()})"
    if kind < 0.87:
        return f"({part()} ? {part()} : {part()})"
    if not is_js:
        return f'"az\\xF0 "[{part()}&3]'
    forms = [
        "[3,{},.5][{}&3]",
        "'1 9x'[{}%5]",
        "'Az'.charCodeAt({})",
        "floor({})",
        "max({},{})",
        "abs({})",
        "round({})",
    ]
    return rng.choice(forms).format(part(), part())


def random_formulas(seed, is_js):
    rng = random.Random(seed)
    # In some, the variable is set before it is read; in the others it carries over.
    shapes = ["a=t*t*t,{}", "a=t-99,{}", "a=t?a:1,a={}"]
    return [rng.choice(shapes).format(random_formula(rng, is_js)) for _ in range(120)]


def play(formulas, *flags, count=COUNT, **params):
    nodes = {f"f{i}": node("bytebeat", formula=formula, **params) for i, formula in enumerate(formulas)}
    played = sound(graph(nodes, rate=8000, duration=count / 8000, output=list(nodes)), *flags)
    return played.reshape(count, -1).T


def in_node_js(formulas, wrapped="({})&255", count=COUNT):
    functions = ",".join(f"t=>{wrapped.format(f'eval({json.dumps(formula)})')}" for formula in formulas)
    script = f"with(Math){{int=floor;r=[{functions}].map(f=>Array.from({{length:{count}}},(_,t)=>f(t)))}}"
    return np.array(json.loads(tool("node", input=(script + "console.log(JSON.stringify(r))").encode())), float)


def assert_same_bytes(formulas, played, expected):
    assert [formula for formula, ours, b in zip(formulas, played, expected) if (ours != b / 128 - 1).any()] == []


@pytest.mark.parametrize("formulas", [WRITTEN, *(random_formulas(seed, True) for seed in range(3))])
def test_js_is_javascript(formulas):
    expected = in_node_js(formulas)
    assert_same_bytes(formulas, play(formulas), expected)
    assert_same_bytes(formulas, play(formulas, "--simd", "portable", "--block-size", 77), expected)


@pytest.mark.parametrize("seed", range(2))
def test_c_is_c(seed):
    formulas = random_formulas(seed, False)
    loops = "".join(f"for (int t = 0, a = 0; t < {COUNT}; ++t) putchar(({formula}));" for formula in formulas)
    Path("beat.c").write_text(f"#include <stdio.h>\nint main() {{{loops}}}")
    tool("cc", "-w", "-fwrapv", "-fsigned-char", "beat.c", "-o", "beat")
    expected = np.frombuffer(tool("./beat"), np.uint8).reshape(-1, COUNT)
    assert_same_bytes(formulas, play(formulas, dialect="c"), expected)


def test_math_agrees_to_the_last_places():
    small, wide = "(t/100.5-1.99)", "((t-200.5)**3/977)"
    calls = [f"{name}({small}/2)" for name in "asin acos atanh expm1 log1p sinh cosh tanh exp".split()]
    calls += [f"{name}({wide})" for name in "sin cos tan atan asinh cbrt sign trunc ceil fround clz32".split()]
    calls += [f"{name}(t*t+1.5)" for name in "log log2 log10 acosh sqrt".split()]
    calls += [
        "sin(t*t*t*t*t*t*t)",
        f"atan2({small},{wide})",
        f"pow(t+.5,{small}*9)",
        "2**(t/12)",
        "PI*E*LN2*LN10*SQRT1_2",
    ]
    # Scaling by a power of two changes no digit.
    formulas = [f"{call}/2**200" for call in calls]
    ours, theirs = play(formulas, mode="float"), in_node_js(formulas, "{}")
    assert [call for call, a, b in zip(calls, ours, theirs) if not np.allclose(a, b, rtol=7e-16, atol=0)] == []


def test_modes_random_and_params():
    t = np.arange(COUNT)
    assert (play(["t"], mode="signed")[0] == t.astype(np.int8) / 128).all()
    assert (play(["t?t/100-2:0/0"], mode="float")[0] == np.where(t, np.clip(t / 100 - 2, -1, 1), 0)).all()
    noise = play(["random()", "Math.random()-random()"], mode="float", count=4000)
    assert noise.mean(axis=1) == pytest.approx([0.5, 0], abs=0.03) and noise[1].std() == pytest.approx(0.41, abs=0.03)
    assert (play(["a=a,random()"], mode="float", count=4000)[0] == noise[0]).all()
    assert (play(["random()"], "--seed", 2, mode="float", count=4000)[0] != noise[0]).all()
    swept = graph({"beat": node("bytebeat", formula="t*$step")}, rate=8000, duration=0.01, params={"step": 1})
    assert (sound(swept, "--set", "step=3") == t[:80] * 3 / 128 - 1).all()


@pytest.mark.parametrize(
    "formula, dialect, words",
    [
        ("f=x=>x*2,f(t)", "js", "functions"),
        ("(function(){return t})()", "js", "functions"),
        ("for(i=0;i<3;i++)t", "js", "loops"),
        ("t*q", "js", '"q"'),
        ("t*$none", "js", "none"),
        ("(t", "js", "end of the formula"),
        ("t t", "js", "byte 3"),
        ("'ab", "js", "closing quote"),
        ("a=[1],a[0]=t", "js", "item of an array"),
        ("-t**2", "js", "brackets"),
        ("t−1", "js", "character"),
        ("(" * 999 + "t" + ")" * 999, "js", "nested"),
        ("t" + "+t" * 3000, "js", "operators"),
        ("a=t?a+a:'x'", "js", "grows"),
        ("a=[a]", "js", "nested"),
        ("t*1.5", "c", "whole numbers"),
        ("t>>>1", "c", '"js"'),
        ("sin(t)", "c", '"js"'),
        ("t*$half", "c", "whole numbers"),
        ("t*$tune[t>>6&3]", "js", "one number"),
        ("a=t>>4;a*t", "js", 'in place of ";"'),
    ],
    ids=lambda value: value[:20],
)
def test_mistakes_are_named(formula, dialect, words):
    nodes = {"beat": node("bytebeat", formula=formula, dialect=dialect)}
    message = refused("render", graph(nodes, duration=0.01, params={"half": 0.5, "tune": "3468"}), "-o", "out.wav")
    assert words in message and message.count("nodes.beat") <= 1


@pytest.mark.parametrize("formula, words", [("[t,t*2]", "stereo"), ("[[1]][t][0]", "t = 1")])
def test_what_a_browser_would_not_play_is_warned_of(formula, words):
    assert words in run("render", graph({"b": node("bytebeat", formula=formula)}, duration=0.01), "-o", "a.wav").stderr
