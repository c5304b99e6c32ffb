#include "dsp/vector/simd.hpp"

#include <hwy/targets.h>

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender::simd {
namespace {

struct Targets {
    std::vector<int64_t> bits;
    std::vector<std::string> names;
};

Targets find_targets() {
#if HWY_ARCH_ARM_A64
    // Every arm64 processor has NEON, though Highway denies it to one without AES.
    return {.bits = {HWY_STATIC_TARGET, HWY_STATIC_TARGET}, .names = {"neon", "portable"}};
#else
    Targets found{.bits = hwy::SupportedAndGeneratedTargets()};
    for (const int64_t bit : found.bits) {
        found.names.push_back(replace_all(lower(hwy::TargetName(bit)), "avx3", "avx512"));
    }
    found.names.back() = "portable";
    return found;
#endif
}

const Targets& usable() {
    static const Targets found = find_targets();
    return found;
}

}  // namespace

const std::vector<std::string>& targets() {
    return usable().names;
}

void use_target(std::string_view name) {
    for (size_t i = 0; i < targets().size(); ++i) {
        if (same_name(targets()[i], name)) return hwy::DisableTargets(~usable().bits[i]);
    }
    fail("this processor has no \"{}\" instructions; {}", name, suggest(name, targets()));
}

}  // namespace bitrender::simd
