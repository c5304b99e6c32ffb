#include "io/cue.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/text.hpp"
#include "io/code_page.hpp"

namespace bitrender {
namespace {

constexpr size_t most_tracks = 999;
constexpr size_t longest_line = 4096;

std::string_view take_word(std::string_view& line) {
    const std::string_view word = line.substr(0, line.find_first_of(" \t"));
    line = trim(line.substr(word.size()));
    return word;
}

/// Quotes inside a title are not escaped, so the text runs to the last one.
std::string unquoted(std::string_view text) {
    for (const auto& [open, close] :
         {std::pair<std::string_view, std::string_view>{"\"", "\""}, {"“", "”"}}) {
        if (!text.starts_with(open)) continue;
        text.remove_prefix(open.size());
        return std::string{text.substr(0, text.rfind(close))};
    }
    return std::string{text};
}

std::optional<uint64_t> whole_below(std::string_view text, double limit) {
    const double value = parse_real(text).value_or(-1);
    return value >= 0 && value < limit && value == std::floor(value) ? std::optional<uint64_t>{value}
                                                                     : std::nullopt;
}

class CueParser {
public:
    void read(std::string_view line) {
        if (line.size() > longest_line)
            fail("it is longer than the limit of {} bytes; is this a cue sheet?", longest_line);
        const std::string command = upper(take_word(line));
        Tags& tags = sheet_.tracks.empty() ? album_ : sheet_.tracks.back().tags;
        const bool is_album = sheet_.tracks.empty();
        if (command == "FILE") return read_file(line);
        if (command == "TRACK") return read_track(line);
        if (command == "INDEX") return read_index(line);
        if (command == "TITLE") return tags.fill_in(is_album ? "ALBUM" : "TITLE", unquoted(line));
        if (command == "PERFORMER") return tags.fill_in(is_album ? "ALBUMARTIST" : "ARTIST", unquoted(line));
        if (command == "SONGWRITER") return tags.fill_in("COMPOSER", unquoted(line));
        if (command == "ISRC") return tags.fill_in("ISRC", unquoted(line));
        if (command == "CATALOG") return tags.fill_in("BARCODE", unquoted(line));
        if (command == "REM") {
            const std::string name = upper(take_word(line));
            for (const char* known : {"GENRE", "DATE", "COMMENT", "DISCNUMBER", "COMPOSER"}) {
                if (name == known) tags.fill_in(name, unquoted(line));
            }
            return;
        }
        if (command == "FLAGS" && upper(line).find("PRE") != std::string::npos)
            tags.fill_in("PRE_EMPHASIS", "1");
        const std::vector<std::string> others{"", "FLAGS", "PREGAP", "POSTGAP", "CDTEXTFILE", "\x1A"};
        if (std::ranges::count(others, command) > 0 || command.starts_with(';') ||
            command.starts_with("//") || command.starts_with('#'))
            return;
        fail("\"{}\" is no command of a cue sheet; {}", command.substr(0, 40),
             suggest(command, {"FILE", "TRACK", "INDEX", "TITLE", "PERFORMER", "REM"},
                     "start a remark with REM"));
    }

    CueSheet finish() {
        require_index();
        if (sheet_.tracks.empty()) fail("it has no audio TRACK; is this a cue sheet?");
        for (CueSheet::Track& track : sheet_.tracks) {
            track.tags.fields.insert(album_.fields.begin(), album_.fields.end());
            track.tags.fill_in("ARTIST", album_.first("ALBUMARTIST"));
            track.tags.fill_in("TRACKNUMBER", std::to_string(track.number));
            track.tags.fill_in("TRACKTOTAL", std::to_string(sheet_.tracks.size()));
        }
        return std::move(sheet_);
    }

private:
    void require_index() const {
        if (lacks_index_) fail("track {} has no INDEX 01; add one", sheet_.tracks.back().number);
    }

    void read_file(std::string_view line) {
        if (sheet_.files.size() == most_tracks)
            fail("there are more files than the limit of {}", most_tracks);
        const bool is_quoted = line.starts_with('"') || line.starts_with("“");
        sheet_.files.push_back(unquoted(is_quoted ? line : trim(line.substr(0, line.find_last_of(" \t")))));
    }

    void read_track(std::string_view line) {
        require_index();
        const std::optional<uint64_t> number = whole_below(take_word(line), most_tracks + 1);
        if (!number || (!sheet_.tracks.empty() && *number <= sheet_.tracks.back().number))
            fail("tracks need rising numbers, up to {}", most_tracks);
        if (!line.empty() && !same_name(line, "AUDIO"))
            fail("track {} is not AUDIO; remove it from the sheet", *number);
        sheet_.tracks.push_back({static_cast<unsigned>(*number), 0, 0, {}});
        lacks_index_ = true;
    }

    void read_index(std::string_view line) {
        const std::optional<uint64_t> index = whole_below(take_word(line), 100);
        std::vector<std::string> parts = split(line, ':');
        parts.resize(parts.size() == 3 ? 3 : 0);
        parts.resize(3);
        const auto minutes = whole_below(parts[0], 1e5);
        const auto seconds = whole_below(parts[1], 60);
        const auto frames = whole_below(parts[2], CueSheet::frames_a_second);
        if (!index || !minutes || !seconds || !frames)
            fail("write an index as INDEX 01 MM:SS:FF, with seconds below 60 and frames below 75");
        if (sheet_.tracks.empty()) fail("this INDEX has no TRACK before it");
        if (*index != 1) return;
        if (!std::exchange(lacks_index_, false)) fail("this track has two INDEX 01; remove one");
        CueSheet::Track& track = sheet_.tracks.back();
        track.file = std::max<size_t>(sheet_.files.size(), 1) - 1;
        track.frame = (60 * *minutes + *seconds) * CueSheet::frames_a_second + *frames;
        const CueSheet::Track* before = sheet_.tracks.size() > 1 ? &track - 1 : nullptr;
        if (before && before->file == track.file && before->frame >= track.frame)
            fail("track {} does not start after track {}; correct its time", track.number, before->number);
    }

    CueSheet sheet_;
    Tags album_;
    bool lacks_index_ = false;
};

}  // namespace

CueSheet CueSheet::parse(std::string_view bytes, const std::string& encoding, const std::string& name,
                         Notices& notices) {
    std::optional<std::string> text = encoding.empty() ? decode_unicode(bytes) : to_utf8(bytes, encoding);
    if (!text && !encoding.empty()) fail("{}: it is not in {}; try another --cue-encoding", name, encoding);
    if (!text) {
        const std::string guess = likely_code_page(bytes);
        notices.note(fmt::format(
            "{}: it is not Unicode, and is read as {}; if the titles look wrong, give --cue-encoding", name,
            guess));
        text = to_utf8(bytes, guess);
    }
    CueParser parser;
    size_t number = 0;
    try {
        const std::string plain = replace_all(replace_all(text.value_or(""), "\uFEFF", ""), "\u00A0", " ");
        for (const std::string& line :
             split(replace_all(replace_all(plain, "\r\n", "\n"), "\r", "\n"), '\n')) {
            ++number;
            parser.read(trim(line));
        }
        CueSheet sheet = parser.finish();
        if (std::ranges::any_of(sheet.tracks, [](const Track& track) {
                return track.tags.fields.contains("PRE_EMPHASIS");
            })) {
            notices.note(
                name + ": some tracks have pre-emphasis, which is not undone; they get the tag PRE_EMPHASIS");
        }
        return sheet;
    } catch (const Error& error) {
        fail("{}: line {}: {}", name, number, error.what());
    }
}

}  // namespace bitrender
