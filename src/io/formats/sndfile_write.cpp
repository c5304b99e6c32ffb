#include <fmt/core.h>
#include <bit>

#include "base/text.hpp"
#include "io/bytes.hpp"
#include "io/crc.hpp"
#include "io/formats/ogg_page.hpp"
#include "io/formats/sndfile_types.hpp"
#include "io/taglib.hpp"

namespace bitrender {
namespace {

/// 0 if the format lacks that depth.
int format_code(const SndfileType& type, Depth depth) {
    if (type.only_code != 0) return type.container | type.only_code;
    for (const auto& [code, known] : sndfile_depths) {
        const SF_INFO trial{.samplerate = 44'100, .channels = 1, .format = type.container | code};
        if (known == depth && sf_format_check(&trial) == SF_TRUE) return trial.format;
    }
    return 0;
}

/// libsndfile draws the stream's serial number from the clock, and we promise the same bytes on every run.
void fix_ogg_serial(OutputFile& file) {
    for (uint64_t at = 0; at < file.size();) {
        const size_t size = OggPage{file.read_at(at, OggPage::longest_head)}.size;
        std::string page = file.read_at(at, size).replace(14, 4, "bits").replace(22, 4, little(0, 4));
        file.write_at(at, page.replace(22, 4, little(crc32_of<0x04C11DB7>(page), 4)));
        at += size;
    }
}

class SndfileWriter final : public Writer {
public:
    SndfileWriter(SoundOutput output, const SndfileType& type)
        : output_{std::move(output)},
          info_{output_.info},
          type_{type},
          order_{fixed_order(type.container, info_.signal.channels)},
          waiting_{info_.signal},
          piece_{info_.signal} {
        output_.file.make_seekable();
        SF_INFO wanted{.samplerate = static_cast<int>(info_.signal.rate),
                       .channels = static_cast<int>(info_.signal.channels),
                       .format = format_code(type, info_.depth)};
        std::string reason;
        file_ = open_sndfile(callbacks_, SFM_WRITE, wanted, this, reason);
        guard_.rethrow();
        const Rate only_rate = type.container == SF_FORMAT_WVE  ? 8'000
                               : type.container == SF_FORMAT_XI ? 44'100
                                                                : info_.signal.rate;
        if (!file_ || info_.signal.rate != only_rate) {
            output_.file.refuse(fmt::format("{} cannot hold {}; change --rate or the format{}", type.name,
                                            describe(info_.signal),
                                            reason.empty() ? "" : " (" + reason + ")"));
        }
        sf_command(file_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);  // it would hold the time of day
        name_speakers();
        if (type.container == SF_FORMAT_CAF) set_strings();
    }

    /// The lossy encoders' output depends on how their input is cut up, so the pieces are all of one size.
    void write(const Buffer& block) override {
        waiting_.push(block);
        while (waiting_.size() >= piece_size) write_piece(piece_size);
    }

    void finish(Tags& all) override {
        const Tags tags = std::exchange(all, {});
        write_piece(waiting_.size());
        file_.reset();
        guard_.rethrow();
        if (type_.container == SF_FORMAT_OGG) fix_ogg_serial(output_.file);
        if (type_.container == SF_FORMAT_MAT5)
            output_.file.write_at(
                0, fmt::format("{:<123}", "MATLAB 5.0 MAT-file") + '\0');  // in place of a date
        std::vector<std::string> lost = type_.has_tags && type_.container != SF_FORMAT_CAF
                                            ? write_native_tags(output_.file, tags)
                                            : tags.names();
        std::erase_if(lost, [&](const std::string& name) { return std::ranges::count(carried_, name) > 0; });
        output_.report_lost_tags(lost);
    }

private:
    static constexpr size_t piece_size = 4096;
    static SndfileWriter& of(void* self) { return *static_cast<SndfileWriter*>(self); }

    void name_speakers() {
        const size_t channels = info_.signal.channels;
        if (channels <= 2 && speakers_or_usual(info_.speakers, channels) == usual_speakers(channels)) return;
        std::vector<int> map;
        for (const Speakers one : each_of(with_sides_as_backs(speakers_or_usual(info_.speakers, channels)))) {
            if (const size_t bit = std::countr_zero(one); bit < std::size(sndfile_speakers))
                map.push_back(sndfile_speakers[bit]);
        }
        if (map.size() != channels || sf_command(file_.get(), SFC_SET_CHANNEL_MAP_INFO, map.data(),
                                                 static_cast<int>(channels * sizeof(int))) != SF_TRUE) {
            output_.report_speakers(usual_speakers(channels));
        }
    }

    void set_strings() {
        for (const auto& [id, name] : sndfile_strings) {
            const auto field = info_.tags.fields.find(name);
            if (field != info_.tags.fields.end() &&
                sf_set_string(file_.get(), id, join(field->second, "; ").c_str()) == 0)
                carried_.emplace_back(name);
        }
    }

    void write_piece(size_t count) {
        waiting_.pop(count, piece_);
        const size_t channels = piece_.channels();
        const auto frames = static_cast<sf_count_t>(count);
        sf_count_t written = 0;
        if (info_.depth.is_float) {
            std::vector<double> reals(count * channels);
            for (size_t i = 0; i < reals.size(); ++i)
                reals[i - i % channels + order_.place_in_file[i % channels]] =
                    piece_.pcm(i % channels)[i / channels];
            written = sf_writef_double(file_.get(), reals.data(), frames);
        } else {
            // Its own scaling of doubles is off by one step, and wraps.
            interleave_integers(piece_, 0x1p31, integers_);
            written = sf_writef_int(file_.get(), integers_.data(), frames);
        }
        guard_.rethrow();
        if (written != frames)
            output_.file.refuse(fmt::format("libsndfile failed: {}", sf_strerror(file_.get())));
        const bool has_wide_sizes =
            type_.container == SF_FORMAT_CAF || type_.container == SF_FORMAT_W64 || type_.only_code != 0;
        if (!has_wide_sizes && output_.file.size() >= 0xFFF00000)
            output_.file.refuse(fmt::format("{} cannot pass 4 GiB; use wav, w64 or caf", type_.name));
    }

    SoundOutput output_;
    const SoundInfo& info_;
    const SndfileType& type_;
    SpeakerOrder order_;
    Queue waiting_;
    Buffer piece_;
    std::vector<int32_t> integers_;
    std::vector<std::string> carried_;
    CallbackGuard guard_;
    sf_count_t position_ = 0;
    SF_VIRTUAL_IO callbacks_{
        .get_filelen = [](void* self) { return static_cast<sf_count_t>(of(self).output_.file.size()); },
        .seek =
            [](sf_count_t distance, int from, void* self) {
                const sf_count_t base = from == SEEK_SET   ? 0
                                        : from == SEEK_CUR ? of(self).position_
                                                           : of(self).output_.file.size();
                return of(self).position_ = base + distance;
            },
        .read = [](void*, sf_count_t, void*) { return sf_count_t{0}; },
        .write =
            [](const void* bytes, sf_count_t count, void* self) {
                return of(self).guard_.run(sf_count_t{0}, [&] {
                    of(self).output_.file.write_at(
                        of(self).position_, {static_cast<const char*>(bytes), static_cast<size_t>(count)});
                    of(self).position_ += count;
                    return count;
                });
            },
        .tell = [](void* self) { return of(self).position_; },
    };
    Sndfile file_;
};

}  // namespace

void add_sndfile_formats(std::vector<Format>& formats) {
    for (const SndfileType& type : sndfile_types) {
        Format& format =
            formats.emplace_back(Format{type.name, split(type.extensions, ' '), Format::Holds::pcm});
        format.start_writing = [&type](SoundOutput output) {
            return std::make_unique<SndfileWriter>(std::move(output), type);
        };
        format.has_tags = type.has_tags;
        const bool is_companded = type.only_code == SF_FORMAT_ALAW || type.only_code == SF_FORMAT_DPCM_16;
        if (type.only_code == 0)
            format.takes_depth = [&type](Depth depth) { return format_code(type, depth) != 0; };
        if (is_companded) format.takes_depth = [](Depth depth) { return depth == Depth{16}; };
    }
}

}  // namespace bitrender
