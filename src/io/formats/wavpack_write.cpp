// WavPack, which holds PCM or DSD, through libwavpack.
#include <fmt/format.h>
#include <wavpack/wavpack.h>
#include <algorithm>

#include "io/formats/callback.hpp"
#include "io/formats/codecs.hpp"
#include "io/tags/formats/ape.hpp"

namespace bitrender {
namespace {

class WavpackWriter final : public Writer {
public:
    explicit WavpackWriter(SoundOutput output)
        : output_{std::move(output)}, info_{output_.info}, packer_{info_.signal, {}} {
        output_.file.make_seekable();
        const SignalFormat& signal = info_.signal;
        const bool is_dsd = signal.kind == Kind::bits;
        if (is_dsd && signal.rate % 8 != 0) {
            output_.file.refuse(fmt::format(
                "WavPack needs a 1-bit rate that divides by 8, which {} Hz does not; use dsf", signal.rate));
        }
        WavpackConfig config{};
        config.num_channels = static_cast<int>(signal.channels);
        config.channel_mask = static_cast<int32_t>(speakers_or_usual(info_.speakers, signal.channels));
        config.sample_rate = static_cast<int32_t>(signal.rate / (is_dsd ? 8 : 1));
        config.bits_per_sample = static_cast<int>(is_dsd ? 8 : info_.depth.bits);
        config.bytes_per_sample = config.bits_per_sample / 8;
        config.float_norm_exp = !is_dsd && info_.depth.is_float ? 127 : 0;
        config.qmode = is_dsd ? QMODE_DSD_MSB_FIRST : 0;
        if (is_dsd) WavpackSetFileInformation(context_.get(), std::string{"dff"}.data(), WP_FORMAT_DFF);
        check(WavpackSetConfiguration64(context_.get(), &config, -1, nullptr));
        check(WavpackPackInit(context_.get()));
    }

    void write(const Buffer& block) override {
        if (block.kind() == Kind::bits) return pack_bytes(packer_.pack(block));
        if (info_.depth.is_float) {
            std::string bytes;
            encode_pcm(block, info_.depth, bytes);
            integers_.resize(bytes.size() / 4);
            bytes.copy(reinterpret_cast<char*>(integers_.data()), bytes.size());
        } else {
            interleave_integers(block, info_.depth.full_scale(), integers_);
        }
        pack();
    }

    void finish(Tags& tags) override {
        if (info_.signal.kind == Kind::bits) pack_bytes(packer_.finish());
        check(WavpackFlushSamples(context_.get()));
        if (first_block_.empty()) output_.file.refuse("WavPack cannot hold a sound of no length; use wav");
        WavpackUpdateNumSamples(context_.get(), first_block_.data());
        output_.file.write_at(0, first_block_);
        output_.file.write(take_ape(tags, info_.signal.rate));
    }

private:
    static int on_block(void* self, void* bytes, int32_t count) {
        auto& writer = *static_cast<WavpackWriter*>(self);
        return writer.guard_.run(0, [&] {
            const std::string_view block{static_cast<const char*>(bytes), static_cast<size_t>(count)};
            if (writer.first_block_.empty()) writer.first_block_ = block;
            writer.output_.file.write(block);
            return 1;
        });
    }

    void pack_bytes(std::string_view bytes) {
        integers_.resize(bytes.size());
        std::ranges::transform(bytes, integers_.begin(), [](unsigned char byte) { return byte; });
        pack();
    }

    void pack() {
        check(WavpackPackSamples(context_.get(), integers_.data(), integers_.size() / info_.signal.channels));
    }

    void check(int succeeded) const {
        guard_.rethrow();
        if (succeeded == 0)
            output_.file.refuse(fmt::format("libwavpack failed: {}", WavpackGetErrorMessage(context_.get())));
    }

    SoundOutput output_;
    const SoundInfo& info_;
    DsdPacker packer_;
    CallbackGuard guard_;
    std::string first_block_;  // it holds the length, which is known last
    std::vector<int32_t> integers_;
    Handle<WavpackContext, WavpackCloseFile> context_{
        allocated(WavpackOpenFileOutput(on_block, this, nullptr))};
};

}  // namespace

std::unique_ptr<Writer> write_wavpack(SoundOutput output) {
    return std::make_unique<WavpackWriter>(std::move(output));
}

}  // namespace bitrender
