#include "jobs/render/stretch.hpp"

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

WholeRender build_whole(const GraphSource& graph, const RenderOptions& options, const BuildContext& context) {
    Overrides overrides = options.overrides;
    const std::optional<double> end = excerpt_of(options).end;
    if (!end) return {overrides, build_circuit(graph, overrides, context)};
    overrides.duration.reset();
    if (const std::optional<double> own = read_document(graph, overrides, context.registry).duration) {
        if (*own < *end) overrides.duration = end;
        return {overrides, build_circuit(graph, overrides, context)};
    }
    // Only building shows whether a file or a last note ends the graph. Any other mistake comes up again.
    try {
        return {overrides, build_circuit(graph, overrides, context)};
    } catch (const GraphError&) {
        overrides.duration = end;
        return {overrides, build_circuit(graph, overrides, context)};
    }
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
