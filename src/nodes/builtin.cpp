// The registry's list. To add a node, write its file and name its function here.
#include <bitrender/node.hpp>

// clang-format off
#define BITRENDER_NODES(NODE) \
    NODE(file_node) NODE(constant_node) NODE(osc_node) NODE(noise_node) NODE(lfsr_node) NODE(fcsr_node) \
    NODE(boolnet_node) NODE(eca_node) NODE(totalistic_node) NODE(hodgepodge_node) NODE(automaton_node) \
    NODE(notes_node) \
    NODE(bytebeat_node) \
    \
    NODE(dsm_node) NODE(decimate_node) NODE(resample_node) NODE(hold_node) NODE(level_node) \
    NODE(threshold_node) NODE(pack_node) NODE(unpack_node) NODE(quantize_node) NODE(bitdac_node) \
    NODE(cells_node) NODE(project_node) NODE(histogram_node) NODE(additive_node) NODE(subtractive_node) \
    \
    NODE(and_node) NODE(or_node) NODE(xor_node) NODE(not_node) NODE(logic_node) NODE(bitrot_node) \
    NODE(jitter_node) NODE(delay_node) NODE(adder_node) NODE(pattern_node) NODE(bitfilter_node) \
    NODE(gain_node) NODE(mix_node) NODE(multiply_node) NODE(filter_node) NODE(switch_node) \
    NODE(matrix_node) NODE(channels_node) NODE(bins_node) NODE(envelope_node) NODE(partials_node) \
    NODE(downmix_node) NODE(deemphasis_node) NODE(pan_node)
// clang-format on

namespace bitrender {

#define DECLARE(function) NodeType function();
BITRENDER_NODES(DECLARE)

const Registry& builtin_nodes() {
    static const Registry registry = [] {
        Registry all;
#define ADD(function) all.add(function());
        BITRENDER_NODES(ADD)
        return all;
    }();
    return registry;
}

}  // namespace bitrender
