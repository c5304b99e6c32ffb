"""Times commands, and prints the rows of the table. Each time is the best of a few runs of the whole process."""
import functools
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path

PROGRAM = os.environ["BITRENDER"]
RELEASE = os.environ.get("BITRENDER_RELEASE", "")


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def shell(command: str, program: str = PROGRAM) -> str:
    """The word "bitrender" in the command stands for `program`."""
    command = command.replace("bitrender ", shlex.quote(program) + " ")
    result = subprocess.run(command, shell=True, capture_output=True, text=True, input="")
    if result.returncode != 0:
        sys.exit(f"This failed: {command}\n{result.stderr}")
    return result.stdout


def seconds(command: str, runs: int = 3, program: str = PROGRAM) -> float:
    times = []
    for _ in range(runs):
        shell("rm -rf out out.*")
        start = time.perf_counter()
        shell(command, program)
        times.append(time.perf_counter() - start)
    return min(times)


def megabytes(command: str, before: str = "") -> float:
    shell(f"rm -rf out; {before} /usr/bin/time -f %M -o peak {command} >/dev/null")
    return int(Path("peak").read_text()) / 1024


def in_turns(jobs: list[tuple[str, str]], runs: int) -> list[float]:
    """The best time of each command with its program. They take turns, since a shared machine's speed drifts."""
    turns = [[seconds(command, 1, program) for command, program in jobs] for _ in range(runs)]
    return [min(times) for times in zip(*turns)]


@functools.cache
def avx2_differs() -> bool:
    """Whether the program runs on something wider unless it is told to use AVX2."""
    if shell("bitrender render tone --duration 0.01 -o - --simd avx512 >/dev/null && echo yes || true"):
        return True
    note("There is no AVX-512 here, so the rows for AVX2 are left out: where there is AVX2, every row uses it.")
    return False


def heading() -> None:
    print("| job | bitrender | peer | its figure | ratio | 1.0.0 (ratio) |\n|---|---|---|---|---|---|", flush=True)


def row(job: str, ours: float, peer_name: str, peer: float, release: float | None = None) -> None:
    before = f"{release:.3g} s ({release / ours:.3g})" if release else ""
    print(f"| {job} | {ours:.3g} s | {peer_name} | {peer:.3g} s | {peer / ours:.3g} | {before} |", flush=True)


def race(job: str, command: str, peer_name: str, peer: str, runs: int = 3, peer_repeats: int = 1) -> None:
    """A job beside its peer, which counts `peer_repeats` times."""
    ours, theirs = in_turns([(command, PROGRAM), (peer, PROGRAM)], runs)
    row(job, ours, peer_name, peer_repeats * theirs)


def race_with_release(job: str, command: str, peer_name: str, peer: str, runs: int = 3) -> None:
    jobs = [(command, PROGRAM), (peer, PROGRAM)] + ([(command, RELEASE)] if RELEASE else [])
    ours, theirs, *release = in_turns(jobs, runs)
    row(job, ours, peer_name, theirs, *release)


def main_rows(job: str, command: str, peer_name: str, peer: str, runs: int = 3) -> None:
    """A job beside its peer and the release, and then the same with AVX2."""
    race_with_release(job, command, peer_name, peer, runs)
    if avx2_differs():
        race_with_release("the same with AVX2", command + " --simd avx2", peer_name, peer, runs)


def memory_row(job: str, ours: float, peer_name: str, peer: float) -> None:
    print(f"| memory: {job} | {ours:.0f} MB | {peer_name} | {peer:.0f} MB | {peer / ours:.3g} | |", flush=True)
