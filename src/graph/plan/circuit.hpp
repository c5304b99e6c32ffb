// A graph that is checked, connected and ready to run.
#pragma once

#include "base/limits.hpp"
#include "graph/parse/document.hpp"
#include "graph/plan/topology.hpp"
#include "signal/rate.hpp"

namespace bitrender {

/// One parameter of a unit that may move.
struct ControlSpec {
    std::string name;
    Motion motion;
    std::optional<size_t> source;  ///< the unit that drives it
    Range range;
    bool is_whole;
};

/// One node of a circuit: its plan, and the units that it reads.
struct Unit {
    std::string name;
    std::string place;
    std::string type;
    Plan plan;
    Rate clock = 0;  ///< the rate of its inputs, or of its output if it has none
    std::vector<size_t> inputs;
    std::vector<ControlSpec> controls;

    /// Its inputs, then the units that drive its parameters.
    std::vector<size_t> sources() const;
};

/// What a graph shares with the graphs that it plays.
struct BuildContext {
    /// Filled in while a graph is built.
    struct Tally {
        std::set<std::string> graphs;  ///< the distinct subgraphs
        size_t nodes = 0;              ///< the nodes in those subgraphs
        size_t copies = 0;             ///< those nodes, counted once per node that plays them
        size_t builds = 0;
        size_t failures = 0;
        bool uses_fftw = false;  ///< FFTW's last bits differ between machines
    };

    const Registry& registry;
    Notices& notices;
    std::vector<std::string> enclosing;  ///< the graphs around this one, outermost first
    std::shared_ptr<Tally> tally = std::make_shared<Tally>();
    size_t most_voices = limits::sounding_notes;  ///< the most notes that one node may play at once
};

struct Circuit {
    std::string description;
    Rate rate = cd_rate;
    std::optional<Duration> duration;
    std::vector<Unit> units;
    size_t output = 0;
    std::vector<size_t> sinks;
    std::vector<std::string> files;  ///< the files that it reads

    const SignalFormat& format(size_t unit) const { return units[unit].plan.output; }
    Dependencies dependencies() const;
    /// The units that `unit` depends on, each after its sources except in a feedback loop, and then itself.
    std::vector<size_t> upstream_of(size_t unit) const;
    /// The duration, or else that of the longest file, if every file's length is known.
    std::optional<Duration> expected_duration() const;
    /// Throws, with a suggestion, if no unit has that name.
    size_t find(std::string_view name) const;

    size_t add_source(const std::string& name, Plan plan);
    /// Adds a registered node that reads one unit, and returns its index.
    size_t add_node(std::string_view type, size_t input, Value arguments, const BuildContext& context);
    /// The engine runs what the sinks depend on, and hands each its input in order, block by block.
    void add_sink(size_t input, std::function<void(const Buffer&)> receive);
    /// The same for several units of one rate, whose blocks arrive side by side.
    void add_joint_sink(std::vector<size_t> inputs, std::function<void(const Block&)> receive);
};

/// A key that identifies a graph, whatever path led to it.
std::string identity_of(const GraphSource& source);

/// Throws a GraphError with every mistake.
Circuit build_circuit(const GraphSource& source, const Overrides& overrides, BuildContext context,
                      const NoteChanges& note = {});

}  // namespace bitrender
