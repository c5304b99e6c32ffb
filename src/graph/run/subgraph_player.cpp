#include "graph/run/subgraph_player.hpp"

#include <fmt/format.h>

#include "base/limits.hpp"
#include "graph/parse/presets.hpp"
#include "graph/plan/setting.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

/// Many notes may sound at once, so each keeps its buffers small.
constexpr size_t block_size = 1024;
/// A graph that fails may have cost any amount of work, so after this many the rest are skipped.
constexpr size_t most_failures = 200;

std::optional<std::string> limit_passed(const BuildContext::Tally& tally) {
    if (tally.nodes > limits::nested_nodes) return fmt::format("{} nodes in all", limits::nested_nodes);
    if (tally.copies > limits::nested_copies)
        return fmt::format("{} nodes, counting each copy; play them as notes", limits::nested_copies);
    if (tally.builds > limits::nested_builds)
        return fmt::format("{} different notes in all", limits::nested_builds);
    return {};
}

}  // namespace

SubgraphPlayer::SubgraphPlayer(Circuit circuit)
    : circuit_{std::move(circuit)},
      ready_{circuit_.format(circuit_.output)},
      engine_{with_sink(), no_threads_, block_size} {}

const Circuit& SubgraphPlayer::with_sink() {
    circuit_.add_sink(circuit_.output, [this](const Buffer& block) { ready_.push(block); });
    return circuit_;
}

void SubgraphPlayer::read(size_t count, Buffer& block) {
    while (is_playing_ && ready_.size() < count) is_playing_ = engine_.run_round();
    ready_.pop(std::min(count, ready_.size()), block);
}

bool names_graph(const std::string& path) {
    return path.starts_with(preset_prefix) || extension_of(path) == "json" || extension_of(path) == "jsonc";
}

Circuit check_inner_graph(const Setup& setup, std::string_view param, const GraphSource& source,
                          const Overrides& overrides, const NoteChanges& note) {
    NodeSetting& setting = setup.setting();
    BuildContext::Tally& tally = *setting.context.tally;
    if (tally.failures >= most_failures) setup.refuse(param, "");
    Circuit circuit;
    try {
        circuit = build_circuit(source, overrides, setting.context, note);
    } catch (const GraphError& error) {
        ++tally.failures;
        const std::string_view lines = error.what();
        const size_t more = error.problems().size() - 1;
        setup.refuse(param, std::string{lines.substr(0, lines.find('\n'))} +
                                (more > 0 ? fmt::format(" (and {} more there)", more) : ""));
    }
    if (tally.graphs.insert(identity_of(source)).second) tally.nodes += circuit.units.size();
    tally.copies += circuit.units.size();
    ++tally.builds;
    if (const std::optional<std::string> limit = limit_passed(tally)) {
        tally.failures = most_failures;
        setup.refuse(param, "the played graphs have more than the limit of " + *limit);
    }
    setting.files.insert(circuit.files.begin(), circuit.files.end());
    return circuit;
}

}  // namespace bitrender
