#include "io/containers/chunked_file.hpp"
#include "io/file/bytes.hpp"

namespace bitrender {
namespace {

ChunkLayout wav_layout() {
    return {.header_bytes = 12,
            .sound = {"data"},
            .format = {"fmt ", "ds64"},
            .ignored = {"fact", "JUNK", "junk", "PAD ", "FLLR", "PEAK"},
            .tags = {"LIST", "id3 ", "ID3 ", "bext", "cue ", "smpl", "iXML", "axml", "cart", "inst", "acid"},
            .parse_tags = parse_riff_tags};
}

/// Its tags would be big-endian too, and are only named.
ChunkLayout big_endian_wav_layout() {
    ChunkLayout layout = wav_layout();
    layout.is_big_endian = true;
    layout.tags = {"id3 ", "ID3 "};
    layout.parse_tags = parse_aiff_tags;
    return layout;
}

ChunkLayout wave64_layout() {
    ChunkLayout layout = wav_layout();
    layout.header_bytes = 40;
    layout.id_bytes = 16;
    layout.size_bytes = 8;
    layout.size_counts_head = true;
    layout.alignment = 8;
    return layout;
}

/// Amiga's 8SVX is a close relative.
ChunkLayout aiff_layout() {
    return {.header_bytes = 12,
            .is_big_endian = true,
            .sound = {"SSND", "BODY"},
            .format = {"COMM", "CHAN", "VHDR"},
            .ignored = {"FVER", "FLLR", "PEAK"},
            .tags = {"ID3 ", "id3 ", "NAME", "AUTH", "(c) ", "ANNO", "COMT", "MARK", "INST"},
            .parse_tags = parse_aiff_tags};
}

ChunkLayout caf_layout() {
    return {.header_bytes = 8,
            .size_bytes = 8,
            .is_big_endian = true,
            .alignment = 1,
            .states_own_size = false,
            .sound = {"data"},
            .format = {"desc", "chan", "kuki", "pakt"},
            .ignored = {"free", "peak", "ovvw"},
            .tags = {"info"},
            .parse_tags = parse_caf_tags};
}

ChunkLayout dsdiff_layout() {
    return {.header_bytes = 16,
            .size_bytes = 8,
            .is_big_endian = true,
            .is_own_size_exact = false,
            .sound = {"DSD ", "DST "},
            .format = {"FS  ", "CHNL", "CMPR"},
            .ignored = {"FVER", "LSCO", "DSTI"},
            .tags = {"ID3 ", "DITI", "DIAR", "COMT", "MARK", "ABSS"},
            .folders = {"PROP", "DIIN"},
            .parse_tags = parse_dsdiff_tags};
}

}  // namespace

const ChunkLayout* chunk_layout_of(std::string_view head) {
    static const std::pair<std::string_view, ChunkLayout> layouts[] = {
        {"RIFF", wav_layout()},    {"RF64", wav_layout()},
        {"BW64", wav_layout()},    {"RIFX", big_endian_wav_layout()},
        {"riff", wave64_layout()}, {"FORM", aiff_layout()},
        {"caff", caf_layout()},    {"FRM8", dsdiff_layout()}};
    for (const auto& [mark, layout] : layouts) {
        if (head.starts_with(mark)) return &layout;
    }
    return nullptr;
}

}  // namespace bitrender
