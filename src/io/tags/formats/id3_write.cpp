#include <fmt/format.h>
#include <taglib/attachedpictureframe.h>
#include <taglib/chapterframe.h>
#include <taglib/commentsframe.h>
#include <taglib/id3v2framefactory.h>
#include <taglib/id3v2header.h>
#include <taglib/id3v2tag.h>
#include <taglib/tableofcontentsframe.h>
#include <taglib/textidentificationframe.h>
#include <taglib/uniquefileidentifierframe.h>
#include <taglib/unsynchronizedlyricsframe.h>
#include <taglib/urllinkframe.h>
#include <algorithm>
#include <memory>
#include <set>

#include "base/text.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/formats/taglib_types.hpp"
#include "io/tags/tag_names.hpp"
#include "io/tags/timeline_fields.hpp"

namespace bitrender {
namespace {

namespace id3 = TagLib::ID3v2;
using Values = std::vector<std::string>;

/// Version 2.3 lacks it, and TagLib then takes UTF-16 in its place.
constexpr TagLib::String::Type encoding = TagLib::String::UTF8;
constexpr size_t most_chapters = 255;  // that their list can count

TagLib::StringList taglib_list(const Values& values) {
    TagLib::StringList list;
    for (const std::string& value : values) list.append(taglib_text(value));
    return list;
}

std::unique_ptr<id3::Frame> text_frame(std::string_view id, const Values& values) {
    auto frame = std::make_unique<id3::TextIdentificationFrame>(taglib_bytes(id), encoding);
    frame->setText(taglib_list(values));
    return frame;
}

/// From the bytes of version 2.4. Null if TagLib finds them damaged.
std::unique_ptr<id3::Frame> parse_frame(std::string_view bytes) {
    id3::Header header;
    header.setMajorVersion(4);
    const id3::Header* unchanged = &header;
    return std::unique_ptr<id3::Frame>{
        id3::FrameFactory::instance()->createFrame(taglib_bytes(bytes), unchanged)};
}

/// 2003, 2003-12-25 or 2003-12-25T20:15:00, which is all that the frames of dates may hold.
bool is_timestamp(const std::string& text) {
    constexpr std::string_view form = "0000-00-00T00:00:00";
    return text.size() >= 4 && text.size() <= form.size() && text.size() % 3 == 1 &&
           std::equal(text.begin(), text.end(), form.begin(),
                      [](char c, char wanted) { return wanted == '0' ? is_digit(c) : c == wanted; });
}

bool is_link(const std::string& text) {
    return std::ranges::all_of(text, [](char c) { return c > ' ' && c <= '~'; });
}

class TagBuilder {
public:
    explicit TagBuilder(const Tags& tags) : tags_{tags} {}

    /// The fields named in `as_user_text` go into TXXX frames, whatever the table says.
    std::string render(const std::set<std::string>& as_user_text, Duration length, id3::Version version) {
        for (const auto& [name, values] : tags_.fields) {
            if (as_user_text.contains(name) || !add_to_own_frame(name, values)) {
                const std::string& spelling = details_of(name).spelling;
                add_user_text(same_name(spelling, name) ? spelling : name, values);
            }
        }
        if (!credits_.empty()) add(text_frame("TIPL", credits_));
        if (!performers_.empty()) add(text_frame("TMCL", performers_));
        for (const Artwork& artwork : tags_.pictures) add_picture(artwork);
        add_chapters(length);
        for (const OpaqueItem& item : tags_.opaque) {
            // A text that we could not decode, TagLib would empty.
            if (!find_tag_name(&TagName::id3, item.id) && item.id != "TXXX" && item.id != "APIC")
                add(parse_frame(item.bytes));
        }
        return plain(tag_.render(version));
    }

private:
    void add(std::unique_ptr<id3::Frame> frame) {
        if (frame) tag_.addFrame(frame.release());
    }

    const FieldDetails& details_of(const std::string& name) const {
        static const FieldDetails none;
        const auto found = tags_.details.find(name);
        return found == tags_.details.end() ? none : found->second;
    }

    /// Returns false if the field has no frame of its own, or if its values do not suit that.
    bool add_to_own_frame(const std::string& name, const Values& values) {
        const std::string kind = name.substr(0, name.find(':'));
        if (kind == "COMMENT" || kind == "LYRICS" || kind == "URL") return add_described(kind, name, values);
        const TagName* row = find_tag_name(&TagName::vorbis, name);
        if (!row) return false;
        const std::string_view id = row->id3.substr(0, 4);
        const std::string qualifier{row->id3.substr(std::min<size_t>(5, row->id3.size()))};
        if (id == "TXXX") {
            add_user_text(qualifier, values);
        } else if (id == "TIPL") {
            for (const std::string& person : values) credits_.insert(credits_.end(), {qualifier, person});
        } else if (id == "TMCL") {
            for (const std::string& value : values) add_performer(value);
        } else if (id == "UFID") {
            if (values.size() > 1) return false;
            add(std::make_unique<id3::UniqueFileIdentifierFrame>(taglib_text(qualifier),
                                                                 taglib_bytes(values[0])));
        } else if (id.starts_with('W')) {
            return add_links(id, values);
        } else {
            if (id.starts_with("TD") && id != "TDLY" && !std::ranges::all_of(values, is_timestamp))
                return false;
            add(text_frame(id, values));
        }
        return true;
    }

    void add_user_text(const std::string& description, const Values& values) {
        add(std::make_unique<id3::UserTextIdentificationFrame>(taglib_text(description), taglib_list(values),
                                                               encoding));
    }

    /// "Name (instrument)", or just the name.
    void add_performer(const std::string& value) {
        const size_t bracket = value.rfind(" (");
        if (bracket == std::string::npos || !value.ends_with(')')) {
            performers_.insert(performers_.end(), {"performer", value});
        } else {
            const std::string instrument = value.substr(bracket + 2, value.size() - bracket - 3);
            performers_.insert(performers_.end(), {instrument, value.substr(0, bracket)});
        }
    }

    bool add_links(std::string_view id, const Values& values) {
        if ((values.size() > 1 && id != "WOAR") || !std::ranges::all_of(values, is_link)) return false;
        for (const std::string& value : values) {
            auto frame = std::make_unique<id3::UrlLinkFrame>(taglib_bytes(id));
            frame->setUrl(taglib_text(value));
            add(std::move(frame));
        }
        return true;
    }

    bool add_described(const std::string& kind, const std::string& name, const Values& values) {
        const FieldDetails& details = details_of(name);
        const auto language_of = [&](const std::string& text) {
            const auto found = details.languages.find(text);
            return found != details.languages.end() && found->second.size() == 3 ? found->second : "XXX";
        };
        // Taggers show every comment, but only one of the other frames with the same description and
        // language.
        std::set<std::string> languages;
        for (const std::string& value : values) languages.insert(language_of(value));
        if (languages.size() < values.size() && kind != "COMMENT") return false;
        const std::string from_name = name.substr(std::min(kind.size() + 1, name.size()));
        const TagLib::String description =
            taglib_text(same_name(details.spelling, from_name) ? details.spelling : from_name);
        const auto add_with_language = [&](auto frame, const std::string& text) {
            frame->setLanguage(taglib_bytes(language_of(text)));
            frame->setDescription(description);
            frame->setText(taglib_text(text));
            add(std::move(frame));
        };
        for (const std::string& value : values) {
            if (kind == "COMMENT") {
                add_with_language(std::make_unique<id3::CommentsFrame>(encoding), value);
            } else if (kind == "LYRICS") {
                add_with_language(std::make_unique<id3::UnsynchronizedLyricsFrame>(encoding), value);
            } else {
                auto frame = std::make_unique<id3::UserUrlLinkFrame>(encoding);
                frame->setDescription(description);
                frame->setUrl(taglib_text(value));
                add(std::move(frame));
            }
        }
        return true;
    }

    void add_picture(const Artwork& artwork) {
        auto frame = std::make_unique<id3::AttachedPictureFrame>();
        const unsigned role = artwork.role < artwork_roles().size() ? artwork.role : Artwork::other;
        frame->setType(static_cast<id3::AttachedPictureFrame::Type>(role));
        frame->setMimeType(taglib_text(artwork.mime_type));
        frame->setDescription(taglib_text(artwork.description));
        frame->setPicture(taglib_bytes(artwork.bytes));
        add(std::move(frame));
    }

    /// A chapter lasts to the end of its region, or else until the next.
    void add_chapters(Duration length) {
        constexpr unsigned no_offset = UINT32_MAX;
        const std::vector<Marker>& markers = tags_.timeline.markers;
        const auto milliseconds = [](Duration time) { return std::min<Position>(time.at(1000), UINT32_MAX); };
        TagLib::ByteVectorList ids;
        for (size_t i = 0; i < markers.size(); ++i) {
            const Duration end =
                markers[i].end.value_or(i + 1 < markers.size() ? markers[i + 1].start : length);
            ids.append(taglib_bytes(fmt::format("chapter{}", i + 1)));
            auto chapter = std::make_unique<id3::ChapterFrame>(ids.back(), milliseconds(markers[i].start),
                                                               milliseconds(std::max(end, markers[i].start)),
                                                               no_offset, no_offset);
            if (!markers[i].name.empty())
                chapter->addEmbeddedFrame(text_frame("TIT2", {markers[i].name}).release());
            add(std::move(chapter));
        }
        if (markers.empty()) return;
        auto contents = std::make_unique<id3::TableOfContentsFrame>("contents", ids);
        contents->setIsTopLevel(true);
        contents->setIsOrdered(true);
        add(std::move(contents));
    }

    const Tags& tags_;
    id3::Tag tag_;
    Values credits_, performers_;
};

/// Moves what ID3 has a place for into tags of its own.
Tags take_storable(Tags& tags) {
    Tags taken{.fields = std::exchange(tags.fields, {}),
               .details = tags.details,
               .pictures = std::exchange(tags.pictures, {})};
    taken.drop_empty_values();
    use_usual_names(taken.fields);
    for (Marker& marker : std::exchange(tags.timeline.markers, {})) {
        const bool fits = marker.is_place_to_go() && taken.timeline.markers.size() < most_chapters;
        (fits ? taken : tags).timeline.markers.push_back(std::move(marker));
    }
    std::ranges::stable_sort(taken.timeline.markers, std::less{}, &Marker::start);
    for (OpaqueItem& item : std::exchange(tags.opaque, {}))
        (item.kind == OpaqueItem::Kind::id3_frame ? taken : tags).opaque.push_back(std::move(item));
    return taken;
}

void join_totals(Tags& tags) {
    join_total(tags.fields, "TRACKNUMBER", "TRACKTOTAL");
    join_total(tags.fields, "DISCNUMBER", "DISCTOTAL");
    join_total(tags.fields, "MOVEMENT", "MOVEMENTTOTAL");
}

/// The fields and opaque frames of `meant` that do not come back when `tag` is read.
Tags lost_in(const std::string& tag, const Tags& meant) {
    Tags found = parse_id3v2(tag);
    join_totals(found);
    Tags lost;
    for (const auto& [name, values] : meant.fields) {
        const std::set<std::string> wanted(values.begin(), values.end());
        const Values& kept = found.fields[name];
        if (wanted != std::set(kept.begin(), kept.end())) lost.fields[name] = values;
    }
    std::set<std::string> kept_ids;
    for (const OpaqueItem& item : found.opaque) kept_ids.insert(item.id);
    for (const OpaqueItem& item : meant.opaque) {
        if (!kept_ids.contains(item.id)) lost.opaque.push_back(item);
    }
    return lost;
}

}  // namespace

// Each attempt is read back, so that the note on what is left is true whatever TagLib does.
std::string take_id3v2(Tags& tags, Duration length) {
    timeline_to_fields(tags, length.rate);
    Tags stored = take_storable(tags);
    if (stored.empty()) return "";
    join_totals(stored);

    const bool has_lists =
        std::ranges::any_of(stored.fields, [](const auto& field) { return field.second.size() > 1; });
    // TagLib leaves the frames inside a chapter in the form of version 2.4.
    if (!has_lists && stored.timeline.markers.empty()) {
        std::string older = TagBuilder{stored}.render({}, length, id3::v3);
        if (lost_in(older, stored).empty()) return older;
    }
    std::string tag = TagBuilder{stored}.render({}, length, id3::v4);
    std::set<std::string> misfits;
    for (const auto& field : lost_in(tag, stored).fields) misfits.insert(field.first);
    if (!misfits.empty()) tag = TagBuilder{stored}.render(misfits, length, id3::v4);
    tags.merge(lost_in(tag, stored), "");
    return tag;
}

}  // namespace bitrender
