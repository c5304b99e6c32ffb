// Finds the frames of an ID3v2 tag, and the texts inside them. TagLib's own reading stops without a word at
// the first frame that it dislikes, and changes or drops some texts, so here it only unpacks the frames.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bitrender {

struct Id3Frame {
    std::string id;                   ///< as version 2.4 has it, where that has the frame
    std::optional<std::string> body;  ///< nothing if it is encrypted, damaged or too large to unpack
};

struct Id3Frames {
    std::vector<Id3Frame> frames;
    bool is_whole = true;  ///< nothing but padding follows the last of them
};

/// `tag` starts with its header, and may be cut short.
Id3Frames split_id3(std::string_view tag);
/// The frames inside a chapter of a tag of that version.
Id3Frames split_inner_id3(std::string_view frames, unsigned version);
/// With a header of version 2.4.
std::string id3_frame_bytes(const std::string& id, const std::string& body);

/// Reads the fields of a frame's body, whose first byte names the encoding of its texts.
class Id3Fields {
public:
    explicit Id3Fields(std::string_view body);

    /// Up to its terminator, in UTF-8.
    std::string text();
    /// All that are left.
    std::vector<std::string> texts();
    /// A text that is in Latin-1 whatever the frame's encoding.
    std::string latin_text();
    std::string bytes(size_t count = SIZE_MAX);
    /// Whether every text so far could be decoded.
    bool is_sound() const { return is_sound_; }

private:
    unsigned encoding_;
    std::string_view rest_;
    bool is_big_endian_;
    bool is_sound_;
};

/// ID3's numbers of 7 bits per byte.
uint64_t syncsafe_at(std::string_view bytes, size_t at);

}  // namespace bitrender
