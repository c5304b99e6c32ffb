// Which loudspeaker each channel is for. Inside bitrender, channels are always in the order of a WAV file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace bitrender {

/// A WAV channel mask; 0 if the channels are not assigned.
using Speakers = uint32_t;

namespace speaker {
constexpr Speakers left = 0x1, right = 0x2, centre = 0x4, lfe = 0x8, back_left = 0x10, back_right = 0x20;
constexpr Speakers side_left = 0x200, side_right = 0x400;
}  // namespace speaker

/// What FLAC and DSF assume for so many channels.
Speakers usual_speakers(size_t channels);
/// `speakers` if it has one to each channel, otherwise the usual ones.
Speakers speakers_or_usual(Speakers speakers, size_t channels);
/// For formats with one surround pair, which some files call "side" and others "back".
Speakers with_sides_as_backs(Speakers speakers);
/// "FL FR C".
std::string describe_speakers(Speakers speakers);

/// The channels of a file that names each one's speaker.
struct SpeakerOrder {
    /// If any is unknown (0) or named twice, the channels stay as they are and unassigned.
    explicit SpeakerOrder(const std::vector<Speakers>& in_file = {});

    Speakers speakers = 0;
    std::vector<size_t> place_in_file;  ///< of each of our channels
};

/// The single speakers of a mask, in order.
std::vector<Speakers> each_of(Speakers speakers);

}  // namespace bitrender
