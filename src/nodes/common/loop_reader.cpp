#include "nodes/common/loop_reader.hpp"

#include <algorithm>

namespace bitrender {
namespace {

/// A sound of more 64-bit values than this is reopened for each pass, which then costs relatively little.
constexpr double values_in_memory = 1 << 18;
constexpr size_t shortest_piece = 4096;

double values_per_sample(const SignalFormat& signal) {
    if (signal.kind == Kind::frames) {
        return static_cast<double>(signal.frames.row_size()) * signal.frames.highest_rate /
               static_cast<double>(signal.rate);
    }
    return static_cast<double>(signal.channels) / (signal.kind == Kind::bits ? 64 : 1);
}

}  // namespace

LoopReader::LoopReader(Opener open, Notices& notices)
    : open_{std::move(open)},
      pass_{open_(notices)},
      cycle_{pass_->info().signal},
      longest_cycle_{
          static_cast<size_t>(values_in_memory / std::max(values_per_sample(pass_->info().signal), 1e-3))} {
    info_.signal = pass_->info().signal;
}

void LoopReader::read_piece(size_t wanted, Buffer& piece) {
    if (pass_) {
        pass_->read(wanted, piece);
        if (!piece.empty()) return remember(piece);
        start_again();
    }
    if (cycle_) return piece.append(*cycle_);
    pass_->read(wanted, piece);
}

void LoopReader::remember(const Buffer& piece) {
    if (cycle_ && cycle_->size() + piece.size() > longest_cycle_) cycle_.reset();
    if (cycle_) cycle_->append(piece);
}

void LoopReader::start_again() {
    pass_.reset();
    if (!cycle_) {
        pass_ = open_(repeated_);
        return;
    }
    const Buffer once = *cycle_;
    while (!once.empty() && cycle_->size() < std::min(shortest_piece, longest_cycle_ / 2))
        cycle_->append(once);
}

}  // namespace bitrender
