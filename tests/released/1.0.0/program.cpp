// Uses every public name of version 1.0.0. Structs are filled by position, and read back by name, so that a
// member which moves is noticed too. It writes files into the working folder.
#include <bitrender/convert.hpp>
#include <cstdio>
#include <fstream>

using namespace bitrender;

namespace {

void expect(bool holds, int line = __builtin_LINE()) {
    if (!holds) throw std::logic_error{"line " + std::to_string(line) + " does not hold"};
}

template <class Action>
bool is_refused(const Action& action) {
    try {
        action();
    } catch (const Error&) {
        return true;
    }
    return false;
}

void use_values() {
    const Number half{0.5, std::nullopt};
    expect(half.real == 0.5 && !half.whole && Number::of(2).whole == WideInt{2});
    expect(Number::exact(7).to_string() == "7");
    Value value{Value::Object{Value::Member{"list", Value::List{half, 1.5, 2, true, "a"}}}};
    value.set("text", std::string{"b"}).set("view", std::string_view{"c"});
    const Value::List& list = value["list"].list();
    expect(value.is_object() && value.object()[0].key == "list" && value.object()[0].value.is_list());
    expect(list[2].is_number() && list[2].number().real == 2 && list[3].is_flag() && list[3].flag());
    expect(value.find("TEXT")->is_text() && value["view"].text() == "c" && value["none"].is_null());
    using Type = Value::Type;
    expect(Value{}.type() == Type::null && list[3].type() == Type::flag && list[0].type() == Type::number);
    expect(list[4].type() == Type::text && value["list"].type() == Type::list &&
           value.type() == Type::object);
}

void use_signals() {
    const Zones zones{1, 2, 3};
    expect(zones.last_sc1 == 1 && zones.first_sc2 == 2 && zones.ill == 3);
    const FrameLayout rows{FrameLayout::Content::partials, 2, 3, 4, 5, 6, 7, true, zones};
    expect(rows.content != FrameLayout::Content::cells && rows.content != FrameLayout::Content::bins);
    expect(rows.cells == 2 && rows.columns == 3 && rows.states == 4 && rows.full_scale == 5);
    expect(rows.highest_rate == 6 && rows.first_bin == 7 && rows.is_in_hertz && rows.zones == zones);
    const SignalFormat format{Kind::frames, Rate{100}, 1, 8, rows};
    expect(format.rate == 100 && format.channels == 1 && format.width == 8 && format.frames == rows);
    expect(name_of(format.kind) == "frames" && describe({Kind::pcm, 8}) == "pcm, 8 Hz, 1 channel");

    Buffer frames{format};
    frames.resize(9);
    expect(frames.add_frame(3, 6).size() == rows.row_size() && frames.frame_count() == 1);
    const Frame frame = frames.frame(0);
    expect(frame.tick == 3 && frame.length == 6 && frame.values.size() == 4);
    Buffer words{{Kind::word, 100, 2, 8}};
    Buffer copy = words;
    words.append_silence(3, Position{0});
    words.words(1)[2] = 5;
    copy.append(words);
    copy.append(words, 2, 1);
    words.clear();
    expect(words.empty() && copy.kind() == Kind::word && copy.channels() == 2 && copy.size() == 4);
    const Control<uint64_t> control{copy.words(1).data()};
    expect(control.moves() && control.from(1)[2] == 5 && Control<double>{2}[9] == 2);
}

void use_errors() {
    const GraphError error{"origin", {Problem{"here", "wrong"}}};
    expect(error.problems()[0].place == "here" && error.problems()[0].message == "wrong");
    expect(std::string{Error{"plain"}.what()} == "plain" && is_refused([&] { throw GraphError{error}; }));
    Notices notices;
    notices.note("a");
    notices.warn("b");
    notices.add({Notice::Level::warning, "b"});
    expect(notices.all().size() == 2 && notices.all()[0] == Notice{Notice::Level::note, "a"});
    expect(notices.all()[1].level == Notice::Level::warning && notices.all()[1].text == "b");
}

void use_parameter_tables() {
    using Type = Param::Type;
    const Param row{Type::real, "a",   "b",  1,     {2, 3}, "c", {"d"}, {Kind::bits},
                    true,       false, true, false, 4,      5,   "e"};
    expect(row.name == "a" && row.help == "b" && row.fallback.number().real == 1 && row.range.low == 2);
    expect(row.range.high == 3 && row.unit == "c" && row.choices[0] == "d" && row.kinds[0] == Kind::bits);
    expect(row.is_required && !row.moves && row.is_list && !row.is_grid && row.fewest == 5);
    expect(row.when_true.number().real == 4 && row.named_by == "e");
    expect(param::input("a", {Kind::pcm}, "").names_in("b").type == Type::input);
    expect(param::real("a", 0, param::any_real, "", "").grid().type == Type::real);
    expect(param::whole("a", 0, param::any_word, "", "").switched(1).type == Type::whole);
    expect(param::rate("a", "").required().type == Type::rate && param::own_rate().name == "rate");
    expect(param::mask("a", "").list(2).type == Type::mask && param::flag("a", true, "").type == Type::flag);
    expect(param::choice("a", "b c", "").type == Type::choice && param::text("a", "").type == Type::text);
    expect(param::path("a", "").optional().type == Type::path && param::graph("a", "").type == Type::graph);
    expect(param::data("a", {}, "").type == Type::data);
}

/// Counts 0, 1, 2 and so on, in eighths.
class Counter final : public Processor {
public:
    void process(const Block& block, Buffer& output) override {
        expect(!block.past_end && block.inputs.empty() && block.controls.empty());
        [[maybe_unused]] ThreadPool* const threads = block.threads;
        block.for_each_channel(1, [&](size_t channel) {
            for (size_t i = 0; i < block.count; ++i)
                output.pcm(channel)[i] = static_cast<double>(block.position + i) / 8;
        });
    }
    void conclude(Notices& notices) override { notices.note("counted"); }
};

Plan plan_counter(const Setup& setup) {
    const auto start = [] { return std::make_unique<Counter>(); };
    const Plan other{setup.signal(), start, Plan::Pace::finite, 1, 2, 3};
    expect(other.pace != Plan::Pace::own && other.latency == 1 && other.lead == 2 && other.length == 3U);
    expect(per_block(other.output, [](const Block&, Buffer&) {}).start() != nullptr);
    return {setup.signal(Kind::pcm, 0), start, Plan::Pace::lockstep};
}

Plan plan_scale(const Setup& setup) {
    enum class Side { left, right };
    [[maybe_unused]] NodeSetting& setting = setup.setting();
    expect(setup.name() == "b" && setup.seed() != 0 && setup.graph_rate() == 8000);
    expect(setup.inputs().size() == 1 && setup.given("by") && setup.whole("steps") == 2 && setup.flag("on"));
    expect(setup.text("side") == "right" && setup.choice<Side>("side") == Side::right);
    expect(setup.number("extra", setup.data("extra")).real == 3 && setup.real("trim") == 0.25);
    expect(setup.whole_in("extra", setup.data("extra"), Range{0, 9}) == 3);
    expect(!setup.moves("by") && !setup.is_driven("by", 0) && setup.extent("by").high == 0.5);
    if (setup.given("trim")) setup.refuse("trim", "it is fixed");
    setup.refuse_unused({"on"}, "here");
    setup.require_rate(8000);
    setup.warn("by", "quieter");
    const ControlId by = setup.control("by");
    const ControlId steps = setup.control("steps", 0);
    return per_channel(setup.signal(), [by, steps](const Channel& channel) {
        const ControlValues& values = channel.block.controls[static_cast<size_t>(by)];
        expect(values.real == 0.5 && values.whole < 2 && values.reals.empty() && values.wholes.empty());
        expect(channel.index == 0 && channel.position < 4 && channel.output.size() == channel.count);
        expect(channel.whole(steps)[0] == 2 && channel.block.whole(steps)[0] == 2);
        expect(channel.block.real(by, 0)[0] == 0.5);
        if (channel.output.kind() == Kind::word) channel.words_out()[0] = channel.words()[0];
        for (size_t i = 0; i < channel.count; ++i)
            channel.pcm_out()[i] = channel.pcm()[i] * channel.real(by)[i];
    });
}

Registry own_nodes() {
    Registry registry = builtin_nodes();
    registry.add({"test_counter", NodeType::Family::generator, "Count", {}, plan_counter, true, false, true});
    registry.add({"test_scale",
                  NodeType::Family::operation,
                  "Scale",
                  {param::in({Kind::pcm}, ""), param::real("by", 1, {0, 1}, "", "").moving(),
                   param::whole("steps", 2, {0, 9}, "", "").moving(), param::flag("on", true, ""),
                   param::choice("side", "left right", ""), param::data("extra", 3, ""),
                   param::real("trim", 0.25, {0, 1}, "", "")},
                  plan_scale});
    const NodeType& type = *registry.find("TEST_COUNTER");
    expect(type.name == "test_counter" && type.family != NodeType::Family::converter && type.params.empty());
    expect(type.summary == "Count" && type.plan && type.any_channels && !type.follows_rate && type.delays);
    expect(registry.names().size() == registry.types().size());
    return registry;
}

void use_options() {
    const InputOptions in{"a", 1, 2, "b", "c", "d", Kind::word, 3};
    expect(in.format == "a" && in.rate == 1 && in.channels == 2 && in.bits == "b" && in.layout == "c");
    expect(in.bit_order == "d" && in.kind == Kind::word && in.width == 3);
    const OutputOptions out{"a", 1, 2, "b", 3, 4, false, "c", 5, 6, 7, 8, "d", "e", true, {"f"}, "g", false};
    expect(out.format == "a" && out.rate == 1U && out.oversample == 2U && out.bits == "b");
    expect(out.gain_db == 3 && out.cutoff_hz == 4 && !out.dither && out.quality == "c" && out.order == 5U);
    expect(out.candidates == 6U && out.band_hz == 7 && out.out_of_band_gain == 8 && out.layout == "d");
    expect(out.bit_order == "e" && out.whole_blocks && out.tags[0] == "f" && out.cover == "g");
    expect(!out.keep_tags && OutputOptions{}.keep_tags && OutputOptions{}.dither);
    const ConvertOptions cut{in, out, 1, 2};
    expect(cut.input.rate == 1 && cut.output.rate == 1U && cut.start == 1 && cut.duration == 2);
    const RenderOptions all{Overrides{{}, 1, 2}, out, "a", PictureOptions{"b", "c", true, 3, 4, 5}, "d", 6};
    expect(all.overrides.settings.empty() && all.overrides.duration == 1 && all.overrides.seed == 2U);
    expect(all.output.rate == 1U && all.spectrogram == "a" && all.grid == "d" && all.grid_every == 6);
    expect(all.picture.node == "b" && all.picture.scale == "c" && all.picture.log_frequency);
    expect(all.picture.width == 3U && all.picture.height == 4U && all.picture.fft_size == 5U);
    const GraphSource source{"a", "b", "c", "d"};
    expect(source.text == "a" && source.origin == "b" && source.path == "c" && source.folder == "d");
}

void render_and_convert() {
    const Registry registry = own_nodes();
    const RunOptions run{1, 3, &registry, [](const Progress& progress) {
                             expect(progress.seconds < 1 && progress.share.value_or(0) <= 1);
                         }};
    expect(run.jobs == 1 && run.block_size == 3 && run.registry == &registry && run.on_progress);
    RenderOptions options;
    options.overrides.set("b.by=0.5");
    options.output.bits = "f64";
    const Report report = render({R"({"rate": 8000, "duration": 0.0005, "output": "b", "nodes": {
        "a": {"type": "test_counter"}, "b": {"type": "test_scale", "in": "a", "side": "right"}}})"},
                                 "a.wav", options, run);
    const WrittenFile& file = report.files.at(0);
    expect(file.path == "a.wav" && file.format == "wav" && file.signal.rate == 8000 && file.bits == "f64");
    expect(file.samples == 4 && report.pictures.empty() && report.gain_db == 0 && report.clipped == 0);
    expect(report.notices.size() == 2);

    convert("a.wav", "a.txt");
    std::ifstream text{"a.txt"};
    for (const double expected : {0.0, 0.0625, 0.125, 0.1875}) {
        double sample = -1;
        text >> sample;
        expect(sample == expected);
    }
    expect(is_refused([] { convert("missing.wav", "b.wav", {}, {}); }));
    expect(!load_graph("preset:tone").text.empty() && !version().empty());
}

}  // namespace

int main() try {
    use_values();
    use_signals();
    use_errors();
    use_parameter_tables();
    use_options();
    render_and_convert();
    std::puts("passed");
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
