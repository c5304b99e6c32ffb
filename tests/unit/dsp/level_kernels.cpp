#include "dsp/bits/fixed_point.hpp"
#include "dsp/synth/oscillator_bank.hpp"
#include "dsp/vector/levels.hpp"
#include "dsp/vector/three_bytes.hpp"
#include "reference/levels.hpp"
#include "unit/dsp/support.hpp"

using namespace bitrender;

TEST_CASE("a gain and an offset reach every sample") {
    const std::vector<double> input = random_samples(45, 2, 1);
    on_every_target([&] {
        std::vector<double> output = input;
        scale_and_offset(output, 0.3, -0.7, output.data());
        for (size_t i = 0; i < input.size(); ++i) REQUIRE(output[i] == input[i] * 0.3 - 0.7);
    });
}

TEST_CASE("a sample past a limit is found wherever it lies") {
    on_every_target([] {
        for (size_t place = 0; place < 75; ++place) {
            std::vector<double> samples(75, -2);
            REQUIRE_FALSE(any_beyond(samples, 2));
            for (const double bad : {std::nextafter(2.0, 3.0), -HUGE_VAL, std::nan("")}) {
                samples[place] = bad;
                REQUIRE(any_beyond(samples, 2));
            }
        }
    });
}

TEST_CASE("24-bit words are stored with no gaps, and nothing after them") {
    const Random random{3};
    for (size_t count = 0; count < 40; ++count) {
        std::vector<uint32_t> words;
        std::string expected;
        for (size_t i = 0; i < count; ++i) {
            words.push_back(static_cast<uint32_t>(random.word(i)));
            for (const int shift : {0, 8, 16}) expected += static_cast<char>(words[i] >> shift);
        }
        on_every_target([&] {
            std::string bytes = std::string(3 * count, '\0') + "untouched";
            store_three_bytes(words, bytes.data());
            REQUIRE(bytes == expected + "untouched");
        });
    }
}

TEST_CASE("rounding and dither match the plain form, on steps, between them and past full scale") {
    const Random random{5};
    constexpr uint64_t position = (uint64_t{1} << 32) - 700;
    for (const double scale : {0x1p7, 0x1p23, 0x1p31}) {
        std::vector<double> input = random_samples(1501, 1.2, 2);
        for (size_t i = 0; i < input.size(); ++i) {
            if (i % 700 < 333 || i % 7 == 0) input[i] = std::floor(input[i] * scale) / scale;
            if (i % 700 > 690) input[i] = (std::floor(input[i] * scale) + 0.5) / scale;
        }
        on_every_target([&] {
            std::vector<double> plain(input.size());
            std::vector<double> dithered(input.size());
            round_to_steps(input, scale, plain.data());
            dither_to_steps(input, scale, random, position, dithered.data());
            for (size_t i = 0; i < input.size(); ++i) {
                REQUIRE(plain[i] == reference::round_to_step(input[i], scale, 0));
                REQUIRE(dithered[i] ==
                        reference::round_to_step(input[i], scale, random.triangular(position + i)));
            }
        });
    }
}

TEST_CASE("fixed point codes many samples as rounding does one") {
    const std::vector<double> input = random_samples(101, 1.2, 3);
    on_every_target([&] {
        for (const unsigned width : {1, 24, 48}) {
            const FixedPoint code{width};
            std::vector<uint64_t> words(input.size());
            std::vector<double> output(input.size());
            code.encode(input, words.data());
            code.decode(words, output.data());
            for (size_t i = 0; i < input.size(); ++i) {
                REQUIRE(output[i] == reference::round_to_step(input[i], 1 / code.step(), 0));
                REQUIRE(static_cast<double>(static_cast<int64_t>(words[i])) * code.step() == output[i]);
            }
        }
    });
}

TEST_CASE("rows that share a window give the bits of one output at a time") {
    constexpr size_t taps = 24;
    for (const PhaseWalk walk : {PhaseWalk{20, 9, 13}, {7, 10, 6}, {6, 5, 0}, {1, 16, 0}, {9, 1, 4}}) {
        const std::vector<double> rows = random_samples(walk.up * taps, 1, 4);
        for (const size_t count : {1, 41, 84, 160, 333}) {
            const std::vector<double> input =
                random_samples((walk.phase + (count - 1) * walk.down) / walk.up + taps, 1, 5);
            on_every_target([&] {
                std::vector<double> output(count);
                fir_polyphase(input.data(), rows.data(), taps, walk, output);
                for (size_t n = 0; n < count; ++n)
                    REQUIRE(output[n] == reference::polyphase(input.data(), rows.data(), taps, walk, n));
            });
        }
    }
}

TEST_CASE("sines have the bits of the plain series") {
    on_every_target([] {
        for (const Phase step : {quarter_cycle, Random{6}.word(0)}) {
            std::vector<Phase> phases(107);
            for (size_t i = 0; i < phases.size(); ++i) phases[i] = (i + 3) * step;
            std::vector<double> listed(phases.size());
            std::vector<double> steady(phases.size());
            sines_of(phases, listed.data());
            sines_from(3 * step, step, steady);
            CHECK(steady == listed);
            for (size_t i = 0; i < phases.size(); ++i) REQUIRE(listed[i] == reference::sine(phases[i]));
        }
    });
}

TEST_CASE("a bank that skips goes on as one that plays") {
    const std::vector<double> steps = random_samples(40, 0.4, 7);
    for (const size_t ramp : {0, 50, 100, 150}) {
        const auto after = [&](bool skips) {
            OscillatorBank bank{std::vector<Phase>(steps.size()), nullptr, {}};
            std::vector<double> sound(100);
            bank.ramp_to(random_samples(steps.size(), 1, 8), ramp);
            bank.tune(steps);
            if (skips) {
                bank.skip(sound.size());
            } else {
                bank.process(sound, {});
            }
            bank.tune(steps);
            bank.process(sound, {});
            return sound;
        };
        CHECK(after(true) == after(false));
    }
}
