"""Builds SACD images, sector by sector, from sound and texts that a test knows."""
import struct
from dataclasses import dataclass, field

import numpy as np
from dst_encoder import encode_frame

FRAME_BITS = 37632
ENCODINGS = {2: "latin-1", 3: "shift_jis", 4: "euc_kr", 5: "gb2312", 6: "big5"}


@dataclass
class Area:
    frames: list  # of bytes: plain DSD, or DST
    tracks: list  # of (first frame, frames, title)
    channels: int = 2
    is_dst: bool = False
    sectors: list = field(default_factory=list)  # filled in by image(): where each frame starts


def noise_frames(count, channels=2, seed=0):
    rng = np.random.default_rng(seed)
    return [rng.bytes(FRAME_BITS // 8 * channels) for _ in range(count)]


def as_dst(frame, channels=2):
    bits = np.unpackbits(np.frombuffer(frame, np.uint8).reshape(-1, channels).T, axis=1)
    return encode_frame(bits.astype(bool))


def uncoded_dst(frame):
    return b"\0" + frame


def time(frames):
    return bytes([frames // 4500, frames // 75 % 60, frames % 75])


def sector(*parts, count=1):
    """From (place, bytes) pairs."""
    data = bytearray(2048 * count)
    for place, part in parts:
        data[place : place + len(part)] = part
    return bytes(data)


def audio_sectors(area):
    """Packs the frames tightly, so that most sectors end one frame and start another."""
    room, placed, used, starts = 2000, [[]], 0, []
    for number, frame in enumerate(area.frames):
        pieces, rest = [], frame
        while rest:
            if used == room or len(placed[-1]) == 7:
                placed.append([])
                used = 0
            pieces.append(len(placed) - 1)
            placed[-1].append((number, len(pieces) == 1, rest[: room - used], pieces))
            rest, used = rest[room - used :], min(room, used + len(rest))
        starts.append(pieces[0])
    sectors = []
    for packets in placed:
        opening = [(number, pieces) for number, is_first, _, pieces in packets if is_first]
        data = bytes([len(packets) << 5 | len(opening) << 2 | area.is_dst])
        data += b"".join(struct.pack(">H", first << 15 | 2 << 11 | len(body)) for _, first, body, _ in packets)
        data += b"".join(time(number) + bytes([len(pieces) << 2] if area.is_dst else []) for number, pieces in opening)
        sectors.append(sector((0, data + b"".join(body for _, _, body, _ in packets))))
    return sectors, starts


def area_toc(area, first, count, character_set):
    texts, places = b"", b""
    for _, _, title in area.tracks:
        places += struct.pack(">H", 4096 + len(texts))
        texts += b"\1\0\0\0\1 " + title.encode(ENCODINGS[character_set]) + b"\0"
        texts += bytes(-len(texts) % 4)
    head = sector(
        (0, (b"TWOCHTOC" if area.channels == 2 else b"MULCHTOC") + b"\1\x14\0\x08"),
        (20, bytes([4, 0 if area.is_dst else 2])),
        (32, bytes([area.channels])),
        (64, time(len(area.frames)) + bytes([0, 0, len(area.tracks)])),
        (72, struct.pack(">IIB", first, first + count - 1, 1)),
        (88, b"en" + bytes([character_set])),
    )
    starts = b"".join(struct.pack(">I", area.sectors[start]) for start, _, _ in area.tracks)
    times = [b"".join(time(track[column]) + b"\0" for track in area.tracks) for column in [0, 1]]
    codes = b"".join(b"ZZTST%07d" % (number + 1) for number in range(len(area.tracks)))
    return (
        head
        + sector((0, b"SACDTRL1" + starts))
        + sector((0, b"SACDTRL2" + times[0]), (1028, times[1]))
        + sector((0, b"SACD_IGL" + codes), count=2)
        + sector((0, b"SACDTTxt" + places), (4096, texts), count=3)
    )


def image(*areas, album="Harbour", artist="Quartet", character_set=2, stored=2048):
    body, places = b"", []
    for area in areas:
        toc_at = 544 + len(body) // 2048
        sound, starts = audio_sectors(area)
        area.sectors = [toc_at + 8 + start for start in starts]
        toc = area_toc(area, toc_at + 8, len(sound), character_set)
        places.append((64 if area.channels == 2 else 72, struct.pack(">II", toc_at, toc_at + 8 + len(sound))))
        body += toc + b"".join(sound) + toc
    names = [text.encode(ENCODINGS[character_set]) for text in [album, artist]]
    master = sector(
        (0, b"SACDMTOC\1\x14"),
        (16, struct.pack(">HH", 1, 1)),
        *places,
        (104, b"\1\0\0\x0e"),
        (120, struct.pack(">HBB", 2003, 4, 25)),
        (128, b"\1"),
        (136, b"en" + bytes([character_set])),
    )
    master += sector((0, b"SACDText"), (16, struct.pack(">HH", 64, 300)), (64, names[0]), (300, names[1]))
    master += sector((0, b"SACDText")) * 7 + sector((0, b"SACD_Man"))
    data = bytes(510 * 2048) + master * 3 + bytes(4 * 2048) + body
    before, after = {2048: (0, 0), 2064: (12, 4), 2054: (6, 0)}[stored]
    return b"".join(b"\x55" * before + data[at : at + 2048] + b"\x55" * after for at in range(0, len(data), 2048))
