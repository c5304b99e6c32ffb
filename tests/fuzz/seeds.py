"""Writes the fuzzers' first inputs into a folder, with bitrender's own writers where it has one."""
import shutil
import sys
from pathlib import Path

import mido
import numpy as np
from dst_encoder import dst_file, encode_frame
from sacd_image import Area, as_dst, image, noise_frames
from support import ROOT, run

corpus = Path(sys.argv[1])
for name in "graph expression dsf dsdiff dst dop wav flac tags sacd cue midi scala rle bytebeat".split():
    (corpus / name).mkdir(parents=True, exist_ok=True)
for preset in (ROOT / "presets").glob("*.json"):
    shutil.copy(preset, corpus / "graph")
for i, text in enumerate(
    ["t * (t >> 5 | t >> 8) % 0x7F", "pow($a, 2) / -3.5e2 + min(1, pi)", "a < b ? ~a : !b << 0b11"]
):
    (corpus / "expression" / str(i)).write_text(text)
folder_of = {"dsf": "dsf", "dff": "dsdiff", "dop-wav": "dop", "wav": "wav", "rf64": "wav", "flac": "flac", "wv": "tags"}
for kind, folder in folder_of.items():
    for preset in ["tone", "decay"]:
        run(
            "render",
            preset,
            "--duration",
            0.001,
            "--format",
            kind,
            "--tag",
            "TITLE=Nuit 夜",
            "-o",
            corpus / folder / f"{preset}-{kind}",
        )
for name, mark in [("dsf/tone-dsf", b"ID3"), ("tags/tone-wv", b"APETAGEX"), ("wav/tone-wav", b"INFO")]:
    data = (corpus / name).read_bytes()
    (corpus / "tags" / mark.decode()).write_bytes(b"\0" + data[data.index(mark) :])
bits = np.random.default_rng(1).random((2, 4704)) < 0.3
(corpus / "dst" / "frame").write_bytes(b"\x01" + encode_frame(bits))
(corpus / "dsdiff" / "dst").write_bytes(dst_file([bits, bits], rate=352800))
for name, area in {
    "plain": Area(noise_frames(2), [(0, 1, "A"), (1, 1, "B")]),
    "dst": Area([as_dst(b"\xff" * 9408)] * 9, [(2, 3, "A"), (6, 3, "B")], is_dst=True),
}.items():
    (corpus / "sacd" / name).write_bytes(image(area)[510 * 2048 :])
sheet = 'REM DATE 1999\nTITLE "Ночь"\nFILE "a.wav" WAVE\n'
sheet += "TRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 2 AUDIO\nINDEX 01 1:02:03\n"
for encoding in ["utf-8", "utf-16", "cp1251"]:
    (corpus / "cue" / encoding).write_bytes(sheet.encode(encoding))
scale = "! just.scl\r\nQuatre degrés\r\n 4\r\n!\r\n9/8 D\r\n386.3 cents\r\n-5.\r\n2\r\n"
for encoding in ["utf-8", "utf-16", "cp1252"]:
    (corpus / "scala" / encoding).write_bytes(scale.encode(encoding))
song = mido.MidiFile()
song.add_track("Tempo").extend([mido.MetaMessage("set_tempo", tempo=400000, time=200), mido.Message("sysex", data=[1])])
events = ["B0 40 7F", "90 3C 40", "90 3C 00", "E0 00 50", "C0 05", "99 24 7F", "90 3E 40", "80 3E 00", "B0 7B 00"]
song.add_track("Piano").extend(mido.Message.from_hex(event, time=150) for event in events)
song.save(corpus / "midi" / "song")
data = (corpus / "midi" / "song").read_bytes()
(corpus / "midi" / "riff").write_bytes(b"RIFF\0\0\0\0RMIDdata" + len(data).to_bytes(4, "little") + data)
(corpus / "rle" / "0").write_text("#C a\nx = 4, y = 3, rule = B2/S/C30\n.A2B$pA$3o!\n")
(corpus / "bytebeat" / "0").write_text("ja=t*'135'[t>>9&3]%7,a>5?[1,t,.5][a&3]**2:sin(a)*99||-t>>>3")
(corpus / "bytebeat" / "1").write_text('ca=t*"az"[t>>9&1]%7,a>5u?0xdeadbeef>>a:t/a&&-t')
