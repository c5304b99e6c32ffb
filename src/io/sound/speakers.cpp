#include "io/sound/speakers.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "base/text.hpp"

namespace bitrender {

Speakers usual_speakers(size_t channels) {
    constexpr Speakers usual[] = {0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F};
    return channels < std::size(usual) ? usual[channels] : 0;
}

Speakers speakers_in_mask(uint64_t mask, size_t channels) {
    constexpr Speakers all_known = 0x3FFFF;
    std::vector<Speakers> named = each_of(mask & all_known);
    if (channels <= 2 && named.size() != channels) return usual_speakers(channels);
    named.resize(channels);
    return std::accumulate(named.begin(), named.end(), Speakers{0});
}

Speakers speakers_or_usual(std::optional<Speakers> speakers, size_t channels) {
    return speakers.value_or(usual_speakers(channels));
}

Speakers with_sides_as_backs(Speakers speakers) {
    constexpr Speakers sides = speaker::side_left | speaker::side_right;
    constexpr Speakers from_backs_on = ~Speakers{0xF};
    return (speakers & from_backs_on) == sides ? (speakers ^ sides) | speaker::back_left | speaker::back_right
                                               : speakers;
}

std::string describe_speakers(std::optional<Speakers> speakers) {
    const std::vector<std::string> known =
        split("FL FR C LFE BL BR FLC FRC BC SL SR TC TFL TFC TFR TBL TBC TBR", ' ');
    std::vector<std::string> names;
    for (const Speakers one : each_of(speakers.value_or(0))) {
        const auto bit = static_cast<size_t>(std::countr_zero(one));
        names.push_back(bit < known.size() ? known[bit] : "?");
    }
    return names.empty() ? "unassigned" : join(names, " ");
}

SpeakerOrder::SpeakerOrder(const std::vector<Speakers>& in_file) : place_in_file(in_file.size()) {
    std::iota(place_in_file.begin(), place_in_file.end(), 0);
    for (const Speakers one : in_file) speakers |= one;
    if (static_cast<size_t>(std::popcount(speakers)) != in_file.size()) {
        speakers = 0;
        return;
    }
    std::ranges::sort(place_in_file, {}, [&](size_t place) { return in_file[place]; });
}

SpeakerOrder SpeakerOrder::usual(size_t channels) {
    SpeakerOrder order{std::vector<Speakers>(channels)};
    order.speakers = usual_speakers(channels);
    return order;
}

std::vector<Speakers> each_of(Speakers speakers) {
    std::vector<Speakers> single;
    for (; speakers != 0; speakers &= speakers - 1)
        single.push_back(Speakers{1} << std::countr_zero(speakers));
    return single;
}

}  // namespace bitrender
