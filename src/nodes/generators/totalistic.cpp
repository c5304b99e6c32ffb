#include "dsp/automata/totalistic.hpp"
#include "nodes/common/automata.hpp"

namespace bitrender {
namespace {

enum class RuleOrder { ascending, descending, fractint };

std::vector<double> table_of(const Setup& setup, size_t states, size_t radius) {
    const Value& rule = setup.data("rule");
    const size_t entries = (states - 1) * (2 * radius + 1) + 1;
    const std::string text = rule.is_number() ? rule.number().to_string() : std::string{trim(rule.text())};
    const size_t found = rule.is_list() ? rule.list().size() : text.size();
    if (found != entries) {
        setup.refuse(
            "rule", fmt::format("with {} states and radius {}, a rule has {} digits, one for each sum from 0 "
                                "to {}, but this has {}{}",
                                states, radius, entries, entries - 1, found,
                                rule.is_number() ? "; put it in quotes to keep its leading zeros" : ""));
    }
    std::vector<double> table = digits_of(setup, "rule", text, states);
    for (const Value& item : rule.list()) {
        const Number entry = setup.number("rule", item);
        if (entry.real < 0 || entry.real > static_cast<double>(states - 1)) {
            setup.refuse("rule", fmt::format("entry {} is {}, but with {} states each must be from 0 to {}",
                                             table.size() + 1, entry.to_string(), states, states - 1));
        }
        if (!entry.whole && !setup.flag("continuous"))
            setup.refuse("rule", R"(fractions need "continuous": true)");
        table.push_back(entry.real);
    }
    if (setup.choice<RuleOrder>("rule_order") != RuleOrder::ascending) std::ranges::reverse(table);
    return table;
}

Plan plan(const Setup& setup) {
    const size_t states = setup.whole("states");
    const size_t radius = setup.whole("radius");
    const FrameLayout layout{.cells = setup.whole("cells"),
                             .states = setup.flag("continuous") ? 0 : states,
                             .full_scale = static_cast<double>(states - 1)};
    std::vector<double> table = table_of(setup, states, radius);
    return automaton_plan(
        setup, layout, Stepping::exact_time,
        generations_of(TotalisticAutomaton{first_generation(setup, layout), radius, std::move(table)}));
}

}  // namespace

NodeType totalistic_node() {
    return {
        "totalistic", Family::generator,
        "A totalistic cellular automaton: a ring in which each cell's next state depends on the sum of its "
        "neighbourhood",
        with_automaton_params(
            {param::whole("cells", 128, {1, limits::cells}, "", "the number of cells in the ring"),
             param::whole("states", 4, {2, 65'536}, "", "the number of states that a cell can have"),
             param::whole("radius", 1, {0, 10'000}, "cells",
                          "how far the neighbourhood extends on each side"),
             param::data("rule", {}, "the next state for each sum: a text of digits, or a list").required(),
             param::choice(
                 "rule_order", "ascending descending fractint",
                 "ascending lists the rule from sum 0 up; descending and fractint list it down to sum 0"),
             param::flag("continuous", false,
                         "let states be real numbers, and interpolate between the rule's entries")},
            "random"),
        plan};
}

}  // namespace bitrender
