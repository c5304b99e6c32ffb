#include <bitrender/params.hpp>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {

Param Param::required() && {
    is_required = true;
    fallback = {};
    return std::move(*this);
}

Param Param::optional() && {
    is_required = false;
    fallback = {};
    return std::move(*this);
}

Param Param::moving() && {
    moves = true;
    return std::move(*this);
}

Param Param::list(size_t at_least) && {
    is_list = true;
    fewest = at_least;
    return std::move(*this);
}

Param Param::grid() && {
    is_grid = true;
    return std::move(*this).list();
}

Param Param::switched(Value on) && {
    when_true = std::move(on);
    return std::move(*this);
}

Param Param::names_in(std::string expression) && {
    named_by = std::move(expression);
    return std::move(*this).optional();
}

namespace param {
namespace {

Param row(Param::Type type, std::string_view name, std::string_view help, Value fallback = {},
          Range range = {}, std::string_view unit = {}) {
    return {type, std::string{name}, std::string{help}, std::move(fallback), range, std::string{unit}};
}

}  // namespace

Param in(std::vector<Kind> kinds, std::string_view help) {
    return input("in", std::move(kinds), help).required();
}

Param input(std::string_view name, std::vector<Kind> kinds, std::string_view help) {
    Param result = row(Param::Type::input, name, help);
    result.kinds = std::move(kinds);
    return result;
}

Param real(std::string_view name, Value fallback, Range range, std::string_view unit, std::string_view help) {
    return row(Param::Type::real, name, help, std::move(fallback), range, unit);
}

Param whole(std::string_view name, Value fallback, Range range, std::string_view unit,
            std::string_view help) {
    return row(Param::Type::whole, name, help, std::move(fallback), range, unit);
}

Param rate(std::string_view name, std::string_view help) {
    return row(Param::Type::rate, name, help, {}, {1, limits::rate}, "Hz");
}

Param own_rate() {
    return rate("rate", "the sample rate; by default the graph's");
}

Param mask(std::string_view name, std::string_view help) {
    return row(Param::Type::mask, name, help, {}, any_word);
}

Param flag(std::string_view name, Value fallback, std::string_view help) {
    return row(Param::Type::flag, name, help, std::move(fallback));
}

Param choice(std::string_view name, std::string_view choices_with_spaces, std::string_view help) {
    Param result = row(Param::Type::choice, name, help);
    result.choices = split(choices_with_spaces, ' ');
    result.fallback = result.choices.front();
    return result;
}

Param text(std::string_view name, std::string_view help) {
    return row(Param::Type::text, name, help);
}

Param path(std::string_view name, std::string_view help) {
    return row(Param::Type::path, name, help);
}

Param graph(std::string_view name, std::string_view help) {
    return row(Param::Type::graph, name, help);
}

Param data(std::string_view name, Value fallback, std::string_view help) {
    return row(Param::Type::data, name, help, std::move(fallback));
}

}  // namespace param
}  // namespace bitrender
