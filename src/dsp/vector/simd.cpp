#include "dsp/vector/simd.hpp"

#include <hwy/targets.h>

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender::simd {
namespace {

const std::vector<int64_t>& target_bits() {
    static const std::vector<int64_t> bits = hwy::SupportedAndGeneratedTargets();
    return bits;
}

}  // namespace

const std::vector<std::string>& targets() {
    static const std::vector<std::string> names = [] {
        std::vector<std::string> found;
        for (const int64_t bit : target_bits()) {
            found.push_back(replace_all(lower(hwy::TargetName(bit)), "avx3", "avx512"));
        }
        found.back() = "portable";
        return found;
    }();
    return names;
}

void use_target(std::string_view name) {
    for (size_t i = 0; i < targets().size(); ++i) {
        if (same_name(targets()[i], name)) return hwy::DisableTargets(~target_bits()[i]);
    }
    fail("this processor has no \"{}\" instructions; {}", name, suggest(name, targets()));
}

}  // namespace bitrender::simd
