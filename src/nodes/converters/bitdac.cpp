#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    const uint64_t width = setup.signal().width;
    if (setup.whole("offset") >= width)
        setup.warn("offset",
                   fmt::format("the words have only {}, so the field is always 0", counted(width, "bit")));
    const uint64_t rest_of_word = width - std::min(width - 1, setup.whole("offset"));
    return per_channel(
        setup.signal(Kind::pcm),
        [rest_of_word, has_size = setup.given("size"), offset_id = setup.control("offset"),
         size_id = setup.control("size"), low = setup.flag("bipolar") ? -1.0 : 0.0](const Channel& channel) {
            const Control<uint64_t> offset = channel.whole(offset_id);
            const Control<uint64_t> size = has_size ? channel.whole(size_id) : rest_of_word;
            const std::span<const uint64_t> words = channel.words();
            const std::span<double> samples = channel.pcm_out();
            for (size_t i = 0; i < words.size(); ++i) {
                const uint64_t top = ones(size[i]);
                samples[i] = low + (1 - low) * (static_cast<double>(words[i] >> offset[i] & top) /
                                                static_cast<double>(top));
            }
        });
}

}  // namespace

NodeType bitdac_node() {
    return {
        "bitdac",
        Family::converter,
        "Convert a bit field of each word to PCM from 0 to 1",
        {param::in({Kind::word}, "the words"),
         param::whole("offset", 0, {0, 63}, "bits", "the position of the field's lowest bit").moving(),
         param::whole("size", {}, word_widths, "bits", "the field's length; by default the rest of the word")
             .moving(),
         param::flag("bipolar", false, "output -1 to 1 instead, which has less DC")},
        plan};
}

}  // namespace bitrender
