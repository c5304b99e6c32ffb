#include "dsp/automata/elementary.hpp"
#include "nodes/common/automata.hpp"

namespace bitrender {
namespace {

/// A text of digits is a row if it has the row's length or a leading zero; otherwise it is a number.
bool is_number(const Value& init, size_t cells) {
    const std::string_view text = trim(init.text());
    if (text.empty()) return init.is_number();
    if (!std::ranges::all_of(text, is_digit))
        return is_digit(text[0]) || text.find_first_of("$(") != std::string_view::npos;
    const bool is_row = text.find_first_not_of("01") == std::string_view::npos && text.size() == cells;
    return !is_row && (text[0] != '0' || text.size() == 1);
}

/// Cell 0 is the highest bit. As in the BitDSP library, a number that is too large sets every cell.
std::vector<double> row_of_number(const Setup& setup, size_t count) {
    const Number number = setup.number("init", setup.data("init"));
    if (!number.whole || number.real < 0 || *number.whole > UINT64_MAX) {
        setup.refuse("init", fmt::format("{} is not a whole number from 0 to 2^64 - 1; a row of digits needs "
                                         "one for each of the {} cells",
                                         number.to_string(), count));
    }
    if (*number.whole > ones(count)) {
        setup.warn(
            "init",
            fmt::format("the number {} does not fit {}, so all are set; a row of digits needs one per cell",
                        number.to_string(), counted(count, "cell")));
    }
    const uint64_t word = std::min(static_cast<uint64_t>(*number.whole), ones(count));
    std::vector<double> cells(count);
    for (size_t bit = 0; bit < std::min<size_t>(count, 64); ++bit)
        cells[count - 1 - bit] = static_cast<double>(word >> bit & 1);
    return cells;
}

Plan plan(const Setup& setup) {
    const FrameLayout layout{.cells = setup.whole("cells"), .states = 2};
    const std::vector<double> cells = is_number(setup.data("init"), layout.cells)
                                          ? row_of_number(setup, layout.cells)
                                          : first_generation(setup, layout);
    const auto rule_at = [rule = setup.control("rule")](const Moment& moment) { return moment.whole(rule); };
    return automaton_plan(setup, layout, Stepping::whole_periods,
                          generations_of(ElementaryAutomaton(cells, setup.whole("rule")), rule_at));
}

}  // namespace

NodeType eca_node() {
    return {
        "eca", Family::generator,
        R"(An elementary cellular automaton on a ring; "init" may also be a number, with cell 0 as its top bit)",
        with_automaton_params(
            {param::whole("cells", 32, {1, limits::cells}, "", "the number of cells in the ring"),
             param::whole("rule", 30, {0, 255}, "", "the rule, in Wolfram's numbering").moving()},
            "centre"),
        plan};
}

}  // namespace bitrender
