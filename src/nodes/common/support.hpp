// What most nodes need.
#pragma once

#include <fmt/core.h>
#include <bitrender/node.hpp>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "signal/bits.hpp"
#include "signal/random.hpp"
#include "signal/rate.hpp"

namespace bitrender {

using Family = NodeType::Family;

constexpr Range any_frequency{-1e9, 1e9};
constexpr Range any_gain{-1e12, 1e12};
constexpr Range word_widths{1, 64};
constexpr Range channel_counts{1, limits::channels};

/// The controls of all the items of a list.
std::vector<ControlId> controls_of(const Setup& setup, std::string_view param);
/// The parameter if it was given, and otherwise `usual`.
uint64_t whole_or(const Setup& setup, std::string_view param, uint64_t usual);
/// Refuses a mask or a pattern that has bits past `width`.
void require_within_width(const Setup& setup, std::string_view param, unsigned width);
/// Refuses all but the first given of `params`, which say one thing in different ways.
void require_at_most_one(const Setup& setup, std::initializer_list<std::string_view> params);
/// Refuses a memory of the past that is larger than the limit.
void require_memory(const Setup& setup, std::string_view param, double bytes);

/// The output of a generator that has "kind", "width" and "channels".
SignalFormat chosen_signal(const Setup& setup);

struct ChannelSource {
    size_t input, channel;
};
/// The channels of several inputs, one after another.
std::vector<ChannelSource> channels_of(std::span<const SignalFormat> inputs);

inline void add_scaled(std::span<const double> input, Control<double> gain, std::span<double> sum) {
    for (size_t i = 0; i < input.size(); ++i) sum[i] += gain[i] * input[i];
}

/// A node that hands on its input.
Plan pass_through(const SignalFormat& signal);

/// Takes a node whose output comes `samples` late, and lines it up.
Plan compensate_latency(Plan lockstep, size_t samples);

/// A node that keeps its own pace, with one copy of `kernel` to a channel. Each call appends to a mono
/// buffer, and all channels must append equally much.
Plan per_channel_at_own_pace(const SignalFormat& output, double latency,
                             const std::function<void(const Channel&, Buffer&)>& kernel);

/// A node that turns each frame into another.
Plan per_frame(const SignalFormat& output,
               std::function<void(const Block&, const Frame&, std::span<double>)> kernel);

}  // namespace bitrender
