#include "graph/run/control_feed.hpp"

#include <algorithm>
#include <cmath>

#include "base/math.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

void keep_in_range(std::span<double> values, Range range) {
    for (double& value : values) value = std::min(std::max(value, range.low), range.high);
}

uint64_t whole_of(double value) {
    return value >= 0x1p64 ? UINT64_MAX : static_cast<uint64_t>(std::max(value, 0.0));
}

/// The values from sample `first` on, all of which lie between the two breakpoints.
void draw_curve(const Breakpoint& from, const Breakpoint& to, double rate, double first,
                std::span<double> values) {
    const double origin = from.seconds * rate;
    const double length = (to.seconds - from.seconds) * rate;
    const double rise = to.value - from.value;
    const auto count = static_cast<int>(values.size());
    const auto share = [&](int i) { return std::max(first + i - origin, 0.0) / length; };
    const bool is_level = &from == &to;  // before the first breakpoint, or after the last
    switch (is_level ? Curve::linear : to.curve) {
        case Curve::linear: {
            const double slope = is_level ? 0 : rise / length;
            for (int i = 0; i < count; ++i) values[i] = from.value + (first + i - origin) * slope;
            return;
        }
        case Curve::exp: {
            const double growth = math::log(std::abs(to.value)) - math::log(std::abs(from.value));
            for (int i = 0; i < count; ++i) values[i] = from.value * math::exp(growth * share(i));
            break;
        }
        case Curve::smooth:
            for (int i = 0; i < count; ++i)
                values[i] = from.value + rise * (1 - math::cos_cycles(share(i) / 2)) / 2;
            break;
        case Curve::step: std::ranges::fill(values, from.value); return;
    }
    // Nodes count on the breakpoints as bounds, which rounding must not pass.
    keep_in_range(values, {std::min(from.value, to.value), std::max(from.value, to.value)});
}

}  // namespace

ControlFeed::ControlFeed(const ControlSpec& spec, Rate clock, const SignalFormat& source)
    : spec_{spec},
      clock_{clock},
      source_{source},
      is_exact_{spec.is_whole && source.kind == Kind::word && spec.motion.scale == 1 &&
                spec.motion.offset == 0},
      queue_{source},
      popped_{source},
      held_(source.channels, spec.is_whole ? std::clamp(0.0, spec.range.low, spec.range.high) : 0.0),
      held_words_(source.channels) {}

ControlValues ControlFeed::initial_values() const {
    const Number& constant = spec_.motion.constant;
    ControlValues values{constant.real, static_cast<uint64_t>(constant.whole.value_or(0))};
    if (!spec_.motion.moves()) return values;
    if (spec_.is_whole) {
        values.wholes.resize(source_.channels);
    } else {
        values.reals.resize(source_.channels);
    }
    return values;
}

void ControlFeed::extend_to(Duration end) {
    source_end_ = std::max(source_end_, end.begun_at(source_.rate));
}

void ControlFeed::cover(Position count) {
    if (count > 0) source_end_ = std::max(source_end_, rescale_down(count - 1, clock_, source_.rate) + 1);
}

Position ControlFeed::known_until(bool end_is_final) const {
    if (!spec_.source) return UINT64_MAX;
    const Position received = popped_from_ + popped_.size() + queue_.size();
    if (end_is_final && received >= source_end_) return UINT64_MAX;
    return rescale_up(std::min(received, source_end_), source_.rate, clock_);
}

void ControlFeed::fill(Position position, size_t count, ControlValues& values) {
    if (!spec_.source) {
        const std::span<double> reals = room_for(count, 0, values);
        follow_breakpoints(position, reals);
        keep_in_range(reals, spec_.range);
        return store_wholes(0, values);
    }
    popped_from_ += popped_.size();
    const Position needed =
        std::min(rescale_down(position + count - 1, clock_, source_.rate) + 1, source_end_);
    queue_.pop(needed - std::min(needed, popped_from_), popped_);

    for (size_t channel = 0; channel < source_.channels; ++channel) {
        if (is_exact_) {
            std::vector<uint64_t>& wholes = values.wholes[channel];
            wholes.resize(count);
            hold<uint64_t>(position, popped_.words(channel), held_words_[channel], wholes);
            for (uint64_t& value : wholes)
                value = std::clamp(value, whole_of(spec_.range.low), whole_of(spec_.range.high));
            continue;
        }
        read_source(channel, fresh_);
        for (double& value : fresh_) value = value * spec_.motion.scale + spec_.motion.offset;
        // Limiting comes before holding, as a slow source then has few values to limit.
        keep_in_range(fresh_, spec_.range);
        hold<double>(position, fresh_, held_[channel], room_for(count, channel, values));
        store_wholes(channel, values);
    }
}

void ControlFeed::follow_breakpoints(Position position, std::span<double> values) {
    const std::vector<Breakpoint>& points = spec_.motion.points;
    const auto rate = static_cast<double>(clock_);
    // The tolerance keeps a step at 0.1 s on its sample, although 0.1 has no exact double.
    const auto first_sample_of = [&](const Breakpoint& point) {
        return static_cast<Position>(std::ceil(point.seconds * rate - 1e-6));
    };
    while (!values.empty()) {
        while (next_point_ < points.size() && first_sample_of(points[next_point_]) <= position) ++next_point_;
        const bool is_past_all = next_point_ == points.size();
        const Breakpoint& from = points[std::max<size_t>(next_point_, 1) - 1];
        const Breakpoint& to = is_past_all ? from : points[next_point_];
        const size_t run = std::min<Position>(
            {values.size(), is_past_all ? UINT64_MAX : first_sample_of(to) - position, 1 << 30});
        draw_curve(from, to, rate, static_cast<double>(position), values.first(run));
        values = values.subspan(run);
        position += run;
    }
}

void ControlFeed::read_source(size_t channel, std::vector<double>& values) {
    values.resize(popped_.size());
    switch (source_.kind) {
        case Kind::pcm: std::ranges::copy(popped_.pcm(channel), values.begin()); break;
        case Kind::bits: bits_to_levels(popped_.words(channel), values, 0); break;
        case Kind::word: std::ranges::copy(popped_.words(channel), values.begin()); break;
        case Kind::frames:
            for (size_t tick = 0, next = 0; tick < values.size(); ++tick) {
                for (; next < popped_.frame_count() && popped_.frame(next).tick == tick; ++next) {
                    cell_value_ = popped_.frame(next).values[spec_.motion.cell.value_or(0)];
                }
                values[tick] = cell_value_;
            }
    }
}

template <class T>
void ControlFeed::hold(Position position, std::span<const T> fresh, T& held, std::span<T> values) const {
    if (source_.rate == clock_ && fresh.size() == values.size()) {
        std::ranges::copy(fresh, values.begin());
        held = fresh.back();
        return;
    }
    if (16 * source_.rate < clock_) {
        for (size_t done = 0, run = 0; done < values.size(); done += run) {
            const Position latest = rescale_down(position + done, clock_, source_.rate);
            if (latest - popped_from_ < fresh.size()) held = fresh[latest - popped_from_];
            run = std::min<Position>(values.size() - done,
                                     rescale_up(latest + 1, source_.rate, clock_) - position - done);
            std::ranges::fill(values.subspan(done, run), held);
        }
        return;
    }
    HoldClock clock{position, clock_, source_.rate};
    for (T& value : values) {
        const Position index = clock.index() - popped_from_;  // wraps for the sample before
        if (index < fresh.size()) held = fresh[index];
        value = held;
        clock.step();
    }
    if (!fresh.empty()) held = fresh.back();
}

/// Where to write real values: straight into the result, unless store_wholes() has to convert them.
std::span<double> ControlFeed::room_for(size_t count, size_t channel, ControlValues& values) {
    std::vector<double>& reals = spec_.is_whole ? raw_ : values.reals[channel];
    reals.resize(count);
    return reals;
}

void ControlFeed::store_wholes(size_t channel, ControlValues& values) const {
    if (!spec_.is_whole) return;
    values.wholes[channel].resize(raw_.size());
    std::ranges::transform(raw_, values.wholes[channel].begin(),
                           [](double value) { return whole_of(value); });
}

}  // namespace bitrender
