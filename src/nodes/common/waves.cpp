#include "nodes/common/waves.hpp"

#include "io/formats/format_table.hpp"
#include "nodes/common/param_checks.hpp"

namespace bitrender {
namespace {

constexpr size_t longest_cycle = 65'536;

/// By name, as the nodes offer different lists of shapes.
Shape chosen_shape(const Setup& setup) {
    constexpr std::string_view names[] = {"sine", "triangle", "saw", "square", "pulse", "table"};
    return static_cast<Shape>(std::ranges::find(names, setup.text("shape")) - std::begin(names));
}

std::shared_ptr<const Wavetable> table_of_list(const Setup& setup) {
    std::vector<Wavetable::Harmonic> harmonics;
    for (const Value& amplitude : setup.data("harmonics").list())
        harmonics.push_back({amplitude.number().real});
    if (harmonics.size() > Wavetable::most_harmonics) {
        setup.refuse("harmonics", fmt::format("{} are more than the limit of {}", harmonics.size(),
                                              Wavetable::most_harmonics));
    }
    return std::make_shared<Wavetable>(std::move(harmonics));
}

std::shared_ptr<const Wavetable> table_of_file(const Setup& setup) {
    Notices notices;
    std::unique_ptr<Reader> reader = open_sound(setup.text("table"), {}, notices);
    Buffer cycle{reader->info().signal};
    reader->read(longest_cycle + 1, cycle);
    if (cycle.kind() != Kind::pcm || cycle.size() < 2 || cycle.size() > longest_cycle) {
        setup.refuse(
            "table",
            fmt::format(
                "a table is one cycle of PCM, 2 to {} samples long; cut one out with \"convert --duration\"",
                longest_cycle));
    }
    reader.reset();  // which may add warnings
    for (const Notice& notice : notices.all()) setup.warn("table", notice.text);
    if (cycle.channels() > 1) setup.warn("table", "only its first channel is used");
    return Wavetable::of_samples(cycle.pcm(0));
}

}  // namespace

Param harmonics_param() {
    return param::real("harmonics", {}, {-1e6, 1e6}, "",
                       "a wavetable: the amplitudes of harmonics 1, 2, 3 and so on")
        .list();
}

Param table_param() {
    return param::path("table", "a wavetable: a sound file that holds one cycle");
}

Wave chosen_wave(const Setup& setup) {
    const Shape shape = chosen_shape(setup);
    require_at_most_one(setup, {"harmonics", "table"});
    if (setup.given("shape") && shape != Shape::table)
        setup.refuse_unused({"harmonics", "table"}, R"(unless "shape" is "table" or left out)");
    if (setup.given("harmonics")) return {Shape::table, table_of_list(setup)};
    if (setup.given("table")) return {Shape::table, table_of_file(setup)};
    if (shape == Shape::table) setup.refuse("shape", R"(a table needs "harmonics" or "table"; add one)");
    if (shape == Shape::triangle) return {shape, Wavetable::triangle()};
    if (shape == Shape::square) return {shape, Wavetable::square()};
    if (shape == Shape::sine) return {};
    return {shape, Wavetable::saw()};  // a pulse is the difference of two saws
}

}  // namespace bitrender
