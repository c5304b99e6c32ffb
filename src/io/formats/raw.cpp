// PCM and DSD with no header.
#include <fmt/format.h>

#include "base/text.hpp"
#include "io/formats/codecs.hpp"
#include "io/sound/file_reader.hpp"

namespace bitrender {
namespace {

class RawReader final : public FileReader {
public:
    RawReader(SoundInput input, const InputOptions& hints, Kind kind) : FileReader{std::move(input)} {
        const bool is_pcm = kind == Kind::pcm;
        if (hints.rate == 0 || hints.channels == 0 || (is_pcm && hints.bits.empty())) {
            file_.refuse(
                is_pcm ? "raw PCM has no header; describe it with --in-rate, --in-channels and --in-bits"
                       : "raw DSD has no header; describe it with --in-rate and --in-channels, and if need "
                         "be --in-layout");
        }
        if (!is_pcm && !hints.bits.empty()) file_.refuse("--in-bits has no effect on raw DSD; remove it");
        if (is_pcm && !(hints.layout + hints.bit_order).empty()) {
            file_.refuse("--in-layout and --in-bit-order have no effect on raw PCM; remove them");
        }
        info_.format = is_pcm ? "raw" : "raw-dsd";
        info_.signal = input_.checked(kind, hints.rate, hints.channels);
        if (is_pcm) info_.depth = Depth::parse(hints.bits);
        layout_ = DsdLayout::parse(hints.layout, hints.bit_order);
        group_bytes_ = hints.channels * (is_pcm ? info_.depth.bytes() : layout_.word_bytes);
        group_samples_ = is_pcm ? 1 : 8 * layout_.word_bytes;
        if (const auto size = file_.size()) {
            set_length(*size / group_bytes_ * group_samples_);
            integrity_.unread_bytes = *size % group_bytes_;
        }
    }

private:
    void decode(size_t wanted, Buffer& piece) override {
        const std::string_view bytes =
            file_.read((wanted + group_samples_ - 1) / group_samples_ * group_bytes_);
        if (bytes.size() % group_bytes_ != 0) integrity_.unread_bytes = bytes.size() % group_bytes_;
        if (info_.signal.kind == Kind::pcm) return decode_pcm(bytes, info_.depth, piece);
        decode_dsd(bytes, layout_, piece);
    }

    std::optional<Position> go_to(Position target) override {
        file_.seek(target / group_samples_ * group_bytes_);
        return target / group_samples_ * group_samples_;
    }

    DsdLayout layout_;
    size_t group_bytes_, group_samples_;
};

class RawPcmWriter final : public Writer {
public:
    explicit RawPcmWriter(SoundOutput output) : output_{std::move(output)} {}

    void write(const Buffer& block) override {
        encode_pcm(block, output_.info.depth, bytes_);
        output_.file.write(bytes_);
    }
    void finish(Tags& /*tags*/) override {}

private:
    SoundOutput output_;
    std::string bytes_;
};

class RawDsdWriter final : public Writer {
public:
    explicit RawDsdWriter(SoundOutput output)
        : output_{std::move(output)}, packer_{output_.info.signal, output_.layout} {}

    void write(const Buffer& block) override { output_.file.write(packer_.pack(block)); }
    void finish(Tags& /*tags*/) override { output_.file.write(packer_.finish()); }

private:
    SoundOutput output_;
    DsdPacker packer_;
};

}  // namespace

std::unique_ptr<Reader> read_raw_pcm(SoundInput input, const InputOptions& hints) {
    return FileReader::open<RawReader>(std::move(input), hints, Kind::pcm);
}

std::unique_ptr<Reader> read_raw_dsd(SoundInput input, const InputOptions& hints) {
    return FileReader::open<RawReader>(std::move(input), hints, Kind::bits);
}

std::unique_ptr<Writer> write_raw_pcm(SoundOutput output) {
    return std::make_unique<RawPcmWriter>(std::move(output));
}

std::unique_ptr<Writer> write_raw_dsd(SoundOutput output) {
    return std::make_unique<RawDsdWriter>(std::move(output));
}

}  // namespace bitrender
