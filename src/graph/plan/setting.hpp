// Plans one node: checks its inputs against its table, then asks its type.
#pragma once

#include "graph/plan/circuit.hpp"

namespace bitrender {

/// A mistake in one node, with its place. With no message, the node is only passed over, after other
/// mistakes.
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

/// What stands behind a Setup.
struct NodeSetting {
    const NodeSpec& spec;
    const Document& document;
    const BuildContext& context;
    std::vector<SignalFormat> inputs;
    SignalFormat signal;
    std::vector<std::string> warnings;
    std::set<std::string> files;  ///< that the node reads

    /// Throws a Refusal.
    Unit plan(const std::function<Source(const std::string&)>& source_named);
    [[noreturn]] void refuse(std::string_view param, const std::string& message) const;
};

}  // namespace bitrender
