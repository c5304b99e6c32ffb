#include "dsp/bits/shift_register.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    if (setup.whole("q") % 2 == 0)
        setup.refuse("q", fmt::format("{} is even; give an odd number from 3 to 2^64 - 1", setup.whole("q")));
    Fcsr fcsr{setup.whole("q")};
    require_within_width(setup, "state", fcsr.width());
    return per_channel(setup.signal(Kind::word, fcsr.width()),
                       [fcsr, id = setup.control("state")](const Channel& channel) mutable {
                           const Control<uint64_t> state = channel.whole(id);
                           const std::span<uint64_t> words = channel.words_out();
                           for (size_t i = 0; i < words.size(); ++i) words[i] = fcsr(state[i]);
                       });
}

}  // namespace

NodeType fcsr_node() {
    return {"fcsr",
            Family::generator,
            "A feedback-with-carry shift register; each sample is the whole register, as a word",
            {param::whole("q", 373, {3, 0x1p64}, "",
                          "the odd connection integer; the taps are (q + 1) / 2, and for a prime the period "
                          "is the order of 2 modulo q"),
             param::whole("state", 1, param::any_word, "",
                          "the initial state; whenever it changes, the register is reloaded")
                 .moving(),
             param::own_rate()},
            plan};
}

}  // namespace bitrender
