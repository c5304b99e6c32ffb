#include "io/cue/cue_lines.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

constexpr size_t most_tracks = 999;
constexpr size_t longest_line = 4096;
constexpr size_t longest_quote = 40;

/// The tag for a command or the first word after REM, or nothing. Rippers write most of these either way.
std::optional<std::string> tag_for(const std::string& word) {
    static const std::map<std::string, std::string> renamed{
        {"PERFORMER", "ARTIST"}, {"SONGWRITER", "COMPOSER"},  {"CATALOG", "BARCODE"},
        {"UPC", "BARCODE"},      {"UPC_EAN", "BARCODE"},      {"YEAR", "DATE"},
        {"DISC", "DISCNUMBER"},  {"TOTALDISCS", "DISCTOTAL"}, {"TOTALTRACKS", "TRACKTOTAL"},
        {"PUBLISHER", "LABEL"},  {"MESSAGE", "COMMENT"}};
    static const std::vector<std::string> same = split(
        "ALBUMARTIST ARRANGER ASIN BARCODE CATALOGNUMBER COMMENT COMPILATION COMPOSER CONDUCTOR COPYRIGHT "
        "DATE "
        "DISCID DISCNUMBER DISCSUBTITLE DISCTOTAL GENRE ISRC LABEL LYRICIST ORIGINALDATE RELEASECOUNTRY "
        "REPLAYGAIN_ALBUM_GAIN REPLAYGAIN_ALBUM_PEAK REPLAYGAIN_REFERENCE_LOUDNESS REPLAYGAIN_TRACK_GAIN "
        "REPLAYGAIN_TRACK_PEAK TITLE TRACKTOTAL MUSICBRAINZ_ALBUMARTISTID MUSICBRAINZ_ALBUMID "
        "MUSICBRAINZ_ARTISTID "
        "MUSICBRAINZ_DISCID MUSICBRAINZ_RELEASEGROUPID MUSICBRAINZ_TRACKID",
        ' ');
    if (renamed.contains(word)) return renamed.at(word);
    if (std::ranges::count(same, word) > 0) return word;
    return {};
}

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

bool is_plain_word(std::string_view word) {
    return word.size() <= longest_quote &&
           std::ranges::all_of(word, [](char c) { return (c >= 'A' && c <= 'Z') || c == '_'; });
}

class LineReader {
public:
    void read(std::string_view line) {
        if (line.size() > longest_line)
            fail("it is longer than the limit of {} bytes; is this a cue sheet?", longest_line);
        if (line.empty()) return;
        if (line.starts_with(';') || line.starts_with("//") || line.starts_with('#'))
            return pass_over("comments");
        const std::string command = upper(take_word(line));
        if (command == "FILE") return read_file(line);
        if (command == "TRACK") return read_track(line);
        if (command == "INDEX") return read_index(line);
        if (command == "FLAGS") return read_flags(line);
        if (command == "REM") return read_remark(line);
        if (const auto tag = tag_for(command)) return add_field(*tag, unquoted(line));
        // A misspelt TRACK or INDEX would change where the sound is cut.
        const std::string meant =
            suggest(command, {"FILE", "TRACK", "INDEX", "TITLE", "PERFORMER", "REM"}, "");
        if (meant.empty() && is_plain_word(command)) return pass_over(command);
        fail("\"{}\" is no command of a cue sheet; {}", command.substr(0, longest_quote),
             meant.empty() ? "start a remark with REM" : meant);
    }

    CueLines finish() {
        end_track();
        return std::move(lines_);
    }

private:
    std::vector<CueLines::Track>& tracks() { return lines_.discs.back().tracks; }
    size_t present_file() const { return std::max<size_t>(lines_.files.size(), 1) - 1; }
    void pass_over(const std::string& what) { lines_.unused.insert(what); }

    void add_field(const std::string& name, const std::string& value) {
        if (value.empty()) return;
        if (tracks().empty()) {
            lines_.discs.back().fields.push_back({name, value});
        } else if (tracks().back().start) {
            after_start_.push_back({name, value});
        } else {
            tracks().back().fields.push_back({name, value});
        }
    }

    void read_remark(std::string_view line) {
        if (line.empty()) return;
        const std::string_view word = take_word(line);
        const std::optional<std::string> tag = tag_for(upper(word));
        // "REM TITLE ..." is a command that someone has turned off, and "REM Disc is scratched" is no number.
        const bool is_command = tag == "TITLE" || tag == "ARTIST";
        const bool lacks_number =
            tag == "DISCNUMBER" && unquoted(line).find(' ') != std::string::npos && !same_name(word, *tag);
        if (tag && !is_command && !lacks_number) return add_field(*tag, unquoted(line));
        pass_over("REM " + printable(word.substr(0, longest_quote)));
    }

    void read_flags(std::string_view line) {
        while (!line.empty()) {
            const std::string flag = upper(take_word(line));
            if (flag.find("PRE") != std::string::npos) {
                add_field("PRE_EMPHASIS", "1");
            } else {
                pass_over("FLAGS " + printable(flag.substr(0, longest_quote)));
            }
        }
    }

    void read_file(std::string_view line) {
        if (lines_.files.size() == most_tracks)
            fail("there are more files than the limit of {}", most_tracks);
        const bool is_quoted = line.starts_with('"') || line.starts_with("“");
        std::string name = unquoted(is_quoted ? line : trim(line.substr(0, line.find_last_of(" \t"))));
        // Some sheets name their one image again before each track.
        if (lines_.files.empty() || lines_.files.back() != name) lines_.files.push_back(std::move(name));
    }

    /// A further disc has a file of its own, and starts at track 1 or states its number.
    bool starts_disc(uint64_t number) {
        if (tracks().empty() || !tracks().back().first_index ||
            tracks().back().first_index->file == present_file())
            return false;
        return (number == 1 && tracks().back().number >= 1) ||
               (!describes_after_start_ &&
                std::ranges::count(after_start_, "DISCNUMBER", &CueLines::Field::name) > 0);
    }

    void end_track() {
        if (tracks().empty()) return;
        CueLines::Track& track = tracks().back();
        if (track.is_audio && !track.start) fail("track {} has no INDEX 01; add one", track.number);
        describes_after_start_ |= !after_start_.empty();
        track.fields.insert(track.fields.end(), after_start_.begin(), after_start_.end());
        after_start_.clear();
    }

    void start_disc() {
        // What follows a track's INDEX 01 heads the next disc, unless this sheet describes its tracks there.
        CueLines::Disc disc;
        for (const CueLines::Field& field : std::exchange(after_start_, {})) {
            const bool is_of_track = describes_after_start_ && !field.name.starts_with("DISC");
            (is_of_track ? after_start_ : disc.fields).push_back(field);
        }
        end_track();
        lines_.discs.push_back(std::move(disc));
    }

    void read_track(std::string_view line) {
        const std::optional<uint64_t> number = whole_below(take_word(line), most_tracks + 1);
        if (++track_count_ > most_tracks) fail("there are more tracks than the limit of {}", most_tracks);
        if (number && starts_disc(*number)) start_disc();
        end_track();
        if (!number || (!tracks().empty() && *number <= tracks().back().number))
            fail("tracks need rising numbers, up to {}", most_tracks);
        const std::string type = upper(line);
        const bool is_data = type.starts_with("MODE") || type.starts_with("CDI");
        if (!is_data && !type.empty() && type != "AUDIO")
            fail("track {} is neither AUDIO nor data; correct it, or remove it from the sheet", *number);
        tracks().push_back({.number = static_cast<unsigned>(*number), .is_audio = !is_data});
    }

    void read_index(std::string_view line) {
        const std::optional<uint64_t> index = whole_below(take_word(line), 100);
        std::vector<std::string> parts = split(line, ':');
        if (parts.size() != 3) parts.assign(3, "");
        const auto minutes = whole_below(parts[0], 1e5);
        const auto seconds = whole_below(parts[1], 60);
        const auto frames = whole_below(parts[2], CueSheet::frames_per_second);
        if (!index || !minutes || !seconds || !frames)
            fail("write an index as INDEX 01 MM:SS:FF, with seconds below 60 and frames below 75");
        if (tracks().empty()) fail("this INDEX has no TRACK before it");

        CueLines::Track& track = tracks().back();
        const CueLines::Place place{present_file(),
                                    (60 * *minutes + *seconds) * CueSheet::frames_per_second + *frames};
        if (!track.first_index) track.first_index = place;
        if (*index != 1) return pass_over(fmt::format("INDEX {:02}", *index));
        if (track.start) fail("this track has two INDEX 01; remove one");
        track.start = place;
        if (!track.is_audio) return;
        if (last_start_ && last_start_->file == place.file && last_start_->frame >= place.frame)
            fail("track {} does not start after the track before it; correct its time", track.number);
        last_start_ = place;
    }

    CueLines lines_;
    size_t track_count_ = 0;
    std::optional<CueLines::Place> last_start_;  // of an audio track
    std::vector<CueLines::Field> after_start_;   // of the present track, or of the disc that follows it
    bool describes_after_start_ = false;
};

}  // namespace

CueLines CueLines::read(std::string_view text) {
    // DOS ends a text with Ctrl-Z, and some writers pad it with zeros.
    text = text.substr(0, text.find_last_not_of(std::string_view{"\0\x1A\r\n ", 5}) + 1);
    const std::string plain = replace_all(replace_all(text, "\uFEFF", ""), "\u00A0", " ");
    LineReader reader;
    size_t number = 0;
    try {
        for (const std::string& line :
             split(replace_all(replace_all(plain, "\r\n", "\n"), "\r", "\n"), '\n')) {
            ++number;
            if (line.find('\0') != std::string::npos) fail("this is no text; is the file a cue sheet?");
            reader.read(trim(line));
        }
        return reader.finish();
    } catch (const Error& error) {
        fail("line {}: {}", number, error.what());
    }
}

}  // namespace bitrender
