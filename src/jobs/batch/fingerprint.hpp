#pragma once

#include "jobs/common/job_context.hpp"

namespace bitrender {

/// Renders a graph, and returns its entry in a golden manifest: its format, a hash of its exact output, and
/// a fingerprint.
///
/// The fingerprint is the sound's projection on 16 fixed sequences of random signs. Those are linear, so the
/// distance between two fingerprints estimates the RMS difference between the sounds, whatever changed.
/// Bits are decoded first, so that a retuned modulator counts as rounding.
Value take_fingerprint(const GraphSource& graph, JobContext& job_context, Notices& notices);

/// The estimated RMS difference between two entries, in dBFS.
double fingerprint_distance_db(const Value& first, const Value& second);

}  // namespace bitrender
