// APE tags, as WavPack files hold them, and some MP3 files.
#pragma once

#include "io/tags/tags.hpp"

namespace bitrender {

constexpr size_t ape_footer_bytes = 32;

/// The size of the whole tag that ends with this footer; 0 if it is no such footer.
uint64_t ape_size(std::string_view footer);
/// `bytes` is the whole tag.
Tags parse_ape(std::string_view bytes);
/// Takes out of `tags` all that APE can hold, and returns the tag; empty if there is nothing to store.
std::string take_ape(Tags& tags, Rate rate);

}  // namespace bitrender
