#include "nodes/generators/file.hpp"

#include "base/fail.hpp"
#include "graph/plan/setting.hpp"
#include "io/file/paths.hpp"
#include "io/formats/format_table.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/graph_reader.hpp"
#include "nodes/common/loop_reader.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

/// A sound that has been looked at, and can be opened for playing.
struct Recording {
    SoundInfo info;
    Opener open;
};

class Playback final : public Processor {
public:
    explicit Playback(std::unique_ptr<Reader> reader) : reader_{std::move(reader)} {}

    void process(const Block& block, Buffer& output) override { reader_->read(block.count, output); }
    /// A reader gives its last warnings as it is destroyed.
    void conclude(Notices& /*notices*/) override { reader_.reset(); }

private:
    std::unique_ptr<Reader> reader_;
};

Recording recording_of(Circuit circuit) {
    SoundInfo info = GraphReader::info_of(circuit);
    return {std::move(info),
            [shared = std::make_shared<const Circuit>(std::move(circuit))](Notices& notices) {
                return std::make_unique<GraphReader>(*shared, notices);
            }};
}

Recording recording_of_file(const std::string& path, const InputOptions& hints, Notices& notices) {
    // What this reader would say at its end is left to the one that plays, which knows more.
    Notices first_look;
    const std::unique_ptr<Reader> reader = open_sound(path, hints, first_look);
    for (Notice& notice : first_look.all()) notices.add(std::move(notice));
    return {reader->info(), [path, hints, signal = reader->info().signal](Notices& heard) {
                std::unique_ptr<Reader> opened = open_sound(path, hints, heard);
                if (opened->info().signal != signal)
                    fail("{}: it changed during the render; render again", path);
                return opened;
            }};
}

Recording recording_of_pipe(const std::string& path, const InputOptions& hints, Notices& notices) {
    const auto reader = std::make_shared<std::unique_ptr<Reader>>(open_sound(path, hints, notices));
    return {(*reader)->info(), [path, reader](Notices&) {
                if (!*reader) fail("{}: a pipe cannot be read again; save it to a file", path);
                return std::move(*reader);
            }};
}

Recording chosen_recording(const Setup& setup) {
    const std::string& path = setup.text("path");
    Notices& notices = setup.setting().context.notices;
    if (names_graph(path)) {
        setup.refuse_unused(
            {"format", "rate", "channels", "bits", "layout", "bit_order", "kind", "width", "area"},
            "on a graph");
        return recording_of(check_inner_graph(setup, "path", load_graph(path)));
    }
    const SignalFormat text = chosen_signal(setup);
    const InputOptions hints{.format = setup.text("format"),
                             .rate = setup.whole("rate"),
                             .channels = setup.whole("channels"),
                             .bits = setup.text("bits"),
                             .layout = setup.text("layout"),
                             .bit_order = setup.text("bit_order"),
                             .kind = text.kind,
                             .width = text.width,
                             .area = setup.given("area") ? setup.text("area") : ""};
    if (is_file(path)) return recording_of_file(path, hints, notices);
    Recording pipe = recording_of_pipe(path, hints, notices);
    if (setup.flag("loop")) setup.refuse("loop", "a pipe cannot be read again; save it to a file");
    return pipe;
}

Recording from_sample(Recording recording, Position start) {
    if (recording.info.length) *recording.info.length -= start;
    recording.open = [open = recording.open, start](Notices& notices) {
        std::unique_ptr<Reader> reader = open(notices);
        if (start > 0) reader->skip(start);
        return reader;
    };
    return recording;
}

Recording looped(Recording recording) {
    recording.open = [open = recording.open](Notices& notices) {
        return std::make_unique<LoopReader>(open, notices);
    };
    return recording;
}

Plan plan_playing(const Recording& recording, Notices& notices) {
    return {.output = recording.info.signal,
            .start = [open = recording.open, &notices] { return std::make_unique<Playback>(open(notices)); },
            .pace = Plan::Pace::finite,
            .length = recording.info.length};
}

/// At the rate and the level that "convert" gives: 50 % modulation becomes full scale.
Recording decoded(const Setup& setup, const Recording& bits) {
    const BuildContext& context = setup.setting().context;
    const Rate bit_rate = bits.info.signal.rate;
    Circuit circuit;
    circuit.rate = std::min<Rate>(bit_rate, is_48k_family(bit_rate) ? 96'000 : 88'200);
    const size_t source = circuit.add_source(setup.setting().spec.place, plan_playing(bits, context.notices));
    const size_t pcm = circuit.add_node("decimate", source, {}, context);
    circuit.output = circuit.add_node("gain", pcm, Value{}.set("factor", 2), context);
    return recording_of(std::move(circuit));
}

Plan plan(const Setup& setup) try {
    const Recording whole = chosen_recording(setup);
    const SoundInfo& info = whole.info;
    if (info.format != "txt") setup.refuse_unused({"kind", "width"}, "except on a text file");
    if (info.format != "sacd") setup.refuse_unused({"area"}, "except on an SACD image");
    const Position start = samples_in(setup.real("start"), info.signal.rate);
    if (info.length && start >= *info.length) {
        setup.refuse(start > 0 ? "start" : "path",
                     fmt::format("the sound is {:.3f} s long, so there is nothing to play",
                                 Duration{*info.length, info.signal.rate}.seconds()));
    }
    if (setup.flag("loop") && !setup.setting().document.duration)
        setup.refuse("loop", "a loop never ends; give the graph a \"duration\"");
    Recording played = from_sample(whole, start);
    if (setup.flag("loop")) played = looped(played);
    if (setup.flag("decode") && info.signal.kind == Kind::bits) played = decoded(setup, played);
    return plan_playing(played, setup.setting().context.notices);
} catch (const Refusal&) {
    throw;
} catch (const Error& error) {
    // The readers speak of the command line's flags, which here are keys.
    setup.refuse("path", replace_all(replace_all(error.what(), "--in-bit-order", "bit_order"), "--in-", ""));
}

}  // namespace

Plan plan_reading(Reader& reader) {
    Plan result = per_block(reader.info().signal, [&reader](const Block& block, Buffer& output) {
        reader.read(block.count, output);
    });
    result.pace = Plan::Pace::finite;
    result.length = reader.info().length;
    return result;
}

NodeType file_node() {
    return {
        "file",
        Family::generator,
        "Play a sound file, or another graph, at its own rate",
        {param::path("path", R"(a sound file, "-", a graph's .json file, or "preset:NAME")").required(),
         param::real("start", 0, {0, limits::seconds}, "s", "the time in the file at which to start playing"),
         param::flag("loop", false, "repeat the sound until the render ends"),
         param::text("format",
                     R"("raw", "raw-dsd" or "txt" for a file with no header, if its extension does not say)"),
         param::rate("rate", "the sample rate of a file with no header"),
         param::whole("channels", {}, channel_counts, "", "the number of channels in a file with no header"),
         param::text("bits", "the sample format of raw PCM: 8, 16, 24, 32, f32 or f64"),
         param::text("layout", "the byte layout of raw DSD: u8, u16be, u16le, u32be, u32le or dsf"),
         param::text("bit_order", "which bit of each byte comes first in raw DSD: msb or lsb"),
         param::choice("kind", "pcm bits word", "the kind of signal that a text file's numbers stand for"),
         param::whole("width", 32, word_widths, "bits", "the word length, for a text file of words"),
         param::choice("area", "stereo multichannel",
                       "the area of an SACD image; by default the stereo one, or else the only one"),
         param::flag("decode", false,
                     R"(turn 1-bit sound into PCM, at the rate and level of "convert"; PCM stays as it is)")},
        plan};
}

}  // namespace bitrender
