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

void ProgressTracker::expect_jobs(size_t count) {
    const std::lock_guard lock{mutex_};
    progress_.jobs = count;
    progress_.jobs_done = 0;
    progress_.present_job.clear();
    running_.clear();
}

void ProgressTracker::name_job(const std::string& name) {
    if (!listener_ || !parent_) return;
    {
        const std::lock_guard lock{parent_->mutex_};
        parent_->running_.push_back({.tracker = this, .name = name});
        parent_->progress_.present_job = parent_->running_.front().name;
    }
    advance(0, std::nullopt);
}

void ProgressTracker::finish_job() {
    if (!listener_ || !parent_) return;
    {
        const std::lock_guard lock{parent_->mutex_};
        std::vector<NamedJob>& running = parent_->running_;
        std::erase_if(running, [this](const NamedJob& job) { return job.tracker == this; });
        parent_->progress_.present_job = running.empty() ? "" : running.front().name;
        ++parent_->progress_.jobs_done;
    }
    advance(0, 1);
}

}  // namespace bitrender
