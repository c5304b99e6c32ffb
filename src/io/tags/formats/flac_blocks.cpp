#include "io/tags/formats/flac_blocks.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/vorbis_comments.hpp"

namespace bitrender {
namespace {

constexpr size_t cue_head_bytes = 396, cue_track_bytes = 36, cue_index_bytes = 12;
constexpr uint64_t data_track_flag = 0x80, pre_emphasis_flag = 0x40;
constexpr unsigned cd_lead_out = 170, other_lead_out = 255;

/// The last track of the block is the lead-out.
std::optional<CueBlock> parse_cue_block(std::string_view body, Rate rate) {
    CueBlock block{.catalogue_number = std::string{until_zero(text_at(body, 0, 128))},
                   .is_cd = (byte_at(body, 136) & 0x80) != 0,
                   .lead_in = {big_at(body, 128, 8), rate}};
    size_t at = cue_head_bytes;
    for (uint64_t left = byte_at(body, cue_head_bytes - 1); left > 0; --left) {
        const Position start = big_at(body, at, 8);
        CueBlock::Track track{.number = static_cast<unsigned>(byte_at(body, at + 8)),
                              .isrc = std::string{until_zero(text_at(body, at + 9, 12))},
                              .is_audio = (byte_at(body, at + 21) & data_track_flag) == 0,
                              .has_pre_emphasis = (byte_at(body, at + 21) & pre_emphasis_flag) != 0};
        const uint64_t indices = byte_at(body, at + cue_track_bytes - 1);
        at += cue_track_bytes;
        for (uint64_t i = 0; i < indices; ++i, at += cue_index_bytes)
            track.indices.push_back(
                {static_cast<unsigned>(byte_at(body, at + 8)), {start + big_at(body, at, 8), rate}});
        if (left == 1) {
            block.lead_out = {start, rate};
        } else if (track.indices.empty()) {
            return {};
        } else {
            block.tracks.push_back(std::move(track));
        }
    }
    if (at > body.size() || block.tracks.empty()) return {};
    return block;
}

std::string cue_block_bytes(const CueBlock& block, Rate rate) {
    const bool is_cd = block.is_cd && rate == cd_rate;
    std::string bytes = fixed_field(block.catalogue_number, 128) + big(block.lead_in.at(rate), 8) +
                        fixed_field(big(is_cd ? 0x80 : 0, 1), 259) + big(block.tracks.size() + 1, 1);
    for (const CueBlock::Track& track : block.tracks) {
        const Position start = track.indices.front().start.at(rate);
        const uint64_t flags =
            (track.is_audio ? 0 : data_track_flag) | (track.has_pre_emphasis ? pre_emphasis_flag : 0);
        bytes += big(start, 8) + big(track.number, 1) + fixed_field(track.isrc, 12) +
                 fixed_field(big(flags, 1), 14) + big(track.indices.size(), 1);
        for (const CueBlock::Index& index : track.indices)
            bytes +=
                fixed_field(big(index.start.at(rate) - start, 8) + big(index.number, 1), cue_index_bytes);
    }
    return bytes + fixed_field(big(block.lead_out.at(rate), 8) + big(is_cd ? cd_lead_out : other_lead_out, 1),
                               cue_track_bytes);
}

void read_cue_block(std::string_view body, Rate rate, Tags& tags) {
    std::optional<CueBlock> block = parse_cue_block(body, rate);
    if (!block || tags.timeline.cue_block) {
        tags.unread.emplace_back("a damaged or second CUESHEET block");
        return;
    }
    tags.timeline.cue_block = std::move(block);
}

}  // namespace

void read_flac_block(unsigned type, std::string_view body, Rate rate, Tags& tags) {
    switch (type) {
        case FlacBlock::stream_info:
        case FlacBlock::padding:
        case FlacBlock::seek_table: return;  // these say nothing but how this one file is laid out
        case FlacBlock::comments:
            return tags.merge(parse_vorbis_comments(body), "a second block of comments");
        case FlacBlock::picture: return read_picture_block(body, tags);
        case FlacBlock::cue_sheet: return read_cue_block(body, rate, tags);
        case FlacBlock::application:
            return tags.unread.push_back(
                fmt::format("the APPLICATION block \"{}\"", printable(text_at(body, 0, 4))));
        default: return tags.unread.push_back(fmt::format("a FLAC block of type {}", type));
    }
}

std::vector<FlacBlock> take_flac_blocks(Tags& tags, const SignalFormat& signal, std::string_view vendor) {
    const std::optional<CueBlock> cue = std::exchange(tags.timeline.cue_block, std::nullopt);
    std::vector<FlacBlock> blocks{
        {FlacBlock::comments, take_vorbis_comments(tags, vendor, signal.rate, FlacBlock::most_bytes)}};
    if (cue) blocks.push_back({FlacBlock::cue_sheet, cue_block_bytes(*cue, signal.rate)});
    std::erase_if(tags.pictures, [&](const Artwork& artwork) {
        std::string body = picture_block(artwork);
        if (body.size() > FlacBlock::most_bytes) return false;
        blocks.push_back({FlacBlock::picture, std::move(body)});
        return true;
    });
    return blocks;
}

}  // namespace bitrender
