#include "io/formats/sndfile_types.hpp"

#include <mutex>

namespace bitrender {
namespace {

constexpr SndfileType types[] = {
    {.name = "aiff", .extensions = "aiff aif aifc", .container = SF_FORMAT_AIFF, .has_tags = true},
    {.name = "ogg",
     .extensions = "ogg oga",
     .container = SF_FORMAT_OGG,
     .only_code = SF_FORMAT_VORBIS,
     .has_tags = true},
    {.name = "opus",
     .extensions = "opus",
     .container = SF_FORMAT_OGG,
     .only_code = SF_FORMAT_OPUS,
     .has_tags = true},
    {.name = "mp3",
     .extensions = "mp3",
     .container = SF_FORMAT_MPEG,
     .only_code = SF_FORMAT_MPEG_LAYER_III,
     .has_tags = true},
    {.name = "caf", .extensions = "caf", .container = SF_FORMAT_CAF, .has_tags = true},
    {"w64", "w64", SF_FORMAT_W64},
    {.name = "wavex", .extensions = "wav", .container = SF_FORMAT_WAVEX, .has_tags = true},
    {"au", "au snd", SF_FORMAT_AU},
    {"avr", "avr", SF_FORMAT_AVR},
    {"htk", "htk", SF_FORMAT_HTK},
    {"ircam", "sf", SF_FORMAT_IRCAM},
    {"mat5", "mat", SF_FORMAT_MAT5},
    {"mat4", "mat", SF_FORMAT_MAT4},
    {"mpc2k", "mpc", SF_FORMAT_MPC2K},
    {"nist", "sph nist", SF_FORMAT_NIST},
    {"paf", "paf", SF_FORMAT_PAF},
    {"pvf", "pvf", SF_FORMAT_PVF},
    {"sds", "sds", SF_FORMAT_SDS},
    {"svx", "svx iff", SF_FORMAT_SVX},
    {"voc", "voc", SF_FORMAT_VOC},
    {"wve", "wve", SF_FORMAT_WVE, SF_FORMAT_ALAW},
    {"xi", "xi", SF_FORMAT_XI, SF_FORMAT_DPCM_16},
};

constexpr std::pair<int, Depth> depths[] = {
    {SF_FORMAT_PCM_S8, {8}},        {SF_FORMAT_PCM_U8, {8}},   {SF_FORMAT_PCM_16, {16}},
    {SF_FORMAT_PCM_24, {24}},       {SF_FORMAT_PCM_32, {32}},  {SF_FORMAT_FLOAT, {32, true}},
    {SF_FORMAT_DOUBLE, {64, true}}, {SF_FORMAT_ALAC_16, {16}}, {SF_FORMAT_ALAC_20, {20}},
    {SF_FORMAT_ALAC_24, {24}},      {SF_FORMAT_ALAC_32, {32}}, {SF_FORMAT_DPCM_16, {16}}};

}  // namespace

int SndfileType::format_at(Depth depth) const {
    if (only_code != 0) return container | only_code;
    for (const auto& [code, known] : depths) {
        const SF_INFO trial{.samplerate = 44'100, .channels = 1, .format = container | code};
        if (known == depth && sf_format_check(&trial) == SF_TRUE) return trial.format;
    }
    return 0;
}

std::span<const SndfileType> sndfile_types() {
    return types;
}

std::optional<size_t> frames_per_call(int format, size_t channels) {
    if ((format & ~SF_FORMAT_ENDMASK) != (SF_FORMAT_PAF | SF_FORMAT_PCM_24)) return {};
    constexpr size_t block = 10;
    return 2048 / (block * channels) * block;
}

std::string name_of_sndfile_format(int format) {
    const int container = format & SF_FORMAT_TYPEMASK;
    for (const SndfileType& type : types) {
        if (type.container == container &&
            (container != SF_FORMAT_OGG || type.only_code == (format & SF_FORMAT_SUBMASK)))
            return type.name;
    }
    return container == SF_FORMAT_RF64 ? "rf64" : "wav";
}

Depth depth_of_code(int code) {
    for (const auto& [known, depth] : depths) {
        if (known == code) return depth;
    }
    return {};
}

SpeakerOrder vorbis_order(size_t channels) {
    const std::vector<std::vector<Speakers>> orders{{0x1, 0x4, 0x2},
                                                    {0x1, 0x2, 0x10, 0x20},
                                                    {0x1, 0x4, 0x2, 0x10, 0x20},
                                                    {0x1, 0x4, 0x2, 0x10, 0x20, 0x8},
                                                    {0x1, 0x4, 0x2, 0x200, 0x400, 0x100, 0x8},
                                                    {0x1, 0x4, 0x2, 0x200, 0x400, 0x10, 0x20, 0x8}};
    return channels >= 3 && channels <= 8 ? SpeakerOrder{orders[channels - 3]}
                                          : SpeakerOrder::usual(channels);
}

Sndfile SndfileStream::open(int mode, SF_INFO& info, std::string& reason) {
    static constexpr auto of = [](void* self) -> SndfileStream& {
        return *static_cast<SndfileStream*>(self);
    };
    static SF_VIRTUAL_IO callbacks{
        .get_filelen = [](void* self) { return static_cast<sf_count_t>(of(self).size()); },
        .seek =
            [](sf_count_t distance, int from, void* self) {
                uint64_t target = distance;
                if (from == SEEK_CUR) target += of(self).position_;
                if (from == SEEK_END) target += of(self).size();
                return of(self).position_ = std::max<sf_count_t>(0, static_cast<sf_count_t>(target));
            },
        .read =
            [](void* into, sf_count_t count, void* self) {
                return of(self).guard_.run(sf_count_t{0}, [&] {
                    const size_t got = of(self).read_at(
                        of(self).position_, {static_cast<char*>(into), static_cast<size_t>(count)});
                    of(self).position_ += static_cast<sf_count_t>(got);
                    return got;
                });
            },
        .write =
            [](const void* bytes, sf_count_t count, void* self) {
                return of(self).guard_.run(sf_count_t{0}, [&] {
                    of(self).write_at(of(self).position_,
                                      {static_cast<const char*>(bytes), static_cast<size_t>(count)});
                    of(self).position_ += count;
                    return count;
                });
            },
        .tell = [](void* self) { return of(self).position_; },
    };
    // libsndfile keeps the reason for a failed open in a global.
    static std::mutex mutex;
    const std::lock_guard lock{mutex};
    position_ = 0;
    Sndfile file{sf_open_virtual(&callbacks, mode, &info, this)};
    if (!file) reason = sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT ? "" : sf_strerror(nullptr);
    rethrow();
    return file;
}

}  // namespace bitrender
