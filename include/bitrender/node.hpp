// Declaring a type of node. docs/architecture.md walks through one.
#pragma once

#include <bitrender/params.hpp>
#include <bitrender/processor.hpp>

namespace bitrender {

struct NodeSetting;

/// A node's parameters and inputs, already checked against its table.
/// Asking for a name that is not in the table is a mistake of the program, and throws std::logic_error.
class Setup {
public:
    explicit Setup(NodeSetting& setting) : setting_{setting} {}

    const std::string& name() const;
    /// Derived from the graph's seed and the node's name.
    uint64_t seed() const;
    Rate graph_rate() const;

    /// In the order of the table.
    const std::vector<SignalFormat>& inputs() const;
    /// The first input's kind (PCM for a generator) on the node's clock, as wide as its widest input or
    /// parameter.
    SignalFormat signal() const;
    SignalFormat signal(Kind kind, unsigned width = 0) const;

    bool given(std::string_view param) const;
    double real(std::string_view param) const;
    /// Of a whole number, a rate or a mask.
    uint64_t whole(std::string_view param) const;
    bool flag(std::string_view param) const;
    /// Of a text, a choice or a path.
    const std::string& text(std::string_view param) const;
    /// The enumerators must be in the order of the choices.
    template <class Enum>
    Enum choice(std::string_view param) const {
        return static_cast<Enum>(choice_index(param));
    }
    /// A list or free-form data, with $parameters put in. For inputs, the names that they go by.
    const Value& data(std::string_view param) const;
    /// Works out a number or a piece of arithmetic found inside data(param).
    Number number(std::string_view param, const Value& value) const;
    /// The same, for a whole number within a range.
    int64_t whole_in(std::string_view param, const Value& value, Range range) const;

    ControlId control(std::string_view param, size_t item = 0) const;
    bool moves(std::string_view param, size_t item = 0) const;
    /// Whether it follows another node's signal, so that its extent is not known.
    bool is_driven(std::string_view param, size_t item = 0) const;
    /// The least and the most that it can be. A signal may reach the parameter's whole range.
    Range extent(std::string_view param, size_t item = 0) const;

    [[noreturn]] void refuse(std::string_view param, const std::string& message) const;
    /// Refuses any of `params` that was given, since it would have no effect; `reason` ends "has no effect
    /// ...".
    void refuse_unused(std::initializer_list<std::string_view> params, std::string_view reason) const;
    /// Refuses an output rate past the limits. The engine does so too, but only once the node is planned.
    void require_rate(Rate rate) const;
    void warn(std::string_view param, const std::string& message) const;

    /// For nodes of the library itself.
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
    /// It makes the same sound at any rate, so alias reduction may run it at a higher one.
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
