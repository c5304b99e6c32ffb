"""The page that batch --gallery writes."""
import base64
import hashlib
import html
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from support import decibels, graph, node, read_wav, run, tool, tree


def page_of(*words):
    run("batch", *words, "--gallery", "-o", "out")
    return Path("out/index.html").read_text()


def hostile_gallery():
    attack = '<img src=x onerror="document.title=1"><script>document.title=1</script>'
    nodes = {"e": node("eca", rule="$rule"), "a": node("additive", "e")}
    graph(nodes, "a#b <i>.json", duration=0.2, description=attack, params={"rule": 0, "label": ""})
    return attack, page_of("a#b <i>.json", "--sweep", "rule=30,110", "--sweep", "label=" + attack)


def test_text_stays_text():
    attack, page = hostile_gallery()
    assert page.count("<img") == page.count("<audio") == 2 and "<i>" not in page
    assert html.unescape(re.search("<p>(.*)</p>", page)[1]) == attack
    (script,) = re.findall("<script>(.*?)</script>", page, re.S)
    assert f"script-src 'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'" in page


def test_each_graph_gets_its_description_and_the_picture_that_tells_most():
    graphs = {
        "cells": {"e": node("eca"), "a": node("additive", "e")},
        "glide": {"a": node("osc", frequency=[[0, 200], [1, 2000]], amplitude=0.5)},
        "hiss": {"a": node("noise")},
        "hum": {"a": node("osc", frequency=100, amplitude=0.5)},
    }
    names = [graph(nodes, name + ".json", duration=1, description=f"<{name}>") for name, nodes in graphs.items()]
    page = page_of(*names)
    assert [html.unescape(text) for text in re.findall("<p>(.*?)</p>", page)] == [f"<{name}>" for name in graphs]
    pictures = re.findall('<img src="(.*?)"', page)
    assert pictures == ["cells.png", "glide.png", "gallery/hiss.png", "gallery/hum.png"]
    assert all(Path("out", name).exists() for name in [*pictures, "hiss.png", "hum.png"])
    assert '<img src="hum.png"' in page_of("hum.json", "--log-frequency")


def test_sounds_play_evenly_and_keep_their_bytes():
    words = ["tone", "--duration", 0.2, "--sweep", "amplitude=0.05,0.3,0.99"]
    page_of(*words, "--shard", "1/2")
    page = page_of(*words, "--shard", "2/2")
    assert page_of(*words) == page
    players = re.findall(r'src="([^"]*wav)" data-volume="(.*?)"', page)
    played = [float(volume) * read_wav("out/" + name.replace("%3D", "="))[1].std() for name, volume in players]
    assert decibels(np.array(played)) == pytest.approx([decibels(0.05 / 2**0.5)] * 3, abs=0.2)
    run("batch", *words, "-o", "plain")
    assert all(Path("out", name).read_bytes() == data for name, data in tree("plain").items() if name.endswith("wav"))
    alone = page_of("tone", "--duration", 0.2, "--set", "amplitude=0.99")
    assert decibels(float(re.search('data-volume="(.*?)"', alone)[1]) * 0.99 / 2**0.5) == pytest.approx(-20, abs=0.2)


def test_silence_words_and_frames_have_a_place():
    kinds = {"silence": node("constant", value=0), "words": node("lfsr"), "frames": node("eca")}
    names = [graph({"a": source}, name + ".json", duration=0.001) for name, source in kinds.items()]
    assert page_of(*names, "--format", "txt").count("<img") == 3


PROBE = """<iframe src="out/index.html" width=360 height=900 onload="setTimeout(probe, 1000)"></iframe><script>
function probe() {
    const page = frames[0].document, sound = new XMLHttpRequest(), player = page.querySelector("audio");
    sound.open("GET", player.src, false);
    sound.send();
    const shown = (field, value) => {
        page.querySelector(field).value = value;
        page.querySelector(field).dispatchEvent(new Event("input", {bubbles: true}));
        return [...page.querySelectorAll("figure")].filter(card => card.offsetWidth > 0).length;
    };
    document.body.textContent = "RESULT" + JSON.stringify({
        drawn: [...page.images].filter(image => image.naturalWidth > 0).length,
        title: page.title,
        sound: sound.responseText.slice(0, 4),
        text: page.querySelector("p").textContent,
        is_levelled: player.volume === Number(player.dataset.volume) && player.volume < 1,
        fits: page.documentElement.scrollWidth <= page.documentElement.clientWidth,
        shown: [shown("input", "nothing"), shown("input", "A#B"), shown("select", "110")]}) + "RESULT";
}</script>"""


@pytest.mark.slow
def test_in_a_browser():
    attack, _ = hostile_gallery()
    Path("probe.html").write_text(PROBE)
    flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
        --disable-component-update --disable-sync --user-data-dir=profile --allow-file-access-from-files
        --virtual-time-budget=5000 --dump-dom""".split()
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    shown = tool("chromium", *flags, Path("probe.html").resolve().as_uri()).decode()
    assert json.loads(html.unescape(shown.split("RESULT")[1])) == {
        "drawn": 2,
        "title": "bitrender gallery",
        "sound": "RIFF",
        "text": attack,
        "is_levelled": True,
        "fits": True,
        "shown": [0, 2, 1],
    }
