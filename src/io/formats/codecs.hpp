// The readers and writers, one or two files per format. format_table.cpp chooses among them.
#pragma once

#include "io/formats/ffmpeg_types.hpp"
#include "io/formats/format_table.hpp"

namespace bitrender {

enum class WavCoding { plain, mpeg, other };
/// Nothing if it is no little-endian WAV file.
std::optional<WavCoding> wav_coding(InputFile& file);
std::unique_ptr<Reader> read_wav(SoundInput input);
std::unique_ptr<Writer> write_wav(SoundOutput output);

/// The comment in which FLAC names its speakers.
constexpr const char* flac_mask_field = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
bool is_flac(InputFile& file);
std::unique_ptr<Reader> read_flac(SoundInput input);
std::unique_ptr<Writer> write_flac(SoundOutput output);

std::unique_ptr<Reader> read_dsf(SoundInput input);
std::unique_ptr<Writer> write_dsf(SoundOutput output);

std::unique_ptr<Reader> read_dsdiff(SoundInput input);
std::unique_ptr<Writer> write_dsdiff(SoundOutput output);

std::unique_ptr<Reader> read_wavpack(SoundInput input);
std::unique_ptr<Writer> write_wavpack(SoundOutput output);

/// Gives bits if `carrier` starts with DoP markers, and otherwise its PCM.
std::unique_ptr<Reader> unwrap_dop(std::unique_ptr<Reader> carrier, const std::string& name,
                                   Notices& notices);
std::unique_ptr<Writer> write_dop(SoundOutput output, std::unique_ptr<Writer> (*write_carrier)(SoundOutput));

std::unique_ptr<Reader> read_raw_pcm(SoundInput input, const InputOptions& hints);
std::unique_ptr<Writer> write_raw_pcm(SoundOutput output);
std::unique_ptr<Reader> read_raw_dsd(SoundInput input, const InputOptions& hints);
std::unique_ptr<Writer> write_raw_dsd(SoundOutput output);

std::unique_ptr<Reader> read_text(SoundInput input, const InputOptions& hints);
std::unique_ptr<Writer> write_text(SoundOutput output);

bool is_sacd(InputFile& file);
/// An empty `area` is the stereo one, or else the only one.
std::unique_ptr<Reader> read_sacd(SoundInput input, const std::string& area);

bool is_sample_dump(InputFile& file);
std::unique_ptr<Reader> read_sample_dump(SoundInput input);

bool is_mp3(InputFile& file);
std::unique_ptr<Reader> read_mp3(SoundInput input);

std::unique_ptr<Reader> read_through_ffmpeg(SoundInput input, const std::string& path,
                                            const FfmpegType& type);

/// By a first few bytes that raw sound is unlikely to have.
bool has_sndfile_mark(InputFile& file);
/// By libsndfile's own tests, but not as MPEG.
bool is_known_to_sndfile(InputFile& file);
std::unique_ptr<Reader> read_sndfile(SoundInput input);
void add_sndfile_formats(std::vector<Format>& formats);

}  // namespace bitrender
