#include "base/json.hpp"

#include <cmath>

#include "unit/cases.hpp"

using namespace bitrender;
using namespace std::literals;

namespace {

struct Row {
    std::string_view text;
    const char* expected;
};

Value parsed(std::string_view text) {
    std::vector<Problem> problems;
    const std::optional<Value> value = parse_json(text, problems);
    CHECK_UNARY(problems.empty());
    return value.value_or("not parsed");
}

/// The one problem of a text, as "place: message".
std::string problem_of(std::string_view text) {
    std::vector<Problem> problems;
    parse_json(text, problems);
    REQUIRE_EQ(problems.size(), 1);
    return problems[0].place + ": " + problems[0].message;
}

}  // namespace

TEST_CASE("JSON: members keep their order, and are found in any letter case") {
    Value value = parsed(R"({"z": 1.5, "A": [true, null], "m": "x"})");
    CHECK_EQ(value["Z"].number().real, 1.5);
    CHECK_UNARY(value["a"].list().at(0).flag());
    CHECK_UNARY(value["none"]["deeper"].is_null());
    value.set("a", 2).set("new", false);
    CHECK_EQ(to_json(value), R"({"z": 1.5, "A": 2, "m": "x", "new": false})");
}

TEST_CASE("JSON: comments and trailing commas are ignored, but not inside strings") {
    const Row rows[] = {
        {"[1, 2,]", "[1, 2]"},
        {"{\"a\": 1, // one\n}", R"({"a": 1})"},
        {"[1, /* ] */ 2, /* , */ ]", "[1, 2]"},
        {"[1,\u00A02]", "[1, 2]"},
        {R"(["a,]", "//b", "\",}"])", R"(["a,]", "//b", "\",}"])"},
    };
    for (const Row& row : rows) CHECK_EQ(to_json(parsed(row.text)), row.expected);
}

TEST_CASE("JSON: UTF-8, UTF-16 and escapes give the same text") {
    for (const std::string_view bytes : {"\"é\""sv, "\xEF\xBB\xBF\"é\""sv, "\xFF\xFE\"\0\xE9\0\"\0"sv,
                                         "\xFE\xFF\0\"\0\xE9\0\""sv, "\"\\u00e9\""sv})
        CHECK_EQ(parsed(bytes).text(), "é");
    CHECK_EQ(parsed("\"\\ud834\\udd1e\"").text(), "\xF0\x9D\x84\x9E");
}

TEST_CASE("JSON: 64-bit integers keep every digit, and reals every bit") {
    for (const char* digits : {"18446744073709551615", "-9223372036854775808", "9007199254740993"})
        CHECK_EQ(to_json(parsed(digits)), digits);
    for (const double real : {0.1, 1.0 / 3, -2.5e-300, 1.7976931348623157e308})
        CHECK_EQ(parsed(to_json(real)).number().real, real);
}

TEST_CASE("JSON: a mistake is named, with its line and column") {
    const Row rows[] = {
        {"[1,\n  ?]", "line 2, column 3: not valid JSON"},
        {"{'a': 1}", "line 1, column 2: JSON has no single quotes"},
        {R"({"a": 1,5})", "decimals take a point"},
        {"[0123]", "put it in quotes: \"0123\""},
        {"[0xFF]", "put a 0x or 0b number in quotes"},
        {"[“a”]", "typographic quote"},
        {"[−1]", "typographic dash"},
        {"[1e999]", "too large"},
        {"[\"caf\xE9\"]", "line 1, column 6: the text is not in the UTF-8"},
    };
    for (const Row& row : rows) check_contains(problem_of(row.text), row.expected);
}

TEST_CASE("JSON: a repeated key is reported with its path") {
    check_contains(problem_of(R"({"a": [0, {"b": 1, "B": 2}]})"), "a[1].B: this key is given twice");
}

TEST_CASE("JSON: brackets nest 64 deep and no deeper") {
    CHECK_UNARY(parsed(std::string(64, '[') + std::string(64, ']')).is_list());
    check_contains(problem_of(std::string(65, '[') + std::string(65, ']')), "limit of 64");
}

TEST_CASE("JSON: what is printed is valid, whatever the value") {
    CHECK_EQ(to_json("a\"b\\c\nd\x1b"), R"("a\"b\\c\nd\u001b")");
    CHECK_EQ(to_json("caf\xE9"), "\"café\"");
    CHECK_EQ(to_json(Value::List{std::nan(""), HUGE_VAL}), "[null, null]");
}

TEST_CASE("JSON: only long values are broken into lines, or cut short in a message") {
    const std::string long_text(120, 'x');
    const Value value = Value{}.set("a", Value::List{1, 2}).set("b", long_text);
    CHECK_EQ(to_pretty_json(value), "{\n  \"a\": [1, 2],\n  \"b\": \"" + long_text + "\"\n}");
    CHECK_EQ(quote(value["a"]), "[1, 2]");
    CHECK_EQ(quote(value["b"]), '"' + std::string(59, 'x') + "...");
}
