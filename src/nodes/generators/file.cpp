#include "nodes/generators/file.hpp"

#include "graph/player.hpp"
#include "graph/setting.hpp"
#include "io/formats.hpp"
#include "io/paths.hpp"
#include "nodes/support.hpp"

namespace bitrender {
namespace {

using Opener = std::function<std::shared_ptr<Reader>()>;

/// Another graph, read like a file.
class GraphReader final : public Reader {
public:
    GraphReader(const Circuit& circuit, Notices& notices) : player_{circuit}, notices_{notices} {
        info_.signal = circuit.format(circuit.output);
        if (const auto duration = circuit.expected_duration()) info_.length = duration->at(info_.signal.rate);
    }

private:
    void read_piece(size_t wanted, Buffer& piece) override {
        player_.read(wanted, piece);
        if (piece.empty()) player_.conclude(notices_);
    }

    Player player_;
    Notices& notices_;
};

class Playback final : public Processor {
public:
    Playback(Opener open, Position start, bool loops) : open_{std::move(open)}, start_{start}, loops_{loops} {
        rewind();
    }

    void process(const Block& block, Buffer& output) override {
        reader_->read(block.count, output);
        while (loops_ && output.size() < block.count) {
            rewind();
            Buffer more{reader_->info().signal};
            reader_->read(block.count - output.size(), more);
            if (more.empty()) return;
            output.append(more);
        }
    }

private:
    void rewind() {
        reader_ = open_();
        reader_->skip(start_);
    }

    Opener open_;
    Position start_;
    bool loops_;
    std::shared_ptr<Reader> reader_;
};

Opener opener_of(const Setup& setup) {
    const std::string& path = setup.text("path");
    Notices& notices = setup.setting().surroundings.notices;
    if (names_graph(path)) {
        setup.refuse_unused({"format", "rate", "channels", "bits", "layout", "bit_order", "kind", "width"},
                            "on a graph");
        return [circuit = check_inner_graph(setup, "path", load_graph(path), {}), &notices] {
            return std::make_shared<GraphReader>(circuit, notices);
        };
    }
    const SignalFormat text = chosen_signal(setup);
    const InputOptions hints{setup.text("format"),
                             setup.whole("rate"),
                             setup.whole("channels"),
                             setup.text("bits"),
                             setup.text("layout"),
                             setup.text("bit_order"),
                             text.kind,
                             text.width};
    if (is_file(path)) return [path, hints, &notices] { return open_sound(path, hints, notices); };
    // A pipe can be opened only once.
    const std::shared_ptr<Reader> reader = open_sound(path, hints, notices);
    if (setup.flag("loop")) setup.refuse("loop", "a pipe cannot be read again; save it to a file");
    return [reader] { return std::shared_ptr{reader}; };
}

Plan plan(const Setup& setup) try {
    const Opener open = opener_of(setup);
    const SoundInfo info = open()->info();
    if (info.format != "txt") setup.refuse_unused({"kind", "width"}, "except on a text");
    const Position start = samples_in(setup.real("start"), info.signal.rate);
    if (info.length && start >= *info.length) {
        setup.refuse(start > 0 ? "start" : "path",
                     fmt::format("the sound is {:.3f} s long, so there is nothing to play",
                                 Duration{*info.length, info.signal.rate}.seconds()));
    }
    const bool loops = setup.flag("loop");
    if (loops && !setup.setting().document.duration)
        setup.refuse("loop", "a loop never ends; give the graph a \"duration\"");
    Plan result{info.signal, [=] { return std::make_unique<Playback>(open, start, loops); },
                Plan::Pace::finite};
    if (info.length) result.length = *info.length - start;
    return result;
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
         param::real("start", 0, {0, limits::seconds}, "s", "of the file to leave out"),
         param::flag("loop", false, "play it again and again"),
         param::text("format",
                     R"("raw", "raw-dsd" or "txt" for a file with no header, if its extension does not say)"),
         param::rate("rate", "of a file with no header"),
         param::whole("channels", {}, channel_counts, "", "of a file with no header"),
         param::text("bits", "of raw PCM: 8, 16, 24, 32, f32 or f64"),
         param::text("layout", "of raw DSD: u8, u16be, u16le, u32be, u32le or dsf"),
         param::text("bit_order", "of raw DSD: msb or lsb first"),
         param::choice("kind", "pcm bits word", "of the numbers in a text"),
         param::whole("width", 32, word_widths, "bits", "of the words in a text")},
        plan};
}

}  // namespace bitrender
