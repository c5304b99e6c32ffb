#include "jobs/output/output_stage.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/math.hpp"
#include "base/text.hpp"
#include "jobs/output/fade.hpp"
#include "jobs/output/option_checks.hpp"
#include "signal/sacd_limits.hpp"

namespace bitrender {
namespace {

Kind target_kind(Kind source, const OutputSpec& spec) {
    if (!spec.format.can_hold(Kind::bits)) return Kind::pcm;
    if (!spec.format.can_hold(Kind::pcm) || asks_for_bits(spec)) return Kind::bits;
    const bool asks_for_pcm = spec.rate || spec.cutoff_hz || spec.depth || !spec.rate_bounds.allows_bits();
    return asks_for_pcm ? Kind::pcm : source;
}

/// The depth that --bits gives, or else the source's, or else the nearest that the format holds.
Depth choose_depth(const OutputSpec& spec, Depth source) {
    constexpr Depth float32{.bits = 32, .is_float = true}, float64{.bits = 64, .is_float = true};
    if (spec.depth) return *spec.depth;
    if (!spec.format.takes_depth) return float64;
    std::vector<Depth> preferred;
    if (source.bits > 0)
        preferred.push_back({.bits = 8 * static_cast<unsigned>(source.bytes()), .is_float = source.is_float});
    // Floating point keeps peaks over full scale and very quiet sound, which no integer depth would.
    if (source.is_float) preferred.push_back(float32);
    preferred.insert(preferred.end(), {Depth{24}, Depth{32}, float32, Depth{16}});
    const auto held = std::ranges::find_if(preferred, spec.format.takes_depth);
    return held != preferred.end() ? *held : Depth{8};
}

bool is_lossy(const Format& format) {
    return format.holds == Format::Holds::pcm && !format.takes_depth;
}

/// The rate to use when the format cannot hold the wanted one: the nearest above it, or else a whole fraction
/// of it such as a half, or else the nearest below. Returns the wanted rate if the format holds none of them.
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

/// The name of each channel's speaker, as the downmix node takes them.
Value::List speaker_names(std::optional<Speakers> stated, size_t channels, Notices& notices) {
    const Speakers speakers = stated.value_or(0) != 0 ? *stated : usual_speakers(channels);
    if (each_of(speakers).size() != channels)
        fail(
            "--downmix needs the speaker of each of the {} channels, and the source does not name them all; "
            "mix them in a graph, with the node \"downmix\" or \"matrix\"",
            channels);
    if (stated == Speakers{0})
        notices.note("the source names no speakers, so they are taken to be " + describe_speakers(speakers));
    const std::vector<std::string> names = split(describe_speakers(speakers), ' ');
    return {names.begin(), names.end()};
}

class StageBuilder {
public:
    StageBuilder(Circuit& circuit, const OutputSpec& spec, const StageDefaults& defaults,
                 const BuildContext& context)
        : circuit_{circuit},
          spec_{spec},
          defaults_{defaults},
          context_{context},
          source_{circuit.format(circuit.output)},
          stage_{.unit = circuit.output, .speakers = defaults.speakers} {}

    OutputStage build() {
        if (source_.kind == Kind::word || source_.kind == Kind::frames) {
            pass_through();
        } else if (target_kind(source_.kind, spec_) == Kind::bits) {
            make_bits();
        } else {
            make_pcm();
        }
        if (circuit_.format(stage_.unit).rate != source_.rate) stage_.changes.push_back(SoundChange::rate);
        // These options leave some sources as they are, and the others may be meant for the rest.
        const bool depends_on_source = spec_.rate_bounds.is_given() || spec_.downmixes || spec_.deemphasis;
        if (defaults_.unused_options == UnusedOptions::refuse && !depends_on_source) refuse_unused_options();
        return stage_;
    }

private:
    void refuse_unused_options() const {
        if (!stage_.modulates)
            refuse_any(modulator_flags(spec_.modulator),
                       "where nothing is modulated: bits are stored as they are unless --rate or --gain "
                       "changes them");
        if (!stage_.decodes)
            refuse_any({{"--cutoff", spec_.cutoff_hz.has_value()}}, "where no 1-bit sound is decoded");
        if (!stage_.rounds_to_integers())
            refuse_any(dither_flags(spec_.dither), "where samples are not rounded to integers");
        if (!stage_.levelled_unit)
            refuse_any({{"--gain fit", spec_.fits_gain}}, "where bits are stored as they are");
    }

    void add(std::string_view type, const Value& arguments) {
        stage_.unit = circuit_.add_node(type, stage_.unit, arguments, context_);
    }
    void scale(double factor) {
        if (factor != 1) add("gain", Value{}.set("factor", factor));
    }
    void fade() {
        if (!spec_.fade) return;
        stage_.unit = add_fade(circuit_, stage_.unit, *spec_.fade);
        stage_.changes.push_back(SoundChange::level);
    }
    double asked_gain() const { return spec_.gain_db ? math::from_decibels(*spec_.gain_db) : defaults_.gain; }
    bool downmixes() const { return spec_.downmixes && source_.channels > 2; }
    bool alters_sound() const { return downmixes() || defaults_.deemphasises; }

    void alter_sound() {
        if (downmixes()) {
            add("downmix", Value{}.set("speakers", speaker_names(defaults_.speakers, source_.channels,
                                                                 context_.notices)));
            stage_.speakers = usual_speakers(2);
        }
        if (defaults_.deemphasises) add("deemphasis", Value::Object{});
        if (alters_sound()) stage_.changes.push_back(SoundChange::level);
    }

    void pass_through() const {
        if (!spec_.format.can_hold(source_.kind)) {
            const bool is_word = source_.kind == Kind::word;
            fail("the output is {}, which only txt can hold; end the graph with {}",
                 is_word ? "words" : "frames",
                 is_word ? R"("bitdac" or "unpack")" : R"("additive" or "subtractive")");
        }
        refuse_any({{"--rate", spec_.rate.has_value()},
                    {"--oversample", spec_.oversample.has_value()},
                    {"--bits", spec_.depth.has_value()},
                    {"--gain", spec_.gain_db.has_value()},
                    {spec_.level_flag(), spec_.measures_level()},
                    {"--min-rate", spec_.rate_bounds.lowest.has_value()},
                    {"--max-rate", spec_.rate_bounds.highest.has_value()},
                    {"--fade", spec_.fade.has_value()},
                    {"--downmix", spec_.downmixes},
                    {"--deemphasis", spec_.deemphasis.has_value()}},
                   "on words or frames");
    }

    void decode(Rate rate) {
        Value arguments = Value{}.set("rate", rate);
        if (spec_.cutoff_hz) arguments.set("cutoff", *spec_.cutoff_hz);
        add("decimate", arguments);
        stage_.decodes = true;
    }

    /// Such a stream is always encoded anew, since bits that are copied might break the rules.
    bool is_for_sacd() const { return spec_.modulator.quality == Quality::sacd; }

    Rate one_bit_rate() const {
        if (is_for_sacd() && !spec_.rate && !spec_.oversample && spec_.rate_bounds.contains(dsd64_rate))
            return dsd64_rate;
        const bool is_pcm = source_.kind == Kind::pcm;
        if (spec_.oversample) return *spec_.oversample * (is_pcm ? source_.rate : defaults_.base_rate);
        return spec_.rate.value_or(
            spec_.rate_bounds.nearest_to(is_pcm ? dsd64_rate : source_.rate, Kind::bits));
    }

    void modulate(Rate rate) {
        const ModulatorSpec& modulator = spec_.modulator;
        Value arguments = Value{}.set("rate", rate);
        if (modulator.quality)
            arguments.set("quality", quality_names()[static_cast<size_t>(*modulator.quality)]);
        if (modulator.order) arguments.set("order", *modulator.order);
        if (modulator.candidates) arguments.set("candidates", *modulator.candidates);
        if (modulator.band_hz) arguments.set("band", *modulator.band_hz);
        if (modulator.out_of_band_gain) arguments.set("gain", *modulator.out_of_band_gain);
        // The other qualities choose for themselves, and so does a search of another width.
        const bool is_plain =
            modulator.quality.value_or(Quality::standard) == Quality::standard && !modulator.candidates;
        if (is_plain && modulator.order.value_or(3) > 2) arguments.set("method", "fast");
        if (is_for_sacd() && rate != dsd64_rate)
            fail(
                "--quality sacd makes DSD64, but the rate would be {} Hz; leave the rate to it, or use "
                "--quality best",
                rate);
        add("dsm", arguments);
        stage_.modulates = true;
    }

    void make_bits() {
        const bool is_pcm = source_.kind == Kind::pcm;
        const Rate rate = one_bit_rate();
        if (rate > limits::rate)
            fail("a rate of {} Hz is past the limit of {} Hz; lower --oversample", rate, limits::rate);
        // The gain that fits an album's other files is no reason to encode these bits anew.
        const bool keeps_level = spec_.fits_gain || (asked_gain() == 1 && !spec_.normalize_db);
        const bool keeps_sound = keeps_level && !spec_.fade && !alters_sound() && !is_for_sacd();
        if (!is_pcm && rate == source_.rate && keeps_sound) return;  // the bits are copied
        stage_.gain = asked_gain();
        if (!is_pcm) decode(base_rate_of(source_.rate) * (spec_.cutoff_hz > 60'000 ? 8 : 4));
        alter_sound();
        scale(stage_.gain * (is_pcm ? sacd::reference_level : 1));
        fade();
        stage_.levelled_unit = stage_.unit;
        modulate(rate);
        if (is_pcm || stage_.gain != 1) stage_.changes.push_back(SoundChange::level);
    }

    void make_pcm() {
        const Format& format = spec_.format;
        const bool is_pcm = source_.kind == Kind::pcm;
        const Rate rate = spec_.rate ? *spec_.rate : default_pcm_rate();
        if (spec_.rate && rate < 1000 && format.name != "txt")
            context_.notices.note(fmt::format("the rate is {0} Hz; for kilohertz, write {0}k", rate));
        if (!spec_.rate_bounds.contains(rate))
            fail("{} cannot hold a rate within --min-rate and --max-rate; choose another format",
                 format.name);
        if (!is_pcm) decode(rate);
        alter_sound();
        if (is_pcm && rate != source_.rate) add("resample", Value{}.set("rate", rate));
        stage_.gain = is_pcm || spec_.gain_db ? asked_gain() : defaults_.decoding_gain;
        scale(stage_.gain);
        fade();
        stage_.levelled_unit = stage_.unit;
        if (stage_.gain != 1) stage_.changes.push_back(SoundChange::level);
        const Depth kept = stage_.unit == circuit_.output ? defaults_.source_depth : Depth{};
        stage_.depth = choose_depth(spec_, kept);
        const bool holds_source = common_depth(defaults_.source_depth, stage_.depth) == stage_.depth;
        if (is_lossy(format) || !holds_source) stage_.changes.push_back(SoundChange::precision);
        if (!spec_.depth && stage_.depth.bits < kept.bits) {
            context_.notices.note(fmt::format("{} cannot hold the source's depth of {}, so it gets {}",
                                              format.name, kept.to_string(), stage_.depth.to_string()));
        }
    }

    Rate default_pcm_rate() const {
        const Format& format = spec_.format;
        const bool is_pcm = source_.kind == Kind::pcm;
        const SignalFormat usual{
            .kind = Kind::pcm,
            .rate = spec_.rate_bounds.nearest_to(is_pcm ? source_.rate : defaults_.decoded_rate, Kind::pcm),
            .channels = downmixes() ? 2 : source_.channels};
        if (!format.takes_signal || format.takes_signal(usual, choose_depth(spec_, defaults_.source_depth)))
            return usual.rate;
        const Rate rate = nearest_held_rate(format, usual, choose_depth(spec_, {}));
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
    const OutputSpec& spec_;
    const StageDefaults& defaults_;
    const BuildContext& context_;
    SignalFormat source_;
    OutputStage stage_;
};

}  // namespace

Rate base_rate_of(Rate rate) {
    return is_48k_family(rate) ? 48'000 : cd_rate;
}

OutputStage add_output_stage(Circuit& circuit, const OutputSpec& spec, const StageDefaults& defaults,
                             const BuildContext& context) {
    return StageBuilder{circuit, spec, defaults, context}.build();
}

}  // namespace bitrender
