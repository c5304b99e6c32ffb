// The readers and writers, one file to a format. formats.cpp chooses among them.
#pragma once

#include "io/formats.hpp"

namespace bitrender {

/// RIFF or RF64 with integer or float samples, which we read ourselves since libsndfile needs to seek.
bool is_plain_wav(InputFile& file);
std::unique_ptr<Reader> read_wav(SoundInput input);
std::unique_ptr<Writer> write_wav(SoundOutput output);

std::unique_ptr<Reader> read_flac(SoundInput input);
std::unique_ptr<Writer> write_flac(SoundOutput output);

std::unique_ptr<Reader> read_dsf(SoundInput input);
std::unique_ptr<Writer> write_dsf(SoundOutput output);

std::unique_ptr<Reader> read_dsdiff(SoundInput input);
std::unique_ptr<Writer> write_dsdiff(SoundOutput output);

std::unique_ptr<Reader> read_wavpack(SoundInput input);
std::unique_ptr<Writer> write_wavpack(SoundOutput output);

/// Returns `carrier` itself unless it starts with DoP markers.
std::unique_ptr<Reader> unwrap_dop(std::unique_ptr<Reader> carrier, const std::string& name,
                                   Notices& notices);
std::unique_ptr<Writer> write_dop(SoundOutput output, std::unique_ptr<Writer> (*write_carrier)(SoundOutput));

std::unique_ptr<Reader> read_raw_pcm(SoundInput input, const InputOptions& hints);
std::unique_ptr<Writer> write_raw_pcm(SoundOutput output);
std::unique_ptr<Reader> read_raw_dsd(SoundInput input, const InputOptions& hints);
std::unique_ptr<Writer> write_raw_dsd(SoundOutput output);

std::unique_ptr<Reader> read_text(SoundInput input, const InputOptions& hints);
std::unique_ptr<Writer> write_text(SoundOutput output);

bool is_mp3(InputFile& file);
std::unique_ptr<Reader> read_mp3(SoundInput input);

bool is_sndfile(InputFile& file);
std::unique_ptr<Reader> read_sndfile(SoundInput input);
void add_sndfile_formats(std::vector<Format>& formats);

}  // namespace bitrender
