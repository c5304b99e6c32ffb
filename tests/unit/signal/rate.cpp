#include "signal/rate.hpp"

#include "unit/cases.hpp"

using namespace bitrender;

TEST_CASE("rates: every way to write one") {
    const std::pair<const char*, Rate> rows[] = {
        {"96000", 96'000},      {"96k", 96'000},      {" 44.1 kHz ", 44'100},  {"176.4K", 176'400},
        {"2.8224M", 2'822'400}, {"dsd64", 2'822'400}, {"DSD1024", 45'158'400}, {"1Hz", 1},
    };
    for (const auto& row : rows) CHECK_EQ(parse_rate(row.first).value_or(0), row.second);
}

TEST_CASE("rates: only a whole, positive number of hertz is one") {
    for (const char* text :
         {"", "k", "0", "-48000", "44.1", "44,1k", "dsd32", "dsd96", "1e30", "nan", "48kk"}) {
        INFO(std::string{text});
        CHECK_UNARY_FALSE(parse_rate(text).has_value());
    }
    CHECK_EQ(parse_hertz("44.1").value_or(0), 44.1);
}

TEST_CASE("rates: the two families, and their DSD rates") {
    for (const Rate rate : {8'000, 48'000, 192'000, 3'072'000}) CHECK_UNARY(is_48k_family(rate));
    for (const Rate rate : {11'025, 44'100, 352'800, 2'822'400}) CHECK_UNARY_FALSE(is_48k_family(rate));
    for (const Rate rate : {2'822'400, 3'072'000, 45'158'400, 49'152'000}) CHECK_UNARY(is_dsd_rate(rate));
    for (const Rate rate : {0, 1'411'200, 2'822'401, 8'467'200, 90'316'800})
        CHECK_UNARY_FALSE(is_dsd_rate(rate));
}

TEST_CASE("rates: a position on another clock is rounded down, to the nearest, or up") {
    struct Row {
        Position at_44k1, down, nearest, up;
    };
    // The last is 147 * 2^50 + 1, whose product with the rate does not fit 64 bits.
    const Position far = Position{160} << 50;
    const Row rows[] = {
        {0, 0, 0, 0},
        {1, 1, 1, 2},
        {6, 6, 7, 7},
        {147, 160, 160, 160},
        {(Position{147} << 50) + 1, far + 1, far + 1, far + 2},
    };
    for (const Row& row : rows) {
        CHECK_EQ(rescale_down(row.at_44k1, 44'100, 48'000), row.down);
        CHECK_EQ(rescale(row.at_44k1, 44'100, 48'000), row.nearest);
        CHECK_EQ(rescale_up(row.at_44k1, 44'100, 48'000), row.up);
    }
}

TEST_CASE("rates: durations compare exactly across clocks") {
    const Duration year{Position{44'100} * 31'536'000, 44'100};
    const Duration same{year.samples * 4096, Rate{44'100} * 4096};
    const Duration longer{same.samples + 1, same.rate};
    CHECK_UNARY_FALSE(year < same);
    CHECK_UNARY_FALSE(same < year);
    CHECK_UNARY(year < longer);
    CHECK_EQ(longer.at(44'100), year.samples);
    CHECK_EQ(longer.begun_at(44'100), year.samples + 1);
    CHECK_EQ(samples_in(0.29, 100), 29);  // 0.29 * 100 is just below 29
}

TEST_CASE("rates: a hold clock steps as plain division would") {
    const std::pair<Rate, Rate> clocks[] = {{48'000, 44'100}, {44'100, 2'822'400}, {7, 7}, {3, 1000}};
    for (const auto& [own, other] : clocks) {
        const Position start = Position{1} << 50;
        HoldClock clock{start, own, other};
        for (WideInt at = start; at < start + 200; ++at, clock.step()) {
            CHECK_EQ(clock.index(), static_cast<Position>(at * other / own));
            CHECK_EQ(clock.way_through(), static_cast<double>(at * other % own) / static_cast<double>(own));
        }
    }
}
