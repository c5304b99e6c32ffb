// Bits as the bytes of a file.
#pragma once

#include "signal/queue.hpp"

namespace bitrender {

/// One word of each channel in turn. The default is that of DSDIFF and of ALSA's DSD_U8.
struct DsdLayout {
    static constexpr size_t dsf_block = 4096;

    size_t word_bytes = 1;
    bool is_little_endian = false;  ///< the earliest byte of a word comes last
    bool earliest_bit_lowest = false;

    /// Either may be empty for its default. Throws for an unknown name.
    static DsdLayout parse(std::string_view layout, std::string_view bit_order);
};

/// Replaces the contents of `block` with the whole groups of words.
/// `place_in_file` tells where each channel lies in a group; if it is empty, they are in order.
void decode_dsd(std::string_view bytes, DsdLayout layout, Buffer& block,
                std::span<const size_t> place_in_file = {});

/// Gathers blocks of any length into whole words.
class DsdPacker {
public:
    DsdPacker(const SignalFormat& signal, DsdLayout layout)
        : layout_{layout}, waiting_{signal}, whole_{signal} {}

    /// The bytes that are complete. The view lasts until the next call.
    std::string_view pack(const Buffer& block);

    enum class Filling { idle, zeros };
    /// The last word of each channel, if one is begun.
    std::string_view finish(Filling filling = Filling::idle);
    /// Without the filling.
    Position samples() const { return samples_; }

private:
    std::string_view interleave();

    DsdLayout layout_;
    Queue waiting_;
    Buffer whole_;
    std::string bytes_;
    Position samples_ = 0;
};

}  // namespace bitrender
