"""The manual's commands run, and its generated parts are current."""
import os
import re
from pathlib import Path

import pytest
from support import PROGRAM, ROOT, report, run, tool


@pytest.mark.heavy
@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_commands_run(page):
    script = "\n".join(re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.S))
    script = re.sub(r"^scripts/test.*$", "", script, flags=re.M).replace("scripts/bitrender", "bitrender")
    assert script.count("bitrender ") > 5
    path = f"{Path(PROGRAM).parent}:{os.environ['PATH']}"
    tool("bash", "-euo", "pipefail", "-c", script, env={**os.environ, "PATH": path})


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
