#include "io/tags.hpp"

namespace bitrender {

Artwork Artwork::of_image(std::string bytes) {
    const char* type = bytes.starts_with("\x89PNG")    ? "image/png"
                       : bytes.starts_with("\xFF\xD8") ? "image/jpeg"
                       : bytes.starts_with("GIF8")     ? "image/gif"
                                                       : "image/";
    return {front_cover, type, "", std::move(bytes)};
}

std::string Tags::first(const std::string& name) const {
    const auto found = fields.find(name);
    return found == fields.end() || found->second.empty() ? "" : found->second[0];
}

void Tags::fill_in(const std::string& name, const std::string& value) {
    if (!value.empty()) fields.emplace(name, std::vector{value});
}

std::vector<std::string> Tags::names() const {
    std::vector<std::string> result = other_frames;
    for (const auto& field : fields) result.push_back(field.first);
    if (!pictures.empty()) result.emplace_back("cover art");
    return result;
}

}  // namespace bitrender
