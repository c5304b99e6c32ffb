#include <algorithm>
#include <array>
#include <numbers>

#include "io/sound/speakers.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/mixing.hpp"
#include "nodes/common/plans.hpp"

namespace bitrender {
namespace {

/// How much of a speaker goes to the left and to the right.
using Gains = std::array<double, 2>;

constexpr double half_power = std::numbers::sqrt2 / 2;
constexpr Gains front_left{1, 0}, front_right{0, 1}, centre{half_power, half_power}, left_out{0, 0};
constexpr Gains surround_left{half_power, 0}, surround_right{0, half_power}, surround_centre{0.5, 0.5};

/// By the bit of a channel mask.
constexpr Gains speaker_gains[] = {
    front_left,      front_right,     centre,         left_out,         // FL FR C LFE
    surround_left,   surround_right,  front_left,     front_right,      // BL BR FLC FRC
    surround_centre, surround_left,   surround_right, surround_centre,  // BC SL SR TC
    surround_left,   surround_centre, surround_right,                   // TFL TFC TFR
    surround_left,   surround_centre, surround_right};                  // TBL TBC TBR

const Gains& gains_of(const Setup& setup, const std::string& speaker_name) {
    std::vector<std::string> names;
    for (const Gains& gains : speaker_gains) {
        names.push_back(describe_speakers(Speakers{1} << names.size()));
        if (same_name(names.back(), trim(speaker_name))) return gains;
    }
    setup.refuse("speakers",
                 fmt::format("there is no speaker \"{}\"; choose {}", speaker_name, one_of(names)));
}

std::vector<std::string> speaker_names(const Setup& setup) {
    const size_t channels = setup.signal().channels;
    if (!setup.given("speakers")) {
        if (usual_speakers(channels) == 0)
            setup.refuse("speakers",
                         fmt::format("{} channels have no usual layout; name the speaker of each", channels));
        return split(describe_speakers(usual_speakers(channels)), ' ');
    }
    const Value::List& listed = setup.data("speakers").list();
    if (listed.empty() || !std::ranges::all_of(listed, &Value::is_text))
        setup.refuse("speakers", R"(give a list of names, such as ["FL", "FR", "C"])");
    if (listed.size() != channels)
        setup.refuse("speakers",
                     fmt::format("it names {}, but the sound has {}; name one for each",
                                 counted(listed.size(), "speaker"), counted(channels, "channel")));
    std::vector<std::string> names(channels);
    std::ranges::transform(listed, names.begin(), [](const Value& name) { return name.text(); });
    return names;
}

Plan plan(const Setup& setup) {
    std::vector<Gains> gains;
    Gains totals{};
    for (const std::string& name : speaker_names(setup)) {
        gains.push_back(gains_of(setup, name));
        totals = {totals[0] + gains.back()[0], totals[1] + gains.back()[1]};
    }
    if (gains.size() <= 2) return pass_through(setup.signal());
    const double loudest = std::max(totals[0], totals[1]);
    if (loudest == 0)
        setup.refuse("speakers", "LFE is left out, so nothing would be heard; name other speakers");

    SignalFormat stereo = setup.signal();
    stereo.channels = 2;
    return per_block(stereo, [gains, loudest](const Block& block, Buffer& output) {
        for (size_t side = 0; side < 2; ++side) {
            for (size_t channel = 0; channel < gains.size(); ++channel) {
                if (gains[channel][side] != 0)
                    add_scaled(block.inputs[0].pcm(channel), gains[channel][side], output.pcm(side));
            }
            // Gains that were scaled beforehand could round to a sum just over full scale.
            for (double& sample : output.pcm(side)) sample /= loudest;
        }
    });
}

}  // namespace

NodeType downmix_node() {
    return {.name = "downmix",
            .family = Family::operation,
            .summary =
                "Mix more than two channels to stereo: centre and surrounds at -3.01 dB, no LFE, and all "
                "scaled so that it cannot clip",
            .params = {param::in({Kind::pcm}, "the sound; mono and stereo pass unchanged"),
                       param::data("speakers", {},
                                   R"(each channel's speaker, as in ["FL", "FR", "C", "LFE", "BL", "BR"]; )"
                                   "by default the usual layout for so many channels")},
            .plan = plan};
}

}  // namespace bitrender
