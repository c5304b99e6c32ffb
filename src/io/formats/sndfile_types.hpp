// What we know of libsndfile's formats, for its reader and its writer.
#pragma once

#include <sndfile.h>
#include <mutex>

#include "io/formats/callback.hpp"
#include "io/formats/codecs.hpp"

namespace bitrender {

struct SndfileType {
    const char* name;
    const char* extensions;
    int container;
    int only_code = 0;  ///< if it has no choice of depth
    bool has_tags = false;
};

inline constexpr SndfileType sndfile_types[] = {
    {"aiff", "aiff aif aifc", SF_FORMAT_AIFF, 0, true},
    {"ogg", "ogg oga", SF_FORMAT_OGG, SF_FORMAT_VORBIS, true},
    {"opus", "opus", SF_FORMAT_OGG, SF_FORMAT_OPUS, true},
    {"mp3", "mp3", SF_FORMAT_MPEG, SF_FORMAT_MPEG_LAYER_III, true},
    {"caf", "caf", SF_FORMAT_CAF, 0, true},
    {"w64", "w64", SF_FORMAT_W64},
    {"wavex", "wav", SF_FORMAT_WAVEX},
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

inline constexpr std::pair<int, Depth> sndfile_depths[] = {
    {SF_FORMAT_PCM_S8, {8}},        {SF_FORMAT_PCM_U8, {8}},   {SF_FORMAT_PCM_16, {16}},
    {SF_FORMAT_PCM_24, {24}},       {SF_FORMAT_PCM_32, {32}},  {SF_FORMAT_FLOAT, {32, true}},
    {SF_FORMAT_DOUBLE, {64, true}}, {SF_FORMAT_ALAC_16, {16}}, {SF_FORMAT_ALAC_20, {20}},
    {SF_FORMAT_ALAC_24, {24}},      {SF_FORMAT_ALAC_32, {32}}, {SF_FORMAT_DPCM_16, {16}}};

inline constexpr std::pair<int, const char*> sndfile_strings[] = {
    {SF_STR_TITLE, "TITLE"},     {SF_STR_ARTIST, "ARTIST"},
    {SF_STR_ALBUM, "ALBUM"},     {SF_STR_TRACKNUMBER, "TRACKNUMBER"},
    {SF_STR_DATE, "DATE"},       {SF_STR_GENRE, "GENRE"},
    {SF_STR_COMMENT, "COMMENT"}, {SF_STR_COPYRIGHT, "COPYRIGHT"}};

/// By the bit of a WAV channel mask.
inline constexpr int sndfile_speakers[] = {SF_CHANNEL_MAP_LEFT,
                                           SF_CHANNEL_MAP_RIGHT,
                                           SF_CHANNEL_MAP_CENTER,
                                           SF_CHANNEL_MAP_LFE,
                                           SF_CHANNEL_MAP_REAR_LEFT,
                                           SF_CHANNEL_MAP_REAR_RIGHT,
                                           SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
                                           SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
                                           SF_CHANNEL_MAP_REAR_CENTER,
                                           SF_CHANNEL_MAP_SIDE_LEFT,
                                           SF_CHANNEL_MAP_SIDE_RIGHT};

/// Vorbis and Opus fix their own order of speakers. Other formats get ours.
inline SpeakerOrder fixed_order(int container, size_t channels) {
    const std::vector<std::vector<Speakers>> vorbis{{0x1, 0x4, 0x2},
                                                    {0x1, 0x2, 0x10, 0x20},
                                                    {0x1, 0x4, 0x2, 0x10, 0x20},
                                                    {0x1, 0x4, 0x2, 0x10, 0x20, 0x8},
                                                    {0x1, 0x4, 0x2, 0x200, 0x400, 0x100, 0x8},
                                                    {0x1, 0x4, 0x2, 0x200, 0x400, 0x10, 0x20, 0x8}};
    const bool is_listed = container == SF_FORMAT_OGG && channels >= 3 && channels <= 8;
    return SpeakerOrder{is_listed ? vorbis[channels - 3] : std::vector<Speakers>(channels)};
}

using Sndfile = Handle<SNDFILE, sf_close>;

/// libsndfile keeps the reason for a failed open in a global, hence the lock.
inline Sndfile open_sndfile(SF_VIRTUAL_IO& callbacks, int mode, SF_INFO& info, void* user,
                            std::string& reason) {
    static std::mutex mutex;
    const std::lock_guard lock{mutex};
    Sndfile file{sf_open_virtual(&callbacks, mode, &info, user)};
    if (!file) reason = sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT ? "" : sf_strerror(nullptr);
    return file;
}

}  // namespace bitrender
