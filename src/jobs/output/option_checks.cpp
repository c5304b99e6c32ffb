#include "jobs/output/option_checks.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "signal/rate.hpp"

namespace bitrender {
namespace {

void refuse_one_bit_options(const OutputSpec& spec) {
    refuse_any(modulator_flags(spec.modulator), fmt::format("on {}, which holds PCM", spec.format.name));
    if (spec.oversample || (spec.rate && is_dsd_rate(*spec.rate))) {
        fail("{} asks for 1-bit output, but {} holds PCM; write dsf, dff, wv, dop-wav or dop-flac",
             spec.oversample ? "--oversample" : "this --rate", spec.format.name);
    }
}

void check_depth(Depth depth, const Format& format) {
    if (format.name == "txt") return;  // a text holds any number
    if (!format.takes_depth) fail("--bits has no effect on {}, which has no depth; remove it", format.name);
    if (!format.takes_depth(depth))
        fail("--bits {} is more than {} can hold; choose another depth, or wav", depth.to_string(),
             format.name);
}

void check_rate_bounds(const OutputSpec& spec) {
    const RateBounds& bounds = spec.rate_bounds;
    if (spec.rate || spec.oversample)
        refuse_any({{"--min-rate", bounds.lowest.has_value()}, {"--max-rate", bounds.highest.has_value()}},
                   "beside --rate or --oversample");
    if (bounds.highest && bounds.lowest > bounds.highest) fail("--min-rate is above --max-rate; swap them");
    if (!spec.format.can_hold(Kind::bits)) {
        if (!bounds.allows_pcm())
            fail("this --min-rate asks for 1-bit output, but {} holds PCM; give a rate such as 88.2k",
                 spec.format.name);
        refuse_any({{"--max-rate", bounds.highest && bounds.allows_bits()}}, "on PCM when it is a DSD rate");
    } else if (!spec.format.can_hold(Kind::pcm) || asks_for_bits(spec)) {
        if (!bounds.allows_bits())
            fail("this --max-rate asks for PCM, but the output is 1-bit; give a rate such as dsd128");
        refuse_any({{"--min-rate", bounds.lowest && bounds.allows_pcm()}},
                   "on 1-bit output when it is a PCM rate");
    }
}

void check_fade(Fade fade) {
    const auto is_time = [](double seconds) { return seconds >= 0 && seconds <= limits::seconds; };
    if (!is_time(fade.in) || !is_time(fade.out))
        fail("--fade takes seconds from 0 to the limit of {}", limits::seconds);
    refuse_any({{"--fade", fade.in == 0 && fade.out == 0}}, "when both its times are 0");
}

}  // namespace

void refuse_any(const std::vector<FlagUse>& flags, std::string_view reason) {
    const auto given = std::ranges::find_if(flags, &FlagUse::is_given);
    if (given != flags.end()) fail("{} has no effect {}; remove it", given->flag, reason);
}

std::vector<FlagUse> modulator_flags(const ModulatorSpec& modulator) {
    return {{"--quality", modulator.quality.has_value()},
            {"--order", modulator.order.has_value()},
            {"--band", modulator.band_hz.has_value()},
            {"--out-of-band-gain", modulator.out_of_band_gain.has_value()},
            {"--candidates", modulator.candidates.has_value()}};
}

std::vector<FlagUse> dither_flags(Dither dither) {
    return {{"--dither none or --no-dither", dither == Dither::none},
            {"--dither shaped", dither == Dither::shaped}};
}

bool asks_for_bits(std::optional<Rate> rate, std::optional<uint64_t> oversample,
                   const ModulatorSpec& modulator) {
    return oversample || rate > highest_pcm_rate || modulator.is_given();
}

bool asks_for_bits(const OutputSpec& spec) {
    return asks_for_bits(spec.rate, spec.oversample, spec.modulator) || !spec.rate_bounds.allows_pcm();
}

void check_container_options(const OutputOptions& options, const Format& format) {
    if (format.name != "raw-dsd")
        refuse_any({{"--layout", !options.layout.empty()}, {"--bit-order", !options.bit_order.empty()}},
                   "except on raw-dsd");
    if (format.name != "dsf") refuse_any({{"--whole-blocks", options.whole_blocks}}, "except on dsf");
    if (!format.has_tags)
        refuse_any({{"--tag", !options.tags.empty()}, {"--cover", !options.cover.empty()}},
                   fmt::format("on {}, which holds no tags", format.name));
}

void check_signal_options(const OutputSpec& spec) {
    if (spec.rate && spec.oversample) fail("give either --rate or --oversample, not both");
    if (spec.normalize_db && (spec.gain_db || spec.fits_gain))
        fail("give either --gain or --normalize, not both");
    if (spec.gain_db && spec.fits_gain) fail("give --gain either a number or fit, not both");
    check_rate_bounds(spec);
    if (spec.fade) check_fade(*spec.fade);
    if (!spec.format.can_hold(Kind::bits)) {
        refuse_one_bit_options(spec);
    } else if (!spec.format.can_hold(Kind::pcm) || asks_for_bits(spec)) {
        refuse_any({{"--bits", spec.depth.has_value()}}, "on 1-bit output");
        refuse_any(dither_flags(spec.dither), "on 1-bit output");
    }
    if (spec.depth) check_depth(*spec.depth, spec.format);
    if (spec.modulator.quality == Quality::sacd) {
        ModulatorSpec others = spec.modulator;
        others.quality.reset();
        refuse_any(modulator_flags(others), "with --quality sacd, which fixes it");
    }
    if (spec.modulator.order && *spec.modulator.order <= 2) {
        ModulatorSpec others = spec.modulator;
        others.order.reset();
        refuse_any(modulator_flags(others), "at orders 1 and 2");
    }
}

void check_render_options(const OutputSpec& spec) {
    refuse_any({{"--min-rate", spec.rate_bounds.lowest.has_value()},
                {"--max-rate", spec.rate_bounds.highest.has_value()},
                {"--downmix", spec.downmixes},
                {"--deemphasis", spec.deemphasis.has_value()}},
               "except in convert");
}

}  // namespace bitrender
