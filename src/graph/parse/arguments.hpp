// Reads the values of a JSON object against a parameter table.
#pragma once

#include <bitrender/error.hpp>
#include <bitrender/params.hpp>
#include <set>

#include "graph/parse/scope.hpp"

namespace bitrender {

struct Breakpoint {
    double seconds, value;
};

/// How one number behaves in time: it follows `source`, or else `points`, or else stays `constant`.
struct Motion {
    Number constant;
    std::vector<Breakpoint> points;
    std::string source;
    double scale = 1;
    double offset = 0;
    std::optional<size_t> cell;  ///< of a frames source

    bool moves() const { return !source.empty() || !points.empty(); }
};

/// What a graph gave for one row of a table.
struct Argument {
    bool given = false;
    Value value;
    Value written;                     ///< of data or a graph, with its $parameters still in it
    std::vector<Motion> motions;       ///< of a numeric parameter, one to an item
    std::vector<std::string> sources;  ///< of an input
};

struct ArgumentReader {
    const Scope& scope;
    const std::set<std::string>& node_names;  ///< in lower case, as all names of sources are
    std::string folder;
    std::vector<Problem>& problems;

    /// One argument to each row. Keys in `other_keys` are the caller's; any further key is a mistake.
    std::vector<Argument> read(const std::vector<Param>& table, const Value& object, const std::string& place,
                               const std::vector<std::string>& other_keys) const;
};

/// Letter case, and American or British spelling, do not matter; nor does "-" against "_".
std::string canonical_name(std::string_view name);
/// "0 to 1 Hz".
std::string describe_range(const Param& param);

}  // namespace bitrender
