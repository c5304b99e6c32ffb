#include "base/hash.hpp"

#include <fmt/format.h>
#include <xxhash.h>

namespace bitrender {

Hash::Hash() : state_{XXH3_createState(), [](XXH3_state_t* state) { XXH3_freeState(state); }} {
    if (!state_) throw std::bad_alloc{};
    XXH3_128bits_reset(state_.get());
}

Hash& Hash::add(std::string_view bytes) {
    XXH3_128bits_update(state_.get(), bytes.data(), bytes.size());
    return *this;
}

std::string Hash::hex() const {
    const XXH128_hash_t value = XXH3_128bits_digest(state_.get());
    return fmt::format("{:016x}{:016x}", value.high64, value.low64);
}

uint64_t Hash::short_of(std::string_view bytes) {
    return XXH3_64bits(bytes.data(), bytes.size());
}

}  // namespace bitrender
