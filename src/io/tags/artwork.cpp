#include "io/tags/artwork.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "io/file/bytes.hpp"

namespace bitrender {
namespace {

constexpr std::string_view png_mark = "\x89PNG", jpeg_mark = "\xFF\xD8", gif_mark = "GIF8";

unsigned field(std::string_view bytes, size_t at, size_t width) {
    return static_cast<unsigned>(big_at(bytes, at, width));
}

Artwork::Size size_of_png(std::string_view bytes) {
    constexpr unsigned palette_type = 3;
    constexpr unsigned planes_of_type[] = {1, 0, 3, 0, 2, 0, 4, 0};
    Artwork::Size size{.width = field(bytes, 16, 4), .height = field(bytes, 20, 4)};
    const unsigned type = field(bytes, 25, 1);
    if (type != palette_type) {
        size.bits_per_pixel = field(bytes, 24, 1) * planes_of_type[type % 8];
        return size;
    }
    size.bits_per_pixel = 24;
    if (const size_t palette = bytes.find("PLTE", 26); palette != std::string_view::npos)
        size.palette_colours = field(bytes, palette - 4, 4) / 3;
    return size;
}

Artwork::Size size_of_jpeg(std::string_view bytes) {
    size_t at = jpeg_mark.size();
    while (byte_at(bytes, at) == 0xFF) {
        const uint64_t marker = byte_at(bytes, at + 1);
        const bool starts_frame = marker >> 4 == 0xC && marker != 0xC4 && marker != 0xC8 && marker != 0xCC;
        if (starts_frame) {
            return {.width = field(bytes, at + 7, 2),
                    .height = field(bytes, at + 5, 2),
                    .bits_per_pixel = field(bytes, at + 4, 1) * field(bytes, at + 9, 1)};
        }
        at += marker == 0xFF ? 1 : 2 + field(bytes, at + 2, 2);
    }
    return {};
}

Artwork::Size size_of_gif(std::string_view bytes) {
    return {.width = static_cast<unsigned>(little_at(bytes, 6, 2)),
            .height = static_cast<unsigned>(little_at(bytes, 8, 2)),
            .bits_per_pixel = 24,
            .palette_colours = 2U << (byte_at(bytes, 10) & 7)};
}

const char* mime_type_of(std::string_view bytes) {
    if (bytes.starts_with(png_mark)) return "image/png";
    if (bytes.starts_with(jpeg_mark)) return "image/jpeg";
    if (bytes.starts_with(gif_mark)) return "image/gif";
    if (bytes.starts_with("BM")) return "image/bmp";
    if (text_at(bytes, 8, 4) == "WEBP") return "image/webp";
    return "image/";  // ID3's word for an image of unknown type
}

}  // namespace

Artwork Artwork::of_image(std::string bytes) {
    Artwork artwork{.mime_type = mime_type_of(bytes), .size = size_of_image(bytes)};
    artwork.bytes = std::move(bytes);
    return artwork;
}

std::string Artwork::name() const {
    if (role == front_cover) return "the front cover";
    if (role == back_cover) return "the back cover";
    return fmt::format("a picture ({})",
                       lower(artwork_roles()[role < artwork_roles().size() ? role : other]));
}

const std::vector<std::string>& artwork_roles() {
    static const std::vector<std::string> roles = split(
        "Other,Png Icon,Icon,Front,Back,Leaflet,Media,Lead Artist,Artist,Conductor,Band,Composer,Lyricist,"
        "Recording Location,During Recording,During Performance,Video Capture,Fish,Illustration,Band "
        "Logotype,"
        "Publisher Logotype",
        ',');
    return roles;
}

Artwork::Size size_of_image(std::string_view bytes) {
    if (bytes.starts_with(png_mark)) return size_of_png(bytes);
    if (bytes.starts_with(jpeg_mark)) return size_of_jpeg(bytes);
    if (bytes.starts_with(gif_mark)) return size_of_gif(bytes);
    return {};
}

}  // namespace bitrender
