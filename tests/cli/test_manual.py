"""The manual's commands run, and its generated parts are current."""
import re
from pathlib import Path

import pytest
from support import ROOT, commands_in, graph, node, report, run, run_script, tone, tool, write_wav


def command_names():
    names = re.findall(r"^  ([a-z]+)  +[A-Z]", run("--help").stdout.decode(), re.M)
    assert "convert" in names
    return names


def examples_in(help_text):
    return re.findall(r"^  (bitrender .*)$", help_text, re.M)


@pytest.mark.heavy
@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_commands_run(page):
    script = commands_in(page)
    script = re.sub(r"^scripts/test.*$", "", script, flags=re.M).replace("scripts/bitrender", "bitrender")
    assert script.count("bitrender ") > 5
    run_script(script)


@pytest.mark.heavy
def test_examples_in_help_run():
    write_wav("song.wav", (tone(seconds=0.2) * 16384).astype("int16"))
    for name in ["song.dsf", "copy.flac"]:
        run("convert", "song.wav", "-o", name)
    for name in "ab":
        write_wav(f"album/{name}.wav", tone(amplitude=0.5, seconds=0.2))
    write_wav("music/song.wav", tone(amplitude=0.5, seconds=0.2))
    Path("graphs").mkdir()
    for name in ["graph.json", "graphs/a.json"]:
        graph({"a": node("constant", value=0.25)}, name, duration=0.1)
    for command in [[], *([name] for name in command_names())]:
        examples = examples_in(run(*command, "--help").stdout.decode())
        assert 2 <= len(examples) <= 3, command
        run_script("\n".join(examples))


def test_help_and_man_page_have_the_same_examples_and_headings():
    page = run("manual", "man").stdout.decode().replace("\\&", "").replace("\\-", "-")
    for command in command_names():
        text = run(command, "--help").stdout.decode()
        section = page.split(f".SS {command}\n")[1].split("\n.S")[0]
        headings = re.findall(r"^(\S.*):$", text, re.M)
        assert headings[0] == "Examples" and headings == re.findall(r"^\\fI(.*)\\fR$", section, re.M)
        assert all(example in section for example in examples_in(text))


def test_graphs_in_the_docs_are_valid():
    graphs = re.findall(r"```jsonc\n(.*?)```", "".join(page.read_text() for page in (ROOT / "docs").glob("*.md")), re.S)
    assert graphs and all(run("check", "-", input=text.encode()).stderr == "" for text in graphs)


def test_generated_pages_are_current():
    assert run("nodes", "--markdown").stdout == (ROOT / "docs/nodes.md").read_bytes(), "run scripts/update-docs"
    assert run("schema").stdout == (ROOT / "docs/graph.schema.json").read_bytes(), "run scripts/update-docs"
    gallery = (ROOT / "docs/presets.md").read_text()
    assert all(preset["description"] in gallery for preset in report("presets")), "run scripts/update-docs"


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for link in re.findall(r'(?:\]\(|src=")([\w./-]+)', page.read_text()):
            assert (page.parent / link).exists(), (page, link)


def test_man_page_and_completions():
    page = tool("groff", "-man", "-ww", "-Tascii", "-P-cbou", input=run("manual", "man").stdout).decode()
    assert "--gapless" in page and "hodgepodge" in page
    for shell in ["bash", "zsh", "fish"]:
        Path(shell).write_bytes(run("manual", shell).stdout)
    tool("zsh", "-n", "zsh")
    typed = "source ./bash; COMP_WORDS=(bitrender convert --quality b); COMP_CWORD=3; _bitrender; echo $COMPREPLY"
    assert tool("bash", "-c", typed) == b"best\n"
    for words, last, offered in [("--quality = b", 4, b"best\n"), ("--quality =", 3, b"standard\n")]:
        typed = f"source ./bash; COMP_WORDS=(bitrender convert {words}); COMP_CWORD={last}; _bitrender; echo $COMPREPLY"
        assert tool("bash", "-c", typed) == offered
    assert tool("fish", "-N", "-c", "source ./fish; complete -C 'bitrender convert --gapl'").startswith(b"--gapless")
