#include "dsp/resample/decimator.hpp"

#include "dsp/resample/extrapolate.hpp"
#include "dsp/resample/fir.hpp"

namespace bitrender {
namespace {

constexpr size_t fitted_samples = 1024;
/// Bits filtered at a time, so that the samples between the stages stay in the first-level cache. The first
/// stage divides by up to 32, and what it leaves is a whole number of the resampler's strides, so no work is
/// spent on padding.
constexpr size_t piece_bits = 32 * (8 * fir_stride);

Band band_of(const Decimator::Spec& spec) {
    const double pass = std::max(0.7 * spec.cutoff, std::min(20'000.0, 0.93 * spec.cutoff));
    const Band widest = Resampler::widest_band(spec.bit_rate, spec.pcm_rate);
    return {std::min(pass, widest.pass), std::min(2 * spec.cutoff - pass, widest.stop)};
}

/// The largest division by the first stage that leaves the band flat and free of aliases.
size_t group_bits_of(const Decimator::Spec& spec) {
    // A tenth of the way into its transition, the first stage has lost only 0.0001 dB.
    constexpr double room = 1 - 0.9 * ByteFilter::transition;
    const Band band = band_of(spec);
    for (const size_t bits : {32, 16, 8}) {
        if (room * static_cast<double>(spec.bit_rate) / static_cast<double>(bits) >= band.pass + band.stop)
            return bits;
    }
    return 1;
}

/// With every rate multiplied by the group size, so that the first stage's rate is a whole number.
Resampler::Spec second_stage_of(const Decimator::Spec& spec) {
    constexpr double attenuation_db = 180;
    const size_t scale = group_bits_of(spec);
    const Band band = band_of(spec);
    const auto factor = static_cast<double>(scale);
    return {.from = spec.bit_rate,
            .to = spec.pcm_rate * scale,
            .band = {band.pass * factor, band.stop * factor},
            .attenuation_db = attenuation_db};
}

size_t margin_of(const Decimator::Spec& spec) {
    return static_cast<size_t>(second_stage_of(spec).latency() * static_cast<double>(spec.bit_rate)) + 1;
}

}  // namespace

double Decimator::Spec::latency() const {
    const size_t samples = fitted_samples + ByteFilter::reach + margin_of(*this);
    return static_cast<double>(samples * group_bits_of(*this)) / static_cast<double>(bit_rate);
}

double Decimator::default_cutoff(Rate bit_rate) {
    if (bit_rate < 5'000'000) return 30'000;   // up to DSD64
    if (bit_rate < 10'000'000) return 50'000;  // DSD128
    return 80'000;
}

Decimator::Decimator(const Spec& spec)
    : group_bits_{group_bits_of(spec)}, resampler_{second_stage_of(spec)}, margin_{margin_of(spec)} {
    if (group_bits_ == 1) return;
    const double first_alias =
        1 / static_cast<double>(group_bits_) - band_of(spec).stop / static_cast<double>(spec.bit_rate);
    first_stage_ = std::make_shared<ByteFilter>(group_bits_ / 8, first_alias);
}

void Decimator::process(ConstBitSpan bits, size_t count, std::vector<double>& output) {
    for (size_t first = 0; first < count; first += piece_bits) {
        const size_t piece = std::min(piece_bits, count - first);
        if (!first_stage_) {
            filtered_.resize(piece);
            bits_to_levels(bits.subspan(first / 64), filtered_);
            feed(filtered_, output);
            continue;
        }
        waiting_.resize(words_for(waiting_bits_ + piece));
        copy_bits(waiting_, waiting_bits_, bits, first, piece);
        waiting_bits_ += piece;
        const size_t groups = waiting_bits_ / group_bits_;
        if (groups < ByteFilter::reach) continue;

        filtered_.resize(groups - ByteFilter::reach + 1);
        first_stage_->run(bytes_of(BitSpan{waiting_}).data(), filtered_);
        const size_t spent = filtered_.size() * group_bits_;
        waiting_bits_ -= spent;
        spare_.resize(words_for(waiting_bits_));
        copy_bits(spare_, 0, waiting_, spent, waiting_bits_);
        std::swap(waiting_, spare_);
        feed(filtered_, output);
    }
}

void Decimator::feed(std::span<const double> samples, std::vector<double>& output) {
    if (!started_) {
        const size_t wanted = std::min(samples.size(), fitted_samples - recent_.size());
        recent_.insert(recent_.end(), samples.data(), samples.data() + wanted);
        if (recent_.size() < fitted_samples) return;
        start(output);
        samples = samples.subspan(wanted);
    }
    resample(samples, output);
    samples = samples.last(std::min(samples.size(), fitted_samples));
    recent_.erase(recent_.begin(), recent_.begin() + static_cast<ptrdiff_t>(samples.size()));
    recent_.insert(recent_.end(), samples.begin(), samples.end());
}

void Decimator::start(std::vector<double>& output) {
    started_ = true;
    // The first whole window is centred half a filter into the stream.
    const size_t missing = first_stage_ ? ByteFilter::reach / 2 : 0;
    std::vector<double> before =
        extrapolate(std::vector(recent_.rbegin(), recent_.rend()), margin_ + missing);
    std::ranges::reverse(before);
    resampler_.prime(std::span{before}.first(margin_));
    resample(std::span{before}.last(missing), output);
    resample(recent_, output);
}

void Decimator::flush(size_t count, std::vector<double>& output) {
    if (!ended_) {
        ended_ = true;
        if (recent_.size() < 2) recent_.assign(2, recent_.empty() ? mean_of_waiting_bits() : recent_[0]);
        if (!started_) start(output);
        resample(extrapolate(recent_, margin_ + ByteFilter::reach), output);
    }
    filtered_.assign(count / group_bits_ + 1, 0);
    resample(filtered_, output);
}

void Decimator::resample(std::span<const double> samples, std::vector<double>& output) {
    const std::span<const double> ready = resampler_.process(samples);
    output.insert(output.end(), ready.begin(), ready.end());
}

/// All that can be said of a stream shorter than the first filter.
double Decimator::mean_of_waiting_bits() const {
    double sum = 0;
    for (size_t i = 0; i < waiting_bits_; ++i) sum += get_bit(waiting_, i) ? 1 : -1;
    return sum / static_cast<double>(std::max<size_t>(1, waiting_bits_));
}

}  // namespace bitrender
