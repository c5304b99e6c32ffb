#include <array>

#include "base/math.hpp"
#include "dsp/bits/chance.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

enum class Shape { white, gaussian, pink };

double white(const Random& random, Position position) {
    return 2 * random.uniform(position) - 1;
}

/// Box and Muller's method, with a third of full scale as its deviation.
double gaussian(const Random& random, Position position) {
    return std::sqrt(-2 * math::log(1 - random.uniform(2 * position))) *
           math::cos_cycles(random.uniform(2 * position + 1)) / 3;
}

/// Voss's method: one white source to an octave, each held twice as long as the last.
class Pink {
public:
    double operator()(const Random& random, Position position) {
        const size_t due = std::countr_zero(position);
        for (size_t octave = 0; octave < rows_.size(); ++octave) {
            if (position == 0 || octave == due) rows_[octave] = white(random.fork(octave), position);
        }
        double sum = white(random, position);
        for (const double row : rows_) sum += row;
        return sum / (rows_.size() + 1);
    }

private:
    std::array<double, 15> rows_{};
};

Plan plan_pcm(const Setup& setup, const SignalFormat& output) {
    setup.refuse_unused({"density"}, "on PCM");
    return per_channel(output, [seed = Random{setup.seed()}, shape = setup.choice<Shape>("shape"),
                                id = setup.control("amplitude"), rest = setup.flag("unipolar") ? 0.5 : 0.0,
                                pink = Pink{}](const Channel& channel) mutable {
        const Random random = seed.fork(channel.index);
        const Control<double> amplitude = channel.real(id);
        const std::span<double> samples = channel.pcm_out();
        for (size_t i = 0; i < channel.count; ++i) {
            const Position at = channel.position + i;
            double value = 0;
            switch (shape) {
                case Shape::white: value = white(random, at); break;
                case Shape::gaussian: value = gaussian(random, at); break;
                case Shape::pink: value = pink(random, at); break;
            }
            samples[i] = rest + (1 - rest) * amplitude[i] * value;
        }
    });
}

Plan plan(const Setup& setup) {
    const SignalFormat output = chosen_signal(setup);
    if (output.kind == Kind::pcm) return plan_pcm(setup, output);
    setup.refuse_unused({"shape", "amplitude", "unipolar"}, "on bits or words");
    return per_channel(output, [output, seed = Random{setup.seed()}, density = setup.control("density"),
                                source = std::optional<ChanceBits>{},
                                bits = std::vector<uint64_t>{}](const Channel& channel) mutable {
        if (!source) source.emplace(seed.fork(channel.index));
        if (output.kind == Kind::bits)
            return source->draw(channel.real(density), 1, channel.count, channel.words_out());
        bits.resize(channel.count);
        source->draw(channel.real(density), output.width, channel.count * output.width, bits);
        for (size_t i = 0; i < channel.count; ++i)
            channel.words_out()[i] = read_bits(bits, i * output.width, output.width);
    });
}

}  // namespace

NodeType noise_node() {
    return {
        "noise",
        Family::generator,
        "Seeded noise, as PCM, bits or words",
        {param::choice(
             "shape", "white gaussian pink",
             "the kind of noise; white is uniformly distributed, and only gaussian can exceed its amplitude"),
         param::real("amplitude", 1, any_gain, "",
                     "the peak level, or three standard deviations for gaussian noise")
             .moving(),
         param::flag("unipolar", false, "output (1 + noise) / 2"),
         param::choice("kind", "pcm bits word", "the kind of signal to output"),
         param::real("density", 0.5, {0, 1}, "", "the probability that a bit is high").moving(),
         param::whole("width", 32, word_widths, "bits", "the word length, if \"kind\" is \"word\""),
         param::whole("channels", 1, channel_counts, "",
                      "the number of channels, each with independent noise"),
         param::own_rate()},
        plan};
}

}  // namespace bitrender
