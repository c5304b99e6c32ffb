#include "io/tags/tag_names.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace bitrender {
namespace {

// A field that is not listed keeps its name everywhere; in ID3 as the description of a TXXX frame.
// Where two rows have one Vorbis name, both are read and the first is written.
constexpr TagName table[] = {
    {"TITLE", "TIT2", "Title", "INAM"},
    {"ARTIST", "TPE1", "Artist", "IART"},
    {"ALBUM", "TALB", "Album", "IPRD"},
    {"TRACKNUMBER", "TRCK", "Track", "ITRK"},
    {"DATE", "TDRC", "Year", "ICRD"},
    {"GENRE", "TCON", "Genre", "IGNR"},
    {"COMMENT", "COMM", "Comment", "ICMT"},
    {"COPYRIGHT", "TCOP", "Copyright", "ICOP"},
    {"ENCODER", "TXXX:ENCODER", "Encoder", "ISFT"},
    {"ACOUSTID_FINGERPRINT", "TXXX:Acoustid Fingerprint"},
    {"ACOUSTID_ID", "TXXX:Acoustid Id"},
    {"ALBUMARTIST", "TPE2", "Album Artist"},
    {"ALBUMARTISTSORT", "TSO2"},
    {"ALBUMSORT", "TSOA"},
    {"ARRANGER", "TIPL:arranger", "Arranger"},
    {"ARTISTS", "TXXX:ARTISTS", "Artists"},
    {"ARTISTSORT", "TSOP"},
    {"BARCODE", "TXXX:BARCODE", "Barcode"},
    {"BPM", "TBPM"},
    {"CATALOGNUMBER", "TXXX:CATALOGNUMBER", "CatalogNumber"},
    {"COMPILATION", "TCMP", "Compilation"},
    {"COMPOSER", "TCOM", "Composer", "IMUS"},
    {"COMPOSERSORT", "TSOC"},
    {"CONDUCTOR", "TPE3", "Conductor"},
    {"DIRECTOR", "TXXX:DIRECTOR", "Director"},
    {"DISCNUMBER", "TPOS", "Disc"},
    {"DISCSUBTITLE", "TSST", "DiscSubtitle"},
    {"DJMIXER", "TIPL:DJ-mix", "DJMixer"},
    {"ENCODEDBY", "TENC", "EncodedBy", "IENC"},
    {"ENCODERSETTINGS", "TSSE", "EncoderSettings"},
    {"ENGINEER", "TIPL:engineer", "Engineer", "IENG"},
    {"GROUPING", "TIT1", "Grouping"},
    {"ISRC", "TSRC"},
    {"KEY", "TKEY"},
    {"LABEL", "TPUB", "Label"},
    {"LANGUAGE", "TLAN", "Language", "ILNG"},
    {"LICENSE", "WCOP"},
    {"LYRICIST", "TEXT", "Lyricist"},
    {"LYRICS", "USLT", "Lyrics"},
    {"MEDIA", "TMED", "Media", "IMED"},
    {"MIXER", "TIPL:mix", "Mixer"},
    {"MOOD", "TMOO", "Mood"},
    {"MOVEMENT", "MVIN"},
    {"MOVEMENTNAME", "MVNM"},
    {"MUSICBRAINZ_ALBUMARTISTID", "TXXX:MusicBrainz Album Artist Id"},
    {"MUSICBRAINZ_ALBUMID", "TXXX:MusicBrainz Album Id"},
    {"MUSICBRAINZ_ARTISTID", "TXXX:MusicBrainz Artist Id"},
    {"MUSICBRAINZ_DISCID", "TXXX:MusicBrainz Disc Id"},
    {"MUSICBRAINZ_ORIGINALALBUMID", "TXXX:MusicBrainz Original Album Id"},
    {"MUSICBRAINZ_ORIGINALARTISTID", "TXXX:MusicBrainz Original Artist Id"},
    {"MUSICBRAINZ_RELEASEGROUPID", "TXXX:MusicBrainz Release Group Id"},
    {"MUSICBRAINZ_RELEASETRACKID", "TXXX:MusicBrainz Release Track Id"},
    {"MUSICBRAINZ_TRACKID", "UFID:http://musicbrainz.org"},
    {"MUSICBRAINZ_TRMID", "TXXX:MusicBrainz TRM Id"},
    {"MUSICBRAINZ_WORKID", "TXXX:MusicBrainz Work Id"},
    {"MUSICIP_FINGERPRINT", "TXXX:MusicMagic Fingerprint"},
    {"MUSICIP_PUID", "TXXX:MusicIP PUID"},
    {"ORIGINALALBUM", "TOAL"},
    {"ORIGINALARTIST", "TOPE", "Original Artist"},
    {"ORIGINALDATE", "TDOR"},
    {"ORIGINALFILENAME", "TOFN"},
    {"PERFORMER", "TMCL", "Performer"},
    {"PRODUCER", "TIPL:producer", "Producer", "IPRO"},
    {"RELEASECOUNTRY", "TXXX:MusicBrainz Album Release Country", "", "ICNT"},
    {"RELEASEDATE", "TDRL"},
    {"RELEASESTATUS", "TXXX:MusicBrainz Album Status", "MUSICBRAINZ_ALBUMSTATUS"},
    {"RELEASETYPE", "TXXX:MusicBrainz Album Type", "MUSICBRAINZ_ALBUMTYPE"},
    {"REMIXER", "TPE4", "MixArtist"},
    {"SCRIPT", "TXXX:SCRIPT", "Script"},
    {"SUBTITLE", "TIT3", "Subtitle"},
    {"TITLESORT", "TSOT"},
    {"WEBSITE", "WOAR", "Weblink"},
    {"WORK", "TXXX:WORK"},
    {"WRITER", "TXXX:Writer", "Writer", "IWRI"},

    // Picard has no name for these.
    {"AUDIOSOURCEWEBPAGE", "WOAS"},
    {"ENCODINGTIME", "TDEN"},
    {"FILETYPE", "TFLT"},
    {"FILEWEBPAGE", "WOAF"},
    {"LENGTH", "TLEN"},
    {"ORIGINALLYRICIST", "TOLY"},
    {"OWNER", "TOWN"},
    {"PAYMENTWEBPAGE", "WPAY"},
    {"PLAYLISTDELAY", "TDLY"},
    {"PRODUCEDNOTICE", "TPRO"},
    {"PUBLISHERWEBPAGE", "WPUB"},
    {"RADIOSTATION", "TRSN"},
    {"RADIOSTATIONOWNER", "TRSO"},
    {"RADIOSTATIONWEBPAGE", "WORS"},
    {"TAGGINGDATE", "TDTG"},
    {"URL", "WXXX"},
    {"ARCHIVAL_LOCATION", "TXXX:ARCHIVAL_LOCATION", "", "IARL"},
    {"COMMISSIONED", "TXXX:COMMISSIONED", "", "ICMS"},
    {"KEYWORDS", "TXXX:KEYWORDS", "", "IKEY"},
    {"SOURCE", "TXXX:SOURCE", "", "ISRC"},
    {"SOURCEMEDIA", "TXXX:SOURCEMEDIA", "", "ISRF"},
    {"SUBJECT", "TXXX:SUBJECT", "", "ISBJ"},
    {"TECHNICIAN", "TXXX:TECHNICIAN", "", "ITCH"},

    // As iTunes, ffmpeg and older taggers write them.
    {"GROUPING", "GRP1"},
    {"TRACKNUMBER", "TXXX:TRACKNUMBER", "", "IPRT"},
    {"ENCODER", "TXXX:ENCODER", "Encoding"},
};

constexpr std::pair<const char*, const char*> other_names[] = {
    {"ALBUM ARTIST", "ALBUMARTIST"}, {"ALBUM_ARTIST", "ALBUMARTIST"}, {"ARTISTWEBPAGE", "WEBSITE"},
    {"COPYRIGHTURL", "LICENSE"},     {"DISC", "DISCNUMBER"},          {"INITIALKEY", "KEY"},
    {"MOVEMENTNUMBER", "MOVEMENT"},  {"TOTALDISCS", "DISCTOTAL"},     {"TOTALTRACKS", "TRACKTOTAL"},
    {"TRACK", "TRACKNUMBER"},        {"UNSYNCEDLYRICS", "LYRICS"},    {"YEAR", "DATE"}};

/// Their name, and ours.
using Renaming = std::pair<std::string_view, std::string_view>;

constexpr Renaming mp4_atoms[] = {
    {"©nam", "TITLE"},       {"©ART", "ARTIST"},        {"©alb", "ALBUM"},
    {"aART", "ALBUMARTIST"}, {"©day", "DATE"},          {"©gen", "GENRE"},
    {"©cmt", "COMMENT"},     {"cprt", "COPYRIGHT"},     {"©wrt", "COMPOSER"},
    {"©too", "ENCODEDBY"},   {"©grp", "GROUPING"},      {"©lyr", "LYRICS"},
    {"©dir", "DIRECTOR"},    {"©wrk", "WORK"},          {"©mvn", "MOVEMENTNAME"},
    {"©mvi", "MOVEMENT"},    {"©mvc", "MOVEMENTTOTAL"}, {"shwm", "SHOWMOVEMENT"},
    {"tmpo", "BPM"},         {"cpil", "COMPILATION"},   {"pgap", "GAPLESS"},
    {"pcst", "PODCAST"},     {"purl", "PODCASTURL"},    {"tvsh", "SHOW"},
    {"sosn", "SHOWSORT"},    {"soal", "ALBUMSORT"},     {"soaa", "ALBUMARTISTSORT"},
    {"soar", "ARTISTSORT"},  {"sonm", "TITLESORT"},     {"soco", "COMPOSERSORT"},
    {"desc", "DESCRIPTION"}};

/// Only those that are not ours with "WM/" in front, or ID3's descriptions with a slash for the first space.
constexpr Renaming asf_attributes[] = {{"Author", "ARTIST"},
                                       {"Description", "COMMENT"},
                                       {"WM/AlbumTitle", "ALBUM"},
                                       {"WM/Year", "DATE"},
                                       {"WM/PartOfSet", "DISCNUMBER"},
                                       {"WM/SetSubTitle", "DISCSUBTITLE"},
                                       {"WM/AlbumSortOrder", "ALBUMSORT"},
                                       {"WM/AlbumArtistSortOrder", "ALBUMARTISTSORT"},
                                       {"WM/ArtistSortOrder", "ARTISTSORT"},
                                       {"WM/TitleSortOrder", "TITLESORT"},
                                       {"WM/ComposerSortOrder", "COMPOSERSORT"},
                                       {"WM/BeatsPerMinute", "BPM"},
                                       {"WM/CatalogNo", "CATALOGNUMBER"},
                                       {"WM/IsCompilation", "COMPILATION"},
                                       {"WM/ContentGroupDescription", "GROUPING"},
                                       {"WM/EncodingSettings", "ENCODERSETTINGS"},
                                       {"WM/InitialKey", "KEY"},
                                       {"WM/Publisher", "LABEL"},
                                       {"WM/Writer", "LYRICIST"},
                                       {"WM/ModifiedBy", "REMIXER"},
                                       {"WM/OriginalAlbumTitle", "ORIGINALALBUM"},
                                       {"WM/OriginalReleaseTime", "ORIGINALDATE"},
                                       {"WM/OriginalReleaseYear", "ORIGINALYEAR"},
                                       {"WM/AuthorURL", "WEBSITE"}};

constexpr Renaming matroska_tags[] = {{"PART_NUMBER", "TRACKNUMBER"},
                                      {"TOTAL_PARTS", "TRACKTOTAL"},
                                      {"DATE_RELEASED", "DATE"},
                                      {"ENCODED_BY", "ENCODEDBY"},
                                      {"ENCODER_SETTINGS", "ENCODERSETTINGS"},
                                      {"CATALOG_NUMBER", "CATALOGNUMBER"},
                                      {"INITIAL_KEY", "KEY"},
                                      {"LEAD_PERFORMER", "PERFORMER"},
                                      {"MIXED_BY", "MIXER"},
                                      {"REMIXED_BY", "REMIXER"},
                                      {"REPLAYGAIN_GAIN", "REPLAYGAIN_TRACK_GAIN"},
                                      {"REPLAYGAIN_PEAK", "REPLAYGAIN_TRACK_PEAK"}};

constexpr Renaming matroska_album_tags[] = {{"TITLE", "ALBUM"},
                                            {"ARTIST", "ALBUMARTIST"},
                                            {"PART_NUMBER", "DISCNUMBER"},
                                            {"REPLAYGAIN_GAIN", "REPLAYGAIN_ALBUM_GAIN"},
                                            {"REPLAYGAIN_PEAK", "REPLAYGAIN_ALBUM_PEAK"}};

std::optional<std::string> renamed(std::span<const Renaming> names, std::string_view label) {
    for (const auto& [theirs, ours] : names) {
        if (same_name(theirs, label)) return std::string{ours};
    }
    return {};
}

/// MP4 and WMA borrow the descriptions of ID3's TXXX frames.
std::optional<std::string> name_by_description(const std::string& description) {
    if (same_name(description, "MusicBrainz Track Id")) return "MUSICBRAINZ_TRACKID";
    const TagName* row = find_tag_name(&TagName::id3, "TXXX:" + description);
    if (!row) return {};
    return std::string{row->vorbis};
}

bool has_one_value(const Tags::Fields& fields, const std::string& name) {
    return fields.contains(name) && fields.at(name).size() == 1;
}

}  // namespace

std::span<const TagName> tag_names() {
    return table;
}

const TagName* find_tag_name(std::string_view TagName::*column, std::string_view name) {
    const auto* row =
        std::ranges::find_if(table, [&](const TagName& each) { return same_name(each.*column, name); });
    return name.empty() || row == std::end(table) ? nullptr : row;
}

std::string name_of_mp4_atom(std::string_view atom) {
    return renamed(mp4_atoms, atom).value_or("");
}

std::string name_of_freeform_item(std::string_view label) {
    return name_by_description(std::string{label}).value_or(upper(label));
}

std::string name_of_asf_attribute(std::string_view label) {
    if (const std::optional<std::string> name = renamed(asf_attributes, label)) return *name;
    if (label.starts_with("WM/")) label.remove_prefix(3);
    return name_by_description(replace_all(label, "/", " ")).value_or(upper(label));
}

std::string name_of_matroska_tag(std::string_view label, bool is_of_album) {
    const std::optional<std::string> of_album = renamed(matroska_album_tags, label);
    if (is_of_album && of_album) return *of_album;
    return renamed(matroska_tags, label).value_or(std::string{label});
}

std::string usual_name(const std::string& name) {
    for (const auto& [other, usual] : other_names) {
        if (name == other) return usual;
    }
    return name;
}

void use_usual_names(Tags::Fields& fields) {
    for (const auto& [other, usual] : other_names) {
        const auto found = fields.find(other);
        if (found == fields.end()) continue;
        const auto entry = fields.emplace(usual, found->second).first;
        if (entry->second == found->second) fields.erase(found);
    }
}

void join_total(Tags::Fields& fields, const std::string& number, const std::string& total) {
    if (!has_one_value(fields, number) || !has_one_value(fields, total)) return;
    const std::string joined = fields[number][0] + "/" + fields[total][0];
    const std::vector<std::string> parts = split(joined, '/');
    if (parts.size() != 2 || parts[0].empty() || parts[1].empty()) return;
    fields[number] = {joined};
    fields.erase(total);
}

void split_total(Tags::Fields& fields, const std::string& number, const std::string& total) {
    if (!has_one_value(fields, number)) return;
    const std::vector<std::string> parts = split(fields[number][0], '/');
    if (parts.size() != 2 || parts[0].empty() || parts[1].empty()) return;
    const auto entry = fields.emplace(total, std::vector{parts[1]}).first;
    if (entry->second == std::vector{parts[1]}) fields[number] = {parts[0]};
}

}  // namespace bitrender
