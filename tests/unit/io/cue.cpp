#include "io/cue/cue_sheet.hpp"

#include "unit/cases.hpp"

using namespace bitrender;

namespace {

CueSheet parsed(const std::string& text, const std::string& encoding = "") {
    Notices notices;
    return CueSheet::parse(text, encoding, "a.cue", notices);
}

std::string notes_on(const std::string& text) {
    Notices notices;
    CueSheet::parse(text, "", "a.cue", notices);
    std::string notes;
    for (const Notice& notice : notices.all()) notes += notice.text + "\n";
    return notes;
}

std::string track(int number, const std::string& start, const std::string& lines = "") {
    return "TRACK " + std::to_string(number) + " AUDIO\n" + lines + "INDEX 01 " + start + "\n";
}

std::string image(const std::string& tracks) {
    return "FILE \"a b.wav\" WAVE\n" + tracks;
}

}  // namespace

TEST_CASE("cue sheets: a time is minutes, seconds and 75ths") {
    const std::pair<const char*, uint64_t> rows[] = {
        {"00:00:00", 0}, {"00:00:74", 74}, {"00:01:00", 75}, {"03:25:40", 15'415}, {"120:00:00", 540'000}};
    for (const auto& row : rows) CHECK_EQ(parsed(image(track(1, row.first))).tracks.at(0).frame, row.second);
}

TEST_CASE("cue sheets: a track starts at its INDEX 01, in the file where that lies") {
    const CueSheet sheet =
        parsed(image(track(1, "00:00:00")) + track(2, "00:00:10", "INDEX 00 02:00:00\nFILE next.wav WAVE\n") +
               "INDEX 02 00:30:00\n");
    REQUIRE_EQ(sheet.files.size(), 2);
    CHECK_EQ(sheet.files[0], "a b.wav");
    CHECK_EQ(sheet.files[1], "next.wav");
    CHECK_EQ(sheet.tracks.at(1).file, 1);
    CHECK_EQ(sheet.tracks.at(1).frame, 10);
}

TEST_CASE("cue sheets: a track has the album's tags, unless it has its own") {
    const CueSheet sheet =
        parsed("REM DATE 1977\nREM DISCNUMBER 2/3\nTITLE \"Album\"\nPERFORMER \"Band\"\n" +
               image(track(1, "00:00:00", "TITLE \"One\"\nPERFORMER \"Guest\"\n") + track(2, "01:00:00")));
    const std::pair<const char*, const char*> rows[] = {
        {"TITLE", "One"},        {"ARTIST", "Guest"}, {"ALBUM", "Album"},
        {"ALBUMARTIST", "Band"}, {"DATE", "1977"},    {"TRACKNUMBER", "1"},
        {"TRACKTOTAL", "2"},     {"DISCNUMBER", "2"}, {"DISCTOTAL", "3"}};
    for (const auto& row : rows) CHECK_EQ(sheet.tracks.at(0).tags.first(row.first), row.second);
    CHECK_EQ(sheet.tracks.at(1).tags.first("ARTIST"), "Band");
    CHECK_EQ(sheet.tracks.at(1).tags.first("TITLE"), "");
}

TEST_CASE("cue sheets: line ends, letter case and spacing do not matter") {
    for (const char* text : {"FILE a.wav WAVE\r\nTRACK 01 AUDIO\r\nTITLE \"É\"\r\nINDEX 01 00:02:00\r\n",
                             "FILE a.wav WAVE\rTRACK 01 AUDIO\rTITLE É\rINDEX 01 00:02:00",
                             "\xEF\xBB\xBF"
                             "file a.wav wave\n\n\ttrack  1  audio \n title \"É\"\n index\t1 0:2:0\n"}) {
        const CueSheet sheet = parsed(text);
        CHECK_EQ(sheet.files.at(0), "a.wav");
        CHECK_EQ(sheet.tracks.at(0).frame, 150);
        CHECK_EQ(sheet.tracks.at(0).tags.first("TITLE"), "É");
    }
}

TEST_CASE("cue sheets: a code page is used as given, and a guess is noted") {
    const std::string text = image(track(1, "00:00:00", "TITLE \"\xCC\xE8\xF0\"\n"));
    CHECK_EQ(parsed(text, "CP1251").tracks.at(0).tags.first("TITLE"), "Мир");
    CHECK_EQ(parsed(text, "CP1252").tracks.at(0).tags.first("TITLE"), "Ìèð");
    check_contains(notes_on(text), "--cue-encoding");
}

TEST_CASE("cue sheets: a data track is left out, and the sound is counted from its end") {
    const std::string text =
        image("TRACK 01 MODE1/2352\nINDEX 01 00:00:00\n" + track(2, "01:00:00") + track(3, "01:10:00"));
    const CueSheet sheet = parsed(text);
    REQUIRE_EQ(sheet.tracks.size(), 2);
    CHECK_EQ(sheet.leading_data_frames, 4500);
    CHECK_EQ(sheet.tracks[1].number, 3);
    CHECK_EQ(sheet.tracks[1].frame, 750);
    check_contains(notes_on(text), "track 1 is data");
}

TEST_CASE("cue sheets: what the tracks will not carry is noted") {
    CHECK_EQ(notes_on(image(track(1, "00:00:00"))), "");
    check_contains(notes_on(image(track(1, "00:00:00", "PREGAP 00:02:00\n"))), "is not added");
    check_contains(notes_on(image(track(1, "00:00:00", "FLAGS PRE\n"))), "pre-emphasis");
}

TEST_CASE("cue sheets: a mistake is named") {
    const std::pair<std::string, const char*> rows[] = {
        {"", "no audio TRACK"},
        {track(1, "00:60:00"), "line 3: write an index as"},
        {track(1, "00:00:75"), "frames below 75"},
        {"INDEX 01 00:00:00\n", "line 2: this INDEX has no TRACK"},
        {"TRACK 01 AUDIO\n", "track 1 has no INDEX 01"},
        {track(1, "00:00:00", "INDEX 01 00:00:00\n"), "two INDEX 01"},
        {track(1, "00:05:00") + track(2, "00:04:00"), "track 2 does not start after"},
    };
    for (const auto& row : rows) check_contains(error_of([&] { parsed(image(row.first)); }), row.second);
}
