// What batches and folder conversions have in common.
#pragma once

#include <bitrender/render.hpp>

#include "base/fail.hpp"

namespace bitrender {

/// Part `index` of `count`, counted from 0. Jobs are dealt out like cards, so the parts take about equally
/// long.
struct Shard {
    size_t index = 0, count = 1;

    size_t size(size_t jobs) const { return (jobs + count - 1 - index) / count; }
    bool contains(size_t job) const { return job % count == index; }
    /// The number, among all the jobs, of one of this shard's own.
    size_t job(size_t own_number) const { return index + own_number * count; }
};

/// How one job of many ended.
struct Outcome {
    enum class Status { done, skipped, failed };

    Value job;  ///< an object that says which job this was
    std::vector<std::string> outputs;
    Status status = Status::done;
    Report report;
    std::string error;
    bool is_copy = false;  ///< the job copies a file as it is, and does not convert it

    /// Runs `work`, and records a failure here instead of letting it stop the other jobs.
    void attempt(const std::function<void()>& work) {
        try {
            work();
        } catch (const std::exception& failure) {
            status = Status::failed;
            error = describe_failure(failure);
        }
    }
};

/// Called from any thread, as each job ends.
using OnOutcome = std::function<void(const Outcome&)>;

}  // namespace bitrender
