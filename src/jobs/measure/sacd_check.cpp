#include "jobs/measure/sacd_check.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "signal/sacd_limits.hpp"

namespace bitrender {
namespace {

/// The figures of one channel, or the worst of several.
struct Findings {
    uint64_t outside = 0;
    std::optional<double> first_outside, highest_db, first_above;

    void add(const WindowMeter::Result& windows, const std::optional<UltrasonicMeter::Result>& ultrasonic) {
        const auto keep_earlier = [](std::optional<double>& kept, std::optional<double> time) {
            if (time && (!kept || *time < *kept)) kept = time;
        };
        outside = std::max(outside, windows.outside);
        keep_earlier(first_outside, windows.first_seconds);
        if (!ultrasonic) return;
        highest_db = std::max(highest_db, std::optional{ultrasonic->highest_db});
        keep_earlier(first_above, ultrasonic->first_above_limit_seconds);
    }

    void describe(Value& levels) const {
        const auto or_null = [](std::optional<double> number) { return number ? Value(*number) : Value{}; };
        levels.set("within_sacd_limit", levels["within_sacd_limit"].flag() && outside == 0)
            .set("windows_outside_4_to_24", outside)
            .set("first_window_outside_seconds", or_null(first_outside))
            .set("highest_40k_100k_db_sacd", or_null(highest_db))
            .set("first_40k_100k_over_seconds", or_null(first_above));
    }
};

}  // namespace

SacdCheck::SacdCheck(Circuit& circuit, const BuildContext& context)
    : channels_{circuit.format(circuit.output).channels},
      windows_{circuit.format(circuit.output)},
      ultrasonic_{channels_} {
    circuit.add_sink(circuit.output, [this](const Buffer& block) { windows_.add(block); });
    const Value wide_band =
        Value{}.set("rate", UltrasonicMeter::rate).set("cutoff", UltrasonicMeter::cutoff_hz);
    circuit.add_sink(circuit.add_node("decimate", circuit.output, wide_band, context),
                     [this](const Buffer& block) { ultrasonic_.add(block); });
}

void SacdCheck::describe(size_t channel, Value& levels) const {
    const std::optional<UltrasonicMeter::Result> ultrasonic = ultrasonic_.of(channel);
    if (ultrasonic) levels.set("noise_40k_100k_db_sacd", ultrasonic->near_start_db);
    Findings findings;
    findings.add(windows_.of(channel), ultrasonic);
    findings.describe(levels);
}

void SacdCheck::describe_all(Value& levels) const {
    Findings findings;
    for (size_t channel = 0; channel < channels_; ++channel)
        findings.add(windows_.of(channel), ultrasonic_.of(channel));
    findings.describe(levels);
}

void SacdCheck::note_broken_rules(Notices& notices) const {
    for (size_t channel = 0; channel < channels_; ++channel) {
        if (const WindowMeter::Result& windows = windows_.of(channel); windows.first_seconds) {
            notices.note(fmt::format(
                "channel {} breaks SACD's 28-bit rule in {}, first at {:.3f} s; --quality sacd keeps it",
                channel + 1, counted(windows.outside, "window"), *windows.first_seconds));
        }
        if (const auto level = ultrasonic_.of(channel); level && level->first_above_limit_seconds) {
            notices.note(
                fmt::format("channel {} passes the ultrasonic level recommended for SACD, {} dB, at {:.2f} "
                            "s, and reaches {:.1f} dB",
                            channel + 1, sacd::ultrasonic_limit_db, *level->first_above_limit_seconds,
                            level->highest_db));
        }
    }
}

}  // namespace bitrender
