#include "nodes/common/automata.hpp"

#include <cmath>

#include "base/encoding.hpp"
#include "base/json.hpp"
#include "graph/parse/arguments.hpp"

namespace bitrender {
namespace {

constexpr double never = 1e15;  // ticks

class StepClock {
public:
    StepClock(Stepping stepping, Rate rate) : stepping_{stepping}, rate_{static_cast<double>(rate)} {}

    double period(double step_rate) const {
        const double ticks = std::clamp(rate_ / step_rate, 1.0, never);
        return stepping_ == Stepping::whole_periods ? std::floor(ticks) : ticks;
    }

    /// For a steady rate: where a generation begins. The tolerance keeps 0.1 s on its sample.
    Position tick_of(uint64_t generation, double step_rate) const {
        return static_cast<Position>(
            std::ceil(static_cast<double>(generation) * period(step_rate) * (1 - 1e-15)));
    }

    /// For a moving rate: whether a generation begins at this tick.
    bool begins_generation(Position tick, double step_rate) {
        if (stepping_ == Stepping::whole_periods) {
            count_ = tick == 0 ? 0 : (count_ + 1) % static_cast<uint64_t>(period(step_rate));
            return count_ == 0;
        }
        const bool is_due = due_ <= 1e-9;
        due_ += (is_due ? rate_ : 0) - std::min(step_rate, rate_);
        return is_due;
    }

private:
    Stepping stepping_;
    double rate_;
    uint64_t count_ = 0;
    double due_ = 0;  // the fraction of a generation still to go, times the rate
};

std::vector<double> listed_cells(const Setup& setup, const Value& list, const FrameLayout& layout) {
    std::vector<double> cells;
    const auto add = [&](const Value& item) {
        const Number state = setup.number("init", item);
        if (state.real < 0 || state.real > layout.full_scale || (layout.states > 0 && !state.whole)) {
            setup.refuse("init", fmt::format("{} is not a state; they go from 0 to {}", state.to_string(),
                                             layout.full_scale));
        }
        cells.push_back(state.real);
    };
    for (const Value& item : list.list()) {
        for (const Value& cell : item.list()) add(cell);  // a grid may come row by row
        if (!item.is_list()) add(item);
    }
    return cells;
}

}  // namespace

std::vector<Param> with_automaton_params(std::vector<Param> own, const char* usual_init,
                                         std::string_view other_inits) {
    own.push_back(param::data(
        "init", usual_init,
        fmt::format("the first generation: \"random\", \"centre\" (one cell in state 1), "
                    "{{\"centre\": state}}, a list of states, {}or a text with one digit per cell",
                    other_inits)));
    own.push_back(param::real("step_rate", 20, {0, limits::rate}, "Hz", "generations per second").moving());
    own.push_back(
        param::whole("skip", 0, {0, 1e7}, "", "how many generations to run before the first frame"));
    own.push_back(param::own_rate());
    return own;
}

std::vector<double> digits_of(const Setup& setup, std::string_view param, std::string_view text,
                              size_t states) {
    constexpr std::string_view digits = "0123456789abcdefghijklmnopqrstuvwxyz";
    std::vector<double> values;
    const std::string written = lower(trim(text));
    for (const char c : written) {
        const size_t digit = digits.find(c);
        if (digit >= states) {
            const std::string_view rest = std::string_view{written}.substr(values.size());
            setup.refuse(param,
                         fmt::format("digit {} is \"{}\", but with {} states each must be from 0 to {}",
                                     values.size() + 1, rest.substr(0, first_code_point(rest).bytes), states,
                                     digits[std::min(states, digits.size()) - 1]));
        }
        values.push_back(static_cast<double>(digit));
    }
    return values;
}

std::vector<double> first_generation(const Setup& setup, const FrameLayout& layout) {
    const Value& init = setup.data("init");
    const std::string word = canonical_name(init.text());
    std::vector<double> cells(layout.cells);
    if (word == "random") {
        const Random random{setup.seed()};
        for (size_t i = 0; i < cells.size(); ++i) {
            cells[i] = layout.states > 0 ? static_cast<double>(random.below(layout.states, i))
                                         : layout.full_scale * random.uniform(i);
        }
        return cells;
    }
    const Value& centre = init.find("center") ? init["center"] : init["centre"];
    if (word == "centre" || (init.object().size() == 1 && centre.is_number())) {
        const size_t columns = layout.columns > 0 ? layout.columns : layout.cells;
        cells[layout.cells / columns / 2 * columns + columns / 2] =
            centre.is_null() ? 1 : listed_cells(setup, Value::List{centre}, layout)[0];
        return cells;
    }
    if (init.is_list()) {
        cells = listed_cells(setup, init, layout);
    } else if (init.is_text() && (word.size() == cells.size() || std::ranges::any_of(word, is_digit))) {
        cells = digits_of(setup, "init", word, static_cast<size_t>(layout.full_scale) + 1);
    } else {
        setup.refuse("init", fmt::format("{} is not a first generation; {}", quote(init),
                                         suggest(word, {"random", "centre"},
                                                 R"(give "random", "centre", a list, or digits in quotes)")));
    }
    if (cells.size() != layout.cells)
        setup.refuse("init", fmt::format("it has {}, but there are {}; give one for each",
                                         counted(cells.size(), "state"), counted(layout.cells, "cell")));
    return cells;
}

Plan automaton_plan(const Setup& setup, FrameLayout layout, Stepping stepping, Generations generation) {
    SignalFormat output = setup.signal(Kind::frames);
    const auto ticks_per_second = static_cast<double>(output.rate);
    if (stepping == Stepping::exact_time && setup.real("step_rate") > ticks_per_second) {
        setup.refuse("step_rate", fmt::format("there can be at most one generation per sample, so {} per "
                                              "second; lower it, or raise \"rate\"",
                                              output.rate));
    }
    layout.highest_rate = std::clamp(setup.extent("step_rate").high, 1.0, ticks_per_second);
    output.frames = layout;
    return per_block(output, [generation = std::move(generation), clock = StepClock{stepping, output.rate},
                              step_rate = setup.control("step_rate"), skip = setup.whole("skip"),
                              emitted = uint64_t{0}](const Block& block, Buffer& frames) mutable {
        const Control<double> rate = block.real(step_rate);
        const auto emit = [&](size_t tick) {
            generation({block, tick}, emitted++ == 0 ? skip : 1,
                       frames.add_frame(tick, clock.period(rate[tick])));
        };
        if (rate.moves()) {
            for (size_t tick = 0; tick < block.count; ++tick) {
                if (clock.begins_generation(block.position + tick, rate[tick])) emit(tick);
            }
        } else {
            const auto next_tick = [&] { return clock.tick_of(emitted, rate[0]) - block.position; };
            for (size_t tick = next_tick(); tick < block.count; tick = next_tick()) emit(tick);
        }
    });
}

}  // namespace bitrender
