#include "dsp/bits/shift_register.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    const unsigned width = setup.whole("width");
    // Taps past the width see only a state that is past it too, and only as that is loaded.
    if (!setup.moves("state") && setup.whole("state") <= ones(width))
        require_within_width(setup, "mask", width);
    if (!setup.moves("state") && setup.whole("state") == 0)
        setup.warn("state", "from 0 the register never moves; start it from 1 or more");
    return per_channel(
        setup.signal(Kind::word, width),
        [lfsr = Lfsr{width, setup.choice<Lfsr::Form>("form")}, has_mask = setup.given("mask"), width,
         mask_id = setup.control("mask"), state_id = setup.control("state")](const Channel& channel) mutable {
            const Control<uint64_t> mask = has_mask ? channel.whole(mask_id) : maximal_length_mask(width);
            lfsr.process(mask, channel.whole(state_id), channel.words_out());
        });
}

}  // namespace

NodeType lfsr_node() {
    return {"lfsr",
            Family::generator,
            "A linear feedback shift register; each sample is the whole register, as a word",
            {param::whole("width", 32, word_widths, "bits", "the length of the register"),
             param::mask("mask", "the feedback taps; by default those that give the longest period").moving(),
             param::whole("state", 1, param::any_word, "",
                          "the initial state, one step before the first output; whenever it changes, the "
                          "register is reloaded")
                 .moving(),
             param::choice("form", "fibonacci galois",
                           "fibonacci feeds the XOR of the taps into the lowest bit; galois XORs the "
                           "outgoing bit into the taps"),
             param::own_rate()},
            plan};
}

}  // namespace bitrender
