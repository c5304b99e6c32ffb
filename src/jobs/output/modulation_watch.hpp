#pragma once

#include "signal/queue.hpp"

namespace bitrender {

/// A quick check of whether DSD goes past SACD's limit of modulation. It only counts bits, so it costs little
/// even while a file is being copied. "bitrender analyze" measures exactly.
class ModulationWatch {
public:
    explicit ModulationWatch(const SignalFormat& bits) : waiting_{bits}, whole_windows_{bits} {}

    void add(const Buffer& block);
    bool is_past_limit() const { return is_past_limit_; }

private:
    Queue waiting_;  // bits that do not fill a window yet
    Buffer whole_windows_;
    bool is_past_limit_ = false;
};

}  // namespace bitrender
