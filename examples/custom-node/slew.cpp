// Adds a node from outside the library, and renders a graph that uses it: slew OUTPUT.wav
#include <algorithm>
#include <bitrender/render.hpp>
#include <cstdio>

using namespace bitrender;

namespace {

Plan plan_slew(const Setup& setup) {
    const auto rate = static_cast<double>(setup.signal().rate);
    // Each channel gets its own copy of the lambda, and so its own level.
    return per_channel(
        setup.signal(), [rate, id = setup.control("speed"), level = 0.0](const Channel& channel) mutable {
            const Control<double> speed = channel.real(id);
            for (size_t i = 0; i < channel.count; ++i) {
                level = std::clamp(channel.pcm()[i], level - speed[i] / rate, level + speed[i] / rate);
                channel.pcm_out()[i] = level;
            }
        });
}

constexpr const char* graph = R"({
  "duration": 1,
  "nodes": {
    "square": {"type": "osc", "shape": "square", "naive": true, "frequency": 100},
    "soft": {"type": "slew", "in": "square", "speed": 100}
  },
  "output": "soft"
})";

}  // namespace

int main(int argc, char** argv) try {
    Registry registry = builtin_nodes();
    registry.add({"slew",
                  NodeType::Family::operation,
                  "Limit how fast a signal may change",
                  {param::in({Kind::pcm}, "the sound"),
                   param::real("speed", 1000, {0, 1e6}, "FS/s",
                               "the fastest change allowed, in full scales per second")
                       .moving()},
                  plan_slew});
    render({graph}, argc > 1 ? argv[1] : "slew.wav", {}, {.registry = &registry});
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
