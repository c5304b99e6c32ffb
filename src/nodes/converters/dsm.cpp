#include "base/fail.hpp"
#include "base/math.hpp"
#include "base/thread_pool.hpp"
#include "dsp/encode/modulator.hpp"
#include "dsp/encode/simple_modulator.hpp"
#include "dsp/loop/spline.hpp"
#include "dsp/resample/fir.hpp"
#include "dsp/resample/resampler.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"
#include "nodes/common/param_values.hpp"
#include "nodes/common/plans.hpp"

namespace bitrender {
namespace {

/// This many samples at the high rate stay in the cache between the resampler and the loop.
constexpr size_t piece_samples = 8192;

/// Brings PCM to the rate of the bits, by a filter or by repeating each sample.
struct Upsampling {
    Rate from, to;
    bool holds;
    LoopInput form = LoopInput::samples;
    double attenuation_db = Resampler::Spec{}.attenuation_db;

    bool makes_knots() const { return form == LoopInput::knots; }
    bool filters() const { return makes_knots() || (!holds && from != to); }
    size_t piece() const {
        const size_t bits = makes_knots() ? 2 * piece_samples : piece_samples;
        return std::max<size_t>(1, bits * from / to / fir_stride) * fir_stride;
    }
    Resampler::Spec spec() const {
        Band band = Resampler::widest_band(from, to);
        // At DSD rates, sound above this lies under the loop's own noise, and would only cost it headroom.
        const double highest = static_cast<double>(to) / 32;
        if (to >= dsd64_rate && band.stop > highest) band = {0.75 * highest, highest};
        return {.from = from,
                .to = makes_knots() ? to / spline::bits_per_knot : to,
                .band = band,
                .attenuation_db = attenuation_db,
                .far_images_db = 110};
    }
    double latency() const {
        const double fitting = makes_knots() ? Duration{spline::Fitter::latency, spec().to}.seconds() : 0;
        return filters() ? spec().latency() + fitting : 0;
    }
};

class Upsampler {
public:
    explicit Upsampler(const Upsampling& upsampling) : factor_{upsampling.to / upsampling.from} {
        if (upsampling.filters()) resampler_.emplace(upsampling.spec());
        if (upsampling.makes_knots()) fitter_.emplace();
    }

    std::span<const double> process(std::span<const double> input) {
        if (fitter_) return fitter_->process(resampler_->process(input));
        if (resampler_) return resampler_->process(input);
        if (factor_ == 1) return input;
        held_.clear();
        for (const double sample : input) held_.insert(held_.end(), factor_, sample);
        return held_;
    }

private:
    std::optional<Resampler> resampler_;
    std::optional<spline::Fitter> fitter_;
    size_t factor_;
    std::vector<double> held_;
};

class Encoder final : public Processor {
public:
    Encoder(const Upsampling& upsampling, const NoiseShaping& shaping, size_t channels)
        : piece_{upsampling.piece()},
          ceiling_{shaping.ceiling()},
          keeps_sacd_rule_{shaping.rule == BitRule::sacd},
          lanes_(channels, Lane{Upsampler{upsampling}, Modulator{shaping, upsampling.to}}) {}

    void process(const Block& block, Buffer& output) override {
        // A thread gets more done with a pair of channels, but two threads get still more done with one each.
        const size_t share =
            lanes_.size() >= Modulator::most_feeds * block.threads->size() ? Modulator::most_feeds : 1;
        block.threads->for_each((lanes_.size() + share - 1) / share, [&](size_t task) {
            encode(block.inputs[0], task * share, std::min(share, lanes_.size() - task * share));
        });
        output.resize(64 * lanes_[0].words.size());
        for (size_t channel = 0; channel < lanes_.size(); ++channel)
            std::ranges::copy(lanes_[channel].words, output.words(channel).begin());
    }

    void conclude(Notices& notices) override {
        double peak = 0;
        double gain = 1;
        for (const Lane& lane : lanes_) {
            peak = std::max(peak, lane.modulator.report().peak);
            gain = std::min(gain, lane.modulator.report().lowest_gain);
            if (lane.modulator.report().restarts > 0)
                notices.warn(
                    "the modulator had to start again, which clicks faintly; lower the level or the "
                    "out-of-band gain");
        }
        if (gain == 1) return;
        if (peak <= ceiling_) {
            return notices.warn(
                fmt::format("the modulator could not follow this sound at {:.0f} % modulation, and limited "
                            "it; lower the level or the out-of-band gain",
                            100 * peak));
        }
        notices.warn(fmt::format(
            "the sound reaches {:.0f} % modulation, and was limited to {:.0f} %; to avoid that, lower it by "
            "{:.1f} dB{}",
            100 * peak, 100 * ceiling_, math::to_decibels(peak / ceiling_) + 0.05,
            keeps_sacd_rule_ ? "" : "; for a stream that an SACD allows, use --quality sacd"));
    }

private:
    struct Lane {
        Upsampler upsampler;
        Modulator modulator;
        std::vector<uint64_t> words;
    };

    void encode(const Buffer& input, size_t first_channel, size_t channels) {
        std::array<Modulator::Feed, Modulator::most_feeds> feeds{};
        for (size_t first = 0; first < input.size(); first += piece_) {
            for (size_t i = 0; i < channels; ++i) {
                Lane& lane = lanes_[first_channel + i];
                const std::span<const double> samples =
                    input.pcm(first_channel + i).subspan(first, std::min(piece_, input.size() - first));
                if (first == 0) lane.words.clear();
                feeds[i] = {&lane.modulator, lane.upsampler.process(samples), &lane.words};
            }
            Modulator::process(std::span{feeds}.first(channels));
        }
    }

    size_t piece_;
    double ceiling_;
    bool keeps_sacd_rule_;
    std::vector<Lane> lanes_;
};

Plan plan_simple(const Setup& setup, const Upsampling& upsampling, const SignalFormat& output) {
    setup.refuse_unused({"quality", "band", "gain", "candidates", "method"}, "at orders 1 and 2");
    if (setup.moves("feedback") && upsampling.filters())
        setup.refuse("feedback", R"(it can move only with "hold": true or "oversample": 1)");
    using Tie = SimpleModulator::Tie;
    const size_t order = setup.whole("order");
    const Tie usual_tie = order == 2 ? Tie::high : Tie::low;
    SimpleModulator modulator{order, setup.given("tie") ? setup.choice<Tie>("tie") : usual_tie};
    return per_channel_at_own_pace(
        output, upsampling.latency(),
        [=, upsampler = Upsampler{upsampling}, id = setup.control("feedback")](const Channel& channel,
                                                                               Buffer& bits) mutable {
            const Control<double> feedback = channel.real(id);
            const size_t factor = upsampling.to / upsampling.from;
            const size_t piece = upsampling.piece();
            for (size_t first = 0; first < channel.count; first += piece) {
                const std::span<const double> x =
                    upsampler.process(channel.pcm().subspan(first, std::min(piece, channel.count - first)));
                const size_t start = bits.size();
                bits.resize(start + x.size());
                const BitSpan words = bits.words(0);
                const size_t run = feedback.moves() ? factor : x.size();
                for (size_t i = 0; i < x.size(); i += run)
                    modulator.process(x.subspan(i, run), feedback[first + i / run], words, start + i);
            }
        });
}

Method chosen_method(const Setup& setup) {
    const uint64_t candidates = whole_or(setup, "candidates", 1);
    const bool can_be_fast = candidates == 1 || candidates == quick_candidates;
    if (!setup.given("method"))
        return can_be_fast && setup.choice<Quality>("quality") != Quality::standard ? Method::fast
                                                                                    : Method::classic;
    const auto method = setup.choice<Method>("method");
    if (method == Method::fast && !can_be_fast)
        setup.refuse("candidates", R"(the fast method has 1 or 16; use "method": "classic")");
    return method;
}

NoiseShaping chosen_shaping(const Setup& setup, const Upsampling& upsampling) {
    const auto quality = setup.choice<Quality>("quality");
    if (quality == Quality::sacd && upsampling.to != dsd64_rate)
        setup.refuse("quality", R"(an SACD holds DSD64; give "rate": "dsd64")");
    NoiseShaping shaping = NoiseShaping::tuned(quality, chosen_method(setup), upsampling.from, upsampling.to);
    shaping.order = whole_or(setup, "order", shaping.order);
    shaping.candidates = whole_or(setup, "candidates", shaping.candidates);
    if (setup.given("band")) shaping.band = setup.real("band");
    if (setup.given("gain")) shaping.gain = setup.real("gain");
    if (upsampling.holds || upsampling.from == upsampling.to) shaping.input = LoopInput::samples;
    return shaping;
}

Plan plan(const Setup& setup) {
    require_at_most_one(setup, {"oversample", "rate"});
    SignalFormat output = setup.signal(Kind::bits);
    output.rate = whole_or(setup, "rate", output.rate * setup.whole("oversample"));
    Upsampling upsampling{.from = setup.signal().rate, .to = output.rate, .holds = setup.flag("hold")};
    setup.require_rate(output.rate);
    if (upsampling.holds && upsampling.to % upsampling.from != 0)
        setup.refuse("hold", "held input needs a whole ratio; give \"oversample\"");
    if (setup.choice<Quality>("quality") == Quality::sacd)
        setup.refuse_unused({"order", "band", "gain", "candidates", "method"},
                            R"(at the quality "sacd", which fixes it)");
    if (whole_or(setup, "order", 8) <= 2) return plan_simple(setup, upsampling, output);

    setup.refuse_unused({"feedback", "tie"}, R"(unless "order" is 1 or 2)");
    const NoiseShaping shaping = chosen_shaping(setup, upsampling);
    upsampling.form = shaping.input;
    // At DSD64 the plain loop's own noise lies some 25 dB above what this leaves, and the filters are a sixth
    // shorter.
    if (upsampling.makes_knots() && shaping.candidates == 1 && upsampling.to <= 64 * 48'000 &&
        !setup.given("order"))
        upsampling.attenuation_db = 175;
    const double latency =
        upsampling.latency() + static_cast<double>(Modulator::latency) / static_cast<double>(output.rate);
    return {output, [=] { return std::make_unique<Encoder>(upsampling, shaping, output.channels); },
            Plan::Pace::own, latency};
}

}  // namespace

NodeType dsm_node() {
    return {"dsm",
            Family::converter,
            "Convert PCM to bits by delta-sigma modulation; 1.0 is 100 % modulation, and from order 3 up a "
            "limiter holds it to 72 %",
            {param::in({Kind::pcm}, "the sound"),
             param::whole("oversample", 64, {1, limits::rate_ratio}, "", "output bits per input sample"),
             param::rate("rate", "the bit rate, instead of \"oversample\""),
             param::whole("order", {}, {1, highest_order}, "",
                          "the order of the noise shaping; 1 and 2 are the BitDSP paper's dsm1 and dsm2; by "
                          "default chosen from the rate"),
             param::choice("quality", "standard best sacd",
                           "best uses a look-ahead search, which is cleaner but slower; so does sacd, which "
                           "also keeps DSD64 within SACD's recommended limits"),
             param::real(
                 "band", {}, {1, 1e7}, "Hz",
                 "the upper edge of the band that is kept free of noise; by default chosen from the rate"),
             param::real("gain", {}, {1.05, 2}, "",
                         "the out-of-band noise gain: more gives less in-band noise but less headroom; by "
                         "default about 1.5"),
             param::whole("candidates", {}, {1, most_candidates}, "",
                          "how many bit sequences the look-ahead keeps; 1 turns the look-ahead off"),
             param::flag("hold", false, "upsample by repeating each input sample instead of filtering"),
             param::real("feedback", 1, {1e-9, 1e9}, "",
                         "at orders 1 and 2, the gain of the feedback: the bits encode input / feedback")
                 .moving(),
             param::choice("tie", "low high",
                           "the output bit when the quantiser's input is exactly zero; by default low at "
                           "order 1 and high at order 2")
                 .optional(),
             param::choice("method", "classic fast",
                           "classic gives the same bits in every version; fast is quicker, but may be "
                           "retuned; by default classic for the standard quality, and fast for the others")
                 .optional()},
            plan};
}

}  // namespace bitrender
