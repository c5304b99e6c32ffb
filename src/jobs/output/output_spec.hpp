// The output options as the rest of a job sees them: parsed, and checked against the format.
#pragma once

#include <bitrender/render.hpp>

#include "dsp/encode/quality.hpp"
#include "io/formats/format_table.hpp"
#include "io/sound/dsd_bytes.hpp"
#include "jobs/output/rate_bounds.hpp"
#include "jobs/output/tag_edits.hpp"

namespace bitrender {

enum class Dither { none, tpdf, shaped };
/// In the order of Quality.
const std::vector<std::string>& quality_names();
enum class DeemphasisMode { flagged, always };
/// In the order of the enum.
const std::vector<std::string>& deemphasis_names();

/// The settings of the delta-sigma modulator. One that is not given keeps the dsm node's default.
struct ModulatorSpec {
    std::optional<Quality> quality;
    std::optional<uint64_t> order, candidates;
    std::optional<double> band_hz, out_of_band_gain;

    bool is_given() const { return quality || order || candidates || band_hz || out_of_band_gain; }
};

/// What OutputOptions asks for. Its members have the meanings that are described there.
struct OutputSpec {
    const Format& format;
    std::optional<Rate> rate;
    std::optional<uint64_t> oversample;
    std::optional<Depth> depth;
    std::optional<double> gain_db, cutoff_hz;
    Dither dither = Dither::tpdf;
    ModulatorSpec modulator;
    DsdLayout layout;
    bool whole_blocks = false;
    TagEdits tags;
    bool is_strict = false;
    bool verifies = false;
    bool fits_gain = false;
    std::optional<double> normalize_db;
    RateBounds rate_bounds;
    bool downmixes = false;
    std::optional<DeemphasisMode> deemphasis;
    std::optional<Fade> fade;
    /// The options as one text. A folder's record keeps it, to tell whether a file is up to date.
    std::string signature;

    /// Whether the sound must be measured before it can be written.
    bool measures_level() const { return fits_gain || normalize_db; }
    std::string_view level_flag() const { return fits_gain ? "--gain fit" : "--normalize"; }
};

/// The format that --format names, or else the path's extension. For a stream it is DSF or WAV.
const Format& choose_format(const OutputOptions& options, const std::string& path);

/// Throws, and names the option, if a value is bad or can have no effect in this format.
OutputSpec parse_output_options(const OutputOptions& options, const Format& format);

}  // namespace bitrender
