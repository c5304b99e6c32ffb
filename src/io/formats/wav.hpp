// The numbers in the header of a WAV file.
#pragma once

#include <cstdint>

namespace bitrender::wav {

constexpr uint64_t integer_code = 1, float_code = 3, mpeg_code = 0x50, mp3_code = 0x55,
                   extensible_code = 0xFFFE;
/// In RF64 the size is in the ds64 chunk; in a stream there is none.
constexpr uint64_t size_elsewhere = 0xFFFFFFFF;

}  // namespace bitrender::wav
