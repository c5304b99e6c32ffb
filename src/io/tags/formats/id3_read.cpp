#include <fmt/format.h>
#include <taglib/id3v1genres.h>
#include <algorithm>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/formats/id3_frames.hpp"
#include "io/tags/formats/taglib_types.hpp"
#include "io/tags/tag_names.hpp"

namespace bitrender {
namespace {

std::string digits_of(std::string text) {
    std::erase_if(text, [](char c) { return !is_digit(c); });
    return text;
}

/// Of a number from the list of ID3v1; empty for any other text.
std::string listed_genre(const std::string& text) {
    if (text == "RX" || text == "CR") return text == "RX" ? "Remix" : "Cover";
    if (text.empty() || text.size() > 3 || digits_of(text) != text) return "";
    return plain(TagLib::ID3v1::genre(std::stoi(text)));
}

/// From "17", "(17)", "(17)(18)" or "(17)Rock".
std::vector<std::string> genres_in(std::string text) {
    std::vector<std::string> genres;
    while (text.starts_with('(')) {
        const size_t close = text.find(')');
        const std::string genre = close == std::string::npos ? "" : listed_genre(text.substr(1, close - 1));
        if (genre.empty()) break;
        genres.push_back(genre);
        text = trim(text.substr(close + 1));
    }
    if (!listed_genre(text).empty()) text = listed_genre(text);
    if (std::ranges::count(genres, text) == 0) genres.push_back(text);
    return genres;
}

class Id3Reader {
public:
    explicit Id3Reader(unsigned version) : version_{version} {}

    void read(const Id3Frame& frame) {
        if (frame.body && understand(frame.id, *frame.body)) return;
        if (frame.body && frame.id.size() == 4) {
            tags_.opaque.push_back(
                {OpaqueItem::Kind::id3_frame, frame.id, id3_frame_bytes(frame.id, *frame.body)});
        } else {
            tags_.unread.push_back("the ID3 frame " + frame.id);
        }
    }

    Tags finish() {
        complete_date();
        // iTunes keeps the grouping in a frame of its own, and the work where others have the grouping.
        const bool is_itunes_style = !itunes_grouping_.empty() && !tags_.fields.contains("WORK");
        if (is_itunes_style && tags_.fields.contains("GROUPING") &&
            tags_.fields["GROUPING"] != itunes_grouping_)
            tags_.fields["WORK"] = std::exchange(tags_.fields["GROUPING"], {});
        for (const std::string& value : itunes_grouping_) add("GROUPING", value);
        split_total(tags_.fields, "TRACKNUMBER", "TRACKTOTAL");
        split_total(tags_.fields, "DISCNUMBER", "DISCTOTAL");
        split_total(tags_.fields, "MOVEMENT", "MOVEMENTTOTAL");
        return std::move(tags_);
    }

private:
    /// Taggers often store one value in two frames, for the sake of different players.
    void add(const std::string& name, const std::string& value) {
        const auto found = tags_.fields.find(name);
        if (found == tags_.fields.end() || found->second != std::vector{value}) tags_.add(name, value);
    }

    /// Returns false if the frame is neither text, picture nor chapter, or cannot be decoded.
    bool understand(const std::string& id, const std::string& body) {
        Id3Fields fields{body};
        if (id.starts_with('T') || id == "GRP1" || id == "MVNM" || id == "MVIN") {
            const std::vector<std::string> values = fields.texts();
            return fields.is_sound() && read_text(id, values);
        }
        if (id == "COMM" || id == "USLT") return read_described(id == "COMM" ? "COMMENT" : "LYRICS", fields);
        if (id == "WXXX") return read_described("URL", fields);
        if (id == "APIC" || id == "PIC") return read_picture(id, fields);
        if (id.starts_with('W')) return read_listed(id, {utf8_or_western(until_zero(body))});
        const std::string_view name = until_zero(body);
        const std::string_view rest = text_at(body, name.size() + 1);
        if (id == "UFID") return read_listed("UFID:" + std::string{name}, {utf8_or_western(rest)});
        if (id == "CHAP") read_chapter(rest);
        if (id == "CTOC") read_list_of_chapters(rest);
        return id == "CHAP" || id == "CTOC";
    }

    bool read_text(const std::string& id, const std::vector<std::string>& values) {
        if (values.empty()) return true;
        if (id == "TXXX") return read_user_text(values[0], {values.begin() + 1, values.end()});
        if (id == "TIPL" || id == "TMCL") return read_credits(values);
        if (id == "TCON") {
            for (const std::string& value : values) read_listed(id, genres_in(value));
        } else if (id == "GRP1") {
            itunes_grouping_ = values;
        } else if (id == "TYER") {
            years_ = values;
        } else if (id == "TDAT") {
            day_and_month_ = values[0];
        } else if (id == "TIME") {
            hour_and_minute_ = values[0];
        } else {
            return read_listed(id, values);
        }
        return true;
    }

    bool read_listed(const std::string& frame, const std::vector<std::string>& values) {
        const TagName* row = find_tag_name(&TagName::id3, frame);
        if (!row) return false;
        for (const std::string& value : values) add(std::string{row->vorbis}, value);
        return true;
    }

    bool read_user_text(const std::string& description, const std::vector<std::string>& values) {
        if (read_listed("TXXX:" + description, values)) return true;
        if (description.empty()) return false;
        tags_.details[upper(description)].spelling = description;
        for (const std::string& value : values) add(upper(description), value);
        return true;
    }

    /// Roles and names in turn. A role that has no field of its own is a performer's instrument.
    bool read_credits(const std::vector<std::string>& values) {
        if (values.size() % 2 != 0) return false;
        for (size_t i = 0; i < values.size(); i += 2) {
            const std::string& role = values[i];
            const std::string& person = values[i + 1];
            if (read_listed("TIPL:" + role, {person})) continue;
            const bool has_instrument = !role.empty() && !same_name(role, "performer");
            add("PERFORMER", has_instrument ? fmt::format("{} ({})", person, role) : person);
        }
        return true;
    }

    bool read_described(const std::string& kind, Id3Fields& fields) {
        const std::string language = kind == "URL" ? "" : fields.bytes(3);
        std::string description = fields.text();
        std::vector<std::string> values = kind == "URL" ? std::vector{fields.latin_text()} : fields.texts();
        if (!fields.is_sound()) return false;
        if (join(values, "").empty())
            values = {std::exchange(description, "")};  // the tagger left the description out
        const bool is_plain = description.empty() || same_name(description, kind);
        const std::string name = is_plain ? kind : kind + ":" + upper(description);
        FieldDetails& details = tags_.details[name];
        if (!is_plain) details.spelling = description;
        for (const std::string& value : values) {
            add(name, value);
            details.languages.emplace(value, language);
        }
        return true;
    }

    /// Version 2.2 has three letters in place of a MIME type.
    bool read_picture(const std::string& id, Id3Fields& fields) {
        const std::string type = id == "PIC" ? fields.bytes(3) : fields.latin_text();
        const auto role = static_cast<unsigned>(byte_at(fields.bytes(1), 0));
        const std::string description = fields.text();
        if (!fields.is_sound()) return false;
        Artwork& artwork = tags_.pictures.emplace_back(Artwork::of_image(fields.bytes()));
        artwork.role = role;
        artwork.description = description;
        if (id == "APIC" && !type.empty()) artwork.mime_type = type;
        return true;
    }

    void read_chapter(std::string_view body) {
        Marker marker{.start = {big_at(body, 0, 4), 1000}, .is_chapter = true};
        if (big_at(body, 4, 4) > marker.start.samples) marker.end = Duration{big_at(body, 4, 4), 1000};
        for (const Id3Frame& inner : split_inner_id3(text_at(body, 16), version_).frames) {
            const std::string name = inner.id == "TIT2" && inner.body ? Id3Fields{*inner.body}.text() : "";
            if (name.empty()) tags_.unread.push_back("a chapter's ID3 frame " + inner.id);
            marker.name += name;
        }
        std::vector<Marker>& markers = tags_.timeline.markers;
        if (!markers.empty() && markers.back().end && markers.back().end->samples == marker.start.samples)
            markers.back().end.reset();
        markers.push_back(std::move(marker));
    }

    /// The list itself is written anew.
    void read_list_of_chapters(std::string_view body) {
        std::string_view rest = text_at(body, 2);
        for (uint64_t left = byte_at(body, 1); left > 0; --left)
            rest = text_at(rest, until_zero(rest).size() + 1);
        if (!is_all_zeros(rest)) tags_.unread.emplace_back("the title of the list of chapters");
    }

    /// Version 2.3 keeps the year, the day and the time apart.
    void complete_date() {
        for (const std::string& value : years_) {
            if (!tags_.first("DATE").starts_with(value)) add("DATE", value);
        }
        const std::string year = tags_.first("DATE");
        if (year.size() == 4 && day_and_month_.size() == 4) {
            std::string day = day_and_month_.substr(0, 2);
            std::string month = day_and_month_.substr(2);
            if (month > "12") std::swap(day, month);  // some rippers put the month first
            if (month >= "01" && month <= "12" && day >= "01" && day <= "31") {
                tags_.fields["DATE"][0] = fmt::format("{}-{}-{}", year, month, day);
                day_and_month_.clear();
            }
        }
        if (tags_.first("DATE").size() == 10 && hour_and_minute_.size() == 4) {
            tags_.fields["DATE"][0] += "T" + hour_and_minute_.insert(2, ":");
            hour_and_minute_.clear();
        }
        const std::string date = digits_of(tags_.first("DATE"));
        const bool repeats_date = date.size() >= 8 && day_and_month_ == date.substr(6, 2) + date.substr(4, 2);
        if (!day_and_month_.empty() && !repeats_date) tags_.unread.emplace_back("the ID3 frame TDAT");
        if (!hour_and_minute_.empty()) tags_.unread.emplace_back("the ID3 frame TIME");
    }

    unsigned version_;
    Tags tags_;
    std::string day_and_month_, hour_and_minute_;
    std::vector<std::string> years_, itunes_grouping_;
};

}  // namespace

uint64_t id3v2_size(std::string_view header) {
    if (header.size() < id3v2_header_bytes || !header.starts_with("ID3")) return 0;
    const uint64_t version = byte_at(header, 3);
    if (version < 2 || version > 4 || (big_at(header, 6, 4) & 0x80808080) != 0) return 0;
    const bool has_footer = version == 4 && (byte_at(header, 5) & 0x10) != 0;
    return id3v2_header_bytes + syncsafe_at(header, 6) + (has_footer ? id3v2_header_bytes : 0);
}

Tags parse_id3v2(std::string_view bytes) {
    const uint64_t size = id3v2_size(bytes);
    if (size == 0)
        return {.faults = {"there is no ID3 tag where the header says; the sound is not affected"}};
    Id3Frames found = split_id3(bytes);
    Id3Reader reader{static_cast<unsigned>(byte_at(bytes, 3))};
    for (const Id3Frame& frame : found.frames) reader.read(frame);
    Tags tags = reader.finish();
    if (bytes.size() < size) {
        tags.faults.emplace_back("its ID3 tag is cut short; the whole frames are kept");
    } else if (!found.is_whole) {
        tags.faults.emplace_back("its ID3 tag is damaged; the frames before the damage are kept");
    }
    return tags;
}

std::optional<Tags> parse_id3v1(std::string_view bytes) {
    if (bytes.size() != id3v1_bytes || !bytes.starts_with("TAG")) return {};
    struct Field {
        const char* name;
        size_t at, size;
    };
    constexpr Field layout[] = {{"TITLE", 3, 30}, {"ARTIST", 33, 30}, {"ALBUM", 63, 30}, {"DATE", 93, 4}};
    const auto text = [&](size_t at, size_t size) {
        return utf8_or_western(trim(until_zero(bytes.substr(at, size))));
    };
    Tags tags;
    for (const Field& field : layout) {
        const std::string value = text(field.at, field.size);
        // Three letters alone could be sound.
        if (std::ranges::any_of(value, [](unsigned char c) { return c < ' '; })) return {};
        tags.add(field.name, value);
    }
    tags.add("COMMENT", text(97, 30));
    if (bytes[125] == 0 && bytes[126] != 0) tags.add("TRACKNUMBER", std::to_string(byte_at(bytes, 126)));
    tags.add("GENRE", plain(TagLib::ID3v1::genre(static_cast<int>(byte_at(bytes, 127)))));
    return tags;
}

}  // namespace bitrender
