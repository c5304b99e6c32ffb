#include "nodes/common/param_values.hpp"

#include "graph/plan/setting.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {

std::vector<ControlId> controls_of(const Setup& setup, std::string_view param) {
    std::vector<ControlId> controls;
    const auto first = static_cast<size_t>(setup.control(param));
    for (const Value& item : setup.data(param).list()) {
        for (size_t i = 0; i < (item.is_list() ? item.list().size() : 1); ++i)
            controls.push_back(ControlId{first + controls.size()});
    }
    return controls;
}

uint64_t whole_or(const Setup& setup, std::string_view param, uint64_t usual) {
    return setup.given(param) ? setup.whole(param) : usual;
}

std::vector<double> frequencies_for(const Setup& setup, size_t count, std::string_view noun) {
    std::vector<double> listed;
    for (const Value& item : setup.data("frequencies").list()) listed.push_back(item.number().real);
    if (!listed.empty() && listed.size() != count)
        setup.refuse("frequencies", fmt::format("there are {}, but the list has {}; give one for each",
                                                counted(count, noun), listed.size()));
    return listed;
}

uint64_t whole_parameter(const Setup& setup, const Expression& expression, const Term& term) {
    const Number value = setup.setting().document.scope.number("$" + term.text);
    if (!value.whole)
        expression.refuse(term.column,
                          fmt::format("${} is {}, but numbers here are whole", term.text, value.to_string()));
    return static_cast<uint64_t>(*value.whole);
}

SignalFormat chosen_signal(const Setup& setup) {
    const Kind kind = setup.given("width") && !setup.given("kind") ? Kind::word : setup.choice<Kind>("kind");
    if (kind != Kind::word) setup.refuse_unused({"width"}, R"(unless "kind" is "word")");
    SignalFormat signal = setup.signal(kind, kind == Kind::word ? setup.whole("width") : 0);
    if (signal.channels > 1 && whole_or(setup, "channels", signal.channels) != signal.channels) {
        setup.refuse("channels",
                     fmt::format("a parameter is driven by {} channels; give that number, or remove this",
                                 signal.channels));
    }
    signal.channels = whole_or(setup, "channels", signal.channels);
    return signal;
}

}  // namespace bitrender
