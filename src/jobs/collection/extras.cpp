#include "jobs/collection/extras.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "base/text.hpp"
#include "io/file/paths.hpp"
#include "jobs/collection/sheet_flags.hpp"

namespace bitrender {
namespace {

bool has_extension(const Source& source, std::string_view extensions) {
    return std::ranges::count(split(extensions, ' '), extension_of(source.name)) > 0;
}

/// Null for a sheet that cannot be read, or whose files are missing.
const CueSheet* sheet_of(const Source& source, const std::vector<FoundSheet>& sheets) {
    const auto found =
        std::ranges::find(sheets, source.path, [](const FoundSheet& each) { return each.source.path; });
    return found == sheets.end() ? nullptr : &found->image.sheet;
}

bool points_at(const std::set<std::string>& outputs, const CueSheet& sheet, const Source& source) {
    return std::ranges::all_of(sheet.files, [&](const std::string& file) {
        return outputs.contains(join_path(folder_of(source.name), replace_all(file, "\\", "/")));
    });
}

}  // namespace

std::vector<Source> extras_worth_copying(const std::vector<Source>& others,
                                         const std::vector<FoundSheet>& sheets,
                                         const std::set<std::string>& outputs, bool undoes_emphasis,
                                         Notices& notices) {
    std::vector<Source> extras;
    std::map<std::string, std::vector<std::string>> left_by_kind;
    for (const Source& source : others) {
        const bool is_sheet = has_extension(source, "cue");
        const CueSheet* sheet = is_sheet ? sheet_of(source, sheets) : nullptr;
        if (has_extension(source, "iso img bin nrg mdf mds ccd sub dmg")) {
            left_by_kind["disc images"].push_back(source.name);
        } else if (has_extension(source, "avi flv m2ts m4v mkv mov mp4 mpeg mpg mts ogv ts vob webm wmv")) {
            left_by_kind["videos"].push_back(source.name);
        } else if (has_extension(source, "wvc")) {
            left_by_kind["WavPack's correction files"].push_back(source.name);
        } else if (is_sheet && (!sheet || !points_at(outputs, *sheet, source))) {
            left_by_kind["cue sheets that would point at nothing"].push_back(source.name);
        } else if (sheet && undoes_emphasis && flags_pre_emphasis(*sheet)) {
            left_by_kind["cue sheets that flag a pre-emphasis which is now undone"].push_back(source.name);
        } else {
            extras.push_back(source);
        }
    }
    for (const auto& [kind, names] : left_by_kind)
        notices.note(fmt::format("not copied, as {}: {}", kind, some_of(names)));
    return extras;
}

std::string cover_in(const std::string& folder) {
    const std::vector<std::string> names = names_in_folder(folder);
    for (const char* stem : {"cover", "folder", "front"}) {
        for (const char* extension : {"jpg", "jpeg", "png", "gif"}) {
            const std::string wanted = fmt::format("{}.{}", stem, extension);
            const auto found = std::ranges::find(names, wanted, lower);
            if (found != names.end() && is_file(join_path(folder, *found))) return join_path(folder, *found);
        }
    }
    return "";
}

}  // namespace bitrender
