// The table of sound formats, and the way in to all of them.
#pragma once

#include <functional>

#include "io/sound/sound.hpp"

namespace bitrender {

struct Format {
    enum class Holds { pcm, bits, pcm_or_bits, anything };

    std::string name;
    std::vector<std::string> extensions;  ///< the first is the one that we give
    Holds holds;
    std::function<std::unique_ptr<Writer>(SoundOutput)> start_writing;
    /// Empty for bits, text and lossy codes.
    std::function<bool(Depth)> takes_depth;
    size_t unit_bits = 1;  ///< it stores bits only in multiples of this
    bool has_tags = true;
    /// Of PCM. Empty if the header holds any rate that the writer does not refuse.
    std::function<bool(const SignalFormat&, Depth)> takes_signal;

    bool can_hold(Kind kind) const;
    bool has_header() const { return name != "raw" && name != "raw-dsd" && name != "txt"; }
};

const std::vector<Format>& formats();
/// By name or by extension. Throws, with a suggestion, if there is none.
const Format& find_format(std::string_view name);
/// Null if the extension is not one of ours.
const Format* format_for_path(std::string_view path);

/// Tells the format from the content, unless the hints name one. DoP comes out as bits.
std::unique_ptr<Reader> open_sound(const std::string& path, const InputOptions& hints, Notices& notices,
                                   ThreadPool* threads = nullptr);
/// Whether a file found in a folder is meant to be sound, by its first bytes or else by its extension.
bool looks_like_sound(const std::string& path, const InputOptions& hints);
/// False for a pipe, and for a file that cannot be read.
bool is_sacd_image(const std::string& path);
/// The other files that are read with this one: the correction file of a WavPack file, if it has one.
std::vector<std::string> companions_of(const std::string& path);

}  // namespace bitrender
