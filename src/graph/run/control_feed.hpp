#pragma once

#include "graph/plan/circuit.hpp"
#include "signal/queue.hpp"

namespace bitrender {

/// Computes one parameter of one unit, sample by sample, from its breakpoints or its driving signal.
/// A signal at another rate is sampled and held; every value is kept within the parameter's range.
class ControlFeed {
public:
    /// `source` is the format of the driving signal, if there is one.
    ControlFeed(const ControlSpec& spec, Rate clock, const SignalFormat& source);

    /// The values to start from; those of a constant never change.
    ControlValues initial_values() const;
    Queue& queue() { return queue_; }
    /// How many samples of the driving signal the render is known to need.
    Position source_end() const { return source_end_; }
    /// Extends source_end() over every sample that begins before `end`.
    void extend_to(Duration end);
    /// Extends source_end() over every sample that the first `count` values depend on.
    void cover(Position count);
    /// The position up to which the values can be computed.
    Position known_until(bool end_is_final) const;
    void fill(Position position, size_t count, ControlValues& values);

private:
    void follow_breakpoints(Position position, std::span<double> values);
    void read_source(size_t channel, std::vector<double>& values);
    template <class T>
    void hold(Position position, std::span<const T> fresh, T& held, std::span<T> values) const;
    std::span<double> room_for(size_t count, size_t channel, ControlValues& values);
    void store_wholes(size_t channel, ControlValues& values) const;

    const ControlSpec& spec_;
    Rate clock_;
    SignalFormat source_;
    bool is_exact_;  // whole numbers taken from words never pass through a double
    Queue queue_;
    Buffer popped_;
    Position popped_from_ = 0, source_end_ = 0;
    std::vector<double> fresh_, raw_;
    std::vector<double> held_;
    std::vector<uint64_t> held_words_;
    double cell_value_ = 0;
    size_t next_point_ = 0;
};

}  // namespace bitrender
