#include "graph/describe/reference.hpp"
#include "graph/parse/document.hpp"

namespace bitrender {
namespace {

using Type = Param::Type;

Value of_type(const char* type) {
    return Value{}.set("type", type);
}

Value defined(const std::string& name) {
    return Value{}.set("$ref", "#/definitions/" + name);
}

Value any_of(Value::List choices) {
    return choices.size() == 1 ? choices[0] : Value{}.set("anyOf", choices);
}

Value list_of(Value item) {
    return of_type("array").set("items", std::move(item));
}

Value closed_object(Value properties, Value::List required) {
    return of_type("object")
        .set("properties", std::move(properties))
        .set("required", std::move(required))
        .set("additionalProperties", false);
}

Value::List forms_of(const Param& param) {
    switch (param.type) {
        case Type::flag: return {of_type("boolean"), defined("parameter")};
        case Type::choice:
            return {Value{}.set("enum", Value::List(param.choices.begin(), param.choices.end())),
                    defined("parameter")};
        case Type::text: return {of_type("string"), of_type("number")};
        case Type::input:
        case Type::path: return {of_type("string")};
        case Type::graph: return {of_type("string"), Value{}.set("$ref", "#")};
        case Type::data: return {Value::Object{}};
        default: break;
    }
    Value::List forms{of_type(param.type == Type::real ? "number" : "integer")
                          .set("minimum", param.range.low)
                          .set("maximum", param.range.high),
                      of_type("string")};
    if (param.type == Type::mask) forms.push_back(list_of(defined("number")));
    if (!param.when_true.is_null()) forms.push_back(of_type("boolean"));
    if (param.moves) forms.push_back(defined("motion"));
    return forms;
}

Value schema_of(const Param& param) {
    Value::List forms = forms_of(param);
    const Value item = any_of(forms);
    if (param.is_list)
        forms.push_back(list_of(param.is_grid ? list_of(item) : item).set("minItems", param.fewest));
    if (param.is_list && param.type == Type::input)
        forms.push_back(of_type("object").set("additionalProperties", item));
    Value schema =
        any_of(forms).set("description", param.help + (param.unit.empty() ? "" : " (" + param.unit + ")"));
    return param.fallback.is_null() ? schema : schema.set("default", param.fallback);
}

Value table_schema(const std::vector<Param>& table, Value properties, Value::List required) {
    for (const Param& param : table) {
        properties.set(param.name, schema_of(param));
        if (param.is_required) required.emplace_back(param.name);
    }
    return closed_object(std::move(properties), std::move(required));
}

}  // namespace

Value graph_schema(const Registry& registry) {
    Value definitions = Value{}
                            .set("parameter", of_type("string").set("pattern", "^\\$"))
                            .set("number", any_of({of_type("number"), of_type("string")}));
    const Value signal = Value{}
                             .set("from", of_type("string"))
                             .set("scale", defined("number"))
                             .set("offset", defined("number"))
                             .set("cell", defined("number"));
    const Value curve = any_of(
        {Value{}.set("enum", Value::List(curve_names().begin(), curve_names().end())), defined("parameter")});
    const Value breakpoint = list_of(Value::List{defined("number"), defined("number"), curve})
                                 .set("minItems", 2)
                                 .set("maxItems", 3);
    definitions.set("motion", any_of({list_of(breakpoint), closed_object(signal, {"from"})}));

    Value::List names;
    Value::List cases;
    for (const NodeType& type : registry.types()) {
        const Value own_type = Value{}.set("type", Value{}.set("const", type.name));
        definitions.set(
            "node-" + type.name,
            table_schema(type.params, Value{own_type}.set("description", of_type("string")), {"type"})
                .set("description", type.summary));
        names.emplace_back(type.name);
        cases.push_back(
            Value{}
                .set("if", Value{}.set("properties", own_type).set("required", Value::List{"type"}))
                .set("then", defined("node-" + type.name)));
    }
    const Value node = of_type("object")
                           .set("required", Value::List{"type"})
                           .set("properties", Value{}.set("type", Value{}.set("enum", names)))
                           .set("allOf", cases);
    const Value top =
        Value{}
            .set("$schema", of_type("string"))
            .set("params", of_type("object").set("description", "what --set and --sweep change"))
            .set("nodes", of_type("object").set("additionalProperties", node));

    Value schema =
        Value{}.set("$schema", "http://json-schema.org/draft-07/schema#").set("title", "A bitrender graph");
    const Value graph = table_schema(graph_params(), top, {"nodes"});
    for (const Value::Member& member : graph.object()) schema.set(member.key, member.value);
    return schema.set("definitions", definitions);
}

}  // namespace bitrender
