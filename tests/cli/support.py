"""Runs the program, and reads and measures its files without any of its code."""
import json
import os
import re
import struct
import subprocess
from pathlib import Path

import numpy as np
import scipy.fft
import scipy.io.wavfile
import scipy.signal

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(ROOT / os.environ.get("BITRENDER", "build/bitrender"))
DSD64 = 2822400


def run(*words, status=0, **options):
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    result = subprocess.run([PROGRAM, *map(str, words)], capture_output=True, **options)
    result.stderr = result.stderr.decode()
    assert result.returncode == status, result.stderr
    return result


def refused(*words, **options):
    return run(*words, status=2, **options).stderr


def report(*words, **options):
    return json.loads(run(*words, "--json", **options).stdout)


def tool(*words, **options):
    return subprocess.run(list(map(str, words)), check=True, capture_output=True, **options).stdout


def run_script(script):
    path = f"{Path(PROGRAM).parent}:{os.environ['PATH']}"
    tool("bash", "-euo", "pipefail", "-c", script, env={**os.environ, "PATH": path})


def commands_in(page):
    return "\n".join(re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.S))


def ffmpeg(*words):
    return tool("ffmpeg", "-nostdin", "-v", "error", "-y", *words)


def node(kind, source=None, /, **params):
    return {"type": kind, **({} if source is None else {"in": source}), **params}


def graph(nodes, name="graph.json", **top):
    """The last node is the output."""
    Path(name).write_text(json.dumps({"nodes": nodes, "output": list(nodes)[-1], **top}))
    return name


def rows(source, *flags, parse=float):
    text = run("render", source, "-o", "-", "--format", "txt", *flags).stdout
    return [[parse(word) for word in line.split()] for line in text.splitlines()]


def values(nodes, count, rate=1000, parse=float, **top):
    """The first channel, for `count` samples of the graph's rate."""
    return [row[0] for row in rows(graph(nodes, rate=rate, duration=count / rate, **top), parse=parse)]


def sound(source, *flags):
    run("render", source, "-o", "sound.wav", "--bits", "f64", *flags)
    return read_wav("sound.wav")[1]


def text_input(name, samples, kind="pcm", rate=1000, **params):
    Path(name + ".txt").write_text("".join(f"{sample}\n" for sample in samples))
    return node("file", path=name + ".txt", kind=kind, rate=rate, **params)


def write_wav(path, samples, rate=44100):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    scipy.io.wavfile.write(path, rate, samples)
    return path


def read_wav(path):
    rate, samples = scipy.io.wavfile.read(path)
    return rate, samples / 2.0 ** (8 * samples.itemsize - 1) if samples.dtype.kind == "i" else samples


def tone(hertz=1000, amplitude=1.0, rate=44100, seconds=1.0, fade=0.05):
    n = np.arange(round(rate * seconds))
    edge = np.minimum(1, np.minimum(n, n[::-1]) / (fade * rate)) if fade else 1
    return amplitude * np.sin(2 * np.pi * (hertz * n % rate) / rate) * np.sin(np.pi / 2 * edge) ** 2


def music(count, channels=2, seed=0, level=0.3):
    noise = np.random.default_rng(seed).normal(size=(count, channels))
    smooth = scipy.signal.lfilter([0.1], [1, -0.9], noise, axis=0)
    return (smooth / abs(smooth).max() * level * 32767).astype(np.int16)


def read_dsf(path):
    """The rate, and one row of bits to a channel."""
    data = Path(path).read_bytes()
    channels, rate, _, samples = struct.unpack_from("<IIIQ", data, 52)
    size = struct.unpack_from("<Q", data, 84)[0] - 12
    blocks = np.frombuffer(data, np.uint8, size, 92).reshape(-1, channels, 4096).transpose(1, 0, 2)
    return rate, np.unpackbits(blocks.reshape(channels, -1), axis=1, bitorder="little")[:, :samples]


def write_dsf(path, bits, rate=DSD64):
    channels, samples = bits.shape
    packed = np.packbits(np.pad(bits, ((0, 0), (0, -samples % 32768))), axis=1, bitorder="little")
    data = packed.reshape(channels, -1, 4096).transpose(1, 0, 2).tobytes()
    kind = {5: 6, 6: 7}.get(channels, channels)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(
        struct.pack(
            "<4sQQQ4sQ6IQII4sQ",
            b"DSD ",
            28,
            92 + len(data),
            0,
            b"fmt ",
            52,
            1,
            0,
            kind,
            channels,
            rate,
            1,
            samples,
            4096,
            0,
            b"data",
            12 + len(data),
        )
        + data
    )
    return path


def random_bits(channels, samples, seed=0):
    return np.random.default_rng(seed).integers(0, 2, (channels, samples), np.uint8)


def interleaved(bits):
    return np.packbits(bits, axis=1).T.tobytes()


def decibels(amplitude):
    return 20 * np.log10(np.maximum(amplitude, 1e-20))


class Spectrum:
    """Of half a second from 0.2 s on. Powers are against a sine of amplitude 1."""

    def __init__(self, samples, rate, start=0.2, seconds=0.5):
        samples = samples[round(start * rate) : round((start + seconds) * rate)]
        window = scipy.signal.windows.kaiser(len(samples), 38, sym=False)
        self.power = abs(scipy.fft.rfft(samples * window)) ** 2 * 4 / (len(samples) * np.sum(window**2))
        self.step = rate / len(samples)
        self.hertz = np.arange(len(self.power)) * self.step

    @classmethod
    def of(cls, path, **window):
        if str(path).endswith(".dsf"):
            rate, bits = read_dsf(path)
            return cls(2.0 * bits[0] - 1, rate, **window)
        rate, samples = read_wav(path)
        return cls(samples.reshape(len(samples), -1)[:, 0], rate, **window)

    def near(self, hertz):
        return abs(self.hertz - hertz) <= 16 * self.step

    def amplitude(self, hertz):
        return np.sqrt(self.power[self.near(hertz)].sum())

    def band(self, low, high, without=()):
        chosen = (self.hertz >= low) & (self.hertz < high) & ~self.near(0)
        for hertz in without:
            chosen &= ~self.near(hertz)
        return decibels(np.sqrt(self.power[chosen].sum()))

    def sinad(self, hertz=1000):
        return decibels(self.amplitude(hertz)) - self.band(20, 20000, [hertz])


def tree(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}
