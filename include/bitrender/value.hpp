#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace bitrender {

/// Holds every signed and every unsigned 64-bit integer.
__extension__ using WideInt = __int128;

/// A real number that stays exact while it is whole, so that a 64-bit mask survives arithmetic.
struct Number {
    double real = 0;
    std::optional<WideInt> whole = 0;

    static Number exact(WideInt value) { return {static_cast<double>(value), value}; }
    static Number of(double value);
    std::string to_string() const;
};

/// A JSON value. Objects keep their order.
class Value {
public:
    enum class Type { null, flag, number, text, list, object };
    struct Member;
    using List = std::vector<Value>;
    using Object = std::vector<Member>;

    Value();
    Value(Number number);
    Value(double number);
    Value(std::string text);
    Value(std::string_view text);
    Value(const char* text);
    Value(List list);
    Value(Object object);
    Value(bool flag);
    template <std::integral Integer>
    Value(Integer number) : Value{Number::exact(number)} {}

    // Defined out of line: inlined, these would be most of the code of every table that holds a Value.
    Value(const Value& other);
    Value(Value&& other) noexcept;
    Value& operator=(const Value& other);
    Value& operator=(Value&& other) noexcept;
    ~Value();

    Type type() const { return type_; }
    bool is_null() const { return type_ == Type::null; }
    bool is_flag() const { return type_ == Type::flag; }
    bool is_number() const { return type_ == Type::number; }
    bool is_text() const { return type_ == Type::text; }
    bool is_list() const { return type_ == Type::list; }
    bool is_object() const { return type_ == Type::object; }

    // On a value of another type these give false, 0 or nothing.
    bool flag() const { return number_.real != 0; }
    const Number& number() const { return number_; }
    const std::string& text() const { return text_; }
    const List& list() const { return list_; }
    const Object& object() const { return object_; }

    /// The member of this name in any letter case, or null.
    const Value* find(std::string_view key) const;
    Value* find(std::string_view key);
    /// Like find, but a missing member reads as a null value.
    const Value& operator[](std::string_view key) const;
    /// Replaces or adds a member.
    Value& set(std::string_view key, Value value);

private:
    Type type_ = Type::null;
    Number number_;
    std::string text_;
    List list_;
    Object object_;
};

struct Value::Member {
    std::string key;
    Value value;
};

}  // namespace bitrender
