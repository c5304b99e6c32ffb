// Which loudspeaker each channel is for. Inside bitrender, channels are always in the order of a WAV file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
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
/// What a file's channel mask means for so many channels: spare speakers do not count, and spare channels
/// have none. Mono and stereo with too few speakers get the usual ones.
Speakers speakers_in_mask(uint64_t mask, size_t channels);
/// The usual ones where the source does not say.
Speakers speakers_or_usual(std::optional<Speakers> speakers, size_t channels);
/// For formats with one surround pair, which some files call "side" and others "back".
Speakers with_sides_as_backs(Speakers speakers);
/// "FL FR C".
std::string describe_speakers(std::optional<Speakers> speakers);

/// The channels of a file that names each one's speaker.
struct SpeakerOrder {
    /// If any is unknown (0) or named twice, the channels stay as they are and unassigned.
    explicit SpeakerOrder(const std::vector<Speakers>& in_file = {});
    /// Of a file that names none.
    static SpeakerOrder usual(size_t channels);

    Speakers speakers = 0;
    std::vector<size_t> place_in_file;  ///< of each of our channels
};

/// The single speakers of a mask, in order.
std::vector<Speakers> each_of(Speakers speakers);

}  // namespace bitrender
