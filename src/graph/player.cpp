#include "graph/player.hpp"

#include <fmt/core.h>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "graph/presets.hpp"
#include "graph/setting.hpp"
#include "io/paths.hpp"

namespace bitrender {
namespace {

/// Many notes may sound at once, so each keeps its buffers small.
constexpr size_t block_size = 1024;

}  // namespace

Player::Player(Circuit circuit)
    : circuit_{std::move(circuit)},
      ready_{circuit_.format(circuit_.output)},
      engine_{with_sink(), no_threads_, block_size} {}

const Circuit& Player::with_sink() {
    circuit_.add_sink(circuit_.output, [this](const Buffer& block) { ready_.push(block); });
    return circuit_;
}

void Player::read(size_t count, Buffer& block) {
    while (is_playing_ && ready_.size() < count) is_playing_ = engine_.run_round();
    ready_.pop(std::min(count, ready_.size()), block);
}

bool names_graph(const std::string& path) {
    return path.starts_with(preset_prefix) || extension_of(path) == "json" || extension_of(path) == "jsonc";
}

Circuit check_inner_graph(const Setup& setup, std::string_view param, const GraphSource& source,
                          const Overrides& overrides) {
    NodeSetting& setting = setup.setting();
    std::atomic<size_t>& checked = setting.surroundings.tally->nodes_checked;
    if (checked > limits::nested_nodes) {
        setup.refuse(param,
                     fmt::format("the graphs inside this one have more than the limit of {} nodes in all",
                                 limits::nested_nodes));
    }
    try {
        Circuit circuit = build_circuit(source, overrides, setting.surroundings);
        checked += circuit.units.size();
        setting.files.insert(setting.files.end(), circuit.files.begin(), circuit.files.end());
        return circuit;
    } catch (const GraphError& error) {
        checked += limits::nested_nodes / 200;  // a failure may have cost any amount of work
        const std::vector<std::string> lines = split(error.what(), '\n');
        setup.refuse(
            param,
            lines[0] + (lines.size() > 1 ? fmt::format(" (and {} more there)", lines.size() - 1) : ""));
    }
}

}  // namespace bitrender
