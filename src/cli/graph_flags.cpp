#include "cli/graph_flags.hpp"

#include "graph/parse/presets.hpp"

namespace bitrender::cli {

FlagGroup graph_flags() {
    return {"Changing the graph",
            {{.name = "set",
              .value = "NAME=VALUE",
              .help = "set one of the graph's params, or a node's parameter as NODE.PARAMETER=VALUE",
              .repeats = true},
             {"duration", "TIME", "length of the sound, in seconds or as MM:SS; by default the graph's own"},
             {"seed", "N", "seed of the random numbers; by default the graph's own"}}};
}

Overrides overrides_of(const CommandLine& command_line) {
    Overrides overrides{.duration = command_line.seconds("duration"),
                        .seed = command_line.whole("seed", param::any_word)};
    for (const std::string& assignment : command_line.all("set")) overrides.set(assignment);
    return overrides;
}

std::vector<std::string> preset_names() {
    std::vector<std::string> names;
    for (const Preset& preset : presets()) names.emplace_back(preset.name);
    return names;
}

}  // namespace bitrender::cli
