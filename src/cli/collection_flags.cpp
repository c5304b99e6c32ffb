#include "cli/collection_flags.hpp"

#include <algorithm>
#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "cli/input_flags.hpp"
#include "cli/output_flags.hpp"
#include "io/file/paths.hpp"
#include "jobs/collection/track_list.hpp"
#include "jobs/common/option_parsing.hpp"

namespace bitrender::cli {
namespace {

/// In the order of LossyFiles.
std::vector<std::string> lossy_names() {
    return {"convert", "copy", "skip"};
}

std::vector<std::string> area_names() {
    return {"stereo", "multichannel", "all"};
}

}  // namespace

FlagGroup album_flags() {
    return {
        "Albums and images",
        {{"gapless", "",
          "convert each folder, or the files given, as one stream and cut it into the same tracks, so that "
          "they join without a click"},
         {"join", "", "join all the inputs, or all the tracks of an SACD image, into one file"},
         {"split", "", "split each image into tracks by the cue sheet that lies beside it or inside it"},
         {"cue", "FILE",
          "split into tracks by this cue sheet, or by the list of tracks inside this sound file"},
         {"cue-encoding", "NAME",
          "character encoding of cue sheets that are not in Unicode, such as CP1251; by default it is "
          "detected"},
         {"area", "NAME",
          "area of an SACD image: stereo, multichannel or all; by default the stereo one, or else the only "
          "one",
          area_names()},
         {"tracks", "LIST", "convert only these tracks of an SACD image or a cue sheet, such as 1,3..5"}}};
}

FlagGroup folder_flags() {
    return {"The rest of a folder",
            {{"extras", "", "copy the files that are not sound, such as covers, booklets and logs"},
             {"lossy", "ACTION",
              "what to do with MP3, AAC and other lossy files: convert (the default), copy or skip",
              lossy_names()}}};
}

FolderOptions folder_options(const CommandLine& command_line) {
    FolderOptions options{
        .inputs = command_line.operands,
        .output = command_line.text("output"),
        .convert = source_options(command_line),
        .is_gapless = command_line.has("gapless"),
        .forces = command_line.has("force"),
        .cue = command_line.text("cue"),
        .cue_encoding = command_line.text("cue-encoding"),
        .splits = command_line.has("split"),
        .copies_extras = command_line.has("extras"),
        .lossy = parse_choice<LossyFiles>("--lossy", lower(command_line.text("lossy")), lossy_names())
                     .value_or(LossyFiles::convert),
        .is_dry_run = command_line.has("dry-run"),
        .threads = command_line.whole("jobs", {1, limits::threads}).value_or(0)};
    options.convert.output = output_options(command_line);
    if (command_line.has("tracks")) options.tracks = parse_track_numbers(command_line.text("tracks"));

    std::string& area = options.convert.input.area;
    if (!area.empty()) index_of_choice("--area", area, area_names());
    options.takes_all_areas = area == "all";
    if (options.takes_all_areas) area.clear();

    // A script may name a picture "auto".
    std::string& cover = options.convert.output.cover;
    options.takes_folder_covers = cover == "auto" && !is_file(cover);
    if (options.takes_folder_covers) cover.clear();

    if (!options.cue.empty()) options.cue = dash_for_standard_input(options.cue);
    if (options.cue.empty() && options.inputs.size() == 1 && extension_of(options.inputs[0]) == "cue")
        options.cue = std::exchange(options.inputs, {})[0];
    if (const auto sheet = std::ranges::find(options.inputs, "cue", extension_of);
        sheet != options.inputs.end())
        fail("{}: a cue sheet must be the only input; for several, name their folder and add --split",
             *sheet);
    return options;
}

}  // namespace bitrender::cli
