// JavaScript's values, and how it converts one kind to another.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace bitrender::bytebeat {

/// Of a formula, and of any text that it makes, in characters.
constexpr size_t longest_text = 100'000;

class JsValue {
public:
    enum class Type { undefined, boolean, number, text, array };

    JsValue() = default;
    explicit JsValue(double number) : type_{Type::number}, number_{number} {}
    explicit JsValue(bool flag) : type_{Type::boolean}, number_{flag ? 1.0 : 0.0} {}
    /// Both throw if the value has grown without bound.
    explicit JsValue(std::u16string text);
    explicit JsValue(std::vector<JsValue> items);

    Type type() const { return type_; }
    bool has_parts() const { return type_ == Type::text || type_ == Type::array; }
    double number() const { return number_; }
    bool is_truthy() const;
    std::u16string text() const;

    /// Of a text or an array.
    size_t length() const;
    JsValue part(size_t index) const;
    /// value[key]
    JsValue at(const JsValue& key) const;
    /// Of a text. Anything else gives no number.
    double char_code_at(double index) const;

    bool equals_strictly(const JsValue& other) const;
    bool equals_loosely(const JsValue& other) const;

private:
    struct Parts {
        std::u16string text;
        std::vector<JsValue> items;
        size_t depth = 0;
    };

    Type type_ = Type::undefined;
    double number_ = NAN;  // what it converts to
    std::shared_ptr<const Parts> parts_;
};

/// The low 32 bits of a number's whole part, as the bit operators take it. It has no branches, so that loops
/// vectorise.
inline int32_t low_bits(double x) {
    const double rest = std::trunc(x - 0x1p32 * std::trunc(x * 0x1p-32));
    return static_cast<int32_t>(std::bit_cast<uint64_t>((std::isnan(rest) ? 0 : rest) + 0x1.8p52));
}

}  // namespace bitrender::bytebeat
