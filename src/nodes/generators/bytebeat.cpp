#include <algorithm>

#include "base/thread_pool.hpp"
#include "dsp/bytebeat/block_program.hpp"
#include "dsp/bytebeat/interpreter.hpp"
#include "graph/plan/setting.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

using namespace bytebeat;

enum class Mode { unsigned_byte, signed_byte, real };

/// Below this, more of a formula's products stay exact in 32-bit lanes. It is three days at 8 kHz.
constexpr Position early_end = Position{1} << 31;

double level_of_byte(int32_t bits, Mode mode) {
    const int32_t offset = mode == Mode::signed_byte ? 128 : 0;
    return (((bits ^ offset) & 255) - 128) * (1.0 / 128);
}

double level_of_real(double value) {
    return std::isnan(value) ? 0 : std::clamp(value, -1.0, 1.0);
}

struct Beat {
    Formula formula;
    Mode mode;
    Random random;
    std::optional<BlockProgram> early, late;
};

/// For a formula whose samples do not depend on each other.
class BlockPlayer final : public Processor {
public:
    explicit BlockPlayer(std::shared_ptr<const Beat> beat) : beat_{std::move(beat)} {}

    void process(const Block& block, Buffer& output) override {
        const bool is_early = block.position + block.count + BlockRunner::lanes < early_end;
        const BlockProgram& program = is_early ? *beat_->early : *beat_->late;
        std::vector<BlockRunner>& runners = is_early ? early_runners_ : late_runners_;
        const size_t pieces = (block.count + piece_samples - 1) / piece_samples;
        while (runners.size() < std::min(pieces, most_runners)) runners.emplace_back(program, beat_->random);
        const size_t tasks = std::min(pieces, most_runners);
        const std::span<double> samples = output.pcm(0);
        block.threads->for_each(tasks, [&](size_t task) {
            const size_t first = block.count * task / tasks;
            play(runners[task], block.position + first,
                 samples.subspan(first, block.count * (task + 1) / tasks - first));
        });
    }

private:
    static constexpr size_t piece_samples = 8192, most_runners = 4;

    void play(BlockRunner& runner, Position t, std::span<double> samples) const {
        const Mode mode = beat_->mode;
        for (size_t first = 0; first < samples.size(); first += BlockRunner::lanes) {
            const BlockRunner::Register& values = runner.run(t + first);
            const size_t count = std::min(BlockRunner::lanes, samples.size() - first);
            if (mode == Mode::real) {
                std::transform(values.reals, values.reals + count, &samples[first], level_of_real);
            } else {
                std::transform(values.bits, values.bits + count, &samples[first],
                               [mode](int32_t bits) { return level_of_byte(bits, mode); });
            }
        }
    }

    std::shared_ptr<const Beat> beat_;
    std::vector<BlockRunner> early_runners_, late_runners_;
};

class SamplePlayer final : public Processor {
public:
    explicit SamplePlayer(std::shared_ptr<const Beat> beat)
        : beat_{std::move(beat)}, interpreter_{beat_->formula.variables, beat_->random} {}

    void process(const Block& block, Buffer& output) override {
        for (size_t i = 0; i < block.count; ++i) {
            const JsValue value = interpreter_.value_at(beat_->formula.root, block.position + i);
            gave_list_ = gave_list_ || (value.type() == JsValue::Type::array && value.length() > 1);
            output.pcm(0)[i] = beat_->mode == Mode::real
                                   ? level_of_real(value.number())
                                   : level_of_byte(low_bits(value.number()), beat_->mode);
        }
    }

    void conclude(Notices& notices) override {
        if (const std::optional<uint64_t> t = interpreter_.first_type_error())
            notices.warn(
                fmt::format("at t = {} the formula looks into something that is no text or array, where a "
                            "browser would stop",
                            *t));
        if (gave_list_)
            notices.warn(
                "the formula gives an array, which is no sound; for stereo, use one node for each channel");
    }

private:
    std::shared_ptr<const Beat> beat_;
    Interpreter interpreter_;
    bool gave_list_ = false;
};

Formula parse_formula(const Setup& setup) {
    const Scope& scope = setup.setting().document.scope;
    try {
        return Formula::parse(setup.text("formula"), setup.choice<Dialect>("dialect"),
                              [&](const std::string& name) { return scope.number(name).real; });
    } catch (const Error& error) {
        setup.refuse("formula", error.what());
    }
}

Plan plan(const Setup& setup) {
    const auto beat = std::make_shared<Beat>(Beat{
        .formula = parse_formula(setup), .mode = setup.choice<Mode>("mode"), .random = Random{setup.seed()}});
    const auto result = beat->mode == Mode::real ? BlockProgram::Result::real : BlockProgram::Result::bits;
    beat->early = BlockProgram::compile(beat->formula, result, early_end);
    beat->late = BlockProgram::compile(beat->formula, result, 0x1p53);
    return {setup.signal(), [beat]() -> std::unique_ptr<Processor> {
                if (beat->early) return std::make_unique<BlockPlayer>(beat);
                return std::make_unique<SamplePlayer>(beat);
            }};
}

}  // namespace

NodeType bytebeat_node() {
    return {
        .name = "bytebeat",
        .family = Family::generator,
        .summary =
            "Play a formula of the sample counter t, as a browser or a C compiler would; most are written "
            "for a rate of 8000",
        .params = {param::text("formula", "one expression, such as t * (t >> 9 & 5 | t >> 12)").required(),
                   param::choice("dialect", "js c",
                                 "js has JavaScript's numbers, texts, arrays and Math; c has 32-bit int"),
                   param::choice("mode", "unsigned signed float",
                                 "how the value becomes sound: its low byte from 0 to 255, or from -128 to "
                                 "127, or the value itself, held to -1 to 1"),
                   param::own_rate()},
        .plan = plan};
}

}  // namespace bitrender
