#include "base/text.hpp"
#include "io/sound/integrity.hpp"
#include "io/tags/formats/ape.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/tag_names.hpp"
#include "io/tags/tag_validity.hpp"
#include "io/tags/timeline_fields.hpp"
#include "unit/cases.hpp"

using namespace bitrender;

TEST_CASE("tags: every row of the table comes back from ID3 and from APE") {
    for (const TagName& row : tag_names()) {
        const Tags::Fields fields{{std::string{row.vorbis}, {"2003"}}};
        Tags for_id3{.fields = fields};
        Tags for_ape{.fields = fields};
        INFO(row.vorbis);
        CHECK(parse_id3v2(take_id3v2(for_id3, {1, 1})).fields == fields);
        CHECK(parse_ape(take_ape(for_ape, 1)).fields == fields);
        CHECK(for_id3.empty());
        CHECK(for_ape.empty());
    }
}

TEST_CASE("tags: no frame, key or INFO id stands for two fields") {
    for (const auto column : {&TagName::id3, &TagName::ape, &TagName::info}) {
        for (const TagName& row : tag_names()) {
            if (!(row.*column).empty()) CHECK_EQ(find_tag_name(column, row.*column)->vorbis, row.vorbis);
        }
    }
}

TEST_CASE("tags: what a writer cannot store stays behind") {
    Tags tags{.fields = {{"TITLE", {"Dawn"}}, {"X", {"a key of one letter"}}},
              .pictures = {{.bytes = "one"}, {.bytes = "two"}}};
    take_ape(tags, 1);
    CHECK_EQ(join(tags.names(), ", "), "X, the front cover");
}

TEST_CASE("tags: a shortened copy is no rival, but another value is named") {
    Tags tags{.fields = {{"TITLE", {"Dawn over the harbour, and the boats come in"}},
                         {"TRACKNUMBER", {"03"}},
                         {"DATE", {"2003"}}}};
    tags.merge({.fields = {{"TITLE", {"Dawn over the harbour, and the"}},
                           {"TRACKNUMBER", {"3"}},
                           {"DATE", {"1999"}}}},
               "INFO");
    CHECK_EQ(join(tags.unread, ", "), "another DATE in INFO");
    CHECK_EQ(tags.first("DATE"), "2003");
}

TEST_CASE("tags: which stop being true") {
    const std::pair<SoundChange, const char*> rows[] = {
        {SoundChange::coding, ""},
        {SoundChange::level, "REPLAYGAIN_ALBUM_GAIN REPLAYGAIN_TRACK_GAIN"},
        {SoundChange::rate, "LOOPEND"},
        {SoundChange::extent, "ACOUSTID_ID LOOPEND REPLAYGAIN_TRACK_GAIN"},
        {SoundChange::split, "ACOUSTID_ID LOOPEND REPLAYGAIN_TRACK_GAIN ISRC"}};
    for (const auto& row : rows) {
        Tags tags;
        for (const char* name :
             {"ACOUSTID_ID", "ALBUM", "ISRC", "LOOPEND", "REPLAYGAIN_ALBUM_GAIN", "REPLAYGAIN_TRACK_GAIN"})
            tags.add(name, "1");
        drop_outdated(tags, row.first);
        CHECK_EQ(join(tags.outdated, " "), row.second);
        CHECK_EQ(tags.fields.size() + tags.outdated.size(), 6);
    }
}

TEST_CASE("tags: a marker finds its sample again after a trip through text") {
    for (const Rate rate : {Rate{44'100}, Rate{192'000}, 512 * cd_rate}) {
        Tags tags{.timeline = {.markers = {{.start = {1'234'567, rate}, .name = "Heron"}}}};
        markers_to_chapters(tags);
        fields_to_timeline(tags, rate);
        REQUIRE_EQ(tags.timeline.markers.size(), 1);
        CHECK_EQ(tags.timeline.markers[0].start.at(rate), 1'234'567);
    }
}

TEST_CASE("integrity: each fault is told once, and what follows from it is not") {
    const std::pair<Integrity, const char*> rows[] = {
        {{.promised = 9, .found = 9}, ""},
        {{.promised = 9, .found = 5, .unread_bytes = 3, .fails_checksum = true}, "truncated"},
        {{.promised = 5, .found = 9, .surplus_bytes = 8}, "declares 5"},
        {{.missing_bytes = 1}, "1 byte early"},
        {{.unread_bytes = 3}, "3 bytes"},
        {{.damage = Integrity::Damage{.parts = "frames", .first_at = 500}, .fails_checksum = true}, "0.50 s"},
        {{.fails_checksum = true}, "checksum"}};
    for (const auto& row : rows) {
        const std::vector<Finding> findings = judge(row.first, 1000);
        REQUIRE_EQ(findings.size(), *row.second == '\0' ? 0 : 1);
        if (!findings.empty()) check_contains(findings[0].sentence, row.second);
    }
}
