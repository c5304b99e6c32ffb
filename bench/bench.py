"""Prints a Markdown table of ratios, for the groups that are named or else for all."""
import os
import sys
import tempfile
from collections.abc import Callable

from conversion import decode, encode, memory, resample, sacd
from faust_patches import faust
from measure import heading, shell
from synthesis import batches, bytebeat, kernels, synthesis


def main() -> None:
    groups: list[Callable[[], None]] = [
        encode,
        decode,
        resample,
        sacd,
        memory,
        synthesis,
        bytebeat,
        faust,
        kernels,
        batches,
    ]
    names = [group.__name__ for group in groups]
    for name in set(sys.argv[1:]) - set(names):
        sys.exit(f'There is no group "{name}"; they are {", ".join(names)}.')
    heading()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        shell("sox -R -n -r 44100 -b 24 -c 2 in.wav synth 60 pinknoise sine 100-8000 gain -n -3")
        for group in groups:
            if len(sys.argv) == 1 or group.__name__ in sys.argv:
                group()


main()
