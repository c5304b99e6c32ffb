// A node's parameter table. Its rows drive parsing, checking, `bitrender nodes`, the schema and the manual.
#pragma once

#include <bitrender/signal.hpp>
#include <bitrender/value.hpp>

namespace bitrender {

struct Range {
    double low, high;
};

struct Param {
    enum class Type {
        input,  ///< the name of a node
        real,
        whole,
        rate,  ///< whole hertz, "96k" or "dsd64"
        mask,  ///< 64 bits, as a number or as a list of positions
        flag,
        choice,
        text,
        path,   ///< a file to read, relative to the graph
        graph,  ///< a path, or a graph written in place
        data,   ///< any JSON, which the node checks itself
    };

    Type type;
    std::string name;
    std::string help;
    Value fallback;  ///< the default; null if there is none
    Range range{0, 0};
    std::string unit;
    std::vector<std::string> choices;
    std::vector<Kind> kinds;  ///< the kinds of signal that an input accepts
    bool is_required = false;
    bool moves = false;
    bool is_list = false;
    bool is_grid = false;
    Value when_true;       ///< what `true` stands for, where a number may also be switched on
    size_t fewest = 1;     ///< the minimum length of a list
    std::string named_by;  ///< see names_in()

    Param required() &&;
    Param optional() &&;
    /// Lets the value change over time: it then also takes breakpoints, or another node's signal.
    Param moving() &&;
    /// Takes several values. A single one counts as a list of one.
    Param list(size_t at_least = 1) &&;
    /// Takes rows of values. Their items are counted row by row.
    Param grid() &&;
    /// Also takes true for `on`, and false for the default.
    Param switched(Value on) &&;
    /// If this input is not given, it connects to the nodes that the parameter called `expression` mentions.
    Param names_in(std::string expression) &&;
};

namespace param {

constexpr Range any_real{-1e30, 1e30};
constexpr Range any_word{0, 0x1p64};

/// The required input "in".
Param in(std::vector<Kind> kinds, std::string_view help);
/// A further, optional input.
Param input(std::string_view name, std::vector<Kind> kinds, std::string_view help);
Param real(std::string_view name, Value fallback, Range range, std::string_view unit, std::string_view help);
Param whole(std::string_view name, Value fallback, Range range, std::string_view unit, std::string_view help);
Param rate(std::string_view name, std::string_view help);
/// The "rate" of a generator, which sets its clock.
Param own_rate();
Param mask(std::string_view name, std::string_view help);
Param flag(std::string_view name, Value fallback, std::string_view help);
/// The choices are separated by spaces, as in "peak mean". The first is the default.
Param choice(std::string_view name, std::string_view choices_with_spaces, std::string_view help);
Param text(std::string_view name, std::string_view help);
Param path(std::string_view name, std::string_view help);
Param graph(std::string_view name, std::string_view help);
Param data(std::string_view name, Value fallback, std::string_view help);

}  // namespace param
}  // namespace bitrender
