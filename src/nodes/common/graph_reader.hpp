#pragma once

#include <exception>

#include "graph/run/subgraph_player.hpp"
#include "io/sound/sound.hpp"

namespace bitrender {

/// Another graph, read like a file. It reports its warnings when it is destroyed, even if it was not read to
/// the end.
class GraphReader final : public Reader {
public:
    GraphReader(const Circuit& circuit, Notices& notices) : player_{circuit}, warnings_{notices} {
        info_ = info_of(circuit);
    }
    ~GraphReader() override {
        if (std::uncaught_exceptions() == 0) player_.conclude(warnings_);
    }

    static SoundInfo info_of(const Circuit& circuit) {
        SoundInfo info{.signal = circuit.format(circuit.output)};
        if (const auto duration = circuit.expected_duration()) info.length = duration->at(info.signal.rate);
        return info;
    }

private:
    void read_piece(size_t wanted, Buffer& piece) override { player_.read(wanted, piece); }

    SubgraphPlayer player_;
    Notices& warnings_;
};

}  // namespace bitrender
