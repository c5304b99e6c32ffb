#include "graph/plan/antialias.hpp"

#include <fmt/format.h>

namespace bitrender {
namespace {

Rate factor_of(const NodeSpec& node) {
    if (node.is_broken || !node.has("antialias")) return 1;
    return static_cast<Rate>(node.argument("antialias").value.number().real);
}

class AntialiasExpander {
public:
    AntialiasExpander(Document& document, const Registry& registry)
        : document_{document}, registry_{registry} {
        for (const NodeSpec& node : document.nodes) originals_.emplace(node.name, node);
    }

    void expand(size_t index) {
        const NodeSpec node = document_.nodes[index];
        factor_ = factor_of(node);
        place_ = node.place + ".antialias";
        document_.nodes[index] = resampler(node.name, raised(node.name), "down");
        document_.nodes[index].is_implied = node.is_implied;
        while (!waiting_.empty()) {
            const std::string name = std::move(waiting_.back());
            waiting_.pop_back();
            document_.nodes.push_back(raise(originals_.at(name)));
        }
    }

    /// The originals of the copies may now feed nothing, through no fault of the user.
    void excuse_copied() {
        for (NodeSpec& node : document_.nodes) node.is_implied |= copied_.contains(node.name);
    }

private:
    std::string raised(const std::string& name) {
        std::string result = fmt::format("{}@{}", name, factor_);
        if (made_.insert(result).second) waiting_.push_back(name);
        return result;
    }

    bool follows_rate(const std::string& name) const {
        const NodeSpec& node = originals_.at(name);
        return !node.is_broken && node.type->follows_rate;
    }

    NodeSpec resampler(const std::string& name, const std::string& input, std::string_view direction) const {
        NodeSpec node =
            implied_node(registry_, "resample", name, Value{}.set("in", input).set(direction, factor_));
        node.place = place_;
        return node;
    }

    NodeSpec raise(const NodeSpec& original) {
        if (!follows_rate(original.name)) return resampler(raised(original.name), original.name, "up");
        if (factor_of(original) == 1) copied_.insert(original.name);
        NodeSpec copy = original;
        copy.name = raised(original.name);
        copy.rate_factor = factor_;
        copy.is_implied = true;
        for (Argument& argument : copy.arguments) {
            for (std::string& source : argument.sources) source = raised(source);
            for (Motion& motion : argument.motions) {
                if (!motion.source.empty() && follows_rate(motion.source))
                    motion.source = raised(motion.source);
            }
        }
        return copy;
    }

    Document& document_;
    const Registry& registry_;
    std::map<std::string, NodeSpec> originals_;
    std::set<std::string> made_, copied_;
    std::vector<std::string> waiting_;
    Rate factor_ = 1;
    std::string place_;
};

}  // namespace

void expand_antialias(Document& document, const Registry& registry) {
    std::vector<size_t> marked;
    for (size_t index = 0; index < document.nodes.size(); ++index) {
        if (factor_of(document.nodes[index]) > 1) marked.push_back(index);
    }
    if (marked.empty()) return;
    AntialiasExpander expander{document, registry};
    for (const size_t index : marked) expander.expand(index);
    expander.excuse_copied();
}

}  // namespace bitrender
