"""Times commands, and prints the rows of the table. Each time is the best of a few runs of the whole process."""
import subprocess
import time
from pathlib import Path


def shell(command: str) -> str:
    return subprocess.run(command, shell=True, check=True, capture_output=True, text=True, input="").stdout


def seconds(command: str, runs: int = 3) -> float:
    times = []
    for _ in range(runs):
        shell("rm -rf out out.*")
        start = time.perf_counter()
        shell(command)
        times.append(time.perf_counter() - start)
    return min(times)


def megabytes(command: str, before: str = "") -> float:
    shell(f"rm -rf out; {before} /usr/bin/time -f %M -o peak {command} >/dev/null")
    return int(Path("peak").read_text()) / 1024


def row(job: str, ours: float, peer_name: str, peer: float) -> None:
    print(f"| {job} | {ours:.3g} s | {peer_name} | {peer:.3g} s | {peer / ours:.3g} |", flush=True)


def memory_row(job: str, ours: float, peer_name: str, peer: float) -> None:
    print(f"| memory: {job} | {ours:.0f} MB | {peer_name} | {peer:.0f} MB | {peer / ours:.3g} |", flush=True)
