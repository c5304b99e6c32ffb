// Connects a document's nodes: orders them, settles the formats in feedback loops, and checks the whole.
#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "graph/plan/antialias.hpp"
#include "graph/plan/setting.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

constexpr size_t most_settling_passes = 8;
constexpr size_t most_warnings = 100;

class CircuitBuilder {
public:
    CircuitBuilder(Document& document, const BuildContext& context)
        : document_{document}, nodes_{document.nodes}, context_{context}, formats_(nodes_.size()) {
        circuit_.units.resize(nodes_.size());
        for (size_t index = 0; index < nodes_.size(); ++index) index_of_[nodes_[index].name] = index;
        for (const NodeSpec& node : nodes_) {
            reads_.push_back(sources_of(node));
            reads_at_once_.push_back(reads_.back());
            if (delays(node) && !node.arguments[0].sources.empty())
                reads_at_once_.back().erase(reads_at_once_.back().begin());
        }
    }

    Circuit build() {
        std::vector<size_t> all(nodes_.size());
        std::iota(all.begin(), all.end(), 0);
        order_within_loops(all);
        if (!document_.rate_source.empty() && !adopt_rate())
            throw GraphError{document_.source.origin, document_.problems};
        for (std::vector<size_t>& component : strong_components(reads_, all)) {
            if (is_cycle(reads_, component)) {
                plan_loop(component);
            } else if (!formats_[component[0]]) {
                plan(component[0]);
            }
        }
        if (index_of_.contains(document_.output)) check_whole();
        for (const std::string& warning : document_.scope.warnings()) warn(warning);
        if (!document_.problems.empty()) throw GraphError{document_.source.origin, document_.problems};
        circuit_.description = document_.description;
        circuit_.rate = document_.rate;
        if (!document_.source.path.empty()) circuit_.files.push_back(document_.source.path);
        return std::move(circuit_);
    }

private:
    static bool delays(const NodeSpec& node) {
        return node.type && node.type->delays && !node.arguments.empty();
    }

    std::vector<size_t> sources_of(const NodeSpec& node) const {
        std::vector<size_t> sources;
        for (const Argument& argument : node.arguments) {
            for (const std::string& name : argument.sources) sources.push_back(index_of_.at(name));
            for (const Motion& motion : argument.motions) {
                if (!motion.source.empty()) sources.push_back(index_of_.at(motion.source));
            }
        }
        return sources;
    }

    void report(const Problem& problem) {
        // Alias reduction plans a node and its copy, which share their mistakes.
        if (reported_.insert(problem.place + problem.message).second) document_.problems.push_back(problem);
    }

    std::string names_of(const std::vector<size_t>& indices) const {
        constexpr size_t most_names = 12;
        std::vector<std::string> names;
        for (size_t i = 0; i < std::min(indices.size(), most_names); ++i)
            names.push_back(nodes_[indices[i]].name);
        return join(names, ", ") + (indices.size() > most_names ? ", ..." : "");
    }

    /// With the input of every delay cut, no cycle may be left.
    void order_within_loops(const std::vector<size_t>& all) {
        rank_.resize(nodes_.size());
        size_t rank = 0;
        for (const auto& component : strong_components(reads_at_once_, all)) {
            const bool lacks_delay = is_cycle(reads_at_once_, component);
            if (lacks_delay) {
                report({nodes_[component[0]].place,
                        fmt::format(
                            "the loop through {} has no delay; put a \"delay\" of at least 1 sample in it",
                            names_of(component))});
            }
            for (const size_t index : component) {
                rank_[index] = rank++;
                nodes_[index].is_broken |= lacks_delay;
            }
        }
    }

    /// `guess` stands in for the formats that are not known yet.
    Unit plan_with(NodeSetting& setting, const SignalFormat& guess) const {
        return setting.plan([&](const std::string& name) {
            const size_t index = index_of_.at(name);
            return Source{index, formats_[index].value_or(guess)};
        });
    }

    /// A node that follows a mistake is passed over, since whatever we said of it might be wrong.
    void plan(size_t index) {
        const auto is_known = [&](size_t source) { return formats_[source].has_value(); };
        if (nodes_[index].is_broken || !std::ranges::all_of(reads_[index], is_known)) return;
        NodeSetting setting{nodes_[index], document_, context_};
        try {
            circuit_.units[index] = plan_with(setting, {});
            formats_[index] = circuit_.format(index);
        } catch (const Refusal& refusal) {
            if (!refusal.problem.message.empty()) report(refusal.problem);
            formats_[index].reset();
        }
        for (const std::string& file : setting.files) {
            if (files_.insert(file).second) circuit_.files.push_back(file);
        }
        for (const std::string& warning : setting.warnings) warn(warning);
    }

    /// Returns whether the rate is known, without which no other node can be judged.
    bool adopt_rate() {
        const size_t source = index_of_.at(document_.rate_source);
        if (!reads_[source].empty()) {
            report({"rate", fmt::format(R"("{}" depends on other nodes; name a "file" node, or give hertz)",
                                        document_.rate_source)});
            return false;
        }
        plan(source);
        const std::optional<SignalFormat>& format = formats_[source];
        if (format) document_.rate = format->rate;
        return format.has_value();
    }

    /// Passes round the loop until its formats stand still. What comes back through a delay is unknown at
    /// first, so a node that reads it tries the likely formats until one suits.
    void plan_loop(std::vector<size_t>& loop) {
        std::ranges::sort(loop, {}, [&](size_t index) { return rank_[index]; });
        const std::set<size_t> members(loop.begin(), loop.end());
        std::vector<SignalFormat> guesses;
        for (const size_t index : loop) {
            if (nodes_[index].is_broken) return;
            for (const size_t source : reads_[index]) {
                if (members.contains(source)) continue;
                if (!formats_[source]) return;
                if (std::ranges::count(guesses, *formats_[source]) == 0) guesses.push_back(*formats_[source]);
            }
        }
        guesses.push_back({Kind::pcm, document_.rate});
        guesses.push_back({Kind::bits, document_.rate});
        guesses.push_back({Kind::word, document_.rate, 1, 32});

        bool changed = true;
        for (size_t pass = 0; changed && pass < most_settling_passes + std::min<size_t>(loop.size(), 64);
             ++pass) {
            changed = false;
            for (const size_t index : loop) changed |= guess_format(index, guesses);
        }
        const size_t problems_before = document_.problems.size();
        for (const size_t index : loop) {
            if (!formats_[index]) formats_[index] = guesses.front();
        }
        for (const size_t index : loop) plan(index);
        if (document_.problems.size() > problems_before) return;
        if (!changed) return check_latency(loop);
        report({nodes_[loop[0]].place,
                fmt::format("the loop through {} changes its rate or its channels on every round; "
                            "bring it back to where it started",
                            names_of(loop))});
    }

    bool guess_format(size_t index, const std::vector<SignalFormat>& loop_guesses) {
        std::vector<SignalFormat> guesses;
        for (const size_t source : reads_[index]) {
            if (formats_[source]) guesses.push_back(*formats_[source]);
        }
        if (delays(nodes_[index]) && !formats_[reads_[index][0]]) return false;
        const bool knows_all = guesses.size() == reads_[index].size();
        guesses.insert(guesses.end(), loop_guesses.begin(), loop_guesses.end());
        if (knows_all) guesses.resize(1);
        for (SignalFormat guess : guesses) {
            guess.channels = 1;
            NodeSetting setting{nodes_[index], document_, context_};
            try {
                const SignalFormat format = plan_with(setting, guess).plan.output;
                return std::exchange(formats_[index], format) != format;
            } catch (const Refusal&) {
                continue;
            }
        }
        return false;
    }

    /// Round every cycle, the delays must be longer than the latencies.
    void check_latency(const std::vector<size_t>& loop) {
        double shortest_sample = 1;
        for (const size_t index : loop)
            shortest_sample = std::min(shortest_sample, 1 / static_cast<double>(circuit_.units[index].clock));
        std::vector<double> weights;
        for (const size_t index : loop) {
            const Unit& unit = circuit_.units[index];
            weights.push_back(static_cast<double>(unit.plan.lead) / static_cast<double>(unit.clock) -
                              unit.plan.latency);
            // A little off each delay makes a cycle that only breaks even count as too short.
            if (delays(nodes_[index]))
                weights.back() -= shortest_sample / static_cast<double>(4 * loop.size());
        }
        std::vector<size_t> cycle;
        double shortfall = 0;
        for (const size_t place : negative_cycle(within(reads_, loop), weights)) {
            cycle.push_back(loop[place]);
            shortfall -= weights[place];
        }
        if (cycle.empty()) return;

        const Unit& delay =
            circuit_.units[*std::ranges::find_if(cycle, [&](size_t index) { return delays(nodes_[index]); })];
        const auto more = static_cast<Position>(std::ceil(shortfall * static_cast<double>(delay.clock)));
        report(
            {delay.place,
             fmt::format("the loop through {} needs a delay of at least {} here, to cover one sample and the "
                         "latency of its nodes, but this one can be {}; lengthen it, or give a moving delay "
                         "a \"min\"",
                         names_of(cycle), counted(delay.plan.lead + more, "sample"), delay.plan.lead)});
    }

    bool may_be_finite(size_t index) const {
        if (formats_[index]) return circuit_.units[index].plan.pace == Plan::Pace::finite;
        const auto plays_something = [](const Param& param) {
            return param.is_required && (param.type == Param::Type::path || param.type == Param::Type::graph);
        };
        return !nodes_[index].type || std::ranges::any_of(nodes_[index].type->params, plays_something);
    }

    void check_whole() {
        circuit_.output = index_of_.at(document_.output);
        std::vector<bool> is_used(nodes_.size());
        bool has_gaps = false;  // a node with a mistake may have lost its link to any other
        for (const auto& component : strong_components(reads_, {circuit_.output})) {
            for (const size_t index : component) {
                is_used[index] = true;
                has_gaps |= !formats_[index];
            }
        }
        bool may_end = false;
        for (size_t index = 0; index < nodes_.size(); ++index)
            may_end |= (is_used[index] || has_gaps) && may_be_finite(index);
        if (document_.duration) {
            circuit_.duration = Duration{samples_in(*document_.duration, document_.rate), document_.rate};
        } else if (!may_end) {
            report({"duration", "nothing ends this graph; give \"duration\" in seconds, or use --duration"});
        }
        if (has_gaps) return;
        for (size_t index = 0; index < nodes_.size(); ++index) {
            if (is_used[index] || nodes_[index].is_implied) continue;
            warn(fmt::format("nodes.{}: it feeds nothing that reaches the output; connect it or remove it",
                             nodes_[index].name));
        }
    }

    /// Thousands of warnings about the graph would crowd out those about its files.
    void warn(const std::string& text) {
        if (++warnings_ > most_warnings + 1) return;
        const std::string shown = warnings_ > most_warnings
                                      ? fmt::format("there are more warnings than these {}", most_warnings)
                                      : text;
        context_.notices.warn(document_.source.origin + ": " + shown);
    }

    Document& document_;
    std::vector<NodeSpec>& nodes_;
    const BuildContext& context_;
    std::vector<std::optional<SignalFormat>> formats_;
    std::map<std::string, size_t> index_of_;
    Dependencies reads_;
    Dependencies reads_at_once_;  // without the inputs of delays
    std::vector<size_t> rank_;    // an order that satisfies reads_at_once_
    std::set<std::string> reported_, files_;
    size_t warnings_ = 0;
    Circuit circuit_;
};

}  // namespace

std::string identity_of(const GraphSource& source) {
    return source.path.empty() ? source.origin : canonical_path(source.path);
}

Circuit build_circuit(const GraphSource& source, const Overrides& overrides, BuildContext context,
                      const NoteChanges& note) {
    const std::string identity = identity_of(source);
    if (std::ranges::count(context.enclosing, identity) > 0) {
        throw GraphError{source.origin, {{"", "this graph includes itself; remove that reference"}}};
    }
    if (context.enclosing.size() > limits::nested_graphs) {
        throw GraphError{
            source.origin,
            {{"", fmt::format("graphs nest deeper than the limit of {}", limits::nested_graphs)}}};
    }
    context.enclosing.push_back(identity);
    Document document = read_document(source, overrides, context.registry, note);
    expand_antialias(document, context.registry);
    return CircuitBuilder{document, context}.build();
}

}  // namespace bitrender
