#include "jobs/common/progress_tracker.hpp"

namespace bitrender {

void ProgressTracker::advance(double seconds, std::optional<double> share) {
    if (!listener_) return;
    const std::lock_guard lock{mutex_};
    progress_.seconds += seconds;
    const double before = progress_.share.value_or(0);
    if (share) progress_.share = std::min(1.0, before + *share);
    if (parent_) {
        parent_->advance(seconds, share_ * (progress_.share.value_or(0) - before));
    } else {
        listener_(progress_);
    }
}

}  // namespace bitrender
