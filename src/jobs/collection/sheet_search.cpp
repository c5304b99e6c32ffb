#include "jobs/collection/sheet_search.hpp"

#include <algorithm>

#include <tuple>
#include "base/encoding.hpp"
#include "io/cue/cue_files.hpp"
#include "io/file/paths.hpp"
#include "jobs/collection/track_list.hpp"

namespace bitrender {
namespace {

bool names_files_exactly(const Image& image) {
    return std::ranges::equal(image.sheet.files, image.inputs, {}, name_of_file, name_of_file);
}

/// A ripper writes one for each letter that its code page lacks.
size_t question_marks_in(const CueSheet& sheet) {
    size_t count = 0;
    for (const CueSheet::Track& track : sheet.tracks) {
        for (const char* name : {"TITLE", "ARTIST", "ALBUM"})
            count += std::ranges::count(track.tags.first(name), '?');
    }
    return count;
}

/// The best sheet has the least.
std::tuple<bool, size_t, bool, bool> rank_of(const FoundSheet& found) {
    const CueSheet& sheet = found.image.sheet;
    const bool has_no_titles = sheet.tracks.back().tags.first("TITLE").empty();
    return {has_no_titles, question_marks_in(sheet), !sheet.encoding.empty(),
            !names_files_exactly(found.image)};
}

}  // namespace

std::vector<FoundSheet> find_sheets(const std::vector<Source>& others, const std::string& encoding,
                                    const std::function<void(const std::string&)>& on_unusable) {
    std::vector<FoundSheet> sheets;
    for (const Source& source : others) {
        if (extension_of(source.path) != "cue") continue;
        Image image{.sheet_path = source.path};
        bool may_split = true;
        try {
            Notices notices;
            image.sheet_text = read_text_file(source.path);
            // A collection mixes sheets in Unicode, which need no help, with those in a code page.
            const bool is_unicode = decode_unicode(image.sheet_text).has_value();
            image.sheet = CueSheet::parse(image.sheet_text, is_unicode ? "" : encoding, source.path, notices);
            may_split = splits_anything(image.sheet);
            image.inputs = find_files_of(image.sheet, source.path, notices);
            image.notices = notices.all();
            sheets.push_back({source, std::move(image)});
        } catch (const Error& error) {
            if (may_split) on_unusable(error.what());
        }
    }
    std::ranges::stable_sort(sheets, {}, rank_of);
    return sheets;
}

std::vector<Source> sheets_beside(const std::string& path) {
    std::vector<Source> sheets;
    for (const std::string& name : names_in_folder(folder_of(path))) {
        if (extension_of(name) == "cue" && !name.starts_with('.'))
            sheets.push_back({.path = join_path(folder_of(path), name), .name = name});
    }
    return sheets;
}

}  // namespace bitrender
