"""A small DST encoder with one filter and one table, to give the decoder frames whose sound is known."""
import struct

import numpy as np

# It predicts that each bit repeats the last.
TAPS = np.array([40, -16, 8, 3] + [1, -1] * 62)
TABLE = [128 - 2 * i for i in range(64)]


def field(value, width):
    return format(value & (1 << width) - 1, f"0{width}b")


def encode_frame(bits):
    channels = len(bits)
    header = "1" + "111" + "11" + "0" * channels
    header += field(len(TAPS) - 1, 7) + "0" + "".join(field(int(tap), 9) for tap in TAPS)
    header += field(len(TABLE) - 1, 6) + "0" + "".join(field(entry - 1, 7) for entry in TABLE)

    levels = np.hstack([np.tile([1, -1], (channels, 64)), 2 * bits.astype(int) - 1])
    sums = np.array([np.convolve(row, TAPS, "valid")[:-1] for row in levels]).T.ravel()
    odds = np.array(TABLE)[np.minimum(abs(sums) >> 3, 63)]
    misses = (sums >= 0) != bits.T.ravel()
    first = 1 + int(field(int(TAPS[0]), 7)[::-1], 2)

    low, span, length = 0, 4095, 12
    for chance, missed in zip([first, *odds.tolist()], [False, *misses.tolist()]):
        share = chance * (span >> 8 | span >> 7 & 1)
        low, span = (low + span - share, share) if missed else (low, span - share)
        shift = 12 - span.bit_length()
        low, span, length = low << shift, span << shift, length + shift
    text = header + "0" + field(low, length)
    text += "0" * (-len(text) % 8)
    return int(text, 2).to_bytes(len(text) // 8, "big")


def chunk(name, body):
    return name + struct.pack(">Q", len(body)) + body + b"\0" * (len(body) % 2)


def dst_file(frames, rate=2822400, repeats=1):
    """Of stereo frames, each rate / 75 bits long."""
    sound = b"".join(chunk(b"DSTF", encode_frame(frame)) for frame in frames) * repeats
    properties = chunk(b"FS  ", struct.pack(">I", rate)) + chunk(b"CHNL", b"\0\2SLFTSRGT")
    properties += chunk(b"CMPR", b"DST \x0bDST Encoded")
    body = chunk(b"FVER", b"\1\5\0\0") + chunk(b"PROP", b"SND " + properties)
    body += chunk(b"DST ", chunk(b"FRTE", struct.pack(">IH", len(frames) * repeats, 75)) + sound)
    return chunk(b"FRM8", b"DSD " + body)
