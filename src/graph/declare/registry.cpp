#include <bitrender/node.hpp>

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender {

void Registry::add(NodeType type) {
    if (find(type.name)) fail("there is already a node type \"{}\"; choose another name", type.name);
    types_.push_back(std::move(type));
}

const NodeType* Registry::find(std::string_view name) const {
    for (const NodeType& type : types_) {
        if (same_name(type.name, name)) return &type;
    }
    return nullptr;
}

std::vector<std::string> Registry::names() const {
    std::vector<std::string> result;
    result.reserve(types_.size());
    for (const NodeType& type : types_) result.push_back(type.name);
    return result;
}

}  // namespace bitrender
