#include "dsp/bytebeat/js_value.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "dsp/bytebeat/js_number_text.hpp"

namespace bitrender::bytebeat {
namespace {

void check_length(const std::u16string& text) {
    if (text.size() > longest_text)
        fail("a text in the formula grows past {} characters; keep numbers in its variables", longest_text);
}

std::u16string widened(std::string_view ascii) {
    return {ascii.begin(), ascii.end()};
}

}  // namespace

JsValue::JsValue(std::u16string text) : type_{Type::text}, number_{number_from_text(text)} {
    check_length(text);
    parts_ = std::make_shared<Parts>(Parts{.text = std::move(text)});
}

JsValue::JsValue(std::vector<JsValue> items) : type_{Type::array} {
    size_t depth = 1;
    for (const JsValue& item : items) depth = std::max(depth, item.parts_ ? item.parts_->depth + 1 : 0);
    if (depth > limits::nesting)
        fail("an array in the formula is nested more than {} deep; keep numbers in its variables",
             limits::nesting);
    const bool may_be_number = items.size() <= 1;  // the text of any other has a comma
    parts_ = std::make_shared<Parts>(Parts{.items = std::move(items), .depth = depth});
    if (may_be_number) number_ = number_from_text(text());
}

bool JsValue::is_truthy() const {
    if (has_parts()) return type_ == Type::array || length() > 0;
    return number_ != 0 && !std::isnan(number_);
}

std::u16string JsValue::text() const {
    switch (type_) {
        case Type::undefined: return u"undefined";
        case Type::boolean: return is_truthy() ? u"true" : u"false";
        case Type::number: return widened(text_from_number(number_));
        case Type::text: return parts_->text;
        case Type::array: break;
    }
    std::u16string joined;
    for (size_t i = 0; i < length(); ++i) {
        if (i > 0) joined += u',';
        if (part(i).type_ != Type::undefined) joined += part(i).text();
        check_length(joined);
    }
    return joined;
}

size_t JsValue::length() const {
    return type_ == Type::text ? parts_->text.size() : parts_->items.size();
}

JsValue JsValue::part(size_t index) const {
    return type_ == Type::text ? JsValue{parts_->text.substr(index, 1)} : parts_->items[index];
}

JsValue JsValue::at(const JsValue& key) const {
    if (!has_parts() || key.type_ == Type::boolean) return {};
    if (key.has_parts()) {
        const std::u16string name = key.text();
        if (name == u"length") return JsValue{static_cast<double>(length())};
        if (name != JsValue{key.number_}.text()) return {};
    }
    const double index = key.number_;
    const bool exists = index >= 0 && index < static_cast<double>(length()) && index == std::trunc(index);
    return exists ? part(static_cast<size_t>(index)) : JsValue{};
}

double JsValue::char_code_at(double index) const {
    const double whole = std::isnan(index) ? 0 : std::trunc(index);
    const bool exists = type_ == Type::text && whole >= 0 && whole < static_cast<double>(length());
    return exists ? static_cast<double>(parts_->text[static_cast<size_t>(whole)]) : NAN;
}

bool JsValue::equals_strictly(const JsValue& other) const {
    if (type_ != other.type_) return false;
    if (type_ == Type::text) return parts_->text == other.parts_->text;
    if (type_ == Type::array) return parts_ == other.parts_;
    return type_ == Type::undefined || number_ == other.number_;
}

bool JsValue::equals_loosely(const JsValue& other) const {
    if (type_ == other.type_) return equals_strictly(other);
    return has_parts() && other.has_parts() ? text() == other.text() : number_ == other.number_;
}

}  // namespace bitrender::bytebeat
