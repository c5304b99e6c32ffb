// What each kind of tag calls a field. The names follow the tag mapping that MusicBrainz Picard documents.
#pragma once

#include <span>

#include "io/tags/tags.hpp"

namespace bitrender {

struct TagName {
    std::string_view vorbis;  ///< which is ours too
    /// A frame, or a frame and what tells it from its like: "TXXX:MusicBrainz Album Id", "TIPL:producer".
    std::string_view id3;
    std::string_view ape;   ///< empty if it is the same as in Vorbis comments
    std::string_view info;  ///< of a WAV file's INFO list; empty if that has no place for it
};

std::span<const TagName> tag_names();
/// The row that has `name` in that column, in any letter case; null if there is none.
const TagName* find_tag_name(std::string_view TagName::*column, std::string_view name);

/// Our names for the tags of formats that we only read. Empty for an MP4 atom that has none.
std::string name_of_mp4_atom(std::string_view atom);
std::string name_of_freeform_item(std::string_view label);
std::string name_of_asf_attribute(std::string_view label);
std::string name_of_matroska_tag(std::string_view label, bool is_of_album);

/// The name of the table, for a field that taggers spell in several ways. Any other name stays.
std::string usual_name(const std::string& name);
/// Renames the fields that taggers spell in several ways, such as TOTALTRACKS, to the names of the table.
void use_usual_names(Tags::Fields& fields);
/// ID3 and APE write track 3 of 12 as "3/12", where Vorbis comments have two fields.
void join_total(Tags::Fields& fields, const std::string& number, const std::string& total);
void split_total(Tags::Fields& fields, const std::string& number, const std::string& total);

}  // namespace bitrender
