// Finds the frames of an ID3v2 tag. TagLib's own walk stops without a word at the first frame that it
// dislikes, and misreads the extended header of version 2.3, so it gets the frames from us one by one.
#pragma once

#include <taglib/id3v2frame.h>
#include <memory>
#include <vector>

namespace bitrender {

struct Id3Frame {
    std::string id;                                ///< as the file has it
    std::string body;                              ///< only if TagLib does not know the frame
    std::unique_ptr<TagLib::ID3v2::Frame> parsed;  ///< null if it is damaged or too large to unpack
};

struct Id3Frames {
    std::vector<Id3Frame> frames;
    bool is_whole = true;  ///< nothing but padding follows the last of them
};

/// `tag` starts with its header, and may be cut short.
Id3Frames split_id3(std::string_view tag);

/// One frame of version 2.4, with its header, and back. Empty or null if that version has no such frame.
std::string render_id3_frame(std::unique_ptr<TagLib::ID3v2::Frame> frame);
std::unique_ptr<TagLib::ID3v2::Frame> parse_id3_frame(std::string_view bytes);

/// ID3's numbers of 7 bits to a byte.
uint64_t syncsafe_at(std::string_view bytes, size_t at);

}  // namespace bitrender
