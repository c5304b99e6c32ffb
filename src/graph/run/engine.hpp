#pragma once

#include "base/thread_pool.hpp"
#include "graph/run/unit_runner.hpp"

namespace bitrender {

/// Runs a circuit in rounds of one block each, so memory does not depend on the duration.
///
/// The units are divided, in dependency order, into the stages of a pipeline. With several threads all stages
/// run at once, each on what the previous stage made in the previous round. A unit only ever waits for its
/// inputs, so neither the number of threads nor the block size can change a result.
class Engine {
public:
    /// Sizes are in samples of the graph's rate. Blocks are as long as suits the caches, up to
    /// `longest_block`.
    Engine(const Circuit& circuit, ThreadPool& threads, size_t longest_block = SIZE_MAX);

    /// Returns false once every unit has done all its work, so that what they report is always the same.
    bool run_round();
    /// Collects what the nodes have to report.
    void conclude(Notices& notices);

    /// How much has reached the first sink.
    Duration position() const { return sinks_.front()->consumed(); }

private:
    /// A unit, or the units of a feedback loop, which take turns until none can go on.
    struct Group {
        std::vector<UnitRunner*> runners;
        bool is_loop = false;
    };
    struct Link {
        UnitRunner* source;
        UnitRunner* reader;
        size_t slot;
    };
    struct Stage {
        std::vector<Group> groups;
        bool advanced = false;
    };

    void run(Stage& stage) const;
    static void deliver(const Stage& stage);
    void follow_files();
    void settle_ends();

    ThreadPool& threads_;
    std::vector<std::unique_ptr<UnitRunner>> runners_;
    std::vector<UnitRunner*> files_, sinks_;
    std::vector<Link> links_;    // those nearest the sinks come first
    std::vector<Stage> stages_;  // the first holds the files
    Horizon horizon_;
    Duration last_input_;  // of any unit, once the end is final
    Position block_;       // on the clock of horizon_.reach
};

}  // namespace bitrender
