#include "io/formats/wavpack_correction.hpp"

#include <bitrender/error.hpp>
#include <filesystem>
#include <set>

#include "base/text.hpp"
#include "io/file/input_file.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

bool may_have_corrections(const std::string& path) {
    if (path == "-" || !is_file(path) || extension_of(path) == "wvc") return false;
    try {
        return extension_of(path) == "wv" || InputFile{path}.peek(4) == "wvpk";
    } catch (const Error&) {
        return false;  // its reader will say why
    }
}

}  // namespace

std::optional<std::string> find_correction_file(const std::string& path) {
    if (!may_have_corrections(path)) return {};
    std::string usual = without_extension(path) + ".wvc";
    if (is_file(usual)) return usual;

    const std::string folder = folder_of(path);
    const std::string wanted = name_of_file(usual);
    std::set<std::string> found;  // sorted, so that the choice is the same on every run
    std::error_code error;
    for (std::filesystem::directory_iterator entry{folder.empty() ? "." : folder, error}, end;
         !error && entry != end; entry.increment(error)) {
        const std::string name = entry->path().filename().string();
        if (same_name(name, wanted) && is_file(join_path(folder, name))) found.insert(name);
    }
    if (found.empty()) return {};
    return join_path(folder, *found.begin());
}

std::optional<std::string> fault_of_correction(InputFile& correction, const WavpackSurvey& lossy_part) {
    if (correction.peek(4) != "wvpk") return "is damaged, or no WavPack file";
    Integrity of_no_account;
    const WavpackSurvey blocks = survey_wavpack(correction, of_no_account);
    if (blocks.promised && lossy_part.promised && blocks.promised != lossy_part.promised)
        return "is another file's";
    if (blocks.samples < lossy_part.samples) return "is truncated or damaged";
    return {};
}

}  // namespace bitrender
