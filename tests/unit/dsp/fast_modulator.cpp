#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>

#include "dsp/loop/spline_loop.hpp"
#include "dsp/search/quick_search.hpp"
#include "reference/converters.hpp"
#include "unit/dsp/support.hpp"

namespace bitrender {
namespace {

constexpr size_t blocks = 12;

double sine_at(double bit, double amplitude) {
    return amplitude * std::sin(0.04 * bit);  // 18 kHz at DSD64
}

std::vector<double> knots_of_sine(double amplitude) {
    std::vector<double> samples((blocks + 2) * loop_block / spline::bits_per_knot);
    for (size_t i = 0; i < samples.size(); ++i)
        samples[i] = sine_at(static_cast<double>(i * spline::bits_per_knot), amplitude);
    spline::Fitter fitter;
    std::vector<double> knots;
    in_random_pieces(samples.size(), 1, [&](size_t first, size_t count) {
        const std::span<const double> fitted = fitter.process(std::span{samples}.subspan(first, count));
        knots.insert(knots.end(), fitted.begin(), fitted.end());
    });
    return knots;
}

std::vector<double> samples_of(const double* knots) {
    std::vector<double> samples(loop_block);
    spline::evaluate(knots, samples.data());
    return samples;
}

/// Runs the plain filter with bits that are already chosen.
struct Replay {
    Replay(const LoopFilter& filter, const LoopState& start, const double* input, ConstBitSpan bits)
        : state{start} {
        for (size_t i = 0; i < 64 * bits.size(); ++i) {
            const double level = get_bit(bits, i) ? 1 : -1;
            const double drive = filter.drive(state, input[i]);
            cost += (level - drive) * (level - drive);
            worst_decision = std::max(worst_decision, -level * drive);
            filter.advance(state, input[i] - level);
        }
    }

    LoopState state;
    double cost = 0, worst_decision = 0;
};

void check_states_agree(const LoopFilter& filter, const LoopState& a, const LoopState& b) {
    for (size_t i = 0; i < filter.order; ++i) CHECK(std::abs((a[i] - b[i]) * filter.weights[i]) < 1e-5);
    CHECK(std::abs(a[0] - b[0]) < 1e-11);
}

LoopState state_in(const Candidates& candidates, size_t slot) {
    LoopState state{};
    for (size_t i = 0; i < highest_order; ++i) state[i] = candidates.state[i][slot];
    return state;
}

/// Every target must add the same results to the list.
void same_on_every_target(const std::function<void(std::vector<double>&)>& run) {
    std::vector<double> first;
    on_every_target([&] {
        std::vector<double> results;
        run(results);
        if (first.empty()) first = results;
        CHECK(results == first);
    });
}

}  // namespace

TEST_CASE("the fitted spline passes through the sound, between its knots too") {
    on_every_target([] {
        const std::vector<double> knots = knots_of_sine(1);
        for (size_t block = 1; block < blocks; ++block) {
            const std::vector<double> samples = samples_of(&knots[block * spline::knots_per_block]);
            for (size_t i = 0; i < loop_block; ++i)
                REQUIRE(std::abs(samples[i] - sine_at(static_cast<double>(block * loop_block + i), 1)) <
                        2e-5);
            CHECK(spline::peak_of_block(&knots[block * spline::knots_per_block]) ==
                  doctest::Approx(0.995).epsilon(0.005));
        }
    });
}

TEST_CASE("the loop on a spline decides as the plain loop does, but for near ties") {
    same_on_every_target([](std::vector<double>& results) {
        const std::vector<double> knots = knots_of_sine(0.3);
        for (size_t order = 3; order <= SplineTables::most_integrators; ++order) {
            const LoopFilter filter = LoopFilter::design(order, 0.007, 1.46);
            const auto tables = std::make_unique<SplineTables>(filter);
            LoopOutcome outcome;
            for (size_t block = 0; block < blocks; ++block) {
                const double* own = &knots[block * spline::knots_per_block];
                const LoopState start = outcome.state;
                REQUIRE(run_spline_loop(*tables, own, start, outcome));
                const Replay plain{filter, start, samples_of(own).data(), outcome.bits};
                CHECK(plain.worst_decision < 0.01);
                check_states_agree(filter, outcome.state, plain.state);
                results.push_back(outcome.state[order - 1]);
            }
            const std::vector<double> too_loud(spline::knots_per_block, 1.2);
            CHECK(!run_spline_loop(*tables, too_loud.data(), outcome.state, outcome));
        }
    });
}

TEST_CASE("the quick search finds bits as cheap as a sorted beam does, and keeps exact states") {
    same_on_every_target([](std::vector<double>& results) {
        const std::vector<double> knots = knots_of_sine(0.4);
        for (const size_t order : {5, 8, 9, 10, 12}) {
            const LoopFilter filter = LoopFilter::design(order, 0.007, 1.4);
            const auto tables = std::make_unique<LegTables>(filter);
            const auto candidates = std::make_unique<Candidates>();
            LoopState state{};
            double quick_cost = 0;
            double plain_cost = 0;
            for (size_t block = 0; block < blocks; ++block) {
                const std::vector<double> input = samples_of(&knots[block * spline::knots_per_block]);
                candidates->restart(state, quick_candidates);
                quick_search_word(*tables, BitRule::none, input.data(), *candidates);
                for (size_t slot = 0; slot < quick_candidates; ++slot) {
                    const Replay plain{filter, state, input.data(), {&candidates->recent[slot], 1}};
                    check_states_agree(filter, state_in(*candidates, slot), plain.state);
                    CHECK(std::abs(candidates->cost[slot] - plain.cost) < 0.3);
                    if (slot == candidates->cheapest()) quick_cost += plain.cost;
                    results.push_back(candidates->state[order - 1][slot]);
                }
                plain_cost += reference::search(filter, input.data(), state, quick_candidates).cost;
                state = reference::modulate(filter, input.data(), state).state;
            }
            CHECK(quick_cost < 1.01 * plain_cost);
        }
    });
}

TEST_CASE("no candidate breaks SACD's rule, whatever the input asks for") {
    const LoopFilter filter = LoopFilter::design(9, 0.007, 1.5);
    const auto tables = std::make_unique<LegTables>(filter);
    same_on_every_target([&](std::vector<double>& results) {
        for (const double level : {-5.0, -0.9, -0.7, 0.72, 1.0, 3.0}) {
            constexpr uint64_t before = 0xFFFF'F555'5555'5555;  // it ends with 20 ones
            const auto candidates = std::make_unique<Candidates>();
            candidates->restart({}, quick_candidates);
            std::ranges::fill(candidates->recent, before);
            quick_search_word(*tables, BitRule::sacd, std::vector<double>(64, level).data(), *candidates);
            for (size_t slot = 0; slot < quick_candidates; ++slot) {
                const uint64_t bits[] = {before, candidates->recent[slot], 0};
                for (size_t end = 64; end <= 128; ++end) {
                    const int ones = std::popcount(read_bits(bits, end - 28, 28));
                    REQUIRE((ones >= 4 && ones <= 24));
                }
                results.push_back(candidates->state[8][slot]);
            }
        }
    });
}

}  // namespace bitrender
