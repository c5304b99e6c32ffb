#include "nodes/common/param_values.hpp"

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
