#include "base/expression.hpp"

#include "unit/cases.hpp"

using namespace bitrender;

namespace {

struct Sum {
    const char* text;
    double expected;
};
struct Row {
    const char* text;
    const char* expected;
};

/// Every parameter stands for the length of its name.
Number value_of(std::string_view text) {
    return Expression::parse(text).evaluate(
        [](const std::string& name) { return Number::exact(name.size()); });
}

void check_sums(std::initializer_list<Sum> sums) {
    for (const Sum& sum : sums) {
        INFO(std::string{sum.text});
        CHECK_EQ(value_of(sum.text).real, doctest::Approx(sum.expected).epsilon(1e-14));
    }
}

void check_refusals(std::initializer_list<Row> rows) {
    for (const Row& row : rows) check_contains(error_of([&] { value_of(row.text); }), row.expected);
}

}  // namespace

TEST_CASE("expressions: each operator binds tighter than the next, as in C") {
    check_sums({{"~1 * 2", -4},
                {"2 + 3 * 4", 14},
                {"1 << 2 + 1", 8},
                {"5 < 1 << 3", 1},
                {"0 == 2 < 1", 1},
                {"1 & 2 == 2", 1},
                {"1 ^ 3 & 2", 3},
                {"1 | 1 ^ 1", 1},
                {"0 && 0 | 1", 0},
                {"1 || 1 && 0", 1},
                {"1 || 0 ? 5 : 6", 5},
                {"(2 + 3) * 4", 20}});
}

TEST_CASE("expressions: operators group from the left, and ?: from the right") {
    check_sums({{"10 - 3 - 2", 5}, {"24 / 4 / 2", 3}, {"64 >> 2 >> 1", 8}, {"1 ? 2 : 0 ? 3 : 4", 2}});
}

TEST_CASE("expressions: division does not round, and a remainder has the dividend's sign") {
    check_sums({{"7 / 2", 3.5}, {"-7 % 3", -1}, {"7 % -3", 1}, {"5.5 % 2", 1.5}});
}

TEST_CASE("expressions: numbers, parameters and functions") {
    check_sums({{"0xFF + 0b101", 260},
                {"1.5e3", 1500},
                {"$abc * $de", 6},
                {"pi", 3.141592653589793},
                {"db(-20)", 0.1},
                {"sqrt(2)", 1.4142135623730951},
                {"440 * pow(2, 3 / 12)", 523.2511306011972},
                {"floor(-1.5)", -2},
                {"round(2.5)", 3},
                {"abs(-3)", 3},
                {"min(2, -1) + max(20, 10)", 19}});
}

TEST_CASE("expressions: whole numbers stay exact past 53 bits") {
    const Row rows[] = {
        {"(1 << 64) - 1", "18446744073709551615"},    {"0xFFFFFFFFFFFFFFFF ^ 1", "18446744073709551614"},
        {"pow(3, 40)", "12157665459056928801"},       {"18014398509481986 / 2", "9007199254740993"},
        {"9007199254740993 > 9007199254740992", "1"},
    };
    for (const Row& row : rows) CHECK_EQ(value_of(row.text).to_string(), row.expected);
}

TEST_CASE("expressions: the side that is not chosen need have no result, but must be spelt right") {
    check_sums({{"0 ? 1 / 0 : 2", 2}, {"0 && 1 / 0", 0}, {"1 || sqrt(-1)", 1}});
    check_refusals({{"1 ? 1 / 0 : 2", "divides by zero"}, {"1 ? 2 : sqr(4)", "no function \"sqr\""}});
}

TEST_CASE("expressions: arithmetic without a result is refused") {
    check_refusals({{"1 % 0", "divides by zero"},
                    {"sqrt(-1)", "not a finite number"},
                    {"1e308 * 10", "not a finite number"},
                    {"1 << 65", "0 to 64 places"},
                    {"1.5 & 1", "needs whole numbers"}});
}

TEST_CASE("expressions: a mistake in writing is explained") {
    check_refusals({{"(1 + 2", "expected \")\""},
                    {"1 + 2)", "never opened"},
                    {"1 +", "expected a number"},
                    {"1 2", "expected an operator"},
                    {"1,5", "decimals take a point"},
                    {"2 ** 3", "pow(a, b)"},
                    {"max(1)", "takes 2 arguments"},
                    {"pitch", "$pitch"},
                    {"0x10000000000000000", "does not fit 64 bits"}});
}

TEST_CASE("expressions: ^ is suspected of meaning a power only where nothing else is about bits") {
    CHECK_UNARY(Expression::parse("2 ^ 8 - 1").may_mean_power());
    for (const char* text : {"2 * 8", "0xF ^ 8", "2 ^ 8 & 3", "1 << 2 ^ 8"})
        CHECK_UNARY_FALSE(Expression::parse(text).may_mean_power());
}
