// Between our tags and TagLib's. Only the two files behind taglib.hpp include this.
#pragma once

#include <taglib/id3v2tag.h>
#include <taglib/tpropertymap.h>

#include "io/tags.hpp"

namespace bitrender {

inline TagLib::String to_taglib(const std::string& text) {
    return {text, TagLib::String::UTF8};
}
inline TagLib::ByteVector to_byte_vector(std::string_view bytes) {
    return {bytes.data(), static_cast<unsigned>(bytes.size())};
}
inline std::string from_byte_vector(const TagLib::ByteVector& bytes) {
    return {bytes.begin(), bytes.end()};
}

/// ID3 and APE write track 3 of 12 as "3/12"; Vorbis comments, and we, have two fields.
enum class Totals { joined, apart };

Tags tags_of(const TagLib::PropertyMap& properties, Totals totals);
TagLib::PropertyMap properties_of(const Tags& tags, Totals totals);

Tags tags_of(const TagLib::ID3v2::Tag& tag);
/// Returns the version that loses nothing, 2.3 if it can.
TagLib::ID3v2::Version fill_id3(TagLib::ID3v2::Tag& tag, const Tags& tags);

}  // namespace bitrender
