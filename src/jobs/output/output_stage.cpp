#include "jobs/output/output_stage.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/limits.hpp"
#include "base/math.hpp"
#include "base/text.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

/// Full scale is 50 % modulation, as on SACD.
constexpr double sacd_level = 0.5;
constexpr Rate highest_pcm_rate = 1'536'000;

using Given = std::vector<std::pair<const char*, bool>>;

Given shaping_flags(const OutputOptions& options) {
    return {{"--quality", !options.quality.empty()},
            {"--order", options.order.has_value()},
            {"--band", options.band_hz.has_value()},
            {"--out-of-band-gain", options.out_of_band_gain.has_value()},
            {"--candidates", options.candidates.has_value()}};
}

void refuse_any(const Given& flags, std::string_view reason) {
    for (const auto& [flag, is_given] : flags) {
        if (is_given) fail("{} has no effect {}; remove it", flag, reason);
    }
}

bool asks_for_bits(const OutputOptions& options) {
    return options.oversample || options.rate > highest_pcm_rate ||
           std::ranges::any_of(shaping_flags(options), [](const auto& flag) { return flag.second; });
}

Kind target_kind(Kind source, const Format& format, const OutputOptions& options) {
    if (!format.can_hold(Kind::bits)) return Kind::pcm;
    if (!format.can_hold(Kind::pcm) || asks_for_bits(options)) return Kind::bits;
    return options.rate || options.cutoff_hz || !options.bits.empty() ? Kind::pcm : source;
}

/// The source's own if the format has that, or else the nearest.
Depth choose_depth(const Format& format, const OutputOptions& options, Depth source) {
    if (!options.bits.empty()) return Depth::parse(options.bits);
    if (!format.takes_depth) return {64, true};
    const Depth own{8 * static_cast<unsigned>(source.bytes()), source.is_float};
    for (const Depth depth : {own, Depth{24}, Depth{32}, Depth{32, true}, Depth{16}}) {
        if (depth.bits > 0 && format.takes_depth(depth)) return depth;
    }
    return {8};
}

/// The nearest rate that a header can hold: a half or a quarter of `wanted` if it can, and otherwise rather
/// above than below. `wanted` itself if there is none.
Rate nearest_held_rate(const Format& format, SignalFormat wanted, Depth depth) {
    const Rate own = wanted.rate;
    std::vector<Rate> rates{8'000,  10'000,  11'025,  12'000,  16'000,  20'000, 22'050, 24'000,
                            25'000, 32'000,  40'000,  44'100,  48'000,  50'000, 62'500, 88'200,
                            96'000, 100'000, 176'400, 192'000, 200'000, 400'000};
    std::ranges::sort(rates, {}, [own](Rate rate) {
        const bool is_fraction = rate >= cd_rate && own % rate == 0;
        return std::tuple{rate < own, rate < own && !is_fraction, rate < own ? own - rate : rate};
    });
    for (const Rate rate : rates) {
        wanted.rate = rate;
        if (format.takes_signal(wanted, depth)) return rate;
    }
    return own;
}

class StageBuilder {
public:
    StageBuilder(Circuit& circuit, const OutputOptions& options, const StageDefaults& defaults,
                 const BuildContext& context)
        : circuit_{circuit},
          options_{options},
          defaults_{defaults},
          context_{context},
          source_{circuit.format(circuit.output)},
          stage_{circuit.output} {}

    OutputStage build(const Format& format) {
        if (source_.kind == Kind::word || source_.kind == Kind::frames) {
            pass_through(format);
        } else if (target_kind(source_.kind, format, options_) == Kind::bits) {
            make_bits();
        } else {
            make_pcm(format);
        }
        stage_.changes_rate = circuit_.format(stage_.unit).rate != source_.rate;
        if (!stage_.modulates)
            refuse_unused(shaping_flags(options_),
                          "where nothing is modulated: bits are stored as they are unless --rate or --gain "
                          "changes them");
        if (!stage_.decodes)
            refuse_unused({{"--cutoff", options_.cutoff_hz.has_value()}}, "where no 1-bit sound is decoded");
        if (stage_.depth.bits == 0 || stage_.depth.is_float)
            refuse_unused({{"--no-dither", !options_.dither}}, "where samples are not rounded to integers");
        return stage_;
    }

private:
    void refuse_unused(const Given& flags, std::string_view reason) const {
        if (defaults_.is_strict) refuse_any(flags, reason);
    }

    void add(std::string_view type, const Value& arguments) {
        stage_.unit = circuit_.add_node(type, stage_.unit, arguments, context_);
    }
    void scale(double factor) {
        if (factor != 1) add("gain", Value{}.set("factor", factor));
    }
    double asked_gain() const { return math::from_decibels(options_.gain_db.value_or(0)); }

    void pass_through(const Format& format) const {
        if (!format.can_hold(source_.kind)) {
            const bool is_word = source_.kind == Kind::word;
            fail("the output is {}, which only txt can hold; end the graph with {}",
                 is_word ? "words" : "frames",
                 is_word ? R"("bitdac" or "unpack")" : R"("additive" or "subtractive")");
        }
        refuse_any({{"--rate", options_.rate.has_value()},
                    {"--oversample", options_.oversample.has_value()},
                    {"--bits", !options_.bits.empty()},
                    {"--gain", options_.gain_db.has_value()}},
                   "on words or frames");
    }

    void decode(Rate rate) {
        Value arguments = Value{}.set("rate", rate);
        if (options_.cutoff_hz) arguments.set("cutoff", *options_.cutoff_hz);
        add("decimate", arguments);
        stage_.decodes = true;
    }

    void make_bits() {
        const bool is_pcm = source_.kind == Kind::pcm;
        const Rate rate = options_.oversample
                              ? *options_.oversample * (is_pcm ? source_.rate : defaults_.base_rate)
                              : options_.rate.value_or(is_pcm ? dsd64_rate : source_.rate);
        if (rate > limits::rate)
            fail("a rate of {} Hz is past the limit of {} Hz; lower --oversample", rate, limits::rate);
        stage_.gain = asked_gain();
        if (!is_pcm && rate == source_.rate && stage_.gain == 1) return;
        if (!is_pcm) decode(base_rate_of(source_.rate) * (options_.cutoff_hz > 60'000 ? 8 : 4));
        scale(stage_.gain * (is_pcm ? sacd_level : 1));

        Value arguments = Value{}.set("rate", rate);
        if (!options_.quality.empty()) arguments.set("quality", options_.quality);
        if (options_.order) arguments.set("order", *options_.order);
        if (options_.candidates) arguments.set("candidates", *options_.candidates);
        if (options_.band_hz) arguments.set("band", *options_.band_hz);
        if (options_.out_of_band_gain) arguments.set("gain", *options_.out_of_band_gain);
        add("dsm", arguments);
        stage_.modulates = true;
        stage_.changes_level = is_pcm || stage_.gain != 1;
    }

    void make_pcm(const Format& format) {
        const bool is_pcm = source_.kind == Kind::pcm;
        const Rate rate = options_.rate ? *options_.rate : default_pcm_rate(format);
        if (options_.rate && rate < 1000 && format.name != "txt")
            context_.notices.note(fmt::format("the rate is {0} Hz; for kilohertz, write {0}k", rate));
        if (!is_pcm) decode(rate);
        if (is_pcm && rate != source_.rate) add("resample", Value{}.set("rate", rate));
        stage_.gain = is_pcm || options_.gain_db ? asked_gain() : defaults_.decoding_gain;
        scale(stage_.gain);
        stage_.changes_level = stage_.gain != 1;
        const Depth kept = stage_.unit == circuit_.output ? defaults_.source_depth : Depth{};
        stage_.depth = choose_depth(format, options_, kept);
        if (options_.bits.empty() && stage_.depth.bits < kept.bits) {
            context_.notices.note(fmt::format("{} cannot hold the source's depth of {}, so it gets {}",
                                              format.name, kept.to_string(), stage_.depth.to_string()));
        }
    }

    Rate default_pcm_rate(const Format& format) const {
        const bool is_pcm = source_.kind == Kind::pcm;
        const SignalFormat usual{Kind::pcm, is_pcm ? source_.rate : defaults_.decoded_rate, source_.channels};
        if (!format.takes_signal ||
            format.takes_signal(usual, choose_depth(format, options_, defaults_.source_depth)))
            return usual.rate;
        const Rate rate = nearest_held_rate(format, usual, choose_depth(format, options_, {}));
        if (is_pcm && rate != usual.rate) {
            // Nobody expects a lossy format to keep the samples.
            const Notice::Level level = format.takes_depth ? Notice::Level::warning : Notice::Level::note;
            context_.notices.add(
                {level, fmt::format("{} cannot hold {} Hz, so the sound is resampled to {} Hz", format.name,
                                    usual.rate, rate)});
        }
        return rate;
    }

    Circuit& circuit_;
    const OutputOptions& options_;
    const StageDefaults& defaults_;
    const BuildContext& context_;
    SignalFormat source_;
    OutputStage stage_;
};

}  // namespace

Rate base_rate_of(Rate rate) {
    return is_48k_family(rate) ? 48'000 : cd_rate;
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
    return find_format(asks_for_bits(options) ? "dsf" : "wav");
}

void check_options(const OutputOptions& options, const Format& format) {
    const std::string on_format = "on " + format.name;
    if (options.rate && options.oversample) fail("give either --rate or --oversample, not both");
    if (!format.can_hold(Kind::bits)) {
        refuse_any(shaping_flags(options), on_format + ", which holds PCM");
        if (options.oversample || is_dsd_rate(options.rate.value_or(1))) {
            fail("{} asks for 1-bit output, but {} holds PCM; write dsf, dff, wv, dop-wav or dop-flac",
                 options.oversample ? "--oversample" : "this --rate", format.name);
        }
    }
    if (!format.can_hold(Kind::pcm) || asks_for_bits(options)) {
        if (format.can_hold(Kind::bits))
            refuse_any({{"--bits", !options.bits.empty()}, {"--no-dither", !options.dither}},
                       "on 1-bit output");
    }
    if (!options.bits.empty() && format.name != "txt") {
        if (!format.takes_depth) refuse_any({{"--bits", true}}, on_format + ", which has no depth");
        if (!format.takes_depth(Depth::parse(options.bits)))
            fail("--bits {} is more than {} can hold; choose another depth, or wav", options.bits,
                 format.name);
    }
    if (format.name != "raw-dsd")
        refuse_any({{"--layout", !options.layout.empty()}, {"--bit-order", !options.bit_order.empty()}},
                   "except on raw-dsd");
    if (format.name != "dsf") refuse_any({{"--whole-blocks", options.whole_blocks}}, "except on dsf");
    if (!format.has_tags)
        refuse_any({{"--tag", !options.tags.empty()}, {"--cover", !options.cover.empty()}},
                   on_format + ", which holds no tags");
    if (options.order <= 2 && options.order) {
        refuse_any({{"--quality", !options.quality.empty()},
                    {"--band", options.band_hz.has_value()},
                    {"--out-of-band-gain", options.out_of_band_gain.has_value()},
                    {"--candidates", options.candidates.has_value()}},
                   "at orders 1 and 2");
    }
    DsdLayout::parse(options.layout, options.bit_order);
}

std::string signature_of(const OutputOptions& options) {
    const auto known = [](const auto& number) { return number ? Value(*number) : Value{}; };
    const FileStatus cover = status_of(options.cover).value_or(FileStatus{});
    return to_json(Value::List{
        version(), known(options.rate), known(options.oversample), options.bits, known(options.gain_db),
        known(options.cutoff_hz), options.dither, options.quality, known(options.order),
        known(options.candidates), known(options.band_hz), known(options.out_of_band_gain), options.layout,
        options.bit_order, options.whole_blocks, Value::List(options.tags.begin(), options.tags.end()),
        cover.size, cover.modified_ns, options.keep_tags});
}

OutputStage add_output_stage(Circuit& circuit, const Format& format, const OutputOptions& options,
                             const StageDefaults& defaults, const BuildContext& context) {
    return StageBuilder{circuit, options, defaults, context}.build(format);
}

}  // namespace bitrender
