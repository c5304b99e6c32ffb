// Finds the gain that --gain fit or --normalize asks for, by running the sound once without writing it.
#pragma once

#include "jobs/common/job_context.hpp"
#include "jobs/output/output_stage.hpp"

namespace bitrender {

/// Stands for the gain that silence allows. It is finite, so that a folder's record can keep it.
constexpr double any_gain = 1e300;

/// The usual gain, or a lower one if that would make `peak` clip at this depth.
double gain_for_peak(double peak, double usual_gain, Depth depth);

/// Runs a circuit that ends with this stage, and returns the gain that the stage should have: the one that
/// normalises the sound, or else the highest, up to the stage's own, at which nothing clips or is limited.
double find_gain(Circuit& circuit, const OutputStage& stage, const OutputSpec& spec, JobContext& job_context);

/// Throws if the level is to be measured, and one of these inputs cannot be read a second time.
void require_second_reading(const std::vector<std::string>& inputs, const OutputSpec& spec);

/// Tells the user what --gain fit or --normalize has done.
void note_found_gain(double gain, double usual_gain, const OutputSpec& spec, Notices& notices);

}  // namespace bitrender
