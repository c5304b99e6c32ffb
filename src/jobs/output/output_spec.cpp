#include "jobs/output/output_spec.hpp"

#include "base/fail.hpp"
#include "base/hash.hpp"
#include "base/json.hpp"
#include "io/file/paths.hpp"
#include "jobs/common/option_parsing.hpp"
#include "jobs/output/option_checks.hpp"

namespace bitrender {
namespace {

ModulatorSpec parse_modulator(const OutputOptions& options) {
    return {.quality = parse_choice<Quality>("--quality", options.quality, quality_names()),
            .order = options.order,
            .candidates = options.candidates,
            .band_hz = options.band_hz,
            .out_of_band_gain = options.out_of_band_gain};
}

Dither dither_of(const OutputOptions& options) {
    if (!options.dither && options.shaped_dither)
        fail("give either --dither shaped or --no-dither, not both");
    if (!options.dither) return Dither::none;
    return options.shaped_dither ? Dither::shaped : Dither::tpdf;
}

/// Records that users keep hold this text, so a new option may add to it only when that option is given.
std::string signature_of(const OutputOptions& options, const TagEdits& tags) {
    const auto or_null = [](const auto& number) { return number ? Value(*number) : Value{}; };
    const FileStatus cover = status_of(options.cover).value_or(FileStatus{});
    Value::List settings{version(),
                         or_null(options.rate),
                         or_null(options.oversample),
                         options.bits,
                         or_null(options.gain_db),
                         or_null(options.cutoff_hz),
                         options.dither,
                         options.quality,
                         or_null(options.order),
                         or_null(options.candidates),
                         or_null(options.band_hz),
                         or_null(options.out_of_band_gain),
                         options.layout,
                         options.bit_order,
                         options.whole_blocks,
                         Value::List(options.tags.begin(), options.tags.end()),
                         cover.size,
                         cover.modified_ns,
                         options.keep_tags};
    // The size and time of a pipe say nothing of the picture that came through it.
    if (tags.cover() && !cover.is_file) settings.emplace_back(Hash::short_of(tags.cover()->bytes));
    if (options.shaped_dither) settings.emplace_back("shaped dither");
    if (options.fit_gain) settings.emplace_back("fit gain");
    if (options.normalize_db) settings.push_back(Value{}.set("normalize", *options.normalize_db));
    if (options.min_rate) settings.push_back(Value{}.set("min rate", *options.min_rate));
    if (options.max_rate) settings.push_back(Value{}.set("max rate", *options.max_rate));
    if (options.downmix) settings.emplace_back("downmix");
    if (!options.deemphasis.empty()) settings.push_back(Value{}.set("deemphasis", options.deemphasis));
    if (options.fade)
        settings.push_back(Value{}.set("fade", Value::List{options.fade->in, options.fade->out}));
    return to_json(settings);
}

}  // namespace

const std::vector<std::string>& quality_names() {
    static const std::vector<std::string> names{"standard", "best", "sacd"};
    return names;
}

const std::vector<std::string>& deemphasis_names() {
    static const std::vector<std::string> names{"flagged", "always"};
    return names;
}

const Format& choose_format(const OutputOptions& options, const std::string& path) {
    if (!options.format.empty()) return find_format(options.format);
    if (const Format* format = format_for_path(path)) return *format;
    if (!path.empty() && path != "-" && !path.starts_with("/dev/") && !descriptor_named_by(path)) {
        fail(
            "{}: its extension names no format that can be written; use one such as .wav, .flac or .dsf, or "
            "give --format",
            path);
    }
    const std::optional<Rate> rate = options.rate ? options.rate : options.min_rate;
    return find_format(asks_for_bits(rate, options.oversample, parse_modulator(options)) ? "dsf" : "wav");
}

OutputSpec parse_output_options(const OutputOptions& options, const Format& format) {
    check_container_options(options, format);
    OutputSpec spec{
        .format = format,
        .rate = options.rate,
        .oversample = options.oversample,
        .depth = parse_depth("--bits", options.bits),
        .gain_db = options.gain_db,
        .cutoff_hz = options.cutoff_hz,
        .dither = dither_of(options),
        .modulator = parse_modulator(options),
        .layout = parse_layout("--", options.layout, options.bit_order),
        .whole_blocks = options.whole_blocks,
        .tags = TagEdits{options},
        .is_strict = options.strict,
        .verifies = options.verify,
        .fits_gain = options.fit_gain,
        .normalize_db = options.normalize_db,
        .rate_bounds = {.lowest = options.min_rate, .highest = options.max_rate},
        .downmixes = options.downmix,
        .deemphasis = parse_choice<DeemphasisMode>("--deemphasis", options.deemphasis, deemphasis_names()),
        .fade = options.fade};
    check_signal_options(spec);
    spec.signature = signature_of(options, spec.tags);
    return spec;
}

}  // namespace bitrender
