#pragma once

#include "graph/plan/circuit.hpp"
#include "jobs/measure/sacd_meter.hpp"

namespace bitrender {

/// Holds a circuit's DSD64 to SACD's two rules, and says when and where it breaks them.
class SacdCheck {
public:
    /// Adds its meters to the circuit's output.
    SacdCheck(Circuit& circuit, const BuildContext& context);

    /// Add to the levels of one channel, and to those of all channels together, which take the worst.
    void describe(size_t channel, Value& levels) const;
    void describe_all(Value& levels) const;
    void note_broken_rules(Notices& notices) const;

private:
    size_t channels_;
    WindowMeter windows_;
    UltrasonicMeter ultrasonic_;
};

}  // namespace bitrender
