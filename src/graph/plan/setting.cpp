#include "graph/plan/setting.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "graph/parse/presets.hpp"

namespace bitrender {
namespace {

/// The nodes that turn one kind of signal into another.
std::string converters_between(Kind from, Kind to) {
    constexpr const char* table[4][4] = {
        {"", R"("dsm" or "threshold")", R"("quantize")", ""},
        {R"("decimate" or "level")", "", R"("pack")", R"("cells")"},
        {R"("bitdac")", R"("unpack")", "", R"("cells")"},
        {R"("additive" or "subtractive")", R"("pack" and "unpack")", R"("pack")", ""},
    };
    return table[static_cast<size_t>(from)][static_cast<size_t>(to)];
}

std::string kind_mismatch(const std::string& name, Kind found, const std::vector<Kind>& wanted) {
    std::vector<std::string> names;
    names.reserve(wanted.size());
    for (const Kind kind : wanted) names.emplace_back(name_of(kind));
    const std::string fix = converters_between(found, wanted.front());
    return fmt::format("\"{}\" gives {}, but this takes {}; {}", name, name_of(found), one_of(names),
                       fix.empty() ? R"(frames come from "automaton", "eca", "totalistic" or "hodgepodge")"
                                   : "put " + fix + " between them");
}

class Wiring {
public:
    Wiring(NodeSetting& setting, Unit& unit) : setting_{setting}, unit_{unit} {}

    void connect(const Param& param, const std::string& name, const Source& source, bool is_first_of_param) {
        const SignalFormat& format = source.format;
        if (std::ranges::count(param.kinds, format.kind) == 0)
            refuse(param, kind_mismatch(name, format.kind, param.kinds));
        if (setting_.inputs.empty()) {
            first_name_ = name;
            setting_.signal = format;
        }
        if (!is_first_of_param) require_alike(param, name, format, setting_.inputs.back());
        if (format.rate != setting_.signal.rate) {
            const char* fix = format.kind == Kind::pcm ? R"("resample" or "hold")" : R"("hold")";
            refuse(param,
                   fmt::format(
                       "\"{}\" runs at {} Hz, but \"{}\" at {} Hz; give them one rate, or put {} after one",
                       name, format.rate, first_name_, setting_.signal.rate, fix));
        }
        if (!setting_.spec.type->any_channels) widen(param, name, format.channels);
        setting_.inputs.push_back(format);
        unit_.inputs.push_back(source.unit);
    }

    void drive(const Param& param, const Source& source, ControlSpec& control) {
        const Motion& motion = control.motion;
        const size_t cells = source.format.frames.cells;
        if (source.format.kind == Kind::frames && motion.cell.value_or(cells) >= cells) {
            refuse(
                param,
                fmt::format(
                    R"("{0}" gives frames; choose a cell from 0 to {1}, as in {{"from": "{0}", "cell": 0}})",
                    motion.source, cells - 1));
        }
        if (source.format.kind != Kind::frames && motion.cell) {
            refuse(param,
                   fmt::format(R"("{}" gives no frames, so it has no cells; remove "cell")", motion.source));
        }
        widen(param, motion.source, source.format.channels);
        control.source = source.unit;
    }

private:
    [[noreturn]] void refuse(const Param& param, const std::string& message) const {
        setting_.refuse(param.name, message);
    }

    void require_alike(const Param& param, const std::string& name, const SignalFormat& format,
                       const SignalFormat& other) const {
        if (format.kind != other.kind) {
            refuse(param,
                   "the inputs must be of one kind: " + kind_mismatch(name, format.kind, {other.kind}));
        }
        if (format.width != other.width) {
            refuse(
                param,
                fmt::format(
                    R"("{}" has words of {} bits, but "{}" of {}; give them one width, or use "logic" to change one)",
                    name, format.width, first_name_, other.width));
        }
    }

    void widen(const Param& param, const std::string& name, size_t channels) {
        size_t& own = setting_.signal.channels;
        if (channels != own && channels != 1 && own != 1) {
            refuse(
                param,
                fmt::format(
                    R"("{}" has {} channels, but this node has {}; only mono is copied to all channels, so put "channels" after one)",
                    name, channels, own));
        }
        own = std::max(own, channels);
    }

    NodeSetting& setting_;
    Unit& unit_;
    std::string first_name_;
};

void check_output(NodeSetting& setting, const SignalFormat& output) {
    Setup{setting}.require_rate(output.rate);
    if (output.channels > limits::channels) {
        setting.refuse("", fmt::format("its {} channels are more than the limit of {}", output.channels,
                                       limits::channels));
    }
    if (output.kind == Kind::frames && setting.signal.channels > 1) {
        setting.refuse(
            "", R"(frames have one channel, so its parameters must be mono; pick one with "channels")");
    }
}

}  // namespace

Unit NodeSetting::plan(const std::function<Source(const std::string&)>& source_named) {
    const std::vector<Param>& table = spec.type->params;
    Unit unit{.name = spec.name, .place = spec.place, .type = spec.type->name};
    const bool has_own_rate = spec.has("rate") && spec.argument("rate").given;
    signal.rate =
        spec.rate_factor *
        (has_own_rate ? static_cast<Rate>(spec.argument("rate").value.number().real) : document.rate);

    Wiring wiring{*this, unit};
    for (size_t row = 0; row < table.size(); ++row) {
        const std::vector<std::string>& names = spec.arguments[row].sources;
        for (size_t i = 0; i < names.size(); ++i)
            wiring.connect(table[row], names[i], source_named(names[i]), i == 0);
    }
    for (size_t row = 0; row < table.size(); ++row) {
        const Param& param = table[row];
        const Argument& argument = spec.arguments[row];
        const std::string& path = argument.value.text();
        if (param.type == Param::Type::path && argument.given && !path.starts_with(preset_prefix))
            files.insert(path);
        if (!param.moves) continue;
        for (const Motion& motion : argument.motions) {
            ControlSpec control{.name = param.name,
                                .motion = motion,
                                .range = param.range,
                                .is_whole = param.type != Param::Type::real};
            if (!motion.source.empty()) wiring.drive(param, source_named(motion.source), control);
            unit.controls.push_back(std::move(control));
        }
    }

    try {
        unit.plan = spec.type->plan(Setup{*this});
    } catch (const Refusal&) {
        throw;
    } catch (const Error& error) {
        refuse("", error.what());
    }
    unit.clock = inputs.empty() ? unit.plan.output.rate : signal.rate;
    check_output(*this, unit.plan.output);
    return unit;
}

void NodeSetting::refuse(std::string_view param, const std::string& message) const {
    // The place of a node that we made is already the key that asked for it.
    const bool is_users = spec.place.starts_with("nodes.") && !spec.place.ends_with(".antialias");
    throw Refusal{
        {param.empty() || !is_users ? spec.place : fmt::format("{}.{}", spec.place, param), message}};
}

}  // namespace bitrender
