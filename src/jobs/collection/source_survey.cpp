#include "jobs/collection/source_survey.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <set>
#include "base/fail.hpp"
#include "base/text.hpp"
#include "base/thread_pool.hpp"
#include "io/file/paths.hpp"
#include "jobs/collection/track_list.hpp"

namespace bitrender {
namespace {

/// Without --split, only the files of folders this small are opened to see whether they list their own
/// tracks.
constexpr size_t most_images_in_a_folder = 3;

/// A file that cannot be opened fails when its turn comes to be converted.
void look_into(SurveyedSource& file, const FolderOptions& options, bool may_list_tracks, Notices& notices) {
    const std::string& path = file.source.path;
    if (!can_be_read_again(path)) return;
    try {
        file.is_sacd = is_sacd_image(path);
        if (file.is_sacd)
            file.images = images_of_sacd(path, options.takes_all_areas ? "all" : options.convert.input.area);
        if (file.is_sacd || (!may_list_tracks && options.lossy == LossyFiles::convert)) return;
    } catch (const Error& error) {
        if (file.is_sacd) file.error = error.what();
        return;
    }
    std::optional<SoundInfo> info;
    try {
        Notices heard_later;
        info = open_sound(path, options.convert.input, heard_later)->info();
        file.is_lossy = info->is_lossy;
        Notices of_sheet;
        std::optional<CueSheet> sheet = may_list_tracks ? tracks_inside(*info, path, of_sheet) : std::nullopt;
        if (!sheet || !splits_anything(*sheet) || sheet->files.size() > 1) return;
        // Some tools copy an image's sheet into every track that they cut from it.
        if (info->length &&
            Duration{sheet->tracks.back().frame, sheet->clock}.at(info->signal.rate) >= *info->length)
            fail("{}: it lists tracks that start past its end", path);
        file.images = {{.inputs = {path}, .sheet = std::move(*sheet), .notices = of_sheet.all()}};
    } catch (const Error& error) {
        if (info && options.splits)
            notices.warn(fmt::format("{}; its CUESHEET tag splits nothing", error.what()));
    }
}

/// What was learnt of a file that was changing cannot be trusted.
void look_into_watched(SurveyedSource& file, const FolderOptions& options, bool may_list_tracks,
                       Notices& notices) {
    InputWatch watch;
    watch.add({file.source.path});
    look_into(file, options, may_list_tracks, notices);
    try {
        watch.check(notices);
    } catch (const Error& error) {
        file = {.source = file.source, .error = error.what()};
    }
}

/// A sheet beside an image comes before one inside it. The first of several takes the image.
void apply_sheets(Survey& survey, const FolderOptions& options, Notices& notices) {
    std::map<std::string, SurveyedSource*> free_files;
    for (SurveyedSource& file : survey.sources) {
        const bool is_kept_whole = file.is_lossy && options.lossy != LossyFiles::convert;
        if (is_kept_whole) file.images.clear();
        if (!file.is_sacd && !is_kept_whole) free_files[canonical_path(file.source.path)] = &file;
    }
    std::set<std::string> taken;
    std::set<std::string> later_files;
    for (const FoundSheet& sheet : survey.sheets) {
        std::vector<std::string> files(sheet.image.inputs.size());
        std::ranges::transform(sheet.image.inputs, files.begin(), canonical_path);
        const auto is_free = [&](const std::string& file) { return free_files.contains(file); };
        if (!splits_anything(sheet.image.sheet) || files.empty() || !std::ranges::all_of(files, is_free))
            continue;
        if (std::ranges::any_of(files, [&](const std::string& file) { return taken.contains(file); })) {
            if (options.splits)
                notices.note(sheet.source.path + ": left alone, as another sheet splits the same image");
            continue;
        }
        taken.insert(files.begin(), files.end());
        free_files[files[0]]->images = {sheet.image};
        for (size_t i = 1; i < files.size() && options.splits; ++i)
            later_files.insert(free_files[files[i]]->source.path);
    }
    std::erase_if(survey.sources,
                  [&](const SurveyedSource& file) { return later_files.contains(file.source.path); });
}

void keep_images_whole(Survey& survey, Notices& notices) {
    std::vector<std::string> names;
    for (SurveyedSource& file : survey.sources) {
        if (file.is_sacd || file.images.empty()) continue;
        names.push_back(file.source.name);
        file.images.clear();
    }
    if (!names.empty())
        notices.note("these have a list of their tracks, and --split would split them: " + some_of(names));
}

}  // namespace

std::vector<FoundSheet> sheets_among(const Sources& sources, const FolderOptions& options, Notices& notices) {
    std::vector<Source> candidates = sources.others;
    std::set<std::string> folders;
    for (const Source& source : sources.files) {
        const bool looks_beside = (options.splits || options.follows_emphasis_flags()) &&
                                  source.folder.empty() && source.path != "-";
        if (!looks_beside || !folders.insert(folder_of(source.path)).second) continue;
        for (Source& sheet : sheets_beside(source.path)) candidates.push_back(std::move(sheet));
    }
    return find_sheets(candidates, options.cue_encoding, [&](const std::string& reason) {
        if (options.splits) notices.warn(reason + "; this sheet splits nothing");
    });
}

Survey survey_sources(const Sources& sources, const FolderOptions& options, Notices& notices) {
    Survey survey{.sheets = sheets_among(sources, options, notices)};
    std::map<std::string, size_t> files_in_folder;
    for (const Source& source : sources.files) {
        survey.sources.push_back({.source = source});
        ++files_in_folder[folder_of(source.path)];
    }
    ThreadPool{options.threads}.for_each(survey.sources.size(), [&](size_t i) {
        SurveyedSource& file = survey.sources[i];
        const bool is_one_of_few = files_in_folder.at(folder_of(file.source.path)) <= most_images_in_a_folder;
        look_into_watched(file, options, options.splits || is_one_of_few, notices);
    });
    apply_sheets(survey, options, notices);
    if (!options.splits) keep_images_whole(survey, notices);
    return survey;
}

}  // namespace bitrender
