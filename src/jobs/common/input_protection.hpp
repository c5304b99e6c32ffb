#pragma once

#include <string>
#include <vector>

namespace bitrender {

/// Throws if writing one of the outputs would replace one of the inputs, even through a link or another name.
void protect_inputs(const std::vector<std::string>& inputs, const std::vector<std::string>& outputs);

}  // namespace bitrender
