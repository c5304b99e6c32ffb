"""The speed and memory of `convert`. Each group starts from in.wav."""
import importlib
from pathlib import Path

import numpy as np

from measure import avx2_differs, main_rows, megabytes, memory_row, race, shell

SOX = "sox in.wav -n rate -v 2822400"


def encode() -> None:
    convert = "bitrender convert in.wav -o out.dsf"
    main_rows("to DSD64", convert, "SoX, upsampling only", SOX, 5)
    shell("mkdir eight; for i in 1 2 3 4 5 6 7 8; do ln in.wav eight/$i.wav; done")
    race("a folder of eight", "bitrender convert eight -o out --format dsf", "SoX, eight times", SOX, peer_repeats=8)
    shell("sox -R in.wav loud.wav gain -n 12; sox -R -n -r 44100 -b 24 -c 2 tone.wav synth 60 sine 1000 gain -n")
    race("a master clipped by 12 dB", "bitrender convert loud.wav -o out.dsf", "SoX", SOX)
    hot = "bitrender convert tone.wav -o out.dsf --gain 3.1"
    main_rows("a steady tone 3.1 dB over full scale", hot, "SoX", SOX, 2)
    best, compliant = convert + " --quality best", convert + " --quality sacd"
    main_rows("`best` to DSD64", best, "SoX", SOX, 2)
    race("`sacd` to DSD64", compliant, "our `best`", best, 2)
    if avx2_differs():
        race("the same with AVX2", compliant + " --simd avx2", "our `best`", best + " --simd avx2", 2)
    race("to DSD512", convert + " --rate dsd512", "our DSD64, eight times", convert, peer_repeats=8)


def decode() -> None:
    shell("bitrender convert in.wav -o in.dsf")
    ffmpeg = "ffmpeg -nostdin -i {} -ar 88200 -c:a pcm_s24le out.wav"
    ours, peer = "bitrender convert {} -o out.wav", ffmpeg.format("in.dsf")
    main_rows("DSD64 to 88.2 kHz, 24 bits", ours.format("in.dsf"), "ffmpeg", peer, 7)
    shell("bitrender convert in.wav -o loud.dsf --gain 3.5")
    race("DSD64 to 88.2 kHz when the gain must be fitted", ours.format("loud.dsf"), "ffmpeg", peer, 7)
    encoder = importlib.import_module("dst_encoder")
    frame = np.frombuffer(Path("in.dsf").read_bytes(), np.uint8, 9408, 92)
    Path("dst.dff").write_bytes(encoder.dst_file([np.unpackbits(frame).reshape(2, -1)], repeats=1500))
    peer = ffmpeg.format("dst.dff")
    race("20 s of DST to 88.2 kHz", ours.format("dst.dff --gain 0"), "ffmpeg", peer)
    main_rows("the same on one thread", ours.format("dst.dff --gain 0 --jobs 1"), "ffmpeg", peer)


def resample() -> None:
    """SoX adds no dither at 24 bits, and bitrender does."""
    peer = "sox in.wav out.wav rate -v 96000"
    main_rows("PCM from 44.1 to 96 kHz", "bitrender convert in.wav -o out.wav --rate 96k", "SoX's `rate -v`", peer, 7)


def sacd() -> None:
    """Three minutes in six tracks. ffmpeg cannot read an image, so it gets the same DST frames in a DSDIFF file."""
    encoder, builder = importlib.import_module("dst_encoder"), importlib.import_module("sacd_image")
    shell("bitrender convert in.wav -o second.dsd --start 10 --duration 0.2")
    sound = np.frombuffer(Path("second.dsd").read_bytes(), np.uint8).reshape(-1, 4704, 2)
    frames = [np.unpackbits(frame.T, axis=1) for frame in sound]
    coded = [encoder.encode_frame(frame) for frame in frames]
    Path("same.dff").write_bytes(encoder.dst_file(frames, repeats=900))
    for name, repeats in [("disc.iso", 900), ("short.iso", 30)]:
        length = len(coded) * repeats // 6
        tracks = [(number * length, length, "Track") for number in range(6)]
        Path(name).write_bytes(builder.image(builder.Area(coded * repeats, tracks, is_dst=True)))
    ours = "bitrender convert {} -o out --format flac"
    ffmpeg = "ffmpeg -nostdin -y -i same.dff -ar 88200 -sample_fmt s32 out.flac"
    race("an SACD image of 3 min, DST, to FLAC", ours.format("disc.iso"), "ffmpeg", ffmpeg, 2)
    peak = megabytes(ours.format("disc.iso"))
    memory_row("that image", peak, "ffmpeg", megabytes(ffmpeg))
    memory_row("that image", peak, "one of 6 s", megabytes(ours.format("short.iso")))


def memory() -> None:
    convert = "bitrender convert {} -o - --format raw-dsd"
    minute = megabytes(convert.format("in.wav"))
    memory_row("a minute to DSD64", minute, "SoX", megabytes(SOX))
    memory_row("an hour", megabytes(convert.format("-"), "sox in.wav -t wav - repeat 59 |"), "a minute", minute)
    memory_row("a minute to DSD512", megabytes(convert.format("in.wav --rate dsd512")), "DSD64", minute)
    decoding = "bitrender convert - -o - --in-format raw-dsd --in-rate dsd64 --in-channels 2"
    short, long = (megabytes(decoding, f"head -c {705600 * length} /dev/urandom |") for length in [60, 3600])
    memory_row("an hour from DSD64", long, "a minute", short)
