#include <fmt/core.h>
#include <taglib/attachedpictureframe.h>
#include <taglib/chapterframe.h>
#include <taglib/commentsframe.h>
#include <taglib/id3v1genres.h>
#include <taglib/textidentificationframe.h>
#include <taglib/uniquefileidentifierframe.h>
#include <taglib/unsynchronizedlyricsframe.h>
#include <taglib/urllinkframe.h>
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

namespace id3 = TagLib::ID3v2;

std::string digits_of(std::string text) {
    std::erase_if(text, [](char c) { return !is_digit(c); });
    return text;
}

/// Genres may be numbers from the list of ID3v1.
std::string genre_name(const std::string& text) {
    if (text.empty() || text.size() > 3 || digits_of(text) != text) return text;
    const std::string name = plain(TagLib::ID3v1::genre(std::stoi(text)));
    return name.empty() ? text : name;
}

class Id3Reader {
public:
    void read(Id3Frame frame) {
        if (frame.id == "TDAT" || frame.id == "TDA") {
            day_and_month_ = text_of(frame);
        } else if (frame.id == "TIME" || frame.id == "TIM") {
            hour_and_minute_ = text_of(frame);
        } else if (!frame.parsed) {
            tags_.unread.push_back("the unreadable ID3 frame " + frame.id);
        } else if (!understand(*frame.parsed)) {
            keep_opaque(std::move(frame));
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
    static std::string text_of(const Id3Frame& frame) {
        return digits_of(frame.body.empty() && frame.parsed ? plain(frame.parsed->toString()) : frame.body);
    }

    /// Taggers often store one value in two frames, for the sake of different players.
    void add(const std::string& name, const std::string& value) {
        const auto found = tags_.fields.find(name);
        if (found == tags_.fields.end() || found->second != std::vector{value}) tags_.add(name, value);
    }

    /// Returns false if the frame is neither text, picture nor chapter.
    bool understand(const id3::Frame& frame) {
        const std::string id = plain(frame.frameID());
        if (const auto* text = dynamic_cast<const id3::TextIdentificationFrame*>(&frame)) {
            std::vector<std::string> values;
            for (const TagLib::String& value : text->fieldList()) values.push_back(plain(value));
            return read_text(id, values);
        }
        if (const auto* comment = dynamic_cast<const id3::CommentsFrame*>(&frame))
            return read_described("COMMENT", comment->description(), comment->text(), comment->language());
        if (const auto* lyrics = dynamic_cast<const id3::UnsynchronizedLyricsFrame*>(&frame))
            return read_described("LYRICS", lyrics->description(), lyrics->text(), lyrics->language());
        if (const auto* link = dynamic_cast<const id3::UserUrlLinkFrame*>(&frame))
            return read_described("URL", link->description(), link->url(), {});
        if (const auto* link = dynamic_cast<const id3::UrlLinkFrame*>(&frame))
            return read_listed(id, {plain(link->url())});
        if (const auto* unique = dynamic_cast<const id3::UniqueFileIdentifierFrame*>(&frame))
            return read_listed("UFID:" + plain(unique->owner()),
                               {utf8_or_western(plain(unique->identifier()))});
        if (const auto* picture = dynamic_cast<const id3::AttachedPictureFrame*>(&frame)) {
            read_picture(*picture);
            return true;
        }
        if (const auto* chapter = dynamic_cast<const id3::ChapterFrame*>(&frame)) {
            read_chapter(*chapter);
            return true;
        }
        return id == "CTOC";  // the list of the chapters, which is written anew
    }

    bool read_text(const std::string& id, std::vector<std::string> values) {
        if (values.empty()) return true;
        if (id == "TXXX") return read_user_text(values[0], {values.begin() + 1, values.end()});
        if (id == "TIPL" || id == "TMCL") return read_credits(values);
        if (id == "TCON") std::ranges::transform(values, values.begin(), genre_name);
        if (id != "GRP1") return read_listed(id, values);
        itunes_grouping_ = values;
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

    bool read_described(const std::string& kind, const TagLib::String& description,
                        const TagLib::String& text, const TagLib::ByteVector& language) {
        const bool is_plain = description.isEmpty() || same_name(plain(description), kind);
        const std::string name = is_plain ? kind : kind + ":" + upper(plain(description));
        tags_.details.emplace(name, FieldDetails{is_plain ? "" : plain(description), plain(language)});
        add(name, plain(text));
        return true;
    }

    void read_picture(const id3::AttachedPictureFrame& frame) {
        Artwork& artwork = tags_.pictures.emplace_back(Artwork::of_image(plain(frame.picture())));
        artwork.role = frame.type();
        artwork.description = plain(frame.description());
        if (!frame.mimeType().isEmpty()) artwork.mime_type = plain(frame.mimeType());
    }

    void read_chapter(const id3::ChapterFrame& chapter) {
        Marker& marker = tags_.timeline.markers.emplace_back(Marker{.start = {chapter.startTime(), 1000}});
        for (const id3::Frame* inner : chapter.embeddedFrameList()) {
            if (inner->frameID() == "TIT2") {
                marker.name = plain(inner->toString());
            } else {
                tags_.unread.push_back("a chapter's ID3 frame " + plain(inner->frameID()));
            }
        }
    }

    void keep_opaque(Id3Frame frame) {
        std::string bytes = render_id3_frame(std::move(frame.parsed));
        if (bytes.empty()) {
            tags_.unread.push_back("the ID3 frame " + frame.id);
        } else {
            tags_.opaque.push_back({OpaqueItem::Kind::id3_frame, bytes.substr(0, 4), bytes});
        }
    }

    /// Version 2.3 keeps the year, the day and the time apart.
    void complete_date() {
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

    Tags tags_;
    std::string day_and_month_, hour_and_minute_;
    std::vector<std::string> itunes_grouping_;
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
    Id3Reader reader;
    for (Id3Frame& frame : found.frames) reader.read(std::move(frame));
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
