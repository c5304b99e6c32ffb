// Gives all the files of a source folder one decoding gain, so that an album keeps its balance.
#pragma once

#include "jobs/common/outcome.hpp"
#include "jobs/convert/convert.hpp"

namespace bitrender {

/// Returns the highest gain that fits the job with this index. It is called from any thread.
using MeasureGain = std::function<double(size_t job, JobContext&)>;

/// Sets the gain of each job to the lowest in its folder. A shard also measures the other shards' files in
/// its folders, so that all shards agree. A job that is alone in its folder is left to find its own gain.
void share_album_gains(std::vector<Conversion>& jobs, Shard shard, const MeasureGain& measure,
                       JobContext& job_context);

}  // namespace bitrender
