// A hybrid WavPack file is lossy by itself. Its correction file, NAME.wvc, holds the rest of the sound.
#pragma once

#include <optional>
#include <string>

#include "io/formats/wavpack_checks.hpp"

namespace bitrender {

/// Beside `path`, in any letter case. Nothing if `path` is no WavPack file.
std::optional<std::string> find_correction_file(const std::string& path);

/// What the heads of its blocks show to be wrong with it, such as "is truncated or damaged".
std::optional<std::string> fault_of_correction(InputFile& correction, const WavpackSurvey& lossy_part);

}  // namespace bitrender
