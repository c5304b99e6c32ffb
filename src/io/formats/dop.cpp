// DSD over PCM: each 24-bit sample is a marker, then two bytes of DSD.
#include <fmt/core.h>

#include "io/formats/codecs.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

constexpr size_t bits_to_a_sample = 16;
constexpr uint32_t markers[] = {0x05, 0xFA};
constexpr uint32_t idle_payload = 0x6969;
constexpr size_t telling_frames = 32;
constexpr Rate dsd64_carrier = 176'400;

uint32_t word_of(double sample) {
    return static_cast<uint32_t>(static_cast<int32_t>(sample * 0x1p31)) >> 8;
}

bool starts_with_markers(Reader& carrier) {
    const SoundInfo& info = carrier.info();
    if (info.signal.kind != Kind::pcm || info.depth.is_float || info.depth.bits < 24) return false;
    Buffer head{info.signal};
    carrier.peek(telling_frames, head);
    if (head.size() < (info.signal.rate >= dsd64_carrier ? 2 : telling_frames)) return false;
    const size_t phase = word_of(head.pcm(0)[0]) >> 16 == markers[0] ? 0 : 1;
    for (size_t channel = 0; channel < head.channels(); ++channel) {
        for (size_t i = 0; i < head.size(); ++i) {
            if (word_of(head.pcm(channel)[i]) >> 16 != markers[(phase + i) % 2]) return false;
        }
    }
    return true;
}

class DopReader final : public Reader {
public:
    DopReader(std::unique_ptr<Reader> carrier, std::string name, Notices& notices)
        : carrier_{std::move(carrier)},
          samples_{carrier_->info().signal},
          name_{std::move(name)},
          notices_{notices} {
        info_ = carrier_->info();
        info_.format = "dop-" + (info_.format == "rf64" ? "wav" : info_.format);
        info_.signal = {Kind::bits, info_.signal.rate * bits_to_a_sample, info_.signal.channels};
        info_.depth = {};
        if (info_.length) *info_.length *= bits_to_a_sample;
    }

private:
    void read_piece(size_t wanted, Buffer& piece) override {
        carrier_->read(wanted / bits_to_a_sample + 1, samples_);
        piece.resize(samples_.size() * bits_to_a_sample);
        for (size_t channel = 0; channel < piece.channels(); ++channel) {
            const BitSpan words = piece.words(channel);
            const std::span<const double> samples = samples_.pcm(channel);
            for (size_t i = 0; i < samples.size(); ++i) {
                const uint32_t word = word_of(samples[i]);
                const bool is_marked = word >> 16 == markers[0] || word >> 16 == markers[1];
                unmarked_ += is_marked ? 0 : 1;
                words[i / 4] |= mirror(is_marked ? word & 0xFFFF : idle_payload, 16) << 16 * (i % 4);
            }
        }
        if (!piece.empty()) return;
        info_.tags = carrier_->info().tags;
        if (unmarked_ > 0)
            notices_.warn(fmt::format("{}: {} samples lack their DoP marker; silence takes their place",
                                      name_, unmarked_));
    }

    std::unique_ptr<Reader> carrier_;
    Buffer samples_;
    std::string name_;
    Notices& notices_;
    uint64_t unmarked_ = 0;
};

class DopWriter final : public Writer {
public:
    DopWriter(const SignalFormat& bits, const SignalFormat& pcm, std::unique_ptr<Writer> carrier)
        : encoder_{bits, {2}}, samples_{pcm}, carrier_{std::move(carrier)} {}

    void write(const Buffer& block) override { wrap(encoder_.encode(block)); }
    void finish(Tags& tags) override {
        wrap(encoder_.finish());
        carrier_->finish(tags);
    }

private:
    void wrap(std::string_view bytes) {
        const size_t channels = samples_.channels();
        samples_.resize(bytes.size() / (2 * channels));
        for (size_t channel = 0; channel < channels; ++channel) {
            const std::span<double> samples = samples_.pcm(channel);
            for (size_t i = 0; i < samples.size(); ++i) {
                const auto byte = [&](size_t which) {
                    return uint32_t{static_cast<unsigned char>(bytes[2 * (i * channels + channel) + which])};
                };
                samples[i] =
                    static_cast<int32_t>(markers[(frames_ + i) % 2] << 24 | byte(0) << 16 | byte(1) << 8) *
                    0x1p-31;
            }
        }
        frames_ += samples_.size();
        if (!samples_.empty()) carrier_->write(samples_);
    }

    DsdEncoder encoder_;
    Buffer samples_;
    std::unique_ptr<Writer> carrier_;
    Position frames_ = 0;
};

}  // namespace

std::unique_ptr<Reader> unwrap_dop(std::unique_ptr<Reader> carrier, const std::string& name,
                                   Notices& notices) {
    if (!starts_with_markers(*carrier)) return carrier;
    return std::make_unique<DopReader>(std::move(carrier), name, notices);
}

std::unique_ptr<Writer> write_dop(SoundOutput output, std::unique_ptr<Writer> (*write_carrier)(SoundOutput)) {
    const SignalFormat bits = output.info.signal;
    if (bits.rate % bits_to_a_sample != 0) {
        output.file.refuse(
            fmt::format("DoP needs a rate that divides by 16, which {} Hz does not; use --rate dsd64, or dsf",
                        bits.rate));
    }
    const SignalFormat pcm{Kind::pcm, bits.rate / bits_to_a_sample, bits.channels};
    output.info.signal = pcm;
    output.info.depth = {24};
    if (output.info.length)
        output.info.length = (*output.info.length + bits_to_a_sample - 1) / bits_to_a_sample;
    return std::make_unique<DopWriter>(bits, pcm, write_carrier(std::move(output)));
}

}  // namespace bitrender
