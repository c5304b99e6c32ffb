#include "dsp/automata/hodgepodge.hpp"

#include "nodes/common/automata.hpp"
#include "nodes/common/grids.hpp"

namespace bitrender {
namespace {

std::vector<CellOffset> counted_cells(const Setup& setup) {
    std::vector<CellOffset> offsets =
        neighbourhood_of(setup, {1, 1}, {.count = Hodgepodge::most_neighbours - 1, .reach = 16});
    if (setup.data("neighbourhood").is_list() && !setup.given("centre")) return offsets;
    std::erase(offsets, CellOffset{0, 0});
    if (setup.flag("centre")) offsets.push_back({0, 0});
    return offsets;
}

Plan plan(const Setup& setup) {
    CellGrid grid = grid_of(setup);
    grid.neighbourhood = counted_cells(setup);
    const auto whole = [&](std::string_view name) { return static_cast<unsigned>(setup.whole(name)); };
    const unsigned states = whole("states");
    const Hodgepodge::Rule rule{.states = states,
                                .k = setup.given("k") ? whole("k") : states / 4,
                                .r1 = whole("r1"),
                                .r2 = whole("r2"),
                                .halves = setup.flag("halve")};
    FrameLayout layout{.cells = grid.width * grid.height,
                       .columns = grid.width,
                       .states = states,
                       .full_scale = states - 1.0};
    if (!setup.moves("k") && !setup.moves("r1") && !setup.moves("r2")) {
        const size_t neighbours = grid.neighbourhood.size();
        layout.zones = {
            .last_sc1 = neighbours / rule.r1 + neighbours / rule.r2, .first_sc2 = rule.k, .ill = states - 1};
    }
    const auto rule_at = [rule, has_k = setup.given("k"), k = setup.control("k"), r1 = setup.control("r1"),
                          r2 = setup.control("r2")](const Moment& moment) {
        Hodgepodge::Rule now = rule;
        if (has_k) now.k = moment.whole(k);
        now.r1 = moment.whole(r1);
        now.r2 = moment.whole(r2);
        return now;
    };
    return automaton_plan(setup, layout, Stepping::exact_time,
                          generations_of(Hodgepodge{first_generation(setup, layout), grid, rule}, rule_at));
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
                          "how much an infection grows per generation; by default a quarter of the states")
                 .moving(),
             param::whole("r1", 2, {1, 1000}, "", "a healthy cell's resistance to infected neighbours")
                 .moving(),
             param::whole("r2", 2, {1, 1000}, "", "a healthy cell's resistance to ill neighbours").moving(),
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
