#include "jobs/convert/tracks.hpp"

#include "base/fail.hpp"
#include "jobs/convert/track_tags.hpp"

namespace bitrender {
namespace {

std::vector<Position> starts_of_tracks(const CueSheet& cue, const JoinedReader& reader) {
    const SoundInfo& info = reader.info();
    const Rate rate = info.signal.rate;
    std::vector<Position> starts;
    for (const CueSheet::Track& track : cue.tracks) {
        const Position in_uncut_stream = reader.start_of(track.file).samples +
                                         rescale(cue.leading_data_frames + track.frame, cue.clock, rate);
        starts.push_back(in_uncut_stream - std::min(in_uncut_stream, reader.stretch_start()));
        if (info.length && starts.back() >= *info.length) {
            fail(
                "track {} starts at {:.2f} s, but the sound ends at {:.2f} s; is this the right cue sheet? "
                "If the image is truncated, --tracks converts the earlier tracks alone",
                track.number, Duration{starts.back(), rate}.seconds(),
                Duration{*info.length, rate}.seconds());
        }
    }
    return starts;
}

std::vector<Track> cue_tracks(const Conversion& conversion, const JoinedReader& reader, Notices& notices) {
    const Rate rate = reader.info().signal.rate;
    const std::vector<Position> starts = starts_of_tracks(*conversion.cue, reader);
    if (starts[0] > 0)
        notices.note(fmt::format("the {:.2f} s before the first track are kept at its start",
                                 Duration{starts[0], rate}.seconds()));
    std::vector<Track> tracks;
    for (size_t i = 0; i < starts.size(); ++i) {
        const bool is_last = i + 1 == starts.size();
        const Position start = i == 0 ? 0 : starts[i];
        const Position end = is_last ? UINT64_MAX : starts[i + 1];
        const CueSheet::Track& listed = conversion.cue->tracks[i];
        tracks.push_back(
            {conversion.outputs[i], [&reader, &listed, clock = conversion.cue->clock, start, end] {
                 return tags_of_cue_track(reader, listed, clock, start, end);
             }});
        if (!is_last) tracks.back().end = Duration{end, rate};
    }
    return tracks;
}

/// A track is still worth having without its folder's picture.
std::shared_ptr<const Artwork> folder_cover(const std::string& path, Notices& notices) try {
    return std::make_shared<Artwork>(read_cover(path));
} catch (const Error& error) {
    notices.warn(fmt::format("{}; it is left out", error.what()));
    return nullptr;
}

}  // namespace

std::vector<Track> tracks_of(const Conversion& conversion, const JoinedReader& reader, Notices& notices) {
    if (conversion.cue) return cue_tracks(conversion, reader, notices);
    if (conversion.outputs.size() == 1)
        return {{conversion.outputs[0], [&reader] { return tags_of_stream(reader); }}};
    std::vector<Track> tracks;
    for (size_t file = 0; file < reader.files(); ++file) {
        tracks.push_back({conversion.outputs[file], [&reader, file] { return tags_of_file(reader, file); }});
        if (file + 1 < reader.files()) tracks.back().end = reader.start_of(file + 1);
    }
    return tracks;
}

void add_folder_covers(std::vector<Track>& tracks, const Conversion& conversion, const JoinedReader& reader,
                       const TagEdits& edits, Notices& notices) {
    if (conversion.folder_covers.empty()) return;
    std::map<std::string, std::shared_ptr<const Artwork>> covers;  // an album's tracks share one copy
    for (size_t i = 0; i < tracks.size(); ++i) {
        const size_t file = conversion.cue ? conversion.cue->tracks[i].file : i;
        const std::string& path = conversion.folder_covers[file];
        if (path.empty() || (edits.keeps_source_tags() && has_cover(reader.tags_of(file)))) continue;
        if (!covers.contains(path)) covers[path] = folder_cover(path, notices);
        tracks[i].fallback_cover = covers[path];
    }
}

}  // namespace bitrender
