#include "base/math.hpp"
#include "dsp/encode/beam_search.hpp"
#include "dsp/loop/step_loop.hpp"
#include "dsp/synth/oscillator_bank.hpp"
#include "dsp/vector/peak.hpp"
#include "reference/bits.hpp"
#include "reference/converters.hpp"
#include "unit/dsp/support.hpp"

using namespace bitrender;

namespace {

std::vector<double> slow_sine(size_t count) {
    std::vector<double> samples(count);
    for (size_t i = 0; i < count; ++i) samples[i] = 0.4 * std::sin(0.002 * static_cast<double>(i));
    return samples;
}

}  // namespace

TEST_CASE("our elementary functions agree with the C library's") {
    for (const double x : random_samples(2000, 20, 1)) {
        CHECK(std::abs(math::sin_cycles(x) - std::sin(2 * math::pi * x)) < 3e-14);
        CHECK(std::abs(math::exp(x) / std::exp(x) - 1) < 1e-15);
        CHECK(std::abs(math::log(x * x) - std::log(x * x)) < 4e-15);
    }
}

TEST_CASE("each method of the resampler matches a plain convolution") {
    const std::vector<double> input = random_samples(900, 1, 2);
    on_every_target([&] {
        for (const Rate to : {88'200, 48'000, 705'600, 22'050, 44'101}) {
            const PolyphaseStage::Spec spec{44'100, to, {8'000, 11'000}, 200};
            PolyphaseStage stage{spec};
            std::vector<double> output;
            in_random_pieces(input.size(), to, [&](size_t first, size_t count) {
                const std::span<const double> ready = stage.process(std::span{input}.subspan(first, count));
                output.insert(output.end(), ready.begin(), ready.end());
            });
            REQUIRE(output.size() > 300);
            for (size_t n = 0; n < output.size(); n += output.size() / 40 + 1)
                CHECK(std::abs(output[n] - reference::resample(input, spec, n)) < 1e-9);
        }
    });
}

TEST_CASE("the decoder's first stage equals a sum over single bits") {
    const reference::Words bits = reference::random_bits(40'000, 3);
    on_every_target([&] {
        for (const size_t bytes : {1, 2, 4}) {
            const ByteFilter filter{bytes, 0.11 / static_cast<double>(bytes)};
            std::vector<double> output(777);
            filter.run(bytes_of(ConstBitSpan{bits}).data(), output);
            for (size_t n = 0; n < output.size(); ++n)
                REQUIRE(output[n] == reference::filter_bits(filter, bits, n));
        }
    });
}

TEST_CASE("eight samples per step give the bits of the plain loop") {
    const std::vector<double> input = slow_sine(40 * loop_block);
    on_every_target([&] {
        for (size_t order = 3; order <= highest_order; ++order) {
            const LoopFilter filter = LoopFilter::design(order, 0.005, 1.35);
            const auto tables = std::make_unique<StepTables>(filter);
            LoopState state{};
            for (size_t first = 0; first < input.size(); first += loop_block) {
                LoopOutcome fast;
                LoopOutcome paired;
                LoopOutcome other;
                LoopJob jobs[] = {{&input[first], &state, &fast},
                                  {input.data(), &state, &other},
                                  {&input[first], &state, &paired}};
                run_step_loop(*tables, std::span{jobs}.first(1));
                run_step_loop(*tables, std::span{jobs}.last(2));
                REQUIRE((jobs[0].is_stable && paired.bits == fast.bits && paired.state == fast.state));
                const LoopOutcome plain = reference::modulate(filter, &input[first], state);
                REQUIRE(fast.bits == plain.bits);
                CHECK(std::abs(filter.drive(fast.state, 0) - filter.drive(plain.state, 0)) < 1e-6);
                state = plain.state;
            }
        }
    });
}

TEST_CASE("the search in vector lanes finds what a sorted beam finds") {
    const std::vector<double> input = slow_sine(20 * loop_block);
    on_every_target([&] {
        const std::pair<size_t, size_t> counts_and_orders[] = {{1, 10}, {5, 7}, {8, 8}, {16, 10}, {33, 10}};
        for (const auto& [count, order] : counts_and_orders) {
            const LoopFilter filter = LoopFilter::design(order, 0.007, 1.4);
            LoopState state{};
            size_t alike = 0;
            for (size_t first = 0; first < input.size(); first += loop_block) {
                state = reference::modulate(filter, &input[first], state).state;
                const auto candidates = std::make_unique<Candidates>();
                candidates->restart(state, count);
                search_word(filter, &input[first + loop_block - 64], *candidates);
                alike += candidates->recent[candidates->cheapest()] ==
                                 reference::search(filter, &input[first + loop_block - 64], state, count).bits
                             ? 1
                             : 0;
            }
            CHECK(alike >= 19);  // it compares costs coarsely, so a near tie may go the other way
        }
    });
}

TEST_CASE("the peak is found wherever it lies, and the copy is complete") {
    on_every_target([] {
        CHECK(peak_of({}) == 0);
        for (size_t at = 0; at < 77; ++at) {
            std::vector<double> samples = random_samples(77, 0.5, at);
            samples[at] = -0.75;
            std::vector<double> copy(samples.size());
            CHECK(peak_of(samples) == 0.75);
            CHECK(copy_with_peak(samples, copy.data()) == 0.75);
            CHECK(copy == samples);
        }
    });
}

TEST_CASE("the oscillator bank equals a sum of sines") {
    const std::vector<double> steps = random_samples(45, 0.49, 4);
    const std::vector<double> amplitudes = random_samples(45, 1, 5);
    on_every_target([&] {
        OscillatorBank bank{std::vector<Phase>(45, quarter_cycle), nullptr, {}};
        bank.ramp_to(amplitudes, 100);
        bank.tune(steps);
        std::vector<double> output(1000);
        in_random_pieces(output.size(), 6, [&](size_t first, size_t count) {
            bank.process(std::span{output}.subspan(first, count), {});
        });
        for (size_t n = 0; n < output.size(); ++n) {
            const auto time = static_cast<double>(n);
            double sum = 0;
            for (size_t i = 0; i < steps.size(); ++i)
                sum += amplitudes[i] * std::cos(2 * math::pi * steps[i] * time);
            REQUIRE(std::abs(output[n] - sum * std::min(1.0, (time + 1) / 100)) < 1e-9);
        }
    });
}
