"""Prints a Markdown table of ratios, for the groups that are named or else for all."""
import os
import sys
import tempfile
from collections.abc import Callable

from conversion import decode, encode, memory, sacd
from measure import shell
from synthesis import batches, kernels, synthesis


def main() -> None:
    groups: list[Callable[[], None]] = [encode, decode, sacd, memory, synthesis, kernels, batches]
    print("| job | bitrender | peer | its figure | ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        shell("sox -R -n -r 44100 -b 24 -c 2 in.wav synth 60 pinknoise sine 100-8000 gain -n -3")
        for group in groups:
            if len(sys.argv) == 1 or group.__name__ in sys.argv:
                group()


main()
