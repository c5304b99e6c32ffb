#include "graph/plan/circuit.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/text.hpp"
#include "graph/plan/setting.hpp"

namespace bitrender {

std::vector<size_t> Unit::sources() const {
    std::vector<size_t> result = inputs;
    for (const ControlSpec& control : controls) {
        if (control.source) result.push_back(*control.source);
    }
    return result;
}

Dependencies Circuit::dependencies() const {
    Dependencies reads;
    for (const Unit& unit : units) reads.push_back(unit.sources());
    return reads;
}

std::vector<size_t> Circuit::upstream_of(size_t unit) const {
    std::vector<size_t> result;
    for (const auto& component : strong_components(dependencies(), {unit})) {
        result.insert(result.end(), component.begin(), component.end());
    }
    return result;
}

std::optional<Duration> Circuit::expected_duration() const {
    if (duration) return duration;
    Duration longest;
    for (const size_t index : upstream_of(output)) {
        const Plan& plan = units[index].plan;
        if (plan.pace != Plan::Pace::finite) continue;
        if (!plan.length) return {};
        longest = std::max(longest, Duration{*plan.length, plan.output.rate});
    }
    return longest;
}

size_t Circuit::find(std::string_view name) const {
    std::vector<std::string> names;
    for (const Unit& unit : units) {
        if (same_name(unit.name, name)) return names.size();
        names.push_back(unit.name);
    }
    fail("the graph has no node \"{}\"; {}", name,
         suggest(name, names, "\"bitrender check\" lists its nodes"));
}

size_t Circuit::add_source(const std::string& name, Plan plan) {
    const Rate clock = plan.output.rate;
    units.push_back({.name = name, .place = name, .type = "file", .plan = std::move(plan), .clock = clock});
    return units.size() - 1;
}

size_t Circuit::add_node(std::string_view type, size_t input, Value arguments, const BuildContext& context) {
    const NodeSpec spec = implied_node(context.registry, type, "output", arguments.set("in", "input"));
    const Document document{.rate = rate};
    NodeSetting setting{spec, document, context};
    try {
        units.push_back(setting.plan([&](const std::string&) { return Source{input, format(input)}; }));
    } catch (const Refusal& refusal) {
        throw Error{refusal.problem.message};
    }
    return units.size() - 1;
}

void Circuit::add_sink(size_t input, std::function<void(const Buffer&)> receive) {
    add_joint_sink({input}, [receive = std::move(receive)](const Block& block) { receive(block.inputs[0]); });
}

void Circuit::add_joint_sink(std::vector<size_t> inputs, std::function<void(const Block&)> receive) {
    const SignalFormat first = format(inputs[0]);
    Plan plan =
        per_block(first, [receive = std::move(receive)](const Block& block, Buffer&) { receive(block); });
    plan.pace = Plan::Pace::own;
    sinks.push_back(units.size());
    units.push_back(
        {.name = "@sink", .plan = std::move(plan), .clock = first.rate, .inputs = std::move(inputs)});
}

}  // namespace bitrender
