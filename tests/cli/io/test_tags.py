"""Tags through every pair of formats, with mutagen as the judge: each arrives under its proper name, or is named."""
import base64
import io
import struct
import zlib
from pathlib import Path

import mutagen
import mutagen.apev2
import mutagen.flac
import pytest
from mutagen import id3
from PIL import Image
from support import ffmpeg, music, random_bits, report, run, tool, write_dsf, write_wav

# From the tag mapping in MusicBrainz Picard's manual: the Vorbis name, the ID3 frame, and APE's key if it differs.
MAPPING = [
    line.split("|")
    for line in """ACOUSTID_FINGERPRINT|TXXX:Acoustid Fingerprint;ACOUSTID_ID|TXXX:Acoustid Id;ALBUM|TALB
    ALBUMARTIST|TPE2|Album Artist;ALBUMARTISTSORT|TSO2;ALBUMSORT|TSOA;ARRANGER|TIPL:arranger;ARTIST|TPE1
    ARTISTS|TXXX:ARTISTS;ARTISTSORT|TSOP;ASIN|TXXX:ASIN;BARCODE|TXXX:BARCODE;BPM|TBPM
    CATALOGNUMBER|TXXX:CATALOGNUMBER;COMMENT|COMM;COMPILATION|TCMP;COMPOSER|TCOM;COMPOSERSORT|TSOC;CONDUCTOR|TPE3
    COPYRIGHT|TCOP;DATE|TDRC|Year;DIRECTOR|TXXX:DIRECTOR;DISCNUMBER|TPOS|Disc;DISCSUBTITLE|TSST;DJMIXER|TIPL:DJ-mix
    ENCODEDBY|TENC;ENCODERSETTINGS|TSSE;ENGINEER|TIPL:engineer;GENRE|TCON;GROUPING|TIT1;ISRC|TSRC;KEY|TKEY;LABEL|TPUB
    LANGUAGE|TLAN;LICENSE|WCOP;LYRICIST|TEXT;LYRICS|USLT;MEDIA|TMED;MIXER|TIPL:mix;MOOD|TMOO;MOVEMENT|MVIN
    MOVEMENTNAME|MVNM;MUSICBRAINZ_ALBUMARTISTID|TXXX:MusicBrainz Album Artist Id
    MUSICBRAINZ_ALBUMID|TXXX:MusicBrainz Album Id;MUSICBRAINZ_ARTISTID|TXXX:MusicBrainz Artist Id
    MUSICBRAINZ_DISCID|TXXX:MusicBrainz Disc Id;MUSICBRAINZ_ORIGINALALBUMID|TXXX:MusicBrainz Original Album Id
    MUSICBRAINZ_ORIGINALARTISTID|TXXX:MusicBrainz Original Artist Id
    MUSICBRAINZ_RELEASEGROUPID|TXXX:MusicBrainz Release Group Id
    MUSICBRAINZ_RELEASETRACKID|TXXX:MusicBrainz Release Track Id;MUSICBRAINZ_TRACKID|UFID:http://musicbrainz.org
    MUSICBRAINZ_TRMID|TXXX:MusicBrainz TRM Id;MUSICBRAINZ_WORKID|TXXX:MusicBrainz Work Id
    MUSICIP_PUID|TXXX:MusicIP PUID;ORIGINALALBUM|TOAL;ORIGINALARTIST|TOPE|Original Artist;ORIGINALDATE|TDOR
    ORIGINALFILENAME|TOFN;PERFORMER|TMCL;PRODUCER|TIPL:producer;RELEASECOUNTRY|TXXX:MusicBrainz Album Release Country
    RELEASEDATE|TDRL;RELEASESTATUS|TXXX:MusicBrainz Album Status|MUSICBRAINZ_ALBUMSTATUS
    RELEASETYPE|TXXX:MusicBrainz Album Type|MUSICBRAINZ_ALBUMTYPE;REMIXER|TPE4|MixArtist;SCRIPT|TXXX:SCRIPT
    SHOWMOVEMENT|TXXX:SHOWMOVEMENT;SUBTITLE|TIT3;TITLE|TIT2;TITLESORT|TSOT;TRACKNUMBER|TRCK|Track;WEBSITE|WOAR|Weblink
    WORK|TXXX:WORK;WRITER|TXXX:Writer;REPLAYGAIN_TRACK_GAIN|TXXX:REPLAYGAIN_TRACK_GAIN
    AUDIOSOURCEWEBPAGE|WOAS;ENCODINGTIME|TDEN;FILETYPE|TFLT;FILEWEBPAGE|WOAF;LENGTH|TLEN;ORIGINALLYRICIST|TOLY
    OWNER|TOWN;PAYMENTWEBPAGE|WPAY;PLAYLISTDELAY|TDLY;PRODUCEDNOTICE|TPRO;PUBLISHERWEBPAGE|WPUB;RADIOSTATION|TRSN
    RADIOSTATIONOWNER|TRSO;RADIOSTATIONWEBPAGE|WORS;TAGGINGDATE|TDTG;URL|WXXX;ENCODER|TXXX:ENCODER
    KEYWORDS|TXXX:KEYWORDS;SOURCE|TXXX:SOURCE;SUBJECT|TXXX:SUBJECT""".replace(
        "\n    ", ";"
    ).split(
        ";"
    )
]
HOLD_TAGS = ["flac", "wav", "aiff", "wv", "dsf", "dff", "ogg", "opus", "mp3"]


def value_for(name, frame):
    if frame.startswith("W"):
        return "https://example.org/" + name
    if frame in ["TDRC", "TDOR", "TDRL", "TDEN", "TDTG"]:
        return "2003-12-25"
    if frame in ["TBPM", "TCMP", "TPOS", "TRCK", "MVIN", "TLEN", "TDLY"]:
        return "1"
    return {"PERFORMER": "Reed (oboe)", "MUSICBRAINZ_TRACKID": "0-0"}.get(name, "é 夜 " + name.lower())


def image(kind, size):
    file = io.BytesIO()
    Image.effect_noise(size, 50).convert("RGB").save(file, kind)
    return file.getvalue()


PICTURES = {3: image("PNG", (20, 10)), 4: image("JPEG", (16, 8)), 6: image("PNG", (5, 7))}


def id3_value(tags, frame):
    kind, _, qualifier = frame.partition(":")
    if kind == "TIPL":
        return dict(tags["TIPL"].people)[qualifier]
    if kind == "TMCL":
        return "{1} ({0})".format(*tags["TMCL"].people[0])
    (found,) = tags.getall(frame)
    assert kind not in ["COMM", "USLT"] or found.desc == ""
    return found.data.decode() if kind == "UFID" else found.url if kind.startswith("W") else str(found)


def value_in(file, name, frame, ape_key=None):
    if isinstance(file.tags, id3.ID3):
        return id3_value(file.tags, frame)
    return str(file[ape_key or name]) if isinstance(file.tags, mutagen.apev2.APEv2) else file[name][0]


def pictures_in(file):
    if isinstance(file.tags, id3.ID3):
        return {frame.type: frame.data for frame in file.tags.getall("APIC")}
    if isinstance(file.tags, mutagen.apev2.APEv2):
        roles = {3: "Front", 4: "Back", 6: "Media"}
        return {role: file[f"Cover Art ({name})"].value.split(b"\0", 1)[1] for role, name in roles.items()}
    if isinstance(file, mutagen.flac.FLAC):
        blocks = file.pictures
    else:
        blocks = [mutagen.flac.Picture(base64.b64decode(text)) for text in file["metadata_block_picture"]]
    assert all((block.width, block.height) == Image.open(io.BytesIO(block.data)).size for block in blocks)
    return {block.type: block.data for block in blocks}


def flac_with(name="in.flac", samples=4410, **fields):
    run("convert", write_wav("plain.wav", music(samples)), "-o", name)
    file = mutagen.File(name)
    file.update(fields)
    file.save()
    return name


def notes_of(*words):
    return " ".join(report("convert", *words)["notes"])


@pytest.mark.parametrize("first", HOLD_TAGS)
def test_every_tag_crosses_every_pair(first):
    source = mutagen.File(flac_with(samples=500, **{name: value_for(name, frame) for name, frame, *_ in MAPPING}))
    for role, data in PICTURES.items():
        picture = mutagen.flac.Picture()
        picture.type, picture.data, picture.mime = role, data, Image.MIME[Image.open(io.BytesIO(data)).format]
        source.add_picture(picture)
    source.save()
    earlier = notes_of("in.flac", "-o", "a." + first)
    for second in HOLD_TAGS:
        notes = earlier + notes_of("a." + first, "-o", "b." + second)
        changes_level = bool({first, second} & {"dsf", "dff"})
        assert ("REPLAYGAIN_TRACK_GAIN" in notes) == changes_level and "carried" not in notes
        file = mutagen.File("b." + second)
        for row in MAPPING:
            if not (changes_level and row[0] == "REPLAYGAIN_TRACK_GAIN"):
                assert value_in(file, *row) == value_for(*row[:2]), (second, row)
        assert pictures_in(file) == PICTURES
    for poorer in ["b.caf", "b.au"]:
        notes = earlier + notes_of("a." + first, "-o", poorer)
        kept = report("info", poorer)["tags"]
        assert all(name in kept or name in notes for name, *_ in MAPPING) and "front cover" in notes
        assert ("TITLE" in kept) == (poorer == "b.caf")


def test_values_that_do_not_suit_their_frames_are_kept_whole():
    fields = {"DATE": ["Spring 1999"], "GENRE": ["17"], "LICENSE": ["all rights à moi"], "LYRICS": ["one", "two"]}
    fields |= {"COMMENT": ["one", "two"], "TRACKNUMBER": ["A1"], "TRACKTOTAL": ["9"], "MY OWN": ["x/y"]}
    assert not notes_of(flac_with(**fields), "-o", "a.aiff") + notes_of("a.aiff", "-o", "b.flac")
    assert {name.upper(): values for name, values in mutagen.File("b.flac").items()} == fields


def test_totals_in_either_spelling():
    run("convert", flac_with(TRACKNUMBER="3", TOTALTRACKS="9", DISCNUMBER="1", DISCTOTAL="2"), "-o", "a.dsf")
    assert [str(mutagen.File("a.dsf")[frame]) for frame in ["TRCK", "TPOS"]] == ["3/9", "1/2"]
    assert mutagen.File("a.dsf").tags.version == (2, 3, 0)


def dsf_with(tag):
    data = bytearray(Path(write_dsf("in.dsf", random_bits(1, 8000))).read_bytes())
    struct.pack_into("<QQ", data, 12, len(data) + len(tag), len(data))
    Path("in.dsf").write_bytes(data + tag)
    return "in.dsf"


def id3_tag(body, version=3, flags=0):
    return b"ID3" + bytes([version, 0, flags, 0, 0, len(body) >> 7, len(body) & 127]) + body


def frame(name, body, flags=0):
    return name + struct.pack(">IH", len(body), flags) + body


TITLE = frame(b"TIT2", b"\0Dawn")
LONG = b"\0" + b"x" * 200


@pytest.mark.parametrize(
    "tag, fields, named",
    [
        (id3_tag(struct.pack(">IHI", 6, 0, 0) + TITLE, flags=0x40), {"TITLE": "Dawn"}, ""),
        (id3_tag(b"\0\0\0\6\1\0" + TITLE, 4, 0x40), {"TITLE": "Dawn"}, ""),
        (id3_tag(frame(b"TPE1", b"") + TITLE), {"TITLE": "Dawn"}, ""),
        (id3_tag(b"TT2\0\0\5\0Dawn", 2), {"TITLE": "Dawn"}, ""),
        (id3_tag(frame(b"TALB", LONG) + TITLE, 4), {"TITLE": "Dawn", "ALBUM": "x" * 200}, ""),
        (id3_tag(frame(b"TIT2", b"\0\xff\xe0").replace(b"\xff", b"\xff\0"), flags=0x80), {"TITLE": "ÿà"}, ""),
        (id3_tag(frame(b"TALB", struct.pack(">I", 201) + zlib.compress(LONG), 0x80)), {"ALBUM": "x" * 200}, ""),
        (id3_tag(frame(b"TYER", b"\0002003") + frame(b"TDAT", b"\0002512")), {"DATE": "2003-12-25"}, ""),
        (id3_tag(frame(b"TYER", b"\0002003") + frame(b"TDAT", b"\0001225")), {"DATE": "2003-12-25"}, ""),
        (id3_tag(frame(b"TYER", b"\0002003") + frame(b"TDAT", b"\0004040")), {"DATE": "2003"}, "TDAT"),
        (id3_tag(frame(b"TCON", b"\0(17)")), {"GENRE": "Rock"}, ""),
        (id3_tag(frame(b"IPLS", b"\0mix\0A\0oboe\0B")), {"MIXER": "A", "PERFORMER": "B (oboe)"}, ""),
        (id3_tag(frame(b"TIT1", b"\0A") + frame(b"GRP1", b"\0B")), {"WORK": "A", "GROUPING": "B"}, ""),
        (id3_tag(frame(b"RVAD", b"\3\x10\0\1\0\1") + TITLE), {"TITLE": "Dawn"}, "RVAD"),
        (id3_tag(frame(b"XYZW", b"?") + TITLE), {"TITLE": "Dawn"}, "XYZW"),
    ],
    ids=range(15),
)
def test_id3_as_taggers_write_it(tag, fields, named):
    result = report("convert", dsf_with(tag), "-o", "out.wv")
    assert report("info", "out.wv")["tags"] == fields and not result["warnings"]
    assert named in result["notes"][0] if named else not result["notes"]


def test_id3_to_id3_keeps_spelling_and_language():
    dsf_with(id3_tag(frame(b"TXXX", b"\0My Own\0x") + frame(b"COMM", b"\0deuNotiz\0y")))
    run("convert", "in.dsf", "-o", "out.dff")
    assert sorted(mutagen.File("out.dff").keys()) == ["COMM:Notiz:deu", "TXXX:My Own"]


def test_damage_inside_a_tag_is_told():
    assert "damaged" in report("convert", dsf_with(id3_tag(TITLE + b"\x99" * 30)), "-o", "out.wv")["warnings"][0]
    assert report("info", "out.wv")["tags"] == {"TITLE": "Dawn"}


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + b"\0" * (len(body) % 2)


def chunks_of(path):
    data, at, found = Path(path).read_bytes(), 12, {}
    while at < len(data):
        size = struct.unpack_from("<I", data, at + 4)[0]
        found[data[at + 8 : at + 12] if data[at : at + 4] == b"LIST" else data[at : at + 4]] = data[at + 8 :][:size]
        at += 8 + size + size % 2
    return found


def field_recording():
    """A second at 44.1 kHz from noon, with a marker at 0.5 s, a loop from 0.25 s to 0.75 s, and iXML."""
    broadcast = b"Riverbank".ljust(338, b"\0") + struct.pack("<Q", 12 * 3600 * 44100).ljust(264, b"\0")
    extras = chunk(b"bext", broadcast) + chunk(b"cue ", struct.pack("<3I4s3I", 1, 7, 22050, b"data", 0, 0, 22050))
    extras += chunk(b"LIST", b"adtl" + chunk(b"labl", struct.pack("<I", 7) + b"Heron\0")) + chunk(b"iXML", b"<BWFXML/>")
    extras += chunk(b"smpl", struct.pack("<15I", 0, 0, 0, 60, 0, 0, 0, 1, 0, 0, 0, 11025, 33074, 0, 0))
    Path("in.wav").write_bytes(chunk(b"RIFF", Path(write_wav("in.wav", music(44100))).read_bytes()[8:] + extras))
    return "in.wav"


def places_in(path):
    found = chunks_of(path)
    assert found[b"bext"].startswith(b"Riverbank\0") and b"Heron" in found[b"adtl"]
    loop = struct.unpack_from("<2I", found[b"smpl"], 44) if b"smpl" in found else None
    return struct.unpack_from("<Q", found[b"bext"], 338)[0], struct.unpack_from("<I", found[b"cue "], 24)[0], loop


@pytest.mark.parametrize("between", ["wav", "flac", "aiff", "wv", "dsf", "dff", "mp3", "ogg"])
def test_broadcast_data_markers_and_loops_follow_a_new_rate(between):
    notes = notes_of(field_recording(), "-o", "a." + between)
    assert ("iXML" in notes) == (between != "wav") and "marker" not in notes and "loop" not in notes
    run("convert", "a." + between, "-o", "out.wav", "--rate", 48000)
    assert places_in("out.wav") == (12 * 3600 * 48000, 24000, (12000, 35999))


def test_other_programs_see_the_markers():
    for name in ["a.flac", "a.mp3", "a.opus", "a.wav"]:
        run("convert", field_recording(), "-o", name)
        found = tool(
            "ffprobe", "-v", "error", "-show_entries", "chapter=start_time:chapter_tags", "-of", "csv=p=0", name
        )
        assert b"0.500000,Heron" in found


def test_places_follow_a_cut_and_a_join():
    run("convert", field_recording(), "-o", "out.wav", "--start", 0.2)
    assert places_in("out.wav") == (12 * 3600 * 44100 + 8820, 13230, (2205, 24254))
    notes = notes_of("in.wav", "-o", "out.wav", "--start", 0.3)
    assert places_in("out.wav")[1:] == (8820, None) and "1 loop" in notes and "iXML" in notes
    run("convert", "in.wav", "in.wav", "--join", "-o", "out.wav")
    assert struct.unpack_from("<I20xI", chunks_of("out.wav")[b"cue "], 24) == (22050, 66150)


def test_info_fields_and_their_rivals():
    info = chunk(b"INAM", b"Old\0") + chunk(b"IENG", b"Desk\0") + chunk(b"IZZZ", b"?\0") + chunk(b"IPRT", b"3/9\0")
    body = Path(write_wav("in.wav", music(99))).read_bytes()[8:] + chunk(b"LIST", b"INFO" + info)
    Path("in.wav").write_bytes(chunk(b"RIFF", body + chunk(b"id3 ", id3_tag(TITLE))))
    notes = notes_of("in.wav", "-o", "out.flac")
    assert "IZZZ" in notes and "another TITLE" in notes
    assert report("info", "out.flac")["tags"] == dict(TITLE="Dawn", ENGINEER="Desk", TRACKNUMBER="3", TRACKTOTAL="9")


def test_cue_block_of_flac():
    sheet = (
        'FILE "x" WAVE\nTRACK 01 AUDIO\nFLAGS PRE\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nFLAGS PRE\nINDEX 01 00:00:40\n'
    )
    tool("metaflac", "--import-cuesheet-from=-", flac_with(samples=44100), input=sheet.encode())
    run("convert", "in.flac", "-o", "same.flac")
    assert mutagen.File("same.flac").cuesheet == mutagen.File("in.flac").cuesheet
    run("convert", "in.flac", "-o", "fast.flac", "--rate", 88200)
    assert [track.start_offset for track in mutagen.File("fast.flac").cuesheet.tracks] == [0, 47040, 88200]
    tool("flac", "-t", "fast.flac")
    run("convert", "in.flac", "-o", "a.dsf")
    assert "INDEX 01 00:00:40" in str(mutagen.File("a.dsf")["TXXX:CUESHEET"])
    assert "CUESHEET" in notes_of("in.flac", "-o", "cut.flac", "--start", 0.1)
    assert mutagen.File("cut.flac")["PRE_EMPHASIS"] == ["1"]


@pytest.mark.parametrize("source", ["a.wav", "a.dsf", "a.dff"])
def test_tags_in_the_header_that_wavpack_keeps(source):
    run("convert", flac_with(TITLE="Dawn"), "-o", source)
    tool("wavpack", "-q", source, "-o", "a.wv")
    assert not notes_of("a.wv", "-o", "b.wv") and str(mutagen.File("b.wv")["Title"]) == "Dawn"


@pytest.mark.parametrize("name", ["a.aiff", "a.caf", "a.au", "a.wav"])
def test_tags_as_ffmpeg_writes_them(name):
    ffmpeg("-i", write_wav("in.wav", music(99)), "-metadata", "title=Dawn", name)
    assert "Dawn" in " ".join(report("info", name)["tags"].values())


def test_tags_that_stop_being_true():
    fields = dict(REPLAYGAIN_ALBUM_GAIN="1", R128_TRACK_GAIN="1", ACOUSTID_ID="1", ACCURATERIPCRC="1", ALBUM="1")
    flac_with(**fields)
    for flags, kept in [
        ([], fields),
        (["--duration", 9], fields),
        (["--gain", -1], ["ACOUSTID_ID", "ALBUM"]),
        (["--rate", 48000], ["REPLAYGAIN_ALBUM_GAIN", "R128_TRACK_GAIN", "ACOUSTID_ID", "ALBUM"]),
        (["--duration", 0.05], ["REPLAYGAIN_ALBUM_GAIN", "ALBUM"]),
    ]:
        notes = notes_of("in.flac", "-o", "out.flac", *flags)
        assert set(report("info", "out.flac")["tags"]) == set(kept)
        assert {name for name in fields if name in notes.replace(",", "").split()} == set(fields) - set(kept)
    assert not notes_of("in.flac", "-o", "out.flac", "--gain", -1, "--no-tags")


def test_join_names_what_the_files_disagree_on():
    flac_with("a.flac", ALBUM="Both", TITLE="One", PRE_EMPHASIS="1")
    flac_with("b.flac", ALBUM="Both", TITLE="Two", MOOD="calm")
    result = report("convert", "a.flac", "b.flac", "--join", "-o", "out.flac")
    assert report("info", "out.flac")["tags"] == {"ALBUM": "Both"} and "pre-emphasis" in result["warnings"][0]
    assert "TITLE" in result["notes"][0] and "MOOD" in result["notes"][0]


def test_tracks_of_an_image_get_their_own_tags():
    whole = dict(TOTALTRACKS="1", MUSICBRAINZ_TRACKID="x", MUSICBRAINZ_ALBUMID="y", CHAPTER001="00:00:00.300")
    flac_with(samples=17640, CUE_TRACK01_LYRICIST="Poet", CUE_TRACK02_LYRICIST="Rhymer", **whole)
    Path("a.cue").write_text(
        'FILE "in.flac" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:00:15\n'
    )
    assert "MUSICBRAINZ_TRACKID" in run("convert", "--cue", "a.cue", "-o", "out", "--format", "flac").stderr
    assert "CHAPTER001" not in report("info", "out/01.flac")["tags"]
    assert report("info", "out/02.flac")["tags"] == dict(
        LYRICIST="Rhymer", MUSICBRAINZ_ALBUMID="y", TRACKNUMBER="2", TRACKTOTAL="2", CHAPTER001="00:00:00.100"
    )


@pytest.mark.parametrize("kind", ["wav", "flac"])
def test_tags_that_come_too_late_for_a_pipe_are_named(kind):
    run("convert", flac_with(TITLE="Dawn"), "-o", "a.wav")
    assert "TITLE" in run("convert", "-", "-o", "-", "--format", kind, input=Path("a.wav").read_bytes()).stderr


@pytest.mark.parametrize(
    "frames, version, fields",
    [
        (frame(b"TCON", b"\0(Live) Rock"), 3, {"GENRE": "(Live) Rock"}),
        (frame(b"TCON", b"\0(17)(18)Techno"), 3, {"GENRE": ["Rock", "Techno"]}),
        (b"TXT\0\0\2\0ATOA\0\0\2\0B", 2, {"LYRICIST": "A", "ORIGINALARTIST": "B"}),
        (frame(b"TIT2", b"\3Caf\xe9"), 4, {"TITLE": "Café"}),
        (frame(b"TIT2", b"\1" + "Café".encode("utf-16-le")), 3, {"TITLE": "Café"}),
        (frame(b"COMM", b"\0engJust text"), 3, {"COMMENT": "Just text"}),
        (frame(b"TIT2", b"\0\0\0\3\0\xff\0\xe0", 3), 4, {"TITLE": "ÿà"}),
    ],
    ids=range(7),
)
def test_odd_id3_texts_keep_their_words(frames, version, fields):
    assert report("info", dsf_with(id3_tag(frames, version)))["tags"] == fields


@pytest.mark.parametrize("output", ["out.wv", "out.dff"])
def test_text_that_cannot_be_decoded_is_named(output):
    assert "TIT2" in notes_of(dsf_with(id3_tag(frame(b"TIT2", b"\1\xff\xfe\0\xd8"))), "-o", output)


def test_chapters_keep_their_ends_and_lyrics_their_languages():
    run("convert", write_wav("in.wav", music(44100)), "-o", "in.mp3", "--tag", "TITLE=Dawn")
    file = mutagen.File("in.mp3")
    for start, end in [(0, 200), (300, 500)]:
        file.tags.add(id3.CHAP(element_id=str(start), start_time=start, end_time=end))
    for language in ["eng", "deu"]:
        file.tags.add(id3.USLT(lang=language, text="In " + language))
    file.save()
    run("convert", "in.mp3", "-o", "out.dsf")
    tags = mutagen.File("out.dsf").tags
    assert sorted((each.start_time, each.end_time) for each in tags.getall("CHAP")) == [(0, 200), (300, 500)]
    assert sorted((each.lang, each.text) for each in tags.getall("USLT")) == [("deu", "In deu"), ("eng", "In eng")]


def test_chapters_within_chapters_are_not_followed():
    nested = TITLE
    for _ in range(500):
        nested = frame(b"CHAP", b"c\0" + bytes(16) + nested)
    assert "chapter's ID3 frame CHAP" in notes_of(dsf_with(id3_tag(nested)), "-o", "out.wv")


def test_empty_value_leaves_the_other_ape_items_whole():
    run("convert", flac_with(COMMENT="", TITLE="Dawn"), "-o", "a.wv")
    assert b"Dawn" in tool("ffprobe", "-v", "error", "-show_entries", "format_tags", "a.wv")
    assert not run("info", "a.wv").stderr


def test_other_title_that_starts_alike_is_named():
    id3v1 = b"TAG" + b"Da".ljust(124, b"\0") + b"\xff"
    assert "another TITLE" in notes_of(dsf_with(id3_tag(TITLE) + id3v1), "-o", "out.wv")


def test_pipe_that_ends_before_its_duration_is_not_cut():
    data = Path(flac_with(REPLAYGAIN_TRACK_GAIN="1")).read_bytes()
    run("convert", "-", "--duration", 9, "-o", "out.wv", input=data)
    assert report("info", "out.wv")["tags"] == {"REPLAYGAIN_TRACK_GAIN": "1"}


@pytest.mark.parametrize("kind", ["wav", "dsf", "dff"])
def test_tags_past_the_duration_in_a_pipe_are_named(kind):
    run("convert", flac_with(TITLE="Dawn"), "-o", "a." + kind)
    data = Path("a." + kind).read_bytes()
    assert "after the sound" in run("convert", "-", "--duration", 0.01, "-o", "out.wv", input=data).stderr
    assert not run("convert", "-", "-o", "out.wv", input=data).stderr


@pytest.mark.parametrize("label, names", [("", ["Talk"]), ("Talk", ["Talk"]), ("Cough", ["Cough", "Talk"])])
def test_a_cue_point_and_a_chapter_at_one_time_keep_their_names(label, names):
    chapter = mutagen.id3.ID3()
    title = mutagen.id3.TIT2(text="Talk")
    chapter.add(mutagen.id3.CHAP(element_id="a", start_time=100, end_time=100, sub_frames=[title]))
    chapter.save(id3 := io.BytesIO(), padding=lambda _: 0)
    chunks = {
        b"cue ": struct.pack("<III4sIII", 1, 1, 4410, b"data", 0, 0, 4410),
        b"LIST": b"adtllabl" + struct.pack("<II", 10, 1) + label.encode().ljust(6, b"\0"),
        b"id3 ": id3.getvalue() + bytes(len(id3.getvalue()) % 2),
    }
    data = Path(write_wav("in.wav", music(9000))).read_bytes()[8:]
    data += b"".join(name + struct.pack("<I", len(body)) + body for name, body in chunks.items())
    Path("in.wav").write_bytes(b"RIFF" + struct.pack("<I", len(data)) + data)
    run("convert", "in.wav", "-o", "out.flac")
    assert sorted(value for key, value in mutagen.File("out.flac").tags if key.endswith("NAME")) == names


def test_the_tag_flag_reaches_other_spellings():
    run("convert", write_wav("in.wav", music(2000)), "-o", "in.flac")
    tool("metaflac", "--set-tag=YEAR=1999", "--set-tag=ALBUM ARTIST=X", "--set-tag=TOTALTRACKS=9", "in.flac")
    run("convert", "in.flac", "-o", "out.flac", "--tag", "YEAR=", "--tag", "ALBUMARTIST=", "--tag", "TRACKTOTAL=12")
    assert list(mutagen.File("out.flac").tags) == [("TRACKTOTAL", "12")]
