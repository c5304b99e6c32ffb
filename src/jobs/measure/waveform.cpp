#include "jobs/measure/waveform.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "jobs/measure/spectrogram.hpp"

namespace bitrender {
namespace {

/// Each bit gets at least one pixel.
constexpr Position most_bits = 4096;
/// Several to a pixel, even just after neighbours were joined, so that the columns are nearly equal.
constexpr size_t most_runs = 8 * Chart::columns;

void join_neighbours(std::vector<SampleRun>& runs) {
    for (size_t i = 0; i < runs.size() / 2; ++i) {
        runs[i] = runs[2 * i];
        runs[i].join(runs[2 * i + 1]);
    }
    runs.resize(runs.size() / 2);
}

}  // namespace

Waveform::Waveform(Circuit& circuit, size_t unit, const BuildContext& context, const Excerpt& excerpt) {
    const SignalFormat signal = circuit.format(unit);
    if (signal.kind == Kind::frames)
        fail("--waveform draws sound, and this graph gives frames; --spectrogram draws those");
    if (signal.kind == Kind::bits) {
        bit_count_.rate = signal.rate;
        bits_.resize(signal.channels);
        circuit.add_sink(unit, [this, cutter = ExcerptCutter{excerpt, signal}](const Buffer& block) mutable {
            add_bits(cutter.cut(block));
        });
    }
    const size_t decoded = add_decoder(circuit, unit, std::min(signal.rate, circuit.rate), context);
    const SignalFormat pcm = circuit.format(decoded);
    sample_count_.rate = pcm.rate;
    runs_.resize(pcm.channels);
    circuit.add_sink(decoded, [this, cutter = ExcerptCutter{excerpt, pcm}](const Buffer& block) mutable {
        add_samples(cutter.cut(block));
    });
}

void Waveform::add_bits(const Buffer& block) {
    bit_count_.samples += block.size();
    if (bit_count_.samples > most_bits) return;
    for (size_t channel = 0; channel < bits_.size(); ++channel) {
        const std::span<const uint64_t> words = block.words(channel);
        for (size_t i = 0; i < block.size(); ++i)
            bits_[channel].push_back(SampleRun::of((words[i / 64] >> i % 64 & 1) != 0 ? 1 : -1));
    }
}

void Waveform::add_samples(const Buffer& block) {
    for (size_t done = 0; done < block.size();) {
        if (sample_count_.samples == most_runs * run_length_) {
            std::ranges::for_each(runs_, join_neighbours);
            run_length_ *= 2;
        }
        const Position filled = sample_count_.samples % run_length_;
        const size_t count = std::min<Position>(block.size() - done, run_length_ - filled);
        for (size_t channel = 0; channel < runs_.size(); ++channel) {
            SampleRun& run = filled == 0 ? runs_[channel].emplace_back() : runs_[channel].back();
            for (const double sample : block.pcm(channel).subspan(done, count))
                run.join(SampleRun::of(sample));
        }
        done += count;
        sample_count_.samples += count;
    }
}

std::string Waveform::encode(double start) const {
    if (!bits_.empty() && bit_count_.samples <= most_bits)
        return encode_png(
            Trace{.time = time_axis(start, bit_count_.seconds()), .channels = bits_, .is_bits = true});
    return encode_png(Trace{.time = time_axis(start, sample_count_.seconds()), .channels = runs_});
}

}  // namespace bitrender
