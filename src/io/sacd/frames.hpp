// Puts the frames of an area together from the packets in its sectors.
#pragma once

#include <deque>

#include "io/sacd/contents.hpp"

namespace bitrender::sacd {

struct Frame {
    uint64_t time;
    uint64_t sector;    ///< in which it starts
    std::string bytes;  ///< DST, or plain DSD in the layout of DSDIFF
};

/// Frames that touch a damaged sector are left out; the times of the others show that.
class FrameFinder {
public:
    FrameFinder(const Sectors& sectors, const Area& area) : sectors_{sectors}, area_{area} {
        go_to(area.first_sector);
    }

    /// Goes on with the first frame that starts in this sector.
    void go_to(uint64_t sector);
    /// The next whole frame, or one that is so many further on; null past the end of the area or of the file.
    Frame* peek(size_t ahead = 0);
    void pop() { whole_.pop_front(); }

private:
    /// Returns false if the sector is damaged.
    bool take_sector(std::string_view sector);
    void take_packet(std::string_view packet);

    const Sectors& sectors_;
    const Area& area_;
    uint64_t next_sector_ = 0;
    std::deque<Frame> whole_;
    std::optional<Frame> open_;
    uint64_t packets_left_ = 0;  // of an open DST frame
};

}  // namespace bitrender::sacd
