#include "dsp/resample/resampler.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_values.hpp"
#include "nodes/common/plans.hpp"
#include "nodes/common/rate_changer.hpp"

namespace bitrender {
namespace {

RateChanger resampler_for(const Resampler::Spec& spec) {
    return [resampler = Resampler{spec}](const Block& block, size_t channel, size_t first,
                                         size_t count) mutable {
        return resampler.process(block.inputs[0].pcm(channel).subspan(first, count));
    };
}

Plan plan(const Setup& setup) {
    const Rate from = setup.signal().rate;
    const bool by_ratio = setup.given("up") || setup.given("down");
    if (by_ratio) setup.refuse_unused({"rate"}, R"(beside "up" or "down")");
    if (from * setup.whole("up") % setup.whole("down") != 0)
        setup.refuse("down", "this gives a rate that is not whole; give \"rate\"");
    SignalFormat output = setup.signal();
    output.rate = by_ratio ? from * setup.whole("up") / setup.whole("down")
                           : whole_or(setup, "rate", setup.graph_rate());
    setup.require_rate(output.rate);
    if (output.rate == from) return pass_through(output);

    const Resampler::Spec spec{from, output.rate, Resampler::widest_band(from, output.rate)};
    constexpr size_t pieces = 1;  // its rows of coefficients are fetched anew for each
    return change_rate(output, spec.latency(), pieces, [spec] { return resampler_for(spec); });
}

}  // namespace

NodeType resample_node() {
    return {
        "resample",
        Family::converter,
        "Resample PCM to any other rate, with linear phase and no delay",
        {param::in({Kind::pcm}, "the sound"), param::rate("rate", "the output rate; by default the graph's"),
         param::whole("up", 1, {1, limits::rate_ratio}, "",
                      "multiply the input's rate by this, instead of giving \"rate\""),
         param::whole("down", 1, {1, limits::rate_ratio}, "",
                      "divide the input's rate by this, instead of giving \"rate\"")},
        plan};
}

}  // namespace bitrender
