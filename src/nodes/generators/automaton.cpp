#include "dsp/automata/expression_automaton.hpp"
#include "dsp/automata/life.hpp"
#include "nodes/common/automata.hpp"
#include "nodes/common/grids.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

constexpr NeighbourhoodLimits largest{.count = 1024, .reach = 512};
constexpr std::string_view conways_rule = "B3/S23";

std::vector<CellOffset> neighbours_of(const Setup& setup, bool is_ring) {
    if (setup.data("neighbourhood").is_list()) setup.refuse_unused({"radius"}, "on a list of offsets");
    const auto radius = static_cast<int>(setup.whole("radius"));
    std::vector<CellOffset> offsets = neighbourhood_of(setup, {radius, is_ring ? 0 : radius}, largest);
    if (std::ranges::count(offsets, CellOffset{0, 0}) > 0)
        setup.refuse("neighbourhood",
                     R"(a cell is not its own neighbour; remove [0, 0], and read "self" in the rule)");
    return offsets;
}

/// The rule that a pattern's header names. Golly writes the size of its grid after a colon.
LifeRule rule_in_header(const Setup& setup, const PlacedPattern& placed) {
    const std::string& written = placed.pattern.rule;
    const std::string name = written.substr(0, written.find(':'));
    std::optional<LifeRule> rule = LifeRule::parse(same_name(name, "life") ? conways_rule : name);
    if (!rule) rule = LifeRule::parse_unlettered(name);
    if (!rule) {
        setup.refuse(
            "init",
            fmt::format(
                R"({}its rule "{}" is not in Life's notation; give the node a "rule", and if need be a "neighbourhood")",
                placed.origin, written));
    }
    if (name != written && !(setup.given("width") && setup.given("height"))) {
        setup.warn(
            "init",
            fmt::format(R"({}the grid in its rule "{}" is not used; give "width", "height" and "edges")",
                        placed.origin, written));
    }
    return *rule;
}

/// Nothing, if the rule is an expression.
std::optional<LifeRule> life_rule(const Setup& setup, const std::optional<PlacedPattern>& placed) {
    if (!setup.given("rule"))
        return placed && !placed->pattern.rule.empty() ? rule_in_header(setup, *placed)
                                                       : LifeRule::parse(conways_rule);
    try {
        return LifeRule::parse(setup.text("rule"));
    } catch (const Error& error) {
        setup.refuse("rule", error.what());
    }
}

void check_life_rule(const Setup& setup, const LifeRule& rule, size_t neighbours) {
    if (whole_or(setup, "states", rule.states) != rule.states) {
        setup.refuse(
            "states",
            fmt::format(
                R"(the rule has {} states; remove this, or give the rule dying states, as in "B3/S23/C{}")",
                rule.states, setup.whole("states")));
    }
    for (const std::vector<uint8_t>& counts : {rule.births, rule.survivals}) {
        if (counts.empty() || counts.back() <= neighbours) continue;
        setup.refuse("rule", fmt::format("it asks for {} living neighbours, but a cell has only {}; change "
                                         "the rule or the neighbourhood",
                                         counts.back(), neighbours));
    }
}

CellRule compiled_rule(const Setup& setup, const CellGrid& grid, size_t states) try {
    const Expression expression = Expression::parse(setup.text("rule"));
    return CellRule::compile(expression, grid, states,
                             [&](const Term& term) { return whole_parameter(setup, expression, term); });
} catch (const Error& error) {
    setup.refuse("rule", error.what());
}

/// Other programs write "30" for one of Wolfram's rules, and "23/3" for Life.
void warn_of_rule_number(const Setup& setup, size_t states) {
    const std::string_view text = trim(setup.text("rule"));
    const std::optional<double> number = parse_real(text);
    const bool is_state = number && *number < static_cast<double>(states);
    if (is_state || text.find_first_not_of("0123456789/") != std::string_view::npos) return;
    setup.warn(
        "rule",
        fmt::format(
            R"({} is read as arithmetic, which gives every cell the same state; Life is "{}", and "eca" takes Wolfram's numbers)",
            text, conways_rule));
}

Plan plan(const Setup& setup) {
    CellGrid grid = grid_of(setup);
    const bool is_ring = grid.height == 1;
    grid.neighbourhood = neighbours_of(setup, is_ring);
    const std::optional<PlacedPattern> placed = PlacedPattern::read(setup, grid);
    const std::optional<LifeRule> life = life_rule(setup, placed);
    if (life) check_life_rule(setup, *life, grid.neighbourhood.size());
    const size_t states = life ? life->states : whole_or(setup, "states", 2);
    const FrameLayout layout{.cells = grid.width * grid.height,
                             .columns = is_ring ? 0 : grid.width,
                             .states = states,
                             .full_scale = static_cast<double>(states - 1)};
    const std::vector<double> cells = placed ? placed->cells(setup, layout) : first_generation(setup, layout);
    if (life)
        return automaton_plan(setup, layout, Stepping::exact_time, generations_of(Life{cells, grid, *life}));

    CellRule rule = compiled_rule(setup, grid, states);
    warn_of_rule_number(setup, states);
    // Not refused, so that one graph can try many rules.
    for (const char* param : {"neighbourhood", "radius"}) {
        if (setup.given(param) && !rule.reads_neighbourhood)
            setup.warn(param, "this has no effect, as the rule reads neither sum nor count()");
    }
    return automaton_plan(
        setup, layout, Stepping::exact_time,
        generations_of(ExpressionAutomaton{cells, grid, std::move(rule), Random{setup.seed()}.fork("rule")}));
}

}  // namespace

NodeType automaton_node() {
    return {
        "automaton", Family::generator,
        "Any cellular automaton on a grid or a ring, with a rule in Life's notation or as an expression",
        with_automaton_params(
            {param::whole("width", 64, {1, limits::cells}, "cells", "the width of the grid"),
             param::whole("height", 64, {1, 65'536}, "cells", "the height of the grid; 1 for a ring"),
             param::text(
                 "rule",
                 R"(Life's notation, such as "B3/S23" or "B2/S/C3", or an expression for a cell's next state over )"
                 "self, sum, count(state), at(dx, dy), x, y, t and random(n); by default the pattern's rule, "
                 "or else Life"),
             param::whole(
                 "states", {}, {2, 65'536}, "",
                 "the number of states that a cell can have; by default 2, or what Life's notation says"),
             param::data("neighbourhood", "moore", R"("moore", "von-neumann", or a list of [x, y] offsets)"),
             param::whole("radius", 1, {1, largest.reach}, "cells",
                          "how far a named neighbourhood extends on each side"),
             param::choice("edges", "torus fixed",
                           "a torus wraps around; beyond fixed edges, all cells are in state 0")},
            "random", R"(a run-length pattern as {"rle": text} or {"path": file}, )"),
        plan};
}

}  // namespace bitrender
