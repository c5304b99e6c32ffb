#include "io/cue/cue_files.hpp"

#include <utf8proc.h>
#include <algorithm>

#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/text.hpp"
#include "io/file/paths.hpp"
#include "io/formats/format_table.hpp"

namespace bitrender {
namespace {

/// The same for names that differ only in letter case or Unicode form.
std::string folded(const std::string& name) {
    constexpr auto options =
        static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD);
    utf8proc_uint8_t* result = nullptr;
    const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()),
                                               static_cast<utf8proc_ssize_t>(name.size()), &result, options);
    const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner{result, std::free};
    return size < 0 ? name : std::string{reinterpret_cast<const char*>(result), static_cast<size_t>(size)};
}

/// Lower is better. A lossy copy that lies beside the image comes last.
size_t rank_of_format(const std::string& path) {
    const Format* format = format_for_path(path);
    if (!format) return formats().size();
    const bool is_lossy = format->name == "mp3" || format->name == "ogg" || format->name == "opus";
    return static_cast<size_t>(format - formats().data()) + (is_lossy ? formats().size() + 1 : 0);
}

class FileFinder {
public:
    FileFinder(const CueSheet& sheet, const std::string& sheet_path)
        : sheet_{sheet}, sheet_path_{sheet_path}, folder_{folder_of(sheet_path)} {}

    std::string find(const std::string& named) const {
        const std::string path = replace_all(named, "\\", "/");
        if (is_file(join_path(folder_, path))) return join_path(folder_, path);
        for (const std::string& folder : {folder_like(folder_of(path)), folder_}) {
            if (const auto found = file_like(name_of_file(path), folder)) return *found;
        }
        // An image is often renamed together with its sheet, to "album.cue" or "album.wav.cue".
        if (sheet_.files.size() == 1) {
            const std::string own_name = decoded(name_of_file(sheet_path_));
            if (const auto found = sound_with_stem(without_extension(own_name), folder_)) return *found;
            const bool names_image = format_for_path(without_extension(own_name)) != nullptr;
            if (const auto found =
                    names_image ? file_like(without_extension(own_name), folder_) : std::nullopt)
                return *found;
        }
        fail("{}: the file \"{}\" that it names is not there; give the sound as the input", sheet_path_,
             named);
    }

private:
    /// A name on the disk may be in the sheet's own code page.
    std::string decoded(const std::string& name) const {
        if (valid_utf8_length(name) == name.size() || sheet_.encoding.empty()) return utf8_or_western(name);
        return to_utf8(name, sheet_.encoding).value_or(name);
    }

    /// The paths in a folder whose folded names pass a test, in order.
    std::vector<std::string> entries(const std::string& folder,
                                     const std::function<bool(const std::string&)>& fits) const {
        std::vector<std::string> paths;
        for (const std::string& name : names_in_folder(folder)) {
            if (fits(folded(decoded(name)))) paths.push_back(join_path(folder, name));
        }
        return paths;
    }

    std::optional<std::string> only_one_of(const std::vector<std::string>& paths) const {
        if (paths.size() > 1)
            fail("{}: it could mean {}; give the sound as the input", sheet_path_, one_of(paths));
        return paths.empty() ? std::nullopt : std::optional{paths[0]};
    }

    /// The sheet's own folder, if there is no such folder.
    std::string folder_like(const std::string& path) const {
        std::string folder = path.starts_with('/') ? "/" : folder_;
        for (const std::string& part : split(path, '/')) {
            if (part.empty()) continue;
            std::optional<std::string> next = join_path(folder, part);
            if (!is_folder(*next))
                next = only_one_of(entries(
                    folder, [wanted = folded(part)](const std::string& name) { return name == wanted; }));
            if (!next) return folder_;
            folder = *next;
        }
        return folder;
    }

    std::optional<std::string> file_like(const std::string& name, const std::string& folder) const {
        if (is_file(join_path(folder, name))) return join_path(folder, name);
        std::vector<std::string> paths =
            entries(folder, [wanted = folded(name)](const std::string& other) { return other == wanted; });
        std::erase_if(paths, std::not_fn(is_file));
        return paths.empty() ? sound_with_stem(without_extension(name), folder) : only_one_of(paths);
    }

    std::optional<std::string> sound_with_stem(const std::string& stem, const std::string& folder) const {
        std::vector<std::string> paths = entries(folder, [wanted = folded(stem)](const std::string& name) {
            return without_extension(name) == wanted;
        });
        std::erase_if(paths, [](const std::string& path) {
            const bool is_correction = extension_of(path) == "wvc";  // it starts as WavPack does
            return is_correction || !is_file(path) || !looks_like_sound(path, {});
        });
        if (paths.empty()) return {};
        const auto rank = [&](const std::string& path) {
            return std::pair{without_extension(name_of_file(path)) != stem, rank_of_format(path)};
        };
        const auto best = rank(std::ranges::min(paths, {}, rank));
        std::erase_if(paths, [&](const std::string& path) { return rank(path) != best; });
        return only_one_of(paths);
    }

    const CueSheet& sheet_;
    const std::string& sheet_path_;
    std::string folder_;
};

}  // namespace

std::vector<std::string> find_files_of(const CueSheet& sheet, const std::string& sheet_path,
                                       Notices& notices) {
    const FileFinder finder{sheet, sheet_path};
    std::vector<std::string> paths;
    for (const std::string& named : sheet.files) {
        const std::string path = finder.find(named);
        if (const auto twice = std::ranges::find(paths, path);
            twice != paths.end() && sheet.files[twice - paths.begin()] != named) {
            fail("{}: \"{}\" and \"{}\" would both be {}; give the sound as the input", sheet_path,
                 sheet.files[twice - paths.begin()], named, path);
        }
        if (path != join_path(folder_of(sheet_path), replace_all(named, "\\", "/")))
            notices.note(
                fmt::format("{}: \"{}\" is not there, so {} is taken for it", sheet_path, named, path));
        paths.push_back(path);
    }
    return paths;
}

}  // namespace bitrender
