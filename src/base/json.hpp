#pragma once

#include <bitrender/error.hpp>
#include <bitrender/value.hpp>

namespace bitrender {

/// Reads JSON as people save it: in any Unicode encoding, with comments and trailing commas.
/// A syntax error gives nothing. That and duplicate keys are added to `problems`.
std::optional<Value> parse_json(std::string_view bytes, std::vector<Problem>& problems);

/// One line of JSON. A number that is not finite becomes null.
std::string to_json(const Value& value);
/// Indented JSON, with short lists and objects kept on one line.
std::string to_pretty_json(const Value& value);
/// The value as a message quotes it: on one line, and cut short if long.
std::string quote(const Value& value);

}  // namespace bitrender
