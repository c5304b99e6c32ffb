#include "jobs/measure/compare.hpp"

#include <fmt/format.h>

#include "io/file/input_watch.hpp"
#include "jobs/common/job_context.hpp"
#include "jobs/common/option_parsing.hpp"
#include "jobs/convert/decoding_gain.hpp"
#include "jobs/measure/meters.hpp"
#include "nodes/generators/file.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

/// A container may pad DSD with silence up to a whole word, of at most this many bits.
constexpr Position widest_word = 32;

struct Differences {
    uint64_t count = 0;
    Position first = UINT64_MAX;
    size_t first_channel = 0;
    Levels levels;

    void mark(Position position, size_t channel, uint64_t how_many) {
        count += how_many;
        if (position >= first) return;
        first = position;
        first_channel = channel;
    }

    void add_pcm(const Block& block) {
        for (size_t channel = 0; channel < block.inputs[0].channels(); ++channel) {
            for (size_t i = 0; i < block.count; ++i) {
                const double difference = block.inputs[0].pcm(channel)[i] - block.inputs[1].pcm(channel)[i];
                levels.add(difference);
                if (difference != 0) mark(block.position + i, channel, 1);
            }
        }
    }

    void add_bits(const Block& block) {
        for (size_t channel = 0; channel < block.inputs[0].channels(); ++channel) {
            for (size_t i = 0; i < words_for(block.count); ++i) {
                const uint64_t differing =
                    (block.inputs[0].words(channel)[i] ^ block.inputs[1].words(channel)[i]) &
                    ones(block.count - 64 * i);
                if (differing != 0)
                    mark(block.position + 64 * i + std::countr_zero(differing), channel,
                         std::popcount(differing));
            }
        }
    }
};

std::unique_ptr<Reader> open(const std::string& path, const InputOptions& input, Notices& notices,
                             JobContext& job_context) {
    // The description of raw input is for whichever of the two has no header.
    const Format* format = format_for_path(path);
    const bool has_header = format && format->has_header();
    return open_sound(path, has_header ? InputOptions{.area = input.area} : input, notices,
                      &job_context.threads());
}

/// Bits are compared with PCM at the level that "convert" gives them.
size_t to_pcm(Circuit& circuit, size_t unit, Kind other, const BuildContext& context) {
    if (circuit.format(unit).kind == Kind::pcm) return circuit.add_node("resample", unit, {}, context);
    const size_t decoded = circuit.add_node("decimate", unit, {}, context);
    return other == Kind::bits
               ? decoded
               : circuit.add_node("gain", decoded, Value{}.set("factor", usual_decoding_gain), context);
}

}  // namespace

Comparison compare(const std::string& first, const std::string& second, std::optional<double> tolerance_db,
                   const InputOptions& input, const RunOptions& run, Notices& notices) {
    check_input_options(input);
    InputWatch inputs;
    inputs.add({first, second});
    JobContext job_context{run};
    const std::unique_ptr<Reader> readers[] = {open(first, input, notices, job_context),
                                               open(second, input, notices, job_context)};
    if (!readers[0]->info().disc) refuse_unused_area(input, readers[1]->info());
    const SignalFormat a = readers[0]->info().signal;
    const SignalFormat b = readers[1]->info().signal;
    Value figures = Value{}.set("equal", false).set("passes", false);
    if (a.channels != b.channels || (a != b && !tolerance_db)) {
        return {.passes = false,
                .figures = figures.set(
                    "reason",
                    fmt::format("one is {}, and the other {}{}", describe(a), describe(b),
                                a.channels == b.channels ? "; --tolerance compares them even so" : ""))};
    }

    const auto pcm_rate = [](const SignalFormat& signal) {
        return signal.kind == Kind::pcm ? signal.rate : UINT64_MAX;
    };
    const bool are_bits = a.kind == Kind::bits && b.kind == Kind::bits;
    Circuit circuit;
    circuit.rate = are_bits ? std::min({a.rate, b.rate, cd_rate}) : std::min(pcm_rate(a), pcm_rate(b));
    const BuildContext context{job_context.registry(), notices};
    const std::vector<size_t> sources{circuit.add_source(first, plan_reading(*readers[0])),
                                      circuit.add_source(second, plan_reading(*readers[1]))};
    Differences sound;
    Differences bits;
    circuit.add_joint_sink(
        {to_pcm(circuit, sources[0], b.kind, context), to_pcm(circuit, sources[1], a.kind, context)},
        [&](const Block& block) { sound.add_pcm(block); });
    if (are_bits && a == b)
        circuit.add_joint_sink(sources, [&](const Block& block) { bits.add_bits(block); });
    inputs.explain_failure_of([&] { job_context.run(circuit, notices); });
    inputs.check(notices);

    const Rate coarser = std::min(a.rate, b.rate);
    const auto [shorter, longer] = std::minmax(
        {rescale(readers[0]->position(), a.rate, coarser), rescale(readers[1]->position(), b.rate, coarser)});
    const bool is_only_filling = are_bits && longer % 8 == 0 && longer - shorter < widest_word;
    const bool are_equally_long = longer - shorter <= (a == b ? 0 : 1) || is_only_filling;
    const Differences& exact = are_bits && a == b ? bits : sound;
    const bool is_equal = a == b && are_equally_long && exact.count == 0;
    const double peak_db = power_to_decibels(sound.levels.peak * sound.levels.peak);
    const bool passes = is_equal || (are_equally_long && tolerance_db && peak_db <= -std::abs(*tolerance_db));
    figures.set("equal", is_equal)
        .set("passes", passes)
        .set("samples", Value::List{readers[0]->position(), readers[1]->position()});
    if (is_equal) return {.passes = true, .figures = figures};
    if (!are_equally_long) figures.set("reason", "they differ in length");
    figures.set("first_difference", std::min(exact.first, shorter))
        .set("first_difference_channel", exact.first_channel + 1);
    figures.set(are_bits && a == b ? "differing_bits" : "differing_samples", exact.count)
        .set("in_band", a.kind == Kind::bits || b.kind == Kind::bits);
    return {
        .passes = passes,
        .figures = figures.set("peak_difference_db", peak_db)
                       .set("rms_difference_db", power_to_decibels(sound.levels.rms() * sound.levels.rms()))};
}

}  // namespace bitrender
