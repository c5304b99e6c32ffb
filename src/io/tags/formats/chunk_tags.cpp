#include "io/tags/formats/chunk_tags.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "io/file/bytes.hpp"

namespace bitrender {
namespace {

std::string chunk(std::string_view id, const std::string& size, std::string_view body) {
    return std::string{id}.append(size).append(body).append(pad_for(body.size()));
}

}  // namespace

std::string name_of_chunk(std::string_view id) {
    return fmt::format("the chunk \"{}\"", printable(id));
}

std::string riff_chunk(std::string_view id, std::string_view body) {
    return chunk(id, little(body.size(), 4), body);
}

std::string aiff_chunk(std::string_view id, std::string_view body) {
    return chunk(id, big(body.size(), 4), body);
}

std::string dsdiff_chunk(std::string_view id, std::string_view body) {
    return chunk(id, big(body.size(), 8), body);
}

}  // namespace bitrender
