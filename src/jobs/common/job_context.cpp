#include "jobs/common/job_context.hpp"

#include "graph/run/engine.hpp"

namespace bitrender {

JobContext::JobContext(const RunOptions& options)
    : options_{options}, own_threads_{options.jobs}, threads_{own_threads_}, progress_{options.on_progress} {}

JobContext::JobContext(JobContext& parent, double share, Threads threads)
    : options_{parent.options_},
      own_threads_{1},
      threads_{threads == Threads::one ? own_threads_ : parent.threads_},
      progress_{parent.progress_, share} {}

Duration JobContext::run(const Circuit& circuit, Notices& notices) {
    const double total = circuit.expected_duration().value_or(Duration{}).seconds();
    Engine engine{circuit, threads_, options_.block_size > 0 ? options_.block_size : SIZE_MAX};
    double done = 0;
    bool has_more = true;
    while (has_more) {
        has_more = engine.run_round();
        const double seconds = engine.position().seconds() - done;
        done += seconds;
        progress_.advance(seconds, total > 0 ? std::optional{seconds / total} : std::nullopt);
    }
    engine.conclude(notices);
    return engine.position();
}

void JobContext::for_each_job(size_t count, const std::function<void(size_t, JobContext&)>& job) {
    // When there are enough jobs to keep every thread busy, one thread per job wastes least.
    const Threads threads = count >= 2 * threads_.size() ? Threads::one : Threads::shared_with_parent;
    progress_.expect_jobs(count);
    threads_.for_each(count, [&](size_t index) {
        JobContext part{*this, 1 / static_cast<double>(count), threads};
        job(index, part);
        part.progress_.finish_job();
    });
}

}  // namespace bitrender
