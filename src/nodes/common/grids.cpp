#include "nodes/common/grids.hpp"

#include "base/json.hpp"
#include "graph/plan/setting.hpp"
#include "io/file/input_file.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

enum class Edges { torus, fixed };

CellOffset offset_of(const Setup& setup, const Value& pair, double reach) {
    if (pair.list().size() != 2)
        setup.refuse("neighbourhood", quote(pair) + " is not an offset; write [x, y]");
    const auto part = [&](size_t i) {
        return static_cast<int>(setup.whole_in("neighbourhood", pair.list()[i], {-reach, reach}));
    };
    return {part(0), part(1)};
}

struct PatternKeys {
    Argument rle, path, at;
};

/// They are read like a node's parameters, so that the path starts where any other would.
PatternKeys pattern_keys(const Setup& setup) {
    static const std::vector<Param> table{param::text("rle", ""), param::path("path", ""),
                                          param::data("at", {}, "")};
    const Document& document = setup.setting().document;
    const Value& written = setup.setting().spec.argument("init").written;
    const std::set<std::string> no_nodes;
    std::vector<Problem> problems;
    const ArgumentReader reader{document.scope, no_nodes,
                                document.scope.folder_of(written).value_or(document.source.folder), problems};
    const std::vector<Argument> found = reader.read(table, document.scope.resolve(written), "init", {});
    if (!problems.empty()) setup.refuse(problems[0].place, problems[0].message);
    if (found[0].given == found[1].given)
        setup.refuse("init", R"(a pattern needs either "rle", its text, or "path", its file)");
    return {found[0], found[1], found[2]};
}

std::string pattern_file(const Setup& setup, const std::string& path) {
    // A node may be planned more than once.
    if (path == "-" || (path_exists(path) && !can_be_read_again(path)))
        setup.refuse("init", fmt::format("{} is not a plain file; save the pattern in one", path));
    setup.setting().files.insert(path);
    try {
        return read_text_file(path);
    } catch (const Error& error) {
        setup.refuse("init", error.what());
    }
}

}  // namespace

CellGrid grid_of(const Setup& setup) {
    CellGrid grid{.width = setup.whole("width"),
                  .height = setup.whole("height"),
                  .is_torus = setup.choice<Edges>("edges") == Edges::torus};
    if (grid.width * grid.height > limits::cells) {
        setup.refuse("height", fmt::format("{} by {} cells are more than the limit of {}", grid.width,
                                           grid.height, limits::cells));
    }
    return grid;
}

std::vector<CellOffset> neighbourhood_of(const Setup& setup, CellOffset radius, NeighbourhoodLimits most) {
    const Value& value = setup.data("neighbourhood");
    const std::string name = replace_all(canonical_name(value.text()), "_", "");
    std::vector<CellOffset> offsets;
    for (const Value& pair : value.list()) offsets.push_back(offset_of(setup, pair, most.reach));
    for (int y = -radius.y; y <= radius.y; ++y) {
        for (int x = -radius.x; x <= radius.x; ++x) {
            const bool belongs =
                name == "moore" || (name == "vonneumann" && std::abs(x) + std::abs(y) <= radius.x);
            if (belongs && (x != 0 || y != 0)) offsets.push_back({x, y});
        }
    }
    if (offsets.empty()) {
        setup.refuse("neighbourhood",
                     fmt::format("{} is not a neighbourhood; {}", quote(value),
                                 suggest(name, {"moore", "von-neumann"},
                                         R"(give "moore", "von-neumann" or a list of [x, y] offsets)")));
    }
    if (offsets.size() > most.count) {
        setup.refuse("neighbourhood",
                     fmt::format("{} offsets are more than the limit of {}", offsets.size(), most.count));
    }
    return offsets;
}

std::optional<PlacedPattern> PlacedPattern::read(const Setup& setup, const CellGrid& grid) {
    const Value& init = setup.data("init");
    if (init.text().ends_with('!') || same_name(extension_of(init.text()), "rle"))
        setup.refuse("init", R"(a pattern is given as {"rle": "bo$2bo$3o!"} or {"path": "gun.rle"})");
    if (!init.is_object() || init.find("centre") || init.find("center")) return {};
    const PatternKeys keys = pattern_keys(setup);
    const std::string& path = keys.path.value.text();
    PlacedPattern placed;
    if (keys.path.given) placed.origin = path + ": ";
    // Only a file can be cut short, so only a file needs its closing mark.
    const std::string text = keys.path.given ? pattern_file(setup, path) : keys.rle.value.text() + "!";
    try {
        placed.pattern = RunLengthPattern::parse(text);
    } catch (const Error& error) {
        setup.refuse("init", placed.origin + error.what());
    }
    const RunLengthPattern& pattern = placed.pattern;
    if (pattern.width > grid.width || pattern.height > grid.height) {
        setup.refuse(
            "init",
            fmt::format(
                R"({}the pattern is {} by {} cells, but the grid only {} by {}; raise "width" or "height")",
                placed.origin, pattern.width, pattern.height, grid.width, grid.height));
    }
    const Value::List& corner = keys.at.value.list();
    if (keys.at.given && corner.size() != 2)
        setup.refuse("init.at", "give the pattern's first column and row as [x, y]");
    const auto place = [&](size_t axis, size_t room) -> size_t {
        return keys.at.given ? setup.whole_in("init.at", corner[axis], {0, static_cast<double>(room)})
                             : room / 2;
    };
    placed.left = place(0, grid.width - pattern.width);
    placed.top = place(1, grid.height - pattern.height);
    return placed;
}

std::vector<double> PlacedPattern::cells(const Setup& setup, const FrameLayout& layout) const {
    std::vector<double> result(layout.cells);
    for (const RunLengthPattern::Run& run : pattern.runs) {
        if (run.state >= layout.states) {
            setup.refuse(
                "init",
                fmt::format(
                    "{}line {}: a cell is in state {}, but the states go from 0 to {}; use a rule with more",
                    origin, run.line, run.state, layout.states - 1));
        }
        std::fill_n(&result[(top + run.y) * layout.columns + left + run.x], run.length, run.state);
    }
    return result;
}

}  // namespace bitrender
