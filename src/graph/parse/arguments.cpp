#include "graph/parse/arguments.hpp"

#include <algorithm>

#include "base/expression.hpp"
#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "graph/parse/presets.hpp"
#include "io/file/paths.hpp"
#include "signal/rate.hpp"

namespace bitrender {
namespace {

using Type = Param::Type;

Number in_range(const Param& param, Number number) {
    if (param.type != Type::real && !number.whole && std::abs(number.real) < 0x1p64) {
        fail("{} is not a whole number; give one from {}, or use floor() or round()", number.to_string(),
             describe_range(param));
    }
    const bool past_64_bits =
        param.type != Type::real && number.whole.value_or(WideInt{1} << 64) > UINT64_MAX;
    if (number.real < param.range.low || number.real > param.range.high || past_64_bits) {
        fail("{} is outside {}", number.to_string(), describe_range(param));
    }
    return number;
}

bool is_bare_name(std::string_view text) {
    return !text.empty() && !is_digit(text[0]) &&
           text.find_first_of(" $+*/%&|^~<>=!?(.") == std::string::npos && text[0] != '-' &&
           !same_name(text, "pi");
}

Curve curve_named(const Value& name) {
    const std::vector<std::string>& names = curve_names();
    const auto found = std::ranges::find(names, canonical_name(name.text()));
    if (found == names.end()) fail("there is no curve {}; {}", quote(name), suggest(name.text(), names));
    return static_cast<Curve>(found - names.begin());
}

void check_last_curve(const std::vector<Breakpoint>& points, const Value& written) {
    const Breakpoint& to = points.back();
    if (to.curve == Curve::linear) return;
    if (points.size() == 1)
        fail("no curve leads to the first breakpoint, {}; name it in the one where it ends", quote(written));
    const double from = points[points.size() - 2].value;
    const bool keeps_sign = (from > 0 && to.value > 0) || (from < 0 && to.value < 0);
    if (to.curve == Curve::exp && !keeps_sign) {
        fail(
            R"(an "exp" curve cannot touch or cross 0, as that to {} would; use a small value such as 0.001)",
            quote(written));
    }
}

class ValueReader {
public:
    ValueReader(const ArgumentReader& reader, const Param& param)
        : reader_{reader}, scope_{reader.scope}, param_{param} {}

    void read(const Value& written, Argument& argument) const {
        const Value& value = scope_.resolve(written);
        if (param_.type == Type::data || param_.type == Type::graph) argument.written = written;
        if (param_.type == Type::data) {
            argument.value = scope_.substitute(value);
            return;
        }
        if (!param_.is_list) {
            argument.value = read_item(written, argument);
            return;
        }
        Value::List items;
        if (param_.type == Type::input && value.is_object()) {
            for (const auto& member : value.object()) {
                read_item(member.value, argument);
                items.emplace_back(member.key);
            }
        } else if (param_.is_grid) {
            for (const Value& row : value.list()) items.push_back(read_row(scope_.resolve(row), argument));
        } else if (value.is_list()) {
            for (const Value& item : value.list()) items.push_back(read_item(item, argument));
        } else {
            items.push_back(read_item(value, argument));
        }
        if (items.size() < param_.fewest)
            fail("it needs a list of at least {}, but has {}", param_.fewest, items.size());
        argument.value = std::move(items);
    }

private:
    Value read_row(const Value& row, Argument& argument) const {
        if (!row.is_list())
            fail("{} is not a row; write a list of lists, such as [[1, 0], [0, 1]]", quote(row));
        Value::List items;
        for (const Value& item : row.list()) items.push_back(read_item(item, argument));
        return items;
    }

    Value read_item(const Value& written, Argument& argument) const {
        const Value& value = scope_.resolve(written);
        const bool is_switch =
            value.is_flag() || same_name(value.text(), "true") || same_name(value.text(), "false");
        if (is_switch && !param_.when_true.is_null())
            return read_item(flag(value) ? param_.when_true : param_.fallback, argument);
        switch (param_.type) {
            case Type::input: return argument.sources.emplace_back(node_name(value));
            case Type::flag: return flag(value);
            case Type::choice: return choice(value);
            case Type::text: return text(value);
            case Type::path: return path(written);
            case Type::graph: return value.is_object() ? value : Value(path(written));
            default: return argument.motions.emplace_back(motion(value)).constant;
        }
    }

    std::string path(const Value& written) const {
        std::string name = text(scope_.resolve(written));
        if (name.starts_with(preset_prefix) || name == "-") return name;
        const std::optional<std::string> folder = scope_.folder_of(written);
        std::string joined = join_path(folder.value_or(reader_.folder), name);
        if (!folder || joined == name || path_exists(joined) || !path_exists(name)) return joined;
        // Scores exist whose notes name their samples from the working folder.
        scope_.warn(fmt::format(
            "there is no {}, so {} is taken from the working folder; start the path at the score's folder",
            joined, name));
        return name;
    }

    static std::string text(const Value& value) {
        if (value.is_number()) return value.number().to_string();
        if (!value.is_text()) fail("expected a text in quotes, but found {}", quote(value));
        return value.text();
    }

    static bool flag(const Value& value) {
        const std::string word = value.is_text() ? lower(trim(value.text())) : quote(value);
        if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
        if (word == "false" || word == "no" || word == "off" || word == "0") return false;
        fail("expected true or false, but found {}", quote(value));
    }

    std::string choice(const Value& value) const {
        const std::string word = text(value);
        for (const std::string& candidate : param_.choices) {
            if (replace_all(canonical_name(candidate), "_", "") == replace_all(canonical_name(word), "_", ""))
                return candidate;
        }
        fail("{} is not {}; {}", quote(value), one_of(param_.choices),
             suggest(word, param_.choices, "choose one of those"));
    }

    std::string node_name(const Value& value) const {
        if (!value.is_text()) {
            fail("expected the name of a node, but found {}{}", quote(value),
                 value.is_list()
                     ? "; this takes one signal, which \"mix\" or \"channels\" can make of several"
                     : "");
        }
        std::string name = lower(trim(value.text()));
        if (reader_.node_names.contains(name)) return name;
        if (param_.type != Type::input && scope_.has(name))
            fail("there is no node \"{0}\"; did you mean \"${0}\"?", name);
        // Comparing with every name, for every mistake, would take minutes in a huge graph.
        const bool is_affordable = reader_.problems.size() * reader_.node_names.size() < 50'000;
        const auto last = is_affordable ? reader_.node_names.end() : reader_.node_names.begin();
        fail("there is no node {}; {}", quote(value),
             suggest(name, {reader_.node_names.begin(), last}, "add it to \"nodes\""));
    }

    Motion motion(const Value& value) const {
        if (param_.type == Type::mask && value.is_list() &&
            (value.list().empty() || !value.list()[0].is_list())) {
            return {mask_of_positions(value.list())};
        }
        if (param_.type == Type::rate && value.is_text()) {
            if (const auto rate = parse_rate(value.text())) return {in_range(param_, Number::exact(*rate))};
            if (is_bare_name(value.text()))
                fail("{} is not a rate; give hertz (96000, \"96k\") or \"dsd64\" to \"dsd1024\"",
                     quote(value));
        }
        const bool names_node = value.is_text() && (reader_.node_names.contains(lower(trim(value.text()))) ||
                                                    (param_.moves && is_bare_name(trim(value.text()))));
        if (!names_node && !value.is_list() && !value.is_object()) return {constant(value)};
        if (!param_.moves) fail("this cannot move in time; give one number from {}", describe_range(param_));
        if (names_node) return {.source = node_name(value)};
        return value.is_list() ? Motion{.points = breakpoints(value.list())} : driven(value);
    }

    Number constant(const Value& value) const {
        const Number number = scope_.number(value);
        // "~0xFF" is a negative number, and a fine mask.
        const bool is_complement = param_.type == Type::mask && number.whole && *number.whole < 0 &&
                                   value.text().find('~') != std::string::npos;
        return is_complement ? number : in_range(param_, number);
    }

    Number mask_of_positions(const Value::List& positions) const {
        uint64_t mask = 0;
        for (const Value& item : positions) {
            const Number position = scope_.number(item);
            if (!position.whole || position.real < 0 || position.real > 63) {
                fail("the bit position {} is outside 0 to 63", position.to_string());
            }
            mask |= uint64_t{1} << static_cast<int>(position.real);
        }
        return Number::exact(mask);
    }

    std::vector<Breakpoint> breakpoints(const Value::List& pairs) const {
        if (pairs.empty()) fail("the list of breakpoints is empty; write [[seconds, value], ...]");
        std::vector<Breakpoint> points;
        for (const Value& item : pairs) {
            const Value::List& pair = scope_.resolve(item).list();
            const bool names_curve = pair.size() == 3 && scope_.resolve(pair[2]).is_text();
            if (pair.size() != 2 && !names_curve)
                fail("{} is not a breakpoint; write [[seconds, value], ...]{}", quote(item),
                     pair.size() > 2 ? ", where decimals take a point, not a comma" : "");
            const double seconds = scope_.number(pair[0]).real;
            if (seconds < 0 || seconds > limits::seconds)
                fail("the breakpoint {} is out of order; times run from 0 to {} seconds", quote(item),
                     limits::seconds);
            if (!points.empty() && seconds < points.back().seconds) {
                const bool follows_note = lower(to_json(pairs)).find(note_length_name) != std::string::npos;
                fail(
                    "the breakpoint {} is out of order, at {:g} s after one at {:g} s; times must not "
                    "decrease{}",
                    quote(item), seconds, points.back().seconds,
                    follows_note ? R"x(, so allow for short notes, as in "max($note_length, 0.1)")x" : "");
            }
            points.push_back({.seconds = seconds,
                              .value = constant(pair[1]).real,
                              .curve = names_curve ? curve_named(scope_.resolve(pair[2])) : Curve::linear});
            check_last_curve(points, item);
        }
        return points;
    }

    Motion driven(const Value& object) const {
        const std::vector<std::string> keys{"from", "scale", "offset", "cell"};
        for (const auto& member : object.object()) {
            if (std::ranges::find(keys, lower(member.key)) == keys.end()) {
                fail("a signal has no key \"{}\"; {}", member.key, suggest(member.key, keys));
            }
        }
        if (!object.find("from")) fail("a signal needs \"from\", the name of a node");
        Motion result{.source = node_name(scope_.resolve(object["from"]))};
        if (const Value* scale = object.find("scale")) result.scale = bounded(*scale);
        if (const Value* offset = object.find("offset")) result.offset = bounded(*offset);
        if (const Value* cell = object.find("cell")) {
            result.cell =
                in_range(param::whole("cell", {}, {0, limits::cells}, "", ""), scope_.number(*cell)).real;
        }
        return result;
    }

    double bounded(const Value& value) const {
        return in_range(param::real("", {}, param::any_real, "", ""), scope_.number(value)).real;
    }

    const ArgumentReader& reader_;
    const Scope& scope_;
    const Param& param_;
};

/// The nodes that an expression names, in the order of their first use.
Value nodes_named_in(const Value& expression, const std::set<std::string>& node_names) {
    Value::List names;
    std::set<std::string> seen{"t"};
    try {
        for (const Term& term : Expression::parse(expression.text()).terms) {
            const std::string name = lower(term.text);
            if (term.operation == Operation::name && node_names.contains(name) && seen.insert(name).second)
                names.emplace_back(name);
        }
    } catch (const Error&) {
        return {};  // the node itself reports a malformed expression
    }
    return names.empty() ? Value{} : Value(names);
}

}  // namespace

std::vector<Argument> ArgumentReader::read(const std::vector<Param>& table, const Value& object,
                                           const std::string& place,
                                           const std::vector<std::string>& other_keys) const {
    const std::string prefix = place.empty() ? "" : place + ".";
    std::vector<std::string> keys;
    keys.reserve(table.size() + other_keys.size());
    for (const Param& param : table) keys.push_back(param.name);
    keys.insert(keys.end(), other_keys.begin(), other_keys.end());

    std::vector<const Value::Member*> written(keys.size());
    for (const auto& member : object.object()) {
        const size_t row = std::ranges::find(keys, canonical_name(member.key)) - keys.begin();
        if (row == keys.size()) {
            const std::string hint = problems.size() < 1000 ? suggest(member.key, keys) : "";
            problems.push_back({prefix + member.key, "there is no such key; " + hint});
            continue;
        }
        if (written[row] && !same_name(written[row]->key, member.key)) {
            problems.push_back(
                {prefix + member.key, fmt::format("this is \"{}\" again; remove one", written[row]->key)});
        }
        written[row] = &member;
    }

    std::vector<Argument> arguments(table.size());
    for (size_t row = 0; row < table.size(); ++row) {
        const Param& param = table[row];
        try {
            arguments[row].given = written[row] && !scope.resolve(written[row]->value).is_null();
            Value implied;
            if (!arguments[row].given && !param.named_by.empty()) {
                implied = nodes_named_in(scope.resolve(object[param.named_by]), node_names);
            }
            const Value& usual = implied.is_null() ? param.fallback : implied;
            const Value& value = arguments[row].given ? written[row]->value : usual;
            if (!value.is_null()) {
                ValueReader{*this, param}.read(value, arguments[row]);
            } else if (param.is_required) {
                fail("this is missing; add it ({})", param.help);
            } else if (param.moves && !param.is_list) {
                arguments[row].motions.emplace_back();
            }
        } catch (const Error& error) {
            problems.push_back({prefix + param.name, error.what()});
        }
    }
    return arguments;
}

const std::vector<std::string>& curve_names() {
    static const std::vector<std::string> names{"linear", "exp", "smooth", "step"};
    return names;
}

std::string canonical_name(std::string_view name) {
    const std::string plain = replace_all(replace_all(lower(trim(name)), "-", "_"), " ", "_");
    return replace_all(replace_all(replace_all(plain, "center", "centre"), "neighbor", "neighbour"), "color",
                       "colour");
}

std::string describe_range(const Param& param) {
    const auto bound = [](double value) {
        return value == 0x1p64 ? "2^64 - 1" : Number::of(value).to_string();
    };
    return fmt::format("{} to {}{}{}", bound(param.range.low), bound(param.range.high),
                       param.unit.empty() ? "" : " ", param.unit);
}

}  // namespace bitrender
