#pragma once

#include "jobs/batch/batch.hpp"

namespace bitrender {

/// One static page with every job's picture, player and parameters. It lists the jobs of all shards.
void write_gallery(const Batch& batch, std::span<const std::atomic<bool>> has_failed,
                   std::span<const SoundFacts> facts, const Registry& registry, OutputFile& file);

}  // namespace bitrender
