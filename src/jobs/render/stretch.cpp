#include "jobs/render/stretch.hpp"

#include <algorithm>

#include "base/fail.hpp"

namespace bitrender {

Excerpt excerpt_of(const RenderOptions& options) {
    if (!options.start) return {};
    Excerpt excerpt{.start = *options.start};
    if (options.overrides.duration) excerpt.end = excerpt.start + *options.overrides.duration;
    const auto is_time = [](double seconds) { return seconds >= 0 && seconds <= limits::seconds; };
    if (!is_time(excerpt.start) || !is_time(excerpt.end.value_or(0)))
        fail("--start and --duration must stay between 0 and the limit of {} s", limits::seconds);
    return excerpt;
}

Overrides overrides_of_whole(const GraphSource& graph, const RenderOptions& options,
                             const Registry& registry) {
    Overrides overrides = options.overrides;
    const std::optional<double> end = excerpt_of(options).end;
    if (!end) return overrides;
    overrides.duration.reset();
    const Document document = read_document(graph, overrides, registry);
    const bool has_file = std::ranges::any_of(
        document.nodes, [](const NodeSpec& node) { return node.type && node.type->name == "file"; });
    if (document.duration ? *document.duration < *end : !has_file) overrides.duration = end;
    return overrides;
}

void require_sound_in(const Excerpt& excerpt, Duration whole) {
    if (excerpt.part_of(whole).samples > 0) return;
    if (excerpt.first_sample(whole.rate) < whole.samples)
        fail("--duration is shorter than one sample; lengthen it");
    fail("--start {:g} is not before the end of the sound, at {:g} s; start earlier", excerpt.start,
         whole.seconds());
}

void stop_after(const Excerpt& excerpt, Circuit& circuit) {
    const std::optional<Duration> whole = circuit.expected_duration();
    if (!excerpt.end || !whole) return;
    // A node that looks ahead must still see sound there, and not the silence that follows a render.
    double end = *excerpt.end;
    for (const Unit& unit : circuit.units) end += unit.plan.latency + 2 / static_cast<double>(unit.clock);
    if (end < whole->seconds()) circuit.duration = Duration{samples_in(end, circuit.rate) + 1, circuit.rate};
}

}  // namespace bitrender
