#include "dsp/filter/butterworth.hpp"
#include "dsp/filter/moving_average.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

enum class Response { low_pass, high_pass, dc_blocker, cic };

/// The filters work in place, on the output.
std::span<double> load(const Channel& channel) {
    if (channel.block.inputs[0].kind() == Kind::bits) {
        bits_to_levels(channel.words(), channel.pcm_out());
    } else {
        std::ranges::copy(channel.pcm(), channel.pcm_out().begin());
    }
    return channel.pcm_out();
}

Plan plan_cic(const Setup& setup) {
    require_at_most_one(setup, {"length", "cutoff"});
    if (!setup.given("length") && !setup.given("cutoff"))
        setup.refuse("length", R"(a moving average needs "length" or "cutoff"; add one)");
    const bool has_length = setup.given("length");
    const std::string_view param = has_length ? "length" : "cutoff";
    const auto rate = static_cast<double>(setup.signal().rate);
    const auto length_of = [=](double value) {
        return std::max(1.0, has_length ? value : rate / (2 * value));
    };
    double longest = length_of(has_length ? setup.extent(param).high : setup.extent(param).low);
    if (setup.moves(param)) longest = std::min(longest, rate);
    const size_t order = whole_or(setup, "order", 1);
    require_memory(setup, param, 16 * longest * static_cast<double>(order * setup.signal().channels));
    return per_channel(
        setup.signal(Kind::pcm), [=, id = setup.control(param),
                                  stages = std::vector(order, MovingAverage{static_cast<uint64_t>(longest)})](
                                     const Channel& channel) mutable {
            const Control<double> value = channel.real(id);
            const std::span<double> samples = load(channel);
            for (MovingAverage& stage : stages) {
                for (size_t i = 0; i < samples.size(); ++i)
                    samples[i] =
                        stage(samples[i], value.moves() ? std::min(length_of(value[i]), longest) : longest);
            }
        });
}

Plan plan(const Setup& setup) {
    const auto response = setup.choice<Response>("kind");
    if (response == Response::cic) return plan_cic(setup);
    setup.refuse_unused({"length"}, R"(unless "kind" is "cic")");
    const auto rate = static_cast<double>(setup.signal().rate);
    if (setup.real("cutoff") >= rate / 2)
        setup.refuse("cutoff", fmt::format("{} Hz is not below half the rate, {} Hz; lower it",
                                           setup.real("cutoff"), rate / 2));
    const double usual =
        response == Response::low_pass ? std::min(20'000.0, 0.455 * rate) : std::min(20.0, 0.1 * rate);
    Butterworth filter{whole_or(setup, "order", response == Response::dc_blocker ? 1 : 4),
                       response != Response::low_pass};
    return per_channel(setup.signal(Kind::pcm),
                       [=, has_cutoff = setup.given("cutoff"),
                        id = setup.control("cutoff")](const Channel& channel) mutable {
                           const Control<double> cutoff = has_cutoff ? channel.real(id) : usual;
                           const std::span<double> samples = load(channel);
                           for (size_t i = 0; i < samples.size(); ++i)
                               samples[i] = filter(samples[i], cutoff[i] / rate);
                       });
}

}  // namespace

NodeType filter_node() {
    return {
        "filter",
        Family::operation,
        "A Butterworth filter, a DC blocker or moving averages; bits come out as PCM at their own rate",
        {param::in({Kind::pcm, Kind::bits}, "the sound"),
         param::choice("kind", "lowpass highpass dc cic",
                       "the response; dc is a first-order high-pass, and cic is moving averages in series"),
         param::real("cutoff", {}, {0.001, 1e8}, "Hz",
                     "the cut-off frequency; by default 20 kHz for a low-pass and 20 Hz for a high-pass")
             .moving(),
         param::whole("order", {}, {1, 32}, "", "the filter order; by default 4, but 1 for dc and cic"),
         param::real(
             "length", {}, {1, 1e9}, "samples",
             "the length of each moving average, instead of \"cutoff\"; at most one second if it moves")
             .moving()},
        plan};
}

}  // namespace bitrender
