#include "jobs/batch/sweep.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "graph/parse/scope.hpp"

namespace bitrender {
namespace {

/// Splits at the commas that are not inside brackets or quotes.
std::vector<std::string_view> split_items(std::string_view list) {
    std::vector<std::string_view> items;
    size_t start = 0;
    int depth = 0;
    bool is_quoted = false;
    for (size_t i = 0; i < list.size(); ++i) {
        const char c = list[i];
        if (is_quoted) {
            is_quoted = c != '"';
        } else if (c == '"') {
            is_quoted = i == start || depth > 0;  // elsewhere it is part of a plain word, such as 12"
        } else if (c == '[' || c == '{' || c == '(') {
            ++depth;
        } else if (c == ']' || c == '}' || c == ')') {
            --depth;
        } else if (c == ',' && depth <= 0) {
            items.push_back(list.substr(start, i - start));
            start = i + 1;
        }
    }
    items.push_back(list.substr(start));
    return items;
}

}  // namespace

Sweep::Sweep(std::string name, std::string_view values) : name_{std::move(name)} {
    for (const std::string_view item : split_items(values)) add(trim(item));
}

void Sweep::add(std::string_view text) {
    if (text.empty())
        fail("the sweep of {} has an empty value; write A,B,C or FROM..TO or FROM..TO:STEP", name_);
    const size_t dots = text.find("..");
    if (dots == std::string_view::npos || !parse_real(text.substr(0, dots)) ||
        text.find('/') != std::string_view::npos) {
        items_.push_back({.text = std::string{text}, .first_index = size_++});
        return;
    }
    const std::vector<std::string> rest = split(text.substr(dots + 2), ':');
    if (rest.empty() || rest.size() > 2 || !parse_real(rest[0]) ||
        (rest.size() == 2 && parse_real(rest[1]).value_or(0) == 0)) {
        fail("\"{}\" is no range; write FROM..TO or FROM..TO:STEP, with a step that is not 0", text);
    }
    const Number from = Scope{}.number(text.substr(0, dots));
    const Number to = Scope{}.number(rest[0]);
    const double span =
        from.whole && to.whole ? static_cast<double>(*to.whole - *from.whole) : to.real - from.real;
    const Number step = Number::of(std::copysign(rest.size() == 2 ? Scope{}.number(rest[1]).real : 1, span));
    const double count = std::floor(span / step.real + 1e-9) + 1;
    if (count + static_cast<double>(size_) > limits::batch_jobs)
        fail("the sweep of {} has more values than the limit of {} jobs; split it", name_,
             limits::batch_jobs);
    items_.push_back({.from = from, .step = step, .first_index = size_});
    size_ += static_cast<uint64_t>(count);
}

std::string Sweep::operator[](uint64_t index) const {
    const Item& item = *(std::ranges::upper_bound(items_, index, {}, &Item::first_index) - 1);
    if (!item.text.empty()) return item.text;
    index -= item.first_index;
    if (item.from.whole && item.step.whole)
        return Number::exact(*item.from.whole + index * *item.step.whole).to_string();
    // Twelve digits hide the rounding of steps such as 0.1.
    const double value = item.from.real + static_cast<double>(index) * item.step.real;
    return fmt::format("{:.12g}", std::abs(value) < 1e-9 * std::abs(item.step.real) ? 0 : value);
}

}  // namespace bitrender
