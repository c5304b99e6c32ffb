#include "dsp/filter/history.hpp"

namespace bitrender {

void BitHistory::push(ConstBitSpan bits, size_t first, size_t count) {
    ring_.resize(words_for(std::min(count_ + count, mask_ + 1)));
    while (count > 0) {
        const size_t run = std::min<uint64_t>(count, mask_ + 1 - (count_ & mask_));
        copy_bits(ring_, count_ & mask_, bits, first, run);
        count_ += run;
        first += run;
        count -= run;
    }
}

void BitHistory::copy(int64_t position, size_t count, BitSpan to, size_t to_first) const {
    while (count > 0) {
        const size_t run = std::min<uint64_t>(
            count, position < 0 ? std::min<int64_t>(-position, 64) : mask_ + 1 - (position & mask_));
        if (position < 0) {
            write_bits(to, to_first, run, 0);
        } else {
            copy_bits(to, to_first, ring_, position & mask_, run);
        }
        position += static_cast<int64_t>(run);
        to_first += run;
        count -= run;
    }
}

}  // namespace bitrender
