#include "io/sacd/disc_text.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"

namespace bitrender::sacd {
namespace {

constexpr size_t longest_text = 4096;

/// By the type of a track's text; 128 more is the same in phonetic spelling, which serves for sorting.
constexpr std::pair<uint64_t, const char*> track_fields[] = {
    {1, "TITLE"},       {2, "ARTIST"},       {3, "WRITER"},        {4, "COMPOSER"},
    {5, "ARRANGER"},    {6, "COMMENT"},      {7, "COMMENT"},       {8, "COPYRIGHT"},
    {129, "TITLESORT"}, {130, "ARTISTSORT"}, {132, "COMPOSERSORT"}};

const char* encoding_of(uint64_t character_set) {
    switch (character_set) {
        case 3: return "CP932";
        case 4: return "EUC-KR";
        case 5: return "GBK";
        case 6: return "BIG5";
        default: return "ISO-8859-1";
    }
}

/// Real discs have spaces at the ends of their texts, and control bytes inside.
std::string decode(std::string_view bytes, uint64_t character_set) {
    bytes = until_zero(bytes.substr(0, longest_text));
    std::string text = to_utf8(bytes, encoding_of(character_set)).value_or(utf8_or_western(bytes));
    std::ranges::replace_if(
        text, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
    return std::string{trim(text)};
}

/// The text that a 2-byte offset points to.
std::string text_by_offset(std::string_view sector, size_t offset_at, uint64_t character_set) {
    const uint64_t offset = big_at(sector, offset_at, 2);
    return offset == 0 ? "" : decode(text_at(sector, offset), character_set);
}

std::string genre_at(std::string_view bytes, size_t at) {
    constexpr uint64_t general_table = 1;
    static const std::vector<std::string> names = split(
        ",,Adult Contemporary,Alternative Rock,Children's Music,Classical,Contemporary "
        "Christian,Country,Dance,"
        "Easy Listening,Erotic,Folk,Gospel,Hip Hop,Jazz,Latin,Musical,New Age,Opera,Operetta,Pop "
        "Music,Rap,Reggae,"
        "Rock Music,Rhythm & Blues,Sound Effects,Sound Track,Spoken Word,World Music,Blues",
        ',');
    const uint64_t index = big_at(bytes, at + 2, 2);
    return byte_at(bytes, at) == general_table && index < names.size() ? names[index] : "";
}

void add_master_text(std::string_view master, Tags& tags) {
    enum Field : size_t { title, artist, publisher, copyright, phonetic_title, phonetic_artist };
    const std::string_view sector = text_at(master, sector_bytes, sector_bytes);
    if (byte_at(master, 128) == 0 || !sector.starts_with("SACDText")) return;
    const auto of_album = [&](Field field) {
        return text_by_offset(sector, 16 + 2 * field, byte_at(master, 138));
    };
    const auto of_disc = [&](Field field) {
        return text_by_offset(sector, 32 + 2 * field, byte_at(master, 138));
    };
    constexpr std::pair<const char*, Field> album_first[] = {{"ALBUM", title},
                                                             {"ALBUMARTIST", artist},
                                                             {"ALBUMSORT", phonetic_title},
                                                             {"ALBUMARTISTSORT", phonetic_artist}};
    for (const auto& [name, field] : album_first) {
        tags.fill_in(name, of_album(field));
        tags.fill_in(name, of_disc(field));
    }
    constexpr std::pair<const char*, Field> disc_first[] = {
        {"ARTIST", artist}, {"LABEL", publisher}, {"COPYRIGHT", copyright}};
    for (const auto& [name, field] : disc_first) {
        tags.fill_in(name, of_disc(field));
        tags.fill_in(name, of_album(field));
    }
    if (of_disc(title) != tags.first("ALBUM")) tags.fill_in("DISCSUBTITLE", of_disc(title));
}

Tags tags_of_disc(const Tables& tables) {
    const std::string_view master = tables.master;
    Tags tags;
    const bool has_area_text = byte_at(tables.area, 80) > 0;
    const std::string_view area_sector = tables.area.substr(0, sector_bytes);
    if (has_area_text)
        tags.fill_in("DESCRIPTION", text_by_offset(area_sector, 144, byte_at(tables.area, 90)));
    if (has_area_text) tags.fill_in("COPYRIGHT", text_by_offset(area_sector, 146, byte_at(tables.area, 90)));
    add_master_text(master, tags);
    if (const uint64_t year = big_at(master, 120, 2)) {
        const uint64_t month = byte_at(master, 122);
        const uint64_t day = byte_at(master, 123);
        const bool has_day = month >= 1 && month <= 12 && day >= 1 && day <= 31;
        tags.fill_in("DATE", has_day ? fmt::format("{:04}-{:02}-{:02}", year, month, day)
                                     : fmt::format("{:04}", year));
    }
    if (const uint64_t number = big_at(master, 18, 2)) tags.fill_in("DISCNUMBER", std::to_string(number));
    if (const uint64_t total = big_at(master, 16, 2)) tags.fill_in("DISCTOTAL", std::to_string(total));
    for (const size_t at : {88, 24}) tags.fill_in("CATALOGNUMBER", decode(text_at(master, at, 16), 1));
    for (const size_t at : {104, 40}) tags.fill_in("GENRE", genre_at(master, at));
    if (byte_at(master, 128) > 1 || byte_at(tables.area, 80) > 1)
        tags.unread.emplace_back("the disc's text in further languages");
    return tags;
}

/// A count of items, and then each item's type, a space, its text and zeros.
void add_track_text(std::string_view text, uint64_t character_set, Tags& tags) {
    size_t at = 4;
    for (uint64_t left = byte_at(text, 0); left > 0 && at < text.size(); --left) {
        const uint64_t type = byte_at(text, at);
        const std::string_view bytes = until_zero(text_at(text, at + 2));
        const auto* field = std::ranges::find(track_fields, type, [](const auto& row) { return row.first; });
        if (field != std::end(track_fields)) {
            tags.add(field->second, decode(bytes, character_set));
        } else if (!bytes.empty()) {
            tags.unread.push_back(fmt::format("a track's text of type {}", type));
        }
        at = text.find_first_not_of('\0', at + 2 + bytes.size());
    }
}

}  // namespace

void add_tags(Area& area, const Tables& tables) {
    area.tags = tags_of_disc(tables);
    for (size_t i = 0; i < area.tracks.size(); ++i) {
        Tags& tags = area.tracks[i].tags;
        const uint64_t text = byte_at(tables.area, 80) > 0 ? big_at(tables.texts, 8 + 2 * i, 2) : 0;
        if (text > 0) add_track_text(text_at(tables.texts, text), byte_at(tables.area, 90), tags);
        tags.fill_in("ISRC", decode(text_at(tables.codes, 8 + 12 * i, 12), 1));
        tags.fill_in("GENRE", genre_at(tables.codes, 3072 + 4 * i));
        tags.fill_in("TRACKNUMBER", std::to_string(i + 1));
        tags.fill_in("TRACKTOTAL", std::to_string(area.tracks.size()));
        tags.fields.insert(area.tags.fields.begin(), area.tags.fields.end());
    }
}

}  // namespace bitrender::sacd
