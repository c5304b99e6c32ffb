// WavPack, which holds PCM or DSD, through libwavpack.
#include <fmt/core.h>
#include <wavpack/wavpack.h>
#include <bit>
#include <cstdio>

#include "io/formats/callback.hpp"
#include "io/formats/codecs.hpp"
#include "io/taglib.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

using Context = Handle<WavpackContext, WavpackCloseFile>;

class WavpackReader final : public Reader {
public:
    explicit WavpackReader(SoundInput input) : input_{std::move(input)}, file_{input_.file} {
        file_.make_seekable();
        char reason[80] = "";
        context_.reset(WavpackOpenFileInputEx64(&callbacks_, this, nullptr, reason,
                                                OPEN_DSD_NATIVE | OPEN_NORMALIZE | OPEN_ALT_TYPES, 0));
        guard_.rethrow();
        WavpackContext* context = context_.get();
        if (!context) file_.refuse(fmt::format("libwavpack cannot open it: {}", reason));

        const bool is_dsd = (WavpackGetQualifyMode(context) & QMODE_DSD_AUDIO) != 0;
        info_.format = "wv";
        info_.signal = input_.checked(is_dsd ? Kind::bits : Kind::pcm, WavpackGetNativeSampleRate(context),
                                      WavpackGetNumChannels(context));
        if (!is_dsd)
            info_.depth = {8U * WavpackGetBytesPerSample(context),
                           (WavpackGetMode(context) & MODE_FLOAT) != 0};
        info_.speakers = speakers_or_usual(WavpackGetChannelMask(context), info_.signal.channels);
        if (const int64_t samples = WavpackGetNumSamples64(context); samples >= 0)
            info_.length = samples * (is_dsd ? 8 : 1);
        info_.tags = read_native_tags(file_, input_.notices);
        if ((WavpackGetMode(context) & MODE_HYBRID) != 0)
            input_.warn(
                "it is a hybrid file, and only its lossy part is read; wvunpack can restore the rest");
    }

private:
    static InputFile& file_of(void* self) { return static_cast<WavpackReader*>(self)->file_; }

    static int32_t on_read(void* self, void* into, int32_t count) {
        return static_cast<WavpackReader*>(self)->guard_.run(
            0, [&] { return file_of(self).read(count).copy(static_cast<char*>(into), count); });
    }

    static int on_seek(void* self, int64_t distance, int from) {
        InputFile& file = file_of(self);
        const int64_t target = distance + static_cast<int64_t>(from == SEEK_SET   ? 0
                                                               : from == SEEK_CUR ? file.position()
                                                                                  : *file.size());
        if (target >= 0) file.seek(target);
        return target >= 0 ? 0 : -1;
    }

    void read_piece(size_t wanted, Buffer& piece) override {
        const size_t channels = piece.channels();
        const size_t frames = piece.kind() == Kind::bits ? bytes_for(wanted) : wanted;
        integers_.resize(frames * channels);
        integers_.resize(WavpackUnpackSamples(context_.get(), integers_.data(), frames) * channels);
        guard_.rethrow();
        if (piece.kind() == Kind::bits) {
            decode_dsd(std::string(integers_.begin(), integers_.end()), {}, piece);
        } else {
            piece.resize(integers_.size() / channels);
            const double scale = 1 / info_.depth.full_scale();
            for (size_t i = 0; i < integers_.size(); ++i) {
                piece.pcm(i % channels)[i / channels] =
                    info_.depth.is_float ? std::bit_cast<float>(integers_[i]) : integers_[i] * scale;
            }
        }
        delivered_ += piece.size();
        if (WavpackGetNumErrors(context_.get()) > 0)
            input_.warn("it has damaged blocks; what could be decoded is kept");
        if (piece.empty() && delivered_ < info_.length.value_or(0))
            input_.warn_cut_short(delivered_, *info_.length);
    }

    SoundInput input_;
    InputFile& file_;
    CallbackGuard guard_;
    WavpackStreamReader64 callbacks_{
        .read_bytes = on_read,
        .get_pos = [](void* self) { return static_cast<int64_t>(file_of(self).position()); },
        .set_pos_abs = [](void* self, int64_t position) { return on_seek(self, position, SEEK_SET); },
        .set_pos_rel = on_seek,
        .push_back_byte = [](void* self, int byte) { return on_seek(self, -1, SEEK_CUR) == 0 ? byte : EOF; },
        .get_length = [](void* self) { return static_cast<int64_t>(*file_of(self).size()); },
        .can_seek = [](void*) { return 1; },
    };
    Context context_;
    std::vector<int32_t> integers_;
    Position delivered_ = 0;
};

class WavpackWriter final : public Writer {
public:
    explicit WavpackWriter(SoundOutput output)
        : output_{std::move(output)}, info_{output_.info}, encoder_{info_.signal, {}} {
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
        if (block.kind() == Kind::bits) return pack_bytes(encoder_.encode(block));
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

    void finish(Tags& all) override {
        const Tags tags = std::exchange(all, {});
        if (info_.signal.kind == Kind::bits) pack_bytes(encoder_.finish());
        check(WavpackFlushSamples(context_.get()));
        if (first_block_.empty()) output_.file.refuse("WavPack cannot hold a sound of no length; use wav");
        WavpackUpdateNumSamples(context_.get(), first_block_.data());
        output_.file.write_at(0, first_block_);
        output_.report_lost_tags(write_native_tags(output_.file, tags));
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
    DsdEncoder encoder_;
    CallbackGuard guard_;
    std::string first_block_;  // it holds the length, which is known last
    std::vector<int32_t> integers_;
    Context context_{WavpackOpenFileOutput(on_block, this, nullptr)};
};

}  // namespace

std::unique_ptr<Reader> read_wavpack(SoundInput input) {
    return std::make_unique<WavpackReader>(std::move(input));
}

std::unique_ptr<Writer> write_wavpack(SoundOutput output) {
    return std::make_unique<WavpackWriter>(std::move(output));
}

}  // namespace bitrender
