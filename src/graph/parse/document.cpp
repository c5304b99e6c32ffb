#include "graph/parse/document.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "signal/rate.hpp"

namespace bitrender {
namespace {

enum TopRow : size_t { description_row, rate_row, duration_row, seed_row, output_row };

class DocumentReader {
public:
    DocumentReader(Document& document, Value root, const Registry& registry)
        : document_{document}, root_{std::move(root)}, registry_{registry} {}

    void read(const Overrides& overrides, const NoteChanges& note) {
        read_params();
        for (const auto& setting : overrides.settings) {
            const auto folder = note.folders.find(setting.key);
            apply(setting.key, setting.value, folder == note.folders.end() ? "" : folder->second);
        }
        if (overrides.duration) root_.set("duration", *overrides.duration);
        if (overrides.seed) root_.set("seed", *overrides.seed);
        if (!document_.scope.has(note_length_name) && !root_["duration"].is_null())
            document_.scope.define(note_length_name, root_["duration"]);
        read_names();
        read_top();
        if (document_.duration) *document_.duration += note.tail;
        for (const auto& member : root_["nodes"].object()) read_node(member.key, member.value);
    }

private:
    void report(std::string place, std::string message) {
        document_.problems.push_back({std::move(place), std::move(message)});
    }
    ArgumentReader arguments() {
        return {document_.scope, names_, document_.source.folder, document_.problems};
    }

    void read_params() {
        const Value& params = root_["params"];
        if (!params.is_null() && !params.is_object())
            report("params", "expected an object such as {\"pitch\": 100}");
        for (const auto& member : params.object()) document_.scope.define(member.key, member.value);
    }

    Value* node_named(const std::string& name) {
        // Searching the nodes for each of many wrong names would be slow.
        if (keys_.empty()) {
            for (const auto& member : root_["nodes"].object()) keys_.insert(lower(member.key));
        }
        return keys_.contains(lower(name)) ? root_.find("nodes")->find(name) : nullptr;
    }

    void apply(const std::string& name, const Value& value, const std::string& folder) {
        if (document_.scope.has(name)) return document_.scope.define(name, value, folder);
        if (same_name(name, "rate") || same_name(name, "duration") || same_name(name, "seed") ||
            same_name(name, "output")) {
            root_.set(name, value);
            return;
        }
        const size_t dot = name.rfind('.');
        Value* node = nullptr;
        if (dot != std::string::npos) {
            node = node_named(name.substr(0, dot));
            if (!node && name.starts_with("nodes.") && dot > 5) node = node_named(name.substr(6, dot - 6));
        }
        if (!node || !node->is_object()) {
            constexpr size_t most_listed = 40;
            const std::vector<std::string> known = document_.scope.names_to_suggest();
            std::string others = document_.scope.empty() ? R"(it has no "params")" : R"(see its "params")";
            if (!known.empty() && known.size() <= most_listed) others = "it has " + join(known, ", ");
            return report("--set " + name, "the graph has no such parameter; " +
                                               suggest(name, known, others + "; NODE.PARAMETER also works"));
        }
        // Going through a hidden parameter marks the value as one from outside.
        const std::string hidden = fmt::format("set:{}", ++hidden_params_);
        document_.scope.define(hidden, value, folder);
        std::string key = name.substr(dot + 1);
        for (const auto& member : node->object()) {
            if (canonical_name(member.key) == canonical_name(key)) key = member.key;
        }
        node->set(key, "$" + hidden);
    }

    void read_names() {
        const Value& nodes = root_["nodes"];
        if (nodes.object().size() > limits::nodes) {
            throw GraphError{document_.source.origin,
                             {{"nodes", fmt::format("{} nodes are more than the limit of {}",
                                                    nodes.object().size(), limits::nodes)}}};
        }
        if (nodes.object().empty()) {
            report("nodes", "expected an object of named nodes, such as {\"tone\": {\"type\": \"osc\"}}");
        }
        for (const auto& member : nodes.object()) {
            if (member.key.empty() || is_digit(member.key[0]) ||
                member.key.find_first_of("$@") != std::string::npos) {
                report("nodes." + member.key,
                       "a node's name cannot be empty, start with a digit, or hold $ or @; rename it");
            }
            names_.insert(lower(trim(member.key)));
        }
    }

    void read_rate_source() {
        try {
            const std::string name = lower(trim(document_.scope.resolve(root_["rate"]).text()));
            if (!names_.contains(name) || parse_rate(name)) return;
            document_.rate_source = name;
            root_.set("rate", {});
        } catch (const Error&) {
            return;  // it is reported when "rate" is read as a number
        }
    }

    void read_top() {
        read_rate_source();
        const std::vector<Argument> top =
            arguments().read(graph_params(), root_, "", {"params", "nodes", "$schema"});
        document_.description = top[description_row].value.text();
        document_.rate =
            top[rate_row].value.is_number() ? static_cast<Rate>(top[rate_row].value.number().real) : cd_rate;
        // A bad duration is reported as that, and not again as a missing one.
        if (top[duration_row].given) document_.duration = top[duration_row].value.number().real;
        document_.seed = static_cast<uint64_t>(top[seed_row].value.number().whole.value_or(0));

        const std::vector<std::string>& outputs = top[output_row].sources;
        if (outputs.size() == 1) document_.output = outputs[0];
        if (outputs.size() > 1) {
            document_.output = "@output";
            const Value joined = Value{}.set("in", Value::List(outputs.begin(), outputs.end()));
            document_.nodes.push_back(implied_node(registry_, "channels", document_.output, joined));
            document_.nodes.back().place = "output";
        }
    }

    void read_node(const std::string& name, const Value& object) {
        NodeSpec node{.name = lower(trim(name)), .place = "nodes." + name};
        const size_t problems_before = document_.problems.size();
        try {
            const Value& type = document_.scope.resolve(object["type"]);
            if (!type.is_text())
                fail("a node needs a type, as in {{\"type\": \"osc\"}}; \"bitrender nodes\" lists them");
            node.type = registry_.find(trim(type.text()));
            if (!node.type) {
                fail("there is no node type {}; {}", quote(type),
                     suggest(type.text(), registry_.names(), "\"bitrender nodes\" lists them"));
            }
            node.arguments = arguments().read(node.type->params, object, node.place, {"type", "description"});
        } catch (const Error& error) {
            report(node.place + ".type", error.what());
        }
        node.is_broken = document_.problems.size() > problems_before;
        count_values(node);
        document_.nodes.push_back(std::move(node));
    }

    /// Many nodes that each take a copy of one long parameter would fill the memory.
    void count_values(const NodeSpec& node) {
        for (const Argument& argument : node.arguments) {
            values_ += size_in_values(argument.value);
            for (const Motion& motion : argument.motions) values_ += motion.points.size();
        }
        if (values_ > limits::json_values) {
            throw GraphError{
                document_.source.origin,
                {{node.place, fmt::format("the graph expands to more than the limit of {} values",
                                          limits::json_values)}}};
        }
    }

    Document& document_;
    Value root_;
    const Registry& registry_;
    std::set<std::string> names_;
    std::set<std::string> keys_;  // of the nodes, once a setting asks for one
    size_t hidden_params_ = 0;
    size_t values_ = 0;
};

}  // namespace

bool NodeSpec::has(std::string_view param) const {
    return type && std::ranges::find(type->params, param, &Param::name) != type->params.end();
}

size_t NodeSpec::row_of(std::string_view param) const {
    const size_t row = std::ranges::find(type->params, param, &Param::name) - type->params.begin();
    if (row == type->params.size())
        throw std::logic_error{fmt::format("{} has no parameter {}", type->name, param)};
    return row;
}

const std::vector<Param>& graph_params() {
    static const std::vector<Param> table = [] {
        Param rate = param::rate("rate",
                                 "the sample rate of every generator that does not set its own; or the name "
                                 "of a \"file\" node, to use that file's rate");
        rate.fallback = cd_rate;
        return std::vector{
            param::text("description", "what the graph sounds like"),
            rate,
            param::real("duration", {}, {0, limits::seconds}, "s",
                        "the length of the render; optional if a \"file\" node ends it"),
            param::whole("seed", 0, param::any_word, "",
                         "the seed from which all random numbers are derived"),
            param::input("output", {Kind::pcm, Kind::bits, Kind::word, Kind::frames},
                         "the node to write, or a list of nodes to join as channels")
                .list()
                .required(),
        };
    }();
    return table;
}

Document read_document(const GraphSource& source, const Overrides& overrides, const Registry& registry,
                       const NoteChanges& note) {
    Document document{.source = source};
    if (trim(source.text).empty())
        throw GraphError{source.origin,
                         {{"", "it is empty; \"bitrender presets NAME\" prints a graph to start from"}}};
    std::optional<Value> root = parse_json(source.text, document.problems);
    if (root && !root->is_object())
        document.problems.push_back({"", "a graph is a JSON object with \"nodes\" and \"output\""});
    if (!root || !root->is_object()) throw GraphError{source.origin, document.problems};
    DocumentReader{document, std::move(*root), registry}.read(overrides, note);
    return document;
}

NodeSpec implied_node(const Registry& registry, std::string_view type, const std::string& name,
                      const Value& arguments) {
    NodeSpec node{.name = name, .place = name, .type = registry.find(type), .is_implied = true};
    if (!node.type) fail("the registry lacks the built-in node \"{}\"; start from builtin_nodes()", type);
    std::set<std::string> inputs{arguments["in"].text()};
    for (const Value& input : arguments["in"].list()) inputs.insert(input.text());
    std::vector<Problem> problems;
    node.arguments = ArgumentReader{Scope{}, inputs, "", problems}.read(node.type->params, arguments, "", {});
    if (!problems.empty()) fail("{}: {}", problems[0].place, problems[0].message);
    return node;
}

}  // namespace bitrender
