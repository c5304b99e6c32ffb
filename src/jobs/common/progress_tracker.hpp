#pragma once

#include <bitrender/render.hpp>
#include <mutex>

namespace bitrender {

/// Adds up the progress of jobs that run in parallel, and tells the caller of the total.
class ProgressTracker {
public:
    using Listener = std::function<void(const Progress&)>;

    /// Tracks a whole command. The listener may be empty, and must outlive the tracker.
    explicit ProgressTracker(const Listener& listener) : listener_{listener} {}
    /// Tracks one job, which is `share` (0 to 1) of its parent's work.
    ProgressTracker(ProgressTracker& parent, double share)
        : listener_{parent.listener_}, parent_{&parent}, share_{share} {}

    /// Adds `seconds` of sound, which are `share` of this tracker's work if its length is known.
    void advance(double seconds, std::optional<double> share);
    /// Starts the share from zero again, for a second pass over the same work.
    void restart() { progress_.share.reset(); }

    /// Starts a new count of jobs, each of which has a tracker below this one.
    void expect_jobs(size_t count);
    /// These two are for the tracker of one such job.
    void name_job(const std::string& name);
    void finish_job();

private:
    struct NamedJob {
        const ProgressTracker* tracker;
        std::string name;
    };

    const Listener& listener_;
    ProgressTracker* parent_ = nullptr;
    double share_ = 1;
    std::mutex mutex_;
    Progress progress_;
    std::vector<NamedJob> running_;  // the earliest first
};

}  // namespace bitrender
