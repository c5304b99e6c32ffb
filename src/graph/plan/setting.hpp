// Plans one node: checks its inputs against its table, then asks its type.
#pragma once

#include "graph/plan/circuit.hpp"

namespace bitrender {

/// A mistake in one node, with its place. An empty message skips the node without a report, since earlier
/// mistakes have been reported.
class Refusal : public Error {
public:
    explicit Refusal(Problem reason)
        : Error{reason.place + ": " + reason.message}, problem{std::move(reason)} {}
    Problem problem;
};

struct Source {
    size_t unit;
    SignalFormat format;
};

/// The data behind a Setup: one node while it is being planned.
struct NodeSetting {
    const NodeSpec& spec;
    const Document& document;
    const BuildContext& context;
    std::vector<SignalFormat> inputs;
    SignalFormat signal;
    std::vector<std::string> warnings;
    std::set<std::string> files;  ///< the files that the node reads

    /// Throws a Refusal.
    Unit plan(const std::function<Source(const std::string&)>& source_named);
    [[noreturn]] void refuse(std::string_view param, const std::string& message) const;
};

}  // namespace bitrender
