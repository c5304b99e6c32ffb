#pragma once

#include <bitrender/convert.hpp>

namespace bitrender {

struct AnalyzeOptions {
    ConvertOptions source;  ///< describes the input, and the part of it to measure
    std::optional<double> tone_hz;
    std::string spectrogram, spectrum, waveform;
    PictureOptions picture;
};

/// Levels, noise and distortion, as "bitrender analyze --json" prints them.
Value analyze(const std::string& path, const AnalyzeOptions& options, const RunOptions& run,
              Notices& notices);

/// Format, rate, channels, samples and tags, as "bitrender info --json" prints them.
Value describe_file(const std::string& path, const InputOptions& input, Notices& notices);

}  // namespace bitrender
