#include "io/cue/cue_sheet.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/text.hpp"
#include "io/cue/code_page.hpp"
#include "io/cue/cue_lines.hpp"

namespace bitrender {
namespace {

using Fields = decltype(Tags::fields);

bool is_one_of(const std::string& name, std::string_view names) {
    return std::ranges::count(split(names, ' '), name) > 0;
}

void add_field(const CueLines::Field& field, Fields& fields, std::set<std::string>& unused) {
    const size_t slash = field.value.find('/');
    if (field.name == "DISCNUMBER" && slash != std::string::npos) {
        add_field({"DISCNUMBER", std::string{trim(field.value.substr(0, slash))}}, fields, unused);
        add_field({"DISCTOTAL", std::string{trim(field.value.substr(slash + 1))}}, fields, unused);
        return;
    }
    if (field.value.empty()) return;
    std::vector<std::string>& values = fields[field.name];
    if (std::ranges::count(values, field.value) > 0) return;
    constexpr size_t most_values = 100;
    if (values.empty() ||
        (values.size() < most_values &&
         is_one_of(field.name, "ALBUMARTIST ARRANGER ARTIST COMMENT COMPOSER GENRE LYRICIST"))) {
        values.push_back(field.value);
    } else {
        unused.insert("a further " + field.name);
    }
}

/// `earlier` is the disc before, whose album a further disc belongs to as well.
Fields fields_of_disc(const CueLines::Disc& disc, const Fields& earlier, std::set<std::string>& unused) {
    Fields fields;
    for (CueLines::Field field : disc.fields) {
        if (field.name == "TITLE") field.name = "ALBUM";
        if (field.name == "ARTIST") field.name = "ALBUMARTIST";
        const bool is_for_one_track =
            field.name.starts_with("REPLAYGAIN_TRACK_") || is_one_of(field.name, "ISRC MUSICBRAINZ_TRACKID");
        if (is_for_one_track && disc.tracks.size() > 1) {
            unused.insert("the whole disc's " + field.name);
        } else {
            add_field(field, fields, unused);
        }
    }
    for (const auto& field : earlier) {
        if (is_one_of(field.first, "ALBUM ALBUMARTIST DATE DISCTOTAL GENRE LABEL MUSICBRAINZ_ALBUMID"))
            fields.insert(field);
    }
    return fields;
}

/// What the sheet states, if that can be true, or else the last number of a disc that is listed whole.
void settle_track_total(const CueLines::Disc& disc, Tags& album, std::set<std::string>& unused) {
    unsigned last_audio = 0;
    for (const CueLines::Track& track : disc.tracks) {
        if (track.is_audio) last_audio = track.number;
    }
    if (parse_real(album.first("TRACKTOTAL")).value_or(-1) < last_audio &&
        album.fields.erase("TRACKTOTAL") > 0)
        unused.insert("a total of tracks that is too low");
    const bool is_whole = !disc.tracks.empty() && disc.tracks[0].number <= 1 &&
                          disc.tracks.back().number - disc.tracks[0].number + 1 == disc.tracks.size();
    if (is_whole && last_audio > 0) album.fill_in("TRACKTOTAL", std::to_string(last_audio));
}

void add_audio_tracks(CueLines& lines, CueSheet& sheet) {
    Tags album;
    for (const CueLines::Disc& disc : lines.discs) {
        const double earlier_number = parse_real(album.first("DISCNUMBER")).value_or(0);
        album.fields = fields_of_disc(disc, album.fields, lines.unused);
        if (lines.discs.size() > 1) album.fill_in("DISCNUMBER", fmt::format("{}", earlier_number + 1));
        settle_track_total(disc, album, lines.unused);
        for (const CueLines::Track& track : disc.tracks) {
            if (!track.is_audio) continue;
            Tags tags;
            for (const CueLines::Field& field : track.fields) add_field(field, tags.fields, lines.unused);
            tags.fields.insert(album.fields.begin(), album.fields.end());
            if (album.fields.contains("ALBUMARTIST"))
                tags.fields.emplace("ARTIST", album.fields.at("ALBUMARTIST"));
            tags.fill_in("TRACKNUMBER", std::to_string(track.number));
            sheet.restarts_numbers |= !sheet.tracks.empty() && track.number <= sheet.tracks.back().number;
            sheet.tracks.push_back({track.number, track.start->file, track.start->frame, std::move(tags)});
        }
    }
}

/// Finds where data shares a file with sound, and returns the files that hold nothing else.
std::set<size_t> place_data_tracks(const std::vector<CueLines::Track>& tracks, CueSheet& sheet) {
    std::set<size_t> data_files;
    for (auto data = tracks.begin(); data != tracks.end(); ++data) {
        if (data->is_audio || !data->first_index) continue;
        const CueLines::Place place = *data->first_index;
        const auto shares_file = [&](const CueLines::Track& track) {
            return track.is_audio && track.start->file == place.file;
        };
        const auto before = std::find_if(std::make_reverse_iterator(data), tracks.rend(), shares_file);
        const auto after = std::find_if(data, tracks.end(), shares_file);
        if (before == tracks.rend() && after == tracks.end()) {
            data_files.insert(place.file);
        } else if (after == tracks.end()) {
            if (place.frame > before->start->frame) sheet.trailing_data.push_back({place.file, place.frame});
        } else if (before == tracks.rend() && sheet.files.size() <= 1) {
            sheet.leading_data_frames = std::min(after->first_index->frame, after->start->frame);
        } else {
            fail(
                "data track {} lies amid the sound; split the audio before it and after it with a sheet each",
                data->number);
        }
    }
    return data_files;
}

void leave_out_data(const CueLines& lines, const std::string& name, CueSheet& sheet, Notices& notices) {
    std::vector<CueLines::Track> tracks;
    for (const CueLines::Disc& disc : lines.discs)
        tracks.insert(tracks.end(), disc.tracks.begin(), disc.tracks.end());
    for (const CueLines::Track& track : tracks) {
        if (!track.is_audio)
            notices.note(fmt::format("{}: track {} is data, and is left out", name, track.number));
    }
    const std::set<size_t> data_files = place_data_tracks(tracks, sheet);
    const auto renumber = [&](size_t& file) {
        file -= std::distance(data_files.begin(), data_files.lower_bound(file));
    };
    for (CueSheet::Track& track : sheet.tracks) {
        renumber(track.file);
        track.frame -= sheet.leading_data_frames;
    }
    for (CueSheet::TrailingData& data : sheet.trailing_data) renumber(data.file);
    sheet.files.clear();
    for (size_t file = 0; file < lines.files.size(); ++file) {
        if (!data_files.contains(file)) sheet.files.push_back(lines.files[file]);
    }
}

void note_what_is_lost(const std::set<std::string>& unused, const std::string& name, const CueSheet& sheet,
                       Notices& notices) {
    if (!unused.empty()) {
        notices.note(fmt::format("{}: these could not be carried to the tracks: {}", name,
                                 join({unused.begin(), unused.end()}, ", ")));
    }
    if (unused.contains("PREGAP") || unused.contains("POSTGAP"))
        notices.note(name + ": the silence of a PREGAP or POSTGAP is not in the image, and is not added");
    if (std::ranges::any_of(sheet.tracks, [](const CueSheet::Track& track) {
            return track.tags.fields.contains("PRE_EMPHASIS");
        }))
        notices.note(
            name +
            ": some tracks have pre-emphasis; they get the tag PRE_EMPHASIS, unless --deemphasis undoes it");
}

}  // namespace

CueSheet CueSheet::parse(std::string_view bytes, const std::string& encoding, const std::string& name,
                         Notices& notices) {
    CueSheet sheet{.encoding = encoding};
    std::optional<std::string> text = encoding.empty() ? decode_unicode(bytes) : to_utf8(bytes, encoding);
    if (!text && !encoding.empty()) fail("{}: it is not in {}; try another --cue-encoding", name, encoding);
    if (!text) {
        text = mend_utf8(bytes);
        if (text)
            notices.note(name +
                         ": it is read as UTF-8, though a few bytes are not; if the titles look wrong, give "
                         "--cue-encoding");
    }
    if (!text) {
        sheet.encoding = likely_code_page(bytes);
        notices.note(fmt::format(
            "{}: it is not Unicode, and is read as {}; if the titles look wrong, give --cue-encoding", name,
            sheet.encoding));
        text = to_utf8(bytes, sheet.encoding);
    }
    try {
        CueLines lines = CueLines::read(text.value_or(""));
        sheet.files = lines.files;
        add_audio_tracks(lines, sheet);
        if (sheet.tracks.empty()) fail("it has no audio TRACK; is this a cue sheet?");
        leave_out_data(lines, name, sheet, notices);
        note_what_is_lost(lines.unused, name, sheet, notices);
        return sheet;
    } catch (const Error& error) {
        fail("{}: {}", name, error.what());
    }
}

}  // namespace bitrender
