// Declaring a type of node. docs/architecture.md walks through one.
#pragma once

#include <bitrender/params.hpp>
#include <bitrender/processor.hpp>

namespace bitrender {

struct NodeSetting;

/// A node's parameters and inputs, already checked against its table.
/// Asking for a name that is not in the table is a programming error, and throws std::logic_error.
class Setup {
public:
    explicit Setup(NodeSetting& setting) : setting_{setting} {}

    const std::string& name() const;
    /// The node's random seed, derived from the graph's seed and the node's name.
    uint64_t seed() const;
    Rate graph_rate() const;

    /// The formats of the connected inputs, in the order of the parameter table.
    const std::vector<SignalFormat>& inputs() const;
    /// The usual output format: the first input's kind and rate (for a generator, PCM at the node's rate),
    /// with as many channels as the input or driving signal that has the most.
    SignalFormat signal() const;
    /// The same rate and channels, with another kind. `width` is for words.
    SignalFormat signal(Kind kind, unsigned width = 0) const;

    /// Whether the graph sets the parameter, rather than leaving it at its default.
    bool given(std::string_view param) const;
    double real(std::string_view param) const;
    /// Reads a whole number, a rate or a mask.
    uint64_t whole(std::string_view param) const;
    bool flag(std::string_view param) const;
    /// Reads a text, a choice or a path.
    const std::string& text(std::string_view param) const;
    /// Reads a choice as an enum, whose enumerators must be in the order of the choices.
    template <class Enum>
    Enum choice(std::string_view param) const {
        return static_cast<Enum>(choice_index(param));
    }
    /// A list or free-form data, with its $parameters substituted. For an input, the names of its sources.
    const Value& data(std::string_view param) const;
    /// Evaluates a number or an arithmetic expression found inside data(param).
    Number number(std::string_view param, const Value& value) const;
    /// The same, for a whole number within a range.
    int64_t whole_in(std::string_view param, const Value& value, Range range) const;

    /// The handle with which a kernel reads a parameter that was declared moving(). `item` indexes a list.
    ControlId control(std::string_view param, size_t item = 0) const;
    /// Whether the parameter changes over time in this graph.
    bool moves(std::string_view param, size_t item = 0) const;
    /// Whether it follows another node's signal, so that its extent is not known.
    bool is_driven(std::string_view param, size_t item = 0) const;
    /// The lowest and highest values that it can take. If a signal drives it, that is its whole range.
    Range extent(std::string_view param, size_t item = 0) const;

    /// Reports a mistake in `param`, or in the whole node if `param` is empty.
    [[noreturn]] void refuse(std::string_view param, const std::string& message) const;
    /// Refuses any of `params` that was given, since it would have no effect; `reason` completes the sentence
    /// "this has no effect ...", as in "on PCM".
    void refuse_unused(std::initializer_list<std::string_view> params, std::string_view reason) const;
    /// Refuses an output rate past the limits. The engine does so too, but only once the node is planned.
    void require_rate(Rate rate) const;
    void warn(std::string_view param, const std::string& message) const;

    /// For the built-in nodes only.
    NodeSetting& setting() const { return setting_; }

private:
    size_t choice_index(std::string_view param) const;

    NodeSetting& setting_;
};

struct NodeType {
    enum class Family { generator, converter, operation };

    std::string name;
    Family family;
    std::string summary;
    std::vector<Param> params;
    /// Checks what the table cannot, and declares the output. It may run several times, so it should be
    /// quick.
    std::function<Plan(const Setup&)> plan;
    /// Its inputs may differ in their number of channels.
    bool any_channels = false;
    /// The node makes the same sound at any rate, so alias reduction may run it at a higher one.
    bool follows_rate = false;
    /// It can delay its first input, and so close a feedback loop.
    bool delays = false;
};

class Registry {
public:
    /// Throws if the name is taken. Add every type before the first graph is loaded.
    void add(NodeType type);
    /// In any letter case; null if there is none.
    const NodeType* find(std::string_view name) const;
    const std::vector<NodeType>& types() const { return types_; }
    std::vector<std::string> names() const;

private:
    std::vector<NodeType> types_;
};

/// Every node that bitrender comes with. Copy it to add your own.
const Registry& builtin_nodes();

}  // namespace bitrender
