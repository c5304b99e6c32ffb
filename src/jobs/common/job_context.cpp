#include "jobs/common/job_context.hpp"

#include "base/fail.hpp"
#include "graph/run/engine.hpp"
#include "io/file/paths.hpp"

namespace bitrender {

std::string_view version() {
    return BITRENDER_VERSION;
}

JobContext::JobContext(const RunOptions& options)
    : options_{options}, own_threads_{options.jobs}, threads_{own_threads_} {}

JobContext::JobContext(JobContext& parent, double share, bool is_alone)
    : options_{parent.options_},
      parent_{&parent},
      share_{share},
      own_threads_{1},
      threads_{is_alone ? own_threads_ : parent.threads_} {}

Duration JobContext::run(const Circuit& circuit, Notices& notices) {
    const double total = circuit.expected_duration().value_or(Duration{}).seconds();
    Engine engine{circuit, threads_, options_.block_size > 0 ? options_.block_size : SIZE_MAX};
    double done = 0;
    for (bool goes_on = true; goes_on;) {
        goes_on = engine.run_round();
        const double seconds = engine.position().seconds() - done;
        done += seconds;
        advance(seconds, total > 0 ? std::optional{seconds / total} : std::nullopt);
    }
    engine.conclude(notices);
    return engine.position();
}

void JobContext::for_each_job(size_t count, const std::function<void(size_t, JobContext&)>& job) {
    // With jobs enough to go round, one thread to each wastes least.
    const bool is_crowded = count >= 2 * threads_.size();
    threads_.for_each(count, [&](size_t index) {
        JobContext part{*this, 1 / static_cast<double>(count), is_crowded};
        job(index, part);
        part.advance(0, 1);
    });
}

void JobContext::advance(double seconds, std::optional<double> share) {
    if (!options_.on_progress) return;
    const std::lock_guard lock{mutex_};
    progress_.seconds += seconds;
    const double before = progress_.share.value_or(0);
    if (share) progress_.share = std::min(1.0, before + *share);
    if (parent_) return parent_->advance(seconds, share_ * (progress_.share.value_or(0) - before));
    options_.on_progress(progress_);
}

void protect_inputs(const std::vector<std::string>& inputs, const std::vector<std::string>& outputs) {
    std::map<std::pair<uint64_t, uint64_t>, const std::string*> taken;
    for (const std::string& input : inputs) {
        if (const auto status = status_of(input); status && status->is_file) taken[status->identity] = &input;
    }
    for (const std::string& output : outputs) {
        const std::optional<FileStatus> status = status_of(output == "-" ? "/dev/stdout" : output);
        const auto found = status ? taken.find(status->identity) : taken.end();
        if (found != taken.end())
            fail("{}: this would replace the input {}; choose another output", output, *found->second);
    }
}

}  // namespace bitrender
