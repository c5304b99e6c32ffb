#include "dsp/automata/hodgepodge.hpp"

#include "base/json.hpp"
#include "graph/parse/arguments.hpp"
#include "nodes/common/automata.hpp"

namespace bitrender {
namespace {

using Offsets = std::vector<Hodgepodge::Offset>;
enum class Edges { torus, fixed };

constexpr Range reach{-16, 16};

Offsets listed_offsets(const Setup& setup, const Value::List& list) {
    if (list.size() >= Hodgepodge::most_neighbours) {
        setup.refuse("neighbourhood", fmt::format("{} offsets are more than the limit of {}", list.size(),
                                                  Hodgepodge::most_neighbours - 1));
    }
    Offsets offsets;
    for (const Value& pair : list) {
        if (pair.list().size() != 2)
            setup.refuse("neighbourhood", quote(pair) + " is not an offset; write [x, y]");
        const auto part = [&](size_t i) {
            return static_cast<int>(setup.whole_in("neighbourhood", pair.list()[i], reach));
        };
        offsets.push_back({part(0), part(1)});
    }
    return offsets;
}

Offsets neighbourhood_of(const Setup& setup) {
    const Value& value = setup.data("neighbourhood");
    const std::string name = replace_all(canonical_name(value.text()), "_", "");
    Offsets offsets = listed_offsets(setup, value.list());
    if (name == "moore" || name == "vonneumann") offsets = {{0, -1}, {-1, 0}, {1, 0}, {0, 1}};
    if (name == "moore") offsets.insert(offsets.end(), {{-1, -1}, {1, -1}, {-1, 1}, {1, 1}});
    if (offsets.empty()) {
        setup.refuse("neighbourhood",
                     fmt::format("{} is not a neighbourhood; {}", quote(value),
                                 suggest(name, {"moore", "von-neumann"},
                                         R"(give "moore", "von-neumann" or a list of [x, y] offsets)")));
    }
    if (value.is_list() && !setup.given("centre")) return offsets;
    std::erase(offsets, Hodgepodge::Offset{0, 0});
    if (setup.flag("centre")) offsets.push_back({0, 0});
    return offsets;
}

Plan plan(const Setup& setup) {
    const Hodgepodge::Grid grid{.width = setup.whole("width"),
                                .height = setup.whole("height"),
                                .neighbourhood = neighbourhood_of(setup),
                                .is_torus = setup.choice<Edges>("edges") == Edges::torus};
    if (grid.width * grid.height > limits::cells) {
        setup.refuse("height", fmt::format("{} by {} cells are more than the limit of {}", grid.width,
                                           grid.height, limits::cells));
    }
    const auto whole = [&](std::string_view name) { return static_cast<unsigned>(setup.whole(name)); };
    const unsigned states = whole("states");
    const Hodgepodge::Rule rule{.states = states,
                                .k = setup.given("k") ? whole("k") : states / 4,
                                .r1 = whole("r1"),
                                .r2 = whole("r2"),
                                .halves = setup.flag("halve")};
    const size_t neighbours = grid.neighbourhood.size();
    const FrameLayout layout{
        .cells = grid.width * grid.height,
        .columns = grid.width,
        .states = states,
        .full_scale = states - 1.0,
        .zones = Zones{
            .last_sc1 = neighbours / rule.r1 + neighbours / rule.r2, .first_sc2 = rule.k, .ill = states - 1}};
    return automaton_plan(setup, layout, Stepping::exact_time,
                          generations_of(Hodgepodge{first_generation(setup, layout), grid, rule}));
}

}  // namespace

NodeType hodgepodge_node() {
    return {
        "hodgepodge", Family::generator, "The hodgepodge machine: a grid of healthy, infected and ill cells",
        with_automaton_params(
            {param::whole("width", 200, {1, 65'536}, "cells", "the width of the grid"),
             param::whole("height", 200, {1, 65'536}, "cells", "the height of the grid"),
             param::whole("states", 2000, {3, Hodgepodge::most_states}, "",
                          "the number of states, V in Serquera and Miranda's paper"),
             param::whole("k", {}, {0, Hodgepodge::most_states}, "",
                          "how much an infection grows per generation; by default a quarter of the states"),
             param::whole("r1", 2, {1, 1000}, "", "a healthy cell's resistance to infected neighbours"),
             param::whole("r2", 2, {1, 1000}, "", "a healthy cell's resistance to ill neighbours"),
             param::data("neighbourhood", "moore",
                         R"("moore", "von-neumann", or a list of [x, y] offsets up to 16 cells away)"),
             param::flag("centre", true,
                         "count a cell as its own neighbour; a list of offsets is used as written unless "
                         "this is given"),
             param::flag("halve", false, "halve the counts of infected and of ill neighbours"),
             param::choice("edges", "torus fixed",
                           "a torus wraps around; beyond fixed edges, all cells count as healthy")},
            "random"),
        plan};
}

}  // namespace bitrender
