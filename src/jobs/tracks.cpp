#include "jobs/tracks.hpp"

#include "base/fail.hpp"

namespace bitrender {
namespace {

/// Takes out what was true only of the stretch of sound that the tags came with.
Tags for_another_stretch(Tags tags) {
    std::erase_if(tags.fields, [](const auto& field) {
        return field.first == "CUESHEET" || field.first.starts_with("REPLAYGAIN_TRACK_");
    });
    return tags;
}

/// What all the tracks agree on.
Tags shared_tags(const AlbumReader& reader, size_t files) {
    Tags tags = files > 1 || reader.is_cut() ? for_another_stretch(reader.tags_of(0)) : reader.tags_of(0);
    for (size_t file = 1; file < files; ++file) {
        const auto& other = reader.tags_of(file).fields;
        std::erase_if(tags.fields, [&](const auto& field) {
            return !other.contains(field.first) || other.at(field.first) != field.second;
        });
    }
    return tags;
}

std::vector<Track> cue_tracks(const Conversion& conversion, const AlbumReader& reader, Notices& notices) {
    const SoundInfo& info = reader.info();
    std::vector<Track> tracks;
    for (const CueSheet::Track& listed : conversion.cue->tracks) {
        Duration start = reader.start_of(listed.file);
        start.samples += rescale(listed.frame, CueSheet::frames_a_second, start.rate);
        if (info.length && start.samples >= *info.length) {
            fail("track {} starts at {:.2f} s, but the sound ends at {:.2f} s; is this the right cue sheet?",
                 listed.number, start.seconds(), Duration{*info.length, start.rate}.seconds());
        }
        if (!tracks.empty()) tracks.back().end = start;
        if (tracks.empty() && start.samples > 0)
            notices.note(
                fmt::format("the {:.2f} s before the first track are kept at its start", start.seconds()));
        tracks.push_back({conversion.outputs[tracks.size()], [&reader, &listed] {
                              Tags tags = for_another_stretch(reader.tags_of(listed.file));
                              for (const char* name : {"TITLE", "ISRC", "LYRICS"}) tags.fields.erase(name);
                              for (const auto& [name, values] : listed.tags.fields)
                                  tags.fields[name] = values;
                              return tags;
                          }});
    }
    return tracks;
}

}  // namespace

std::vector<Track> tracks_of(const Conversion& conversion, const AlbumReader& reader, Notices& notices) {
    if (conversion.cue) return cue_tracks(conversion, reader, notices);
    const size_t files = conversion.inputs.size();
    if (conversion.outputs.size() == 1)
        return {{conversion.outputs[0], [&reader, files] { return shared_tags(reader, files); }}};
    std::vector<Track> tracks;
    for (size_t file = 0; file < files; ++file) {
        tracks.push_back({conversion.outputs[file], [&reader, file] { return reader.tags_of(file); }});
        if (file + 1 < files) tracks.back().end = reader.start_of(file + 1);
    }
    return tracks;
}

}  // namespace bitrender
