#pragma once

#include "graph/run/control_feed.hpp"

namespace bitrender {

/// How far a render may go in the present round.
struct Horizon {
    Duration reach;  ///< grows by one block each round, which bounds every queue
    Duration end;    ///< the render's end; until that is final, the longest that any file has run
    bool end_is_final = false;
};

/// Runs one unit: it holds the unit's processor, and the queues in which its inputs wait for each other.
///
/// A runner takes only what all its inputs have. A branch with latency simply delivers later, and the other
/// branches wait, which compensates for the latency.
class UnitRunner {
public:
    UnitRunner(const Circuit& circuit, size_t unit, bool is_sink, ThreadPool& threads);

    /// The queue for the unit's source of that number, in the order of Unit::sources().
    Queue& queue(size_t source);
    /// How many samples it takes from that source in all.
    Position needed_from(size_t source) const;
    /// Output reaches a queue in the same stage at once, and one in a later stage only in deliver(), between
    /// rounds.
    void connect(Queue& queue, bool is_same_stage) {
        (is_same_stage ? same_stage_ : later_stages_).push_back(&queue);
    }

    /// Sets the goal to every sample that begins before `end`.
    void end_at(Duration end);
    /// Raises the goal to at least `output_end` samples. Returns whether that is more than before.
    bool extend_to(Position output_end);

    void set_horizon(const Horizon& horizon);
    /// Processes what it can. Returns whether there was anything.
    bool advance();
    void deliver();
    void conclude(Notices& notices) { processor_->conclude(notices); }

    Duration consumed() const { return {position_, unit_.clock}; }
    Duration last_input() const { return {input_end_, unit_.clock}; }
    bool is_complete() const { return position_ >= input_end_ && (is_sink_ || produced_ >= output_end_); }
    /// For a finite source: how much it has produced so far, without the silence that follows it.
    Duration file_length() const { return {ended_at_.value_or(position_), unit_.clock}; }
    bool is_exhausted() const { return ended_at_.has_value(); }

private:
    /// Whether its inputs stop where the render does, however much output is wanted.
    bool is_cut_off() const { return is_sink_ || (unit_.plan.latency > 0 && !unit_.plan.reads_past_end); }
    void cover_output();
    size_t ready() const;
    void run_block(size_t count, bool past_end);
    void check_finite() const;
    void send();

    const Unit& unit_;
    bool is_sink_;
    std::unique_ptr<Processor> processor_;
    std::vector<Queue> queues_;
    std::vector<ControlFeed> feeds_;
    std::vector<size_t> moving_;  // the feeds that have work to do
    std::vector<size_t> driven_;  // the feeds that follow a signal
    Block block_;
    Buffer output_, outbox_;
    std::vector<Queue*> same_stage_, later_stages_;
    Horizon horizon_;
    Position limit_ = 0, input_end_ = 0, output_end_ = 0;
    Position position_ = 0, produced_ = 0;
    std::optional<Position> ended_at_;  // of a finite source
};

}  // namespace bitrender
