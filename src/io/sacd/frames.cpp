#include "io/sacd/frames.hpp"

#include <algorithm>

#include "io/file/bytes.hpp"

namespace bitrender::sacd {
namespace {

constexpr uint64_t sectors_per_read = 32;
constexpr uint64_t audio_type = 2;

struct Packet {
    bool starts_frame, is_audio;
    size_t size;
};

Packet packet_of(std::string_view sector, size_t number) {
    const uint64_t field = big_at(sector, 1 + 2 * number, 2);
    const bool is_audio = (field >> 11 & 7) == audio_type;
    return {.starts_frame = is_audio && field >> 15 != 0, .is_audio = is_audio, .size = field & 0x7FF};
}

}  // namespace

void FrameFinder::go_to(uint64_t sector) {
    next_sector_ = std::clamp(sector, area_.first_sector, area_.last_sector);
    whole_.clear();
    open_.reset();
}

Frame* FrameFinder::peek(size_t ahead) {
    while (whole_.size() <= ahead && next_sector_ <= area_.last_sector) {
        const std::string data =
            sectors_.read(next_sector_, std::min(sectors_per_read, area_.last_sector + 1 - next_sector_));
        if (data.empty()) break;
        for (size_t at = 0; at < data.size(); at += sector_bytes, ++next_sector_) {
            if (!take_sector(std::string_view{data}.substr(at, sector_bytes))) open_.reset();
        }
    }
    return whole_.size() <= ahead ? nullptr : &whole_[ahead];
}

// A sector is a header byte, two bytes for each packet, a time for each frame that starts here, and the
// packets.
bool FrameFinder::take_sector(std::string_view sector) {
    const size_t packets = byte_at(sector, 0) >> 5;
    const size_t frames = byte_at(sector, 0) >> 2 & 7;
    const size_t frame_info_bytes = area_.is_dst ? 4 : 3;
    size_t frame_info = 1 + 2 * packets;
    size_t at = frame_info + frames * frame_info_bytes;

    size_t end = at;
    size_t starts = 0;
    for (size_t i = 0; i < packets; ++i) {
        end += packet_of(sector, i).size;
        starts += packet_of(sector, i).starts_frame ? 1 : 0;
    }
    if (packets == 0 || end > sector_bytes || starts > frames) return false;

    for (size_t i = 0; i < packets; ++i) {
        const Packet packet = packet_of(sector, i);
        if (packet.starts_frame) {
            open_ = Frame{.time = time_at(sector, frame_info), .sector = next_sector_};
            packets_left_ = byte_at(sector, frame_info + 3) >> 2 & 31;
            frame_info += frame_info_bytes;
        }
        if (packet.is_audio && open_) take_packet(sector.substr(at, packet.size));
        at += packet.size;
    }
    return true;
}

/// A DST frame says how many sectors it touches, with one packet in each. A plain frame has a fixed size.
void FrameFinder::take_packet(std::string_view packet) {
    open_->bytes += packet;
    const size_t plain_bytes = frame_bytes * area_.channels;
    const bool is_over = area_.is_dst ? packets_left_ <= 1 : open_->bytes.size() >= plain_bytes;
    --packets_left_;
    if (!is_over) return;
    if (area_.is_dst || open_->bytes.size() == plain_bytes) whole_.push_back(std::move(*open_));
    open_.reset();
}

}  // namespace bitrender::sacd
