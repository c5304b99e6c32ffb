#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

struct XXH3_state_s;

namespace bitrender {

/// XXH3 at 128 bits: it tells contents apart, but is no defence against someone who crafts a collision.
class Hash {
public:
    Hash();
    Hash& add(std::string_view bytes);
    std::string hex() const;

    static uint64_t short_of(std::string_view bytes);

private:
    std::unique_ptr<XXH3_state_s, void (*)(XXH3_state_s*)> state_;
};

}  // namespace bitrender
