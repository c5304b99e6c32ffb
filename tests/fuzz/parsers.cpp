// One libFuzzer target to each parser, chosen by FUZZ_TARGET. Bad input may throw an Error, and nothing else.
#include <sys/mman.h>

#include "base/text.hpp"
#include "dsp/bits/logic_program.hpp"
#include "dsp/bytebeat/block_program.hpp"
#include "dsp/bytebeat/interpreter.hpp"
#include "graph/plan/circuit.hpp"
#include "io/cue/cue_sheet.hpp"
#include "io/file/bytes.hpp"
#include "io/formats/dst.hpp"
#include "io/formats/format_table.hpp"
#include "io/score/midi_notes.hpp"
#include "io/score/scale.hpp"
#include "io/tags/formats/ape.hpp"
#include "io/tags/formats/chunk_tags.hpp"
#include "io/tags/formats/flac_blocks.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/timeline_fields.hpp"
#include "run_length.hpp"

using namespace bitrender;

namespace {

void fuzz_graph(std::string_view bytes) {
    // These keys would make it read whatever file the fuzzer happens to spell.
    Notices notices;
    const Document document = read_document({std::string{bytes}}, {}, builtin_nodes());
    for (const NodeSpec& node : document.nodes) {
        for (const char* key : {"path", "table", "instrument"}) {
            if (node.has(key) && !node.arguments.empty() && node.argument(key).given) return;
        }
    }
    build_circuit({std::string{bytes}}, {}, {builtin_nodes(), notices});
}

void fuzz_expression(std::string_view bytes) {
    const Expression expression = Expression::parse(bytes);
    try {
        expression.evaluate([](const std::string& name) { return Number::exact(name.size()); });
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
        // It may still be a good expression for the logic node.
    }
    const uint64_t values[] = {0, 1, 64, uint64_t{1} << 63, UINT64_MAX};
    const uint64_t* inputs[] = {values};
    uint64_t results[std::size(values)];
    LogicProgram{expression, [](const Term&) { return LogicProgram::Binding{0}; }}.run(inputs, results);
}

void fuzz_sound(std::string_view magic, std::string_view bytes) {
    if (!bytes.starts_with(magic)) return;  // other formats are their libraries' business
    const Descriptor file{memfd_create("sound", 0)};
    file.write_all(bytes);
    Notices notices;
    const std::unique_ptr<Reader> reader =
        open_sound("/proc/self/fd/" + std::to_string(file.number()), {}, notices);
    constexpr Position enough = 1 << 20;
    const std::optional<Position> promised = reader->info().length;
    Buffer sound{reader->info().signal};
    reader->read(enough / sound.channels(), sound);
    // A length that is measured must be the true one. Those of other formats are their libraries' word.
    const bool is_measured = magic == "DSD " || magic == "FRM8" || magic.empty();
    if (is_measured && promised && std::min(*promised, enough / sound.channels()) != sound.size())
        std::abort();
}

/// Whatever was read must be fit to write.
void fuzz_tags(std::string_view bytes) {
    if (bytes.empty()) return;
    constexpr Duration length{cd_rate, cd_rate};
    const std::string_view body = bytes.substr(1);
    const std::vector<std::string> ids = split("LIST,bext,cue ,smpl,MARK,INST,COMT,info", ',');
    const std::vector<StoredChunk> chunks{{ids[byte_at(bytes, 0) % ids.size()], std::string{body}}};
    Tags tags = parse_id3v2(body);
    for (const auto parse : {parse_riff_tags, parse_aiff_tags, parse_caf_tags, parse_dsdiff_tags})
        tags.merge(parse(chunks, cd_rate), "");
    read_flac_block(byte_at(bytes, 0) % 8, body, cd_rate, tags);
    if (body.size() >= ape_footer_bytes) tags.merge(parse_ape(body), "");
    fields_to_timeline(tags, cd_rate);
    for (const auto take : {take_riff_tags, take_aiff_tags, take_dsdiff_tags}) {
        Tags copy = tags;
        take(copy, length);
    }
    Tags copy = tags;
    take_ape(copy, cd_rate);
    take_flac_blocks(tags, {Kind::pcm, cd_rate}, "");
}

/// An image's first megabyte is never read, so the input stands for all that follows.
void fuzz_sacd(std::string_view bytes) {
    if (bytes.starts_with("SACDMTOC")) fuzz_sound("", std::string(510 * 2048, '\0').append(bytes));
}

void fuzz_dst(std::string_view bytes) {
    if (bytes.empty()) return;
    const size_t channels = 1 + static_cast<unsigned char>(bytes[0]) % dst::most_channels;
    std::string sound(channels * 588, '\0');
    dst::decode_frame(bytes.substr(1), channels, sound);
}

/// Where a formula can run on many samples at once, that must give what the interpreter gives.
void fuzz_bytebeat(std::string_view bytes) {
    using namespace bytebeat;
    if (bytes.empty()) return;
    const Formula formula = Formula::parse(bytes.substr(1), bytes[0] == 'c' ? Dialect::c : Dialect::js,
                                           [](const std::string&) { return 3.0; });
    const std::optional<BlockProgram> program =
        BlockProgram::compile(formula, BlockProgram::Result::bits, 0x1p31);
    Interpreter interpreter{formula.variables, Random{0}};
    for (const uint64_t t : {0, 1, 77'777, 2'000'000'000}) {
        const int32_t bits = low_bits(interpreter.value_at(formula.root, t).number());
        if (program && BlockRunner{*program, Random{0}}.run(t).bits[0] != bits) std::abort();
    }
}

void fuzz_midi(std::string_view bytes) {
    Notices notices;
    for (const MidiNote& note : midi_notes(parse_midi(bytes, "score"), {}, notices)) {
        const bool is_in_order = 0 <= note.start && note.start <= note.end && note.end <= limits::seconds;
        if (!is_in_order) std::abort();
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) try {
    const std::string_view target = FUZZ_TARGET;
    const std::string_view bytes{data, size};
    Notices notices;
    if (target == "graph") fuzz_graph(bytes);
    if (target == "expression") fuzz_expression(bytes);
    if (target == "dsf") fuzz_sound("DSD ", bytes);
    if (target == "dsdiff") fuzz_sound("FRM8", bytes);
    if (target == "dop" || target == "wav") fuzz_sound("RIFF", bytes);
    if (target == "flac") fuzz_sound("fLaC", bytes);
    if (target == "tags") fuzz_tags(bytes);
    if (target == "sacd") fuzz_sacd(bytes);
    if (target == "dst") fuzz_dst(bytes);
    if (target == "cue") CueSheet::parse(bytes, "", "sheet", notices);
    if (target == "rle") fuzz_run_length(bytes);
    if (target == "bytebeat") fuzz_bytebeat(bytes);
    if (target == "midi") fuzz_midi(bytes);
    if (target == "scala") Scale::parse(bytes, "scale", notices).ratio_at(-69);
    return 0;
} catch (const Error&) {
    return 0;
}
