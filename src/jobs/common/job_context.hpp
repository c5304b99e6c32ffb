#pragma once

#include <bitrender/render.hpp>

#include "base/thread_pool.hpp"
#include "graph/plan/circuit.hpp"
#include "io/formats/format_table.hpp"

namespace bitrender {

/// The threads and the progress of one command.
class JobContext {
public:
    explicit JobContext(const RunOptions& options);

    const Registry& registry() const { return *options_.registry; }
    ThreadPool& threads() { return threads_; }

    /// Runs a circuit to its end, and returns how long it was.
    Duration run(const Circuit& circuit, Notices& notices);
    /// Runs jobs side by side, each in a job_context that stands for its share of the work.
    void for_each_job(size_t count, const std::function<void(size_t, JobContext&)>& job);

    /// For a second pass over the same work.
    void restart_progress() { progress_.share.reset(); }

private:
    JobContext(JobContext& parent, double share, bool is_alone);
    void advance(double seconds, std::optional<double> share);

    const RunOptions& options_;
    JobContext* parent_ = nullptr;
    double share_ = 1;  // of the parent's work
    ThreadPool own_threads_;
    ThreadPool& threads_;
    std::mutex mutex_;
    Progress progress_;
};

/// Throws if an output is one of the inputs under any name.
void protect_inputs(const std::vector<std::string>& inputs, const std::vector<std::string>& outputs);

}  // namespace bitrender
