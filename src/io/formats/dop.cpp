// DSD over PCM: each 24-bit sample is a marker, then two bytes of DSD.
#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "io/formats/codecs.hpp"
#include "io/sound/integrity.hpp"
#include "io/tags/timeline_fields.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

constexpr size_t bits_per_sample = 16;
constexpr uint32_t markers[] = {0x05, 0xFA};
constexpr uint32_t idle_payload = 0x6969;
constexpr size_t telling_frames = 32;
constexpr size_t most_leading_silence = 100'000;
constexpr Rate dsd64_carrier = 176'400;

uint32_t word_of(double sample) {
    return std::abs(sample) < 1 ? static_cast<uint32_t>(static_cast<int32_t>(sample * 0x1p31)) >> 8 : 0;
}

bool may_carry_dop(const SoundInfo& info) {
    if (info.signal.kind != Kind::pcm) return false;
    // Editors save as floats, which hold 24 bits exactly.
    return info.depth.is_float ? info.signal.rate >= dsd64_carrier : info.depth.bits >= 24;
}

/// A capture may start with PCM silence, from before the player began.
std::optional<Position> start_of_markers(Reader& carrier) {
    const SignalFormat& signal = carrier.info().signal;
    const size_t most_silence = signal.rate >= dsd64_carrier ? most_leading_silence : 0;
    Buffer head{signal};
    size_t first = 0;
    for (size_t reach = telling_frames; first + telling_frames > head.size() && first <= most_silence;
         reach *= 4) {
        carrier.peek(reach, head);
        first = std::ranges::find_if(head.pcm(0), [](double sample) { return sample != 0; }) -
                head.pcm(0).begin();
        if (head.size() < reach) break;
    }
    const size_t count = std::min(head.size() - first, telling_frames);
    if (count < (signal.rate >= dsd64_carrier && first == 0 ? 2 : telling_frames)) return {};
    const size_t phase = word_of(head.pcm(0)[first]) >> 16 == markers[0] ? 0 : 1;
    for (size_t channel = 0; channel < head.channels(); ++channel) {
        for (size_t i = 0; i < count; ++i) {
            if (word_of(head.pcm(channel)[first + i]) >> 16 != markers[(phase + i) % 2]) return {};
        }
    }
    return first;
}

/// Passes PCM on, and warns if it turns into DoP on the way.
class DopWatcher final : public Reader {
public:
    DopWatcher(std::unique_ptr<Reader> carrier, std::string name, Notices& notices)
        : carrier_{std::move(carrier)}, name_{std::move(name)}, notices_{notices} {
        info_ = carrier_->info();
    }

private:
    void read_piece(size_t wanted, Buffer& piece) override {
        const Position start = carrier_->position();
        carrier_->read(wanted, piece);
        if (piece.empty()) info_.tags = carrier_->info().tags;
        for (size_t i = 0; i < piece.size() && run_ < telling_frames; ++i) {
            const uint32_t marker = word_of(piece.pcm(0)[i]) >> 16;
            run_ = marker == markers[run_ % 2] ? run_ + 1 : 0;
            if (run_ < telling_frames) continue;
            notices_.warn(fmt::format(
                "{}: from {:.2f} s on it looks like DoP, which is noise as PCM; cut off what comes before",
                name_, Duration{start + i, info_.signal.rate}.seconds()));
        }
    }

    std::optional<Position> seek_near(Position target) override {
        carrier_->skip(target - carrier_->position());
        return carrier_->position();
    }

    std::unique_ptr<Reader> carrier_;
    std::string name_;
    Notices& notices_;
    size_t run_ = 0;  // of markers in turn
};

class DopReader final : public Reader {
public:
    DopReader(std::unique_ptr<Reader> carrier, Position first_marked, std::string name, Notices& notices)
        : carrier_{std::move(carrier)},
          first_marked_{first_marked},
          samples_{carrier_->info().signal},
          name_{std::move(name)},
          notices_{notices} {
        info_ = carrier_->info();
        info_.format = "dop-" + (info_.format == "rf64" ? "wav" : info_.format);
        info_.signal = {Kind::bits, info_.signal.rate * bits_per_sample, info_.signal.channels};
        info_.depth = {};
        take_tags();
        if (info_.length) *info_.length *= bits_per_sample;
    }

private:
    /// Places that the tags count in samples are the carrier's.
    void take_tags() {
        info_.tags = carrier_->info().tags;
        fields_to_timeline(info_.tags, carrier_->info().signal.rate);
    }

    void read_piece(size_t wanted, Buffer& piece) override {
        const Position start = carrier_->position();
        carrier_->read(wanted / bits_per_sample + 1, samples_);
        piece.resize(samples_.size() * bits_per_sample);
        for (size_t channel = 0; channel < piece.channels(); ++channel) {
            const BitSpan words = piece.words(channel);
            const std::span<const double> samples = samples_.pcm(channel);
            for (size_t i = 0; i < samples.size(); ++i) {
                const uint32_t word = word_of(samples[i]);
                const bool is_marked = word >> 16 == markers[0] || word >> 16 == markers[1];
                if (!is_marked && start + i >= first_marked_)
                    first_unmarked_ = std::min(first_unmarked_, start + i);
                words[i / 4] |= mirror(is_marked ? word & 0xFFFF : idle_payload, 16) << 16 * (i % 4);
            }
        }
        if (piece.empty()) take_tags();
        if (first_unmarked_ == UINT64_MAX) return;
        const Integrity::Damage damage{
            .parts = "DoP markers", .first_at = first_unmarked_, .is_filled = true};
        for (const Finding& finding : judge({.damage = damage}, carrier_->info().signal.rate))
            notices_.warn(name_ + ": " + finding.sentence);
    }

    std::optional<Position> seek_near(Position target) override {
        carrier_->skip(target / bits_per_sample - carrier_->position());
        return carrier_->position() * bits_per_sample;
    }

    std::unique_ptr<Reader> carrier_;
    Position first_marked_;
    Buffer samples_;
    std::string name_;
    Notices& notices_;
    Position first_unmarked_ = UINT64_MAX;
};

class DopWriter final : public Writer {
public:
    /// The markers of an album's track go on from `first_frame`, so that a DAC stays in DSD across the join.
    DopWriter(const SignalFormat& bits, const SignalFormat& pcm, Position first_frame,
              std::unique_ptr<Writer> carrier)
        : packer_{bits, {2}}, samples_{pcm}, carrier_{std::move(carrier)}, frames_{first_frame} {}

    void write(const Buffer& block) override { wrap(packer_.pack(block)); }
    void finish(Tags& tags) override {
        wrap(packer_.finish());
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

    DsdPacker packer_;
    Buffer samples_;
    std::unique_ptr<Writer> carrier_;
    Position frames_;
};

}  // namespace

std::unique_ptr<Reader> unwrap_dop(std::unique_ptr<Reader> carrier, const std::string& name,
                                   Notices& notices) {
    if (!may_carry_dop(carrier->info())) return carrier;
    if (const std::optional<Position> first = start_of_markers(*carrier))
        return std::make_unique<DopReader>(std::move(carrier), *first, name, notices);
    if (carrier->info().signal.rate < dsd64_carrier) return carrier;
    return std::make_unique<DopWatcher>(std::move(carrier), name, notices);
}

std::unique_ptr<Writer> write_dop(SoundOutput output, std::unique_ptr<Writer> (*write_carrier)(SoundOutput)) {
    const SignalFormat bits = output.info.signal;
    if (bits.rate % bits_per_sample != 0) {
        output.file.refuse(
            fmt::format("DoP needs a rate that divides by 16, which {} Hz does not; use --rate dsd64, or dsf",
                        bits.rate));
    }
    const SignalFormat pcm{Kind::pcm, bits.rate / bits_per_sample, bits.channels};
    output.info.signal = pcm;
    output.info.depth = {24};
    if (output.info.length)
        output.info.length = (*output.info.length + bits_per_sample - 1) / bits_per_sample;
    const Position first_frame = output.place_in_stream / bits_per_sample;
    return std::make_unique<DopWriter>(bits, pcm, first_frame, write_carrier(std::move(output)));
}

}  // namespace bitrender
