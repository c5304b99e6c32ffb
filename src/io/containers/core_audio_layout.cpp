#include "io/containers/core_audio_layout.hpp"

#include <algorithm>

#include "io/file/bytes.hpp"

namespace bitrender {
namespace {

constexpr uint64_t by_descriptions = 0, by_mask = 1, discrete = 147, unknown = 0xFFFF;
constexpr size_t description_bytes = 20;

// Apple's "surround" pair is at the back, unless there is a "rear surround" pair behind it.
constexpr Speakers l = speaker::left, r = speaker::right, c = speaker::centre, lfe = speaker::lfe;
constexpr Speakers bl = speaker::back_left, br = speaker::back_right, sl = speaker::side_left,
                   sr = speaker::side_right;
constexpr Speakers lc = 0x40, rc = 0x80, bc = 0x100;

struct Layout {
    uint64_t tag;
    std::vector<Speakers> speakers;
};

const std::vector<Layout>& layouts() {
    static const std::vector<Layout> table{{100, {c}},
                                           {101, {l, r}},
                                           {102, {l, r}},
                                           {103, {l, r}},
                                           {106, {l, r}},
                                           {108, {l, r, bl, br}},
                                           {109, {l, r, bl, br, c}},
                                           {110, {l, r, bl, br, c, bc}},
                                           {113, {l, r, c}},
                                           {114, {c, l, r}},
                                           {115, {l, r, c, bc}},
                                           {116, {c, l, r, bc}},
                                           {117, {l, r, c, bl, br}},
                                           {118, {l, r, bl, br, c}},
                                           {119, {l, c, r, bl, br}},
                                           {120, {c, l, r, bl, br}},
                                           {121, {l, r, c, lfe, bl, br}},
                                           {122, {l, r, bl, br, c, lfe}},
                                           {123, {l, c, r, bl, br, lfe}},
                                           {124, {c, l, r, bl, br, lfe}},
                                           {125, {l, r, c, lfe, bl, br, bc}},
                                           {126, {l, r, c, lfe, bl, br, lc, rc}},
                                           {127, {c, lc, rc, l, r, bl, br, lfe}},
                                           {128, {l, r, c, lfe, sl, sr, bl, br}},
                                           {129, {l, r, bl, br, c, lfe, lc, rc}},
                                           {131, {l, r, bc}},
                                           {132, {l, r, bl, br}},
                                           {133, {l, r, lfe}},
                                           {134, {l, r, lfe, bc}},
                                           {135, {l, r, lfe, bl, br}},
                                           {136, {l, r, c, lfe}},
                                           {137, {l, r, c, lfe, bc}},
                                           {138, {l, r, bl, br, lfe}},
                                           {139, {l, r, bl, br, c, bc}},
                                           {140, {l, r, sl, sr, c, bl, br}},
                                           {141, {c, l, r, bl, br, bc}},
                                           {142, {c, l, r, bl, br, bc, lfe}},
                                           {143, {c, l, r, sl, sr, bl, br}},
                                           {149, {c, lfe}},
                                           {150, {l, c, r}},
                                           {151, {l, c, r, bc}},
                                           {152, {l, c, r, lfe}},
                                           {153, {l, r, bc, lfe}},
                                           {154, {l, c, r, bc, lfe}}};
    return table;
}

/// Labels 1 to 18 are the bits of a WAV file's mask.
std::vector<Speakers> described_speakers(std::string_view descriptions) {
    constexpr uint64_t rear_left = 33, rear_right = 34;
    std::vector<uint64_t> labels;
    for (size_t at = 0; at + description_bytes <= descriptions.size(); at += description_bytes)
        labels.push_back(big_at(descriptions, at, 4));
    const bool has_rear_pair = std::ranges::count(labels, rear_left) > 0;
    std::vector<Speakers> speakers;
    for (const uint64_t label : labels) {
        Speakers one = label >= 1 && label <= 18 ? Speakers{1} << (label - 1) : 0;
        if (has_rear_pair && (one == bl || one == br)) one = one == bl ? sl : sr;
        if (label == rear_left || label == rear_right) one = label == rear_left ? bl : br;
        speakers.push_back(one);
    }
    return speakers;
}

}  // namespace

std::optional<SpeakerOrder> parse_core_audio_layout(std::string_view chunk, size_t channels) {
    const uint64_t tag = big_at(chunk, 0, 2);
    std::vector<Speakers> speakers;
    if (tag == by_descriptions) {
        speakers = described_speakers(text_at(chunk, 12));
    } else if (tag == by_mask) {
        speakers = each_of(static_cast<Speakers>(big_at(chunk, 4, 4)));
    } else if (const auto known = std::ranges::find(layouts(), tag, &Layout::tag); known != layouts().end()) {
        speakers = known->speakers;
    }
    const bool names_none = tag == discrete || tag == unknown || (tag <= by_mask && speakers.empty());
    if (names_none) speakers.resize(channels);
    if (speakers.size() != channels) return {};
    return SpeakerOrder{speakers};
}

}  // namespace bitrender
