#pragma once

#include <bitrender/value.hpp>
#include <exception>
#include <map>
#include <set>

namespace bitrender {

/// Stands for the graph's duration, unless one of its "params" has this name.
constexpr const char* note_length_name = "note_length";

/// A graph's "params", and arithmetic over them. Mistakes throw an Error.
class Scope {
public:
    /// A value from outside the graph, from --set or a note, comes with the `folder` that its paths are
    /// relative to.
    void define(const std::string& name, Value value, std::optional<std::string> folder = {});
    bool has(std::string_view name) const;
    /// The names to suggest after a mistake. Comparing each mistake with each name would take minutes in a
    /// huge graph, so after many mistakes the list is empty.
    std::vector<std::string> names_to_suggest() const;
    bool empty() const { return entries_.empty(); }

    /// If the value is just "$name", what that stands for, of whatever type; otherwise the value itself.
    const Value& resolve(const Value& value) const;
    /// If the value is just "$name", and that comes from outside, the folder that came with it.
    std::optional<std::string> folder_of(const Value& value) const;
    /// A copy with every "$name" inside it resolved.
    Value substitute(const Value& value) const;
    /// Evaluates a number, or a text that holds an arithmetic expression.
    Number number(const Value& value) const;

    /// Values that were accepted, but may not be what was meant.
    const std::set<std::string>& warnings() const { return warnings_; }
    void warn(std::string text) const { warnings_.insert(std::move(text)); }

private:
    struct Entry {
        std::string name;
        Value value;
        std::optional<std::string> folder;
        mutable std::optional<Number> number;
        mutable std::exception_ptr failure;  ///< so that a mistake, too, is worked out only once
    };

    const Entry& entry(std::string_view name) const;
    const Entry* last_reference(const Value& value) const;
    Number number(const Value& value, size_t depth) const;

    std::map<std::string, Entry> entries_;  // by lower-case name
    mutable std::set<std::string> warnings_;
    mutable size_t suggested_ = 0;
};

/// A measure of the memory that a value takes.
size_t size_in_values(const Value& value);

}  // namespace bitrender
