#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "graph/plan/setting.hpp"
#include "signal/random.hpp"

namespace bitrender {

const std::string& Setup::name() const {
    return setting_.spec.name;
}

uint64_t Setup::seed() const {
    return Random{setting_.document.seed}.fork(name()).word(0);
}

Rate Setup::graph_rate() const {
    return setting_.document.rate;
}

const std::vector<SignalFormat>& Setup::inputs() const {
    return setting_.inputs;
}

SignalFormat Setup::signal() const {
    return setting_.signal;
}

SignalFormat Setup::signal(Kind kind, unsigned width) const {
    return {kind, setting_.signal.rate, setting_.signal.channels, width};
}

bool Setup::given(std::string_view param) const {
    return setting_.spec.argument(param).given;
}

double Setup::real(std::string_view param) const {
    return data(param).number().real;
}

uint64_t Setup::whole(std::string_view param) const {
    return static_cast<uint64_t>(data(param).number().whole.value_or(0));
}

bool Setup::flag(std::string_view param) const {
    return data(param).flag();
}

const std::string& Setup::text(std::string_view param) const {
    return data(param).text();
}

const Value& Setup::data(std::string_view param) const {
    return setting_.spec.argument(param).value;
}

size_t Setup::choice_index(std::string_view param) const {
    const std::vector<std::string>& choices = setting_.spec.type->params[setting_.spec.row_of(param)].choices;
    return std::ranges::find(choices, text(param)) - choices.begin();
}

Number Setup::number(std::string_view param, const Value& value) const {
    try {
        return setting_.document.scope.number(value);
    } catch (const Error& error) {
        refuse(param, error.what());
    }
}

int64_t Setup::whole_in(std::string_view param, const Value& value, Range range) const {
    const Number found = number(param, value);
    if (!found.whole || found.real < range.low || found.real > range.high) {
        refuse(param, fmt::format("{} is not a whole number from {} to {}", found.to_string(), range.low,
                                  range.high));
    }
    return static_cast<int64_t>(*found.whole);
}

ControlId Setup::control(std::string_view param, size_t item) const {
    const NodeSpec& spec = setting_.spec;
    const size_t own_row = spec.row_of(param);
    if (!spec.type->params[own_row].moves)
        throw std::logic_error{fmt::format("{} is not declared as moving", param)};
    for (size_t row = 0; row < own_row; ++row) {
        if (spec.type->params[row].moves) item += spec.arguments[row].motions.size();
    }
    return ControlId{item};
}

bool Setup::moves(std::string_view param, size_t item) const {
    return setting_.spec.argument(param).motions.at(item).moves();
}

bool Setup::is_driven(std::string_view param, size_t item) const {
    return !setting_.spec.argument(param).motions.at(item).source.empty();
}

Range Setup::extent(std::string_view param, size_t item) const {
    const Motion& motion = setting_.spec.argument(param).motions.at(item);
    if (!motion.source.empty()) return setting_.spec.type->params[setting_.spec.row_of(param)].range;
    if (motion.points.empty()) return {motion.constant.real, motion.constant.real};
    const auto [least, most] = std::ranges::minmax(motion.points, {}, &Breakpoint::value);
    return {least.value, most.value};
}

void Setup::refuse(std::string_view param, const std::string& message) const {
    setting_.refuse(param, message);
}

void Setup::refuse_unused(std::initializer_list<std::string_view> params, std::string_view reason) const {
    for (const std::string_view param : params) {
        if (given(param)) refuse(param, fmt::format("this has no effect {}; remove it", reason));
    }
}

void Setup::require_rate(Rate rate) const {
    if (rate > limits::rate)
        refuse("", fmt::format("its rate of {} Hz is past the limit of {} Hz; lower it", rate, limits::rate));
    if (!inputs().empty() && rate > signal().rate * limits::rate_ratio) {
        refuse("", fmt::format("it raises the rate more than the limit of {} times; do it in two steps",
                               limits::rate_ratio));
    }
}

void Setup::warn(std::string_view param, const std::string& message) const {
    setting_.warnings.push_back(fmt::format("{}.{}: {}", setting_.spec.place, param, message));
}

}  // namespace bitrender
