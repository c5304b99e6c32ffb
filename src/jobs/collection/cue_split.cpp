#include "jobs/collection/cue_split.hpp"

#include "base/fail.hpp"
#include "base/text.hpp"
#include "io/cue/cue_files.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

std::string sheet_inside(const std::string& image) {
    Notices heard_later;  // the conversion opens the image again
    std::string text = open_sound(image, {}, heard_later)->info().tags.first("CUESHEET");
    if (text.empty())
        fail("{}: this is sound with no CUESHEET tag; give --cue the cue sheet, a .cue file", image);
    return text;
}

double seconds_in(const std::string& path, const InputOptions& hints) {
    Notices heard_later;
    const std::unique_ptr<Reader> reader = open_sound(path, hints, heard_later);
    const std::optional<Position> length = reader->info().length;
    return Duration{length ? *length : reader->skip(UINT64_MAX), reader->info().signal.rate}.seconds();
}

double seconds_of(uint64_t frames) {
    return static_cast<double>(frames) / CueSheet::frames_a_second;
}

/// Data that is played as sound is loud noise.
void cut_off_data(const CueSplit& split, Conversion& conversion) {
    const std::vector<std::string>& inputs = conversion.inputs;
    Stretch& stretch =
        conversion.stretch.emplace(Stretch{.start = seconds_of(conversion.cue->leading_data_frames)});
    for (const CueSheet::TrailingData& data : conversion.cue->trailing_data) {
        const std::string& image = inputs[data.file];
        if (can_be_read_again(image) && seconds_in(image, split.hints) <= seconds_of(data.frame)) continue;
        if (data.file + 1 < inputs.size())
            fail("{}: {} ends in a data track, and more sound follows; give each disc its own sheet",
                 split.sheet, image);
        double end = seconds_of(data.frame);
        for (size_t file = 0; file < data.file; ++file) end += seconds_in(inputs[file], split.hints);
        stretch.duration = end - stretch.start;
        return;
    }
}

std::string name_of_track(const CueSheet& sheet, const CueSheet::Track& track) {
    const std::string disc = sheet.restarts_numbers ? track.tags.first("DISCNUMBER") + "-" : "";
    const std::string title = track.tags.first("TITLE");
    return safe_file_name(fmt::format("{}{:02}{}{}", disc, track.number, title.empty() ? "" : " - ", title));
}

}  // namespace

PlannedSplit plan_split(const CueSplit& split, Notices& notices) {
    const bool is_image = can_be_read_again(split.sheet) && extension_of(split.sheet) != "cue" &&
                          looks_like_sound(split.sheet, {});
    if (is_image && !split.encoding.empty())
        fail("--cue-encoding has no effect on a CUESHEET tag; remove it");
    const std::string text = is_image ? sheet_inside(split.sheet) : read_text_file(split.sheet);
    const auto sheet =
        std::make_shared<CueSheet>(CueSheet::parse(text, split.encoding, split.sheet, notices));

    Conversion conversion{.inputs = split.inputs, .cue = sheet};
    if (split.inputs.empty())
        conversion.inputs = is_image ? std::vector{split.sheet} : find_files_of(*sheet, split.sheet, notices);
    if (conversion.inputs.size() != std::max<size_t>(sheet->files.size(), 1)) {
        fail("{}: it names {} of sound, but there are {}; give one input to each", split.sheet,
             counted(sheet->files.size(), "file"), counted(conversion.inputs.size(), "input"));
    }
    cut_off_data(split, conversion);
    for (const CueSheet::Track& track : sheet->tracks)
        conversion.outputs.push_back(
            join_path(split.folder, name_of_track(*sheet, track) + "." + split.extension));
    return {std::move(conversion), text};
}

}  // namespace bitrender
