// One libFuzzer target to each parser, chosen by FUZZ_TARGET. Bad input may throw an Error, and nothing else.
#include <sys/mman.h>

#include "dsp/logic_program.hpp"
#include "graph/circuit.hpp"
#include "io/cue.hpp"
#include "io/formats.hpp"
#include "io/formats/dst.hpp"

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
    } catch (const Error&) {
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
    const Position delivered = reader->skip(enough);
    // A writer to a pipe trusts this figure.
    if (magic != "RIFF" && promised && std::min(*promised, enough) != delivered) std::abort();
}

void fuzz_dst(std::string_view bytes) {
    if (bytes.empty()) return;
    const size_t channels = 1 + static_cast<unsigned char>(bytes[0]) % dst::most_channels;
    std::string sound(channels * 588, '\0');
    dst::decode_frame(bytes.substr(1), channels, sound);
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
    if (target == "dst") fuzz_dst(bytes);
    if (target == "cue") CueSheet::parse(bytes, "", "sheet", notices);
    return 0;
} catch (const Error&) {
    return 0;
}
