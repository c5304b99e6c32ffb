// Between our strings and TagLib's. TagLib only parses and renders items whose kind we know; it never opens a
// file.
#pragma once

#include <taglib/tbytevector.h>
#include <taglib/tstring.h>
#include <string>
#include <string_view>

namespace bitrender {

inline TagLib::String taglib_text(std::string_view text) {
    return {std::string{text}, TagLib::String::UTF8};
}
inline TagLib::ByteVector taglib_bytes(std::string_view bytes) {
    return {bytes.data(), static_cast<unsigned>(bytes.size())};
}
inline std::string plain(const TagLib::String& text) {
    return text.to8Bit(true);
}
inline std::string plain(const TagLib::ByteVector& bytes) {
    return {bytes.begin(), bytes.end()};
}

}  // namespace bitrender
