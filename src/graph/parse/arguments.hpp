// Reads the values of a JSON object against a parameter table.
#pragma once

#include <bitrender/error.hpp>
#include <bitrender/params.hpp>
#include <set>

#include "graph/parse/scope.hpp"

namespace bitrender {

enum class Curve { linear, exp, smooth, step };
/// In the order of the enumerators.
const std::vector<std::string>& curve_names();

struct Breakpoint {
    double seconds, value;
    Curve curve = Curve::linear;  ///< the way here from the breakpoint before
};

/// How one number behaves in time: it follows `source`, or else `points`, or else stays `constant`.
struct Motion {
    Number constant;
    std::vector<Breakpoint> points;
    std::string source;
    double scale = 1;
    double offset = 0;
    std::optional<size_t> cell;  ///< which cell to follow, if the source gives frames

    bool moves() const { return !source.empty() || !points.empty(); }
};

/// What a graph gave for one row of a table.
struct Argument {
    bool given = false;
    Value value;
    Value written;                     ///< for data or a graph: the value before $parameters are substituted
    std::vector<Motion> motions;       ///< for a numeric parameter: one per item
    std::vector<std::string> sources;  ///< for an input: the nodes that it reads
};

struct ArgumentReader {
    const Scope& scope;
    const std::set<std::string>& node_names;  ///< in lower case, as all names of sources are
    std::string folder;
    std::vector<Problem>& problems;

    /// Returns one argument per row. The caller handles the keys in `other_keys`; any further key is a
    /// mistake.
    std::vector<Argument> read(const std::vector<Param>& table, const Value& object, const std::string& place,
                               const std::vector<std::string>& other_keys) const;
};

/// Letter case, and American or British spelling, do not matter; nor does "-" against "_".
std::string canonical_name(std::string_view name);
/// "0 to 1 Hz".
std::string describe_range(const Param& param);

}  // namespace bitrender
