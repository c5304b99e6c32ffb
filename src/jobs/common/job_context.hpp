#pragma once

#include <bitrender/render.hpp>

#include "base/thread_pool.hpp"
#include "graph/plan/circuit.hpp"
#include "io/formats/format_table.hpp"
#include "jobs/common/progress_tracker.hpp"

namespace bitrender {

/// What a job runs with: its node types, its threads, and the tracker of its progress.
class JobContext {
public:
    /// The options must outlive the context.
    explicit JobContext(const RunOptions& options);

    const Registry& registry() const { return *options_.registry; }
    ThreadPool& threads() { return threads_; }

    /// Runs a circuit to its end, and returns the duration of its sound.
    Duration run(const Circuit& circuit, Notices& notices);
    /// Runs `count` jobs in parallel. Each gets its index, and a context of its own.
    void for_each_job(size_t count, const std::function<void(size_t, JobContext&)>& job);

    /// Names a job of for_each_job() in the reports of progress. Call it on that job's own context.
    void start_job(const std::string& name) { progress_.name_job(name); }

    /// Call it before a second pass over the same work.
    void restart_progress() { progress_.restart(); }

private:
    enum class Threads { one, shared_with_parent };

    JobContext(JobContext& parent, double share, Threads threads);

    const RunOptions& options_;
    ThreadPool own_threads_;
    ThreadPool& threads_;
    ProgressTracker progress_;
};

}  // namespace bitrender
