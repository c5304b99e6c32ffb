#pragma once

#include "base/hash.hpp"
#include "io/sound/dsd_bytes.hpp"

namespace bitrender {

/// A hash of a signal's samples, however they are cut into blocks. Golden manifests store it.
class ExactHash {
public:
    explicit ExactHash(const SignalFormat& signal) : channels_(signal.channels), packer_{signal, {}} {}

    void add(const Buffer& block) {
        if (block.kind() == Kind::bits) {
            channels_[0].add(packer_.pack(block));
            return;
        }
        for (size_t channel = 0; channel < block.channels(); ++channel) {
            channels_[channel].add(block.kind() == Kind::word ? bytes_of_values(block.words(channel))
                                                              : bytes_of_values(block.pcm(channel)));
        }
    }

    std::string finish() {
        Hash all;
        channels_[0].add(packer_.finish());
        for (const Hash& channel : channels_) all.add(channel.hex());
        return all.hex();
    }

private:
    template <class Type>
    static std::string_view bytes_of_values(std::span<const Type> values) {
        return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
    }

    std::vector<Hash> channels_;
    DsdPacker packer_;
};

}  // namespace bitrender
