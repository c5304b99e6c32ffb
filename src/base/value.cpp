#include <bitrender/value.hpp>

#include <fmt/format.h>
#include <cmath>

#include "base/text.hpp"

namespace bitrender {

Number Number::of(double value) {
    const bool is_whole = std::abs(value) <= 0x1p64 && value == std::floor(value);
    return {value, is_whole ? std::optional{static_cast<WideInt>(value)} : std::nullopt};
}

std::string Number::to_string() const {
    return whole ? fmt::format("{}", *whole) : fmt::format("{}", real);
}

Value::Value() = default;
Value::Value(Number number) : type_{Type::number}, number_{number} {}
Value::Value(double number) : Value{Number::of(number)} {}
Value::Value(std::string text) : type_{Type::text}, text_{std::move(text)} {}
Value::Value(std::string_view text) : Value{std::string{text}} {}
Value::Value(const char* text) : Value{std::string{text}} {}
Value::Value(List list) : type_{Type::list}, list_(std::move(list)) {}
Value::Value(Object object) : type_{Type::object}, object_(std::move(object)) {}
Value::Value(bool flag) : type_{Type::flag}, number_{Number::exact(flag ? 1 : 0)} {}
Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;

const Value* Value::find(std::string_view key) const {
    for (const Member& member : object_) {
        if (same_name(member.key, key)) return &member.value;
    }
    return nullptr;
}

Value* Value::find(std::string_view key) {
    return const_cast<Value*>(std::as_const(*this).find(key));
}

const Value& Value::operator[](std::string_view key) const {
    static const Value missing;
    const Value* found = find(key);
    return found ? *found : missing;
}

Value& Value::set(std::string_view key, Value value) {
    type_ = Type::object;
    if (Value* found = find(key)) {
        *found = std::move(value);
    } else {
        object_.push_back({std::string{key}, std::move(value)});
    }
    return *this;
}

}  // namespace bitrender
