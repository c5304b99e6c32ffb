#include "graph/parse/scope.hpp"

#include "base/expression.hpp"
#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

[[noreturn]] void refuse_circle(const Value& value) {
    fail("{} is defined in terms of itself, or through more than {} other parameters", quote(value),
         limits::nesting);
}

}  // namespace

size_t size_in_values(const Value& value) {
    size_t count = 1 + value.text().size() / sizeof(Value);
    for (const Value& item : value.list()) count += size_in_values(item);
    for (const auto& member : value.object()) count += size_in_values(member.value);
    return count;
}

void Scope::define(const std::string& name, Value value, std::optional<std::string> folder) {
    entries_.insert_or_assign(lower(name), Entry{name, std::move(value), std::move(folder)});
}

bool Scope::has(std::string_view name) const {
    return entries_.contains(lower(name));
}

std::vector<std::string> Scope::names_to_suggest() const {
    constexpr size_t most_comparisons = 50'000;
    if (suggested_ >= most_comparisons) return {};
    suggested_ += entries_.size();
    std::vector<std::string> result;
    result.reserve(entries_.size());
    for (const auto& item : entries_) result.push_back(item.second.name);
    return result;
}

const Scope::Entry& Scope::entry(std::string_view name) const {
    const auto found = entries_.find(lower(name));
    if (found == entries_.end() && same_name(name, note_length_name))
        fail(R"(${} is not known; give the graph, or the note that plays it, a "duration")", name);
    if (found == entries_.end()) {
        fail("there is no parameter ${}; {}", name,
             suggest(name, names_to_suggest(), "add it to \"params\""));
    }
    return found->second;
}

const Scope::Entry* Scope::last_reference(const Value& value) const {
    const Entry* last = nullptr;
    for (size_t depth = 0; depth <= limits::nesting; ++depth) {
        const std::string_view text = trim((last ? last->value : value).text());
        const bool is_bare =
            text.starts_with('$') && text.find_first_of(" +-*/%&|^<>=!?$().", 1) == std::string::npos;
        // A user's file may be called "$x".
        if (!is_bare || (last && last->folder && !has(text.substr(1)))) return last;
        last = &entry(text.substr(1));
    }
    refuse_circle(value);
}

const Value& Scope::resolve(const Value& value) const {
    const Entry* last = last_reference(value);
    // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): values belong to the document
    return last ? last->value : value;
}

std::optional<std::string> Scope::folder_of(const Value& value) const {
    const Entry* last = last_reference(value);
    return last ? last->folder : std::nullopt;
}

Value Scope::substitute(const Value& value) const {
    size_t values = 0;
    // What a parameter brings in is not searched again, so a small graph cannot unfold into a huge one.
    const std::function<Value(const Value&)> copy = [&](const Value& part) -> Value {
        if (part.is_list()) {
            Value::List items;
            for (const Value& item : part.list()) items.push_back(copy(item));
            return items;
        }
        if (part.is_object()) {
            Value::Object members;
            for (const auto& member : part.object()) members.push_back({member.key, copy(member.value)});
            return members;
        }
        values += size_in_values(resolve(part));
        if (values > limits::json_values)
            fail("it expands to more than the limit of {} values", limits::json_values);
        return resolve(part);
    };
    return copy(resolve(value));
}

Number Scope::number(const Value& value) const {
    return number(value, 0);
}

Number Scope::number(const Value& value, size_t depth) const {
    if (value.is_number()) return value.number();
    if (!value.is_text()) fail("expected a number, but found {}", quote(value));
    if (depth > limits::nesting) refuse_circle(value);
    const Expression expression = Expression::parse(value.text());
    const Number result = expression.evaluate([&](const std::string& name) {
        const Entry& found = entry(name);
        if (found.failure) std::rethrow_exception(found.failure);
        try {
            if (!found.number) found.number = number(found.value, depth + 1);
        } catch (const Error&) {
            found.failure = std::current_exception();
            throw;
        }
        return *found.number;
    });
    if (expression.may_mean_power()) {
        warn(fmt::format(
            "{} is {}, since ^ is XOR; write a power as pow(a, b), or for XOR write a number with 0x",
            quote(value), result.to_string()));
    }
    return result;
}

}  // namespace bitrender
