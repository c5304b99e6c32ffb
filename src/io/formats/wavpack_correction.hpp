// A hybrid WavPack file is lossy by itself. Its correction file, NAME.wvc, holds the rest of the sound.
#pragma once

#include <optional>
#include <string>

namespace bitrender {

/// Beside `path`, in any letter case. Nothing if `path` is no WavPack file.
std::optional<std::string> find_correction_file(const std::string& path);

}  // namespace bitrender
