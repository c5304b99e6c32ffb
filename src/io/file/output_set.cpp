#include "io/file/output_set.hpp"

#include <cstdio>

#include "base/fail.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

/// Gives a file its name, and takes that back unless it is confirmed.
class Replacement {
public:
    Replacement() = default;
    Replacement(const Replacement&) = delete;
    Replacement& operator=(const Replacement&) = delete;
    ~Replacement() {
        if (is_confirmed_) return;
        if (earlier_) {
            if (std::rename(earlier_->c_str(), target_.c_str()) != 0) earlier_->keep();  // the only copy
        } else if (has_name_) {
            unlink(target_.c_str());
        }
    }

    void give_name(OutputFile& file) {
        target_ = file.target();
        if (is_file(target_)) keep_earlier(file);
        file.commit();
        has_name_ = true;
    }
    void confirm() { is_confirmed_ = true; }

private:
    void keep_earlier(const OutputFile& file) {
        const char* hidden = earlier_.emplace(target_).c_str();
        // A second name leaves the first in place, but FAT and some network file systems have none.
        if (link(target_.c_str(), hidden) == 0 || std::rename(target_.c_str(), hidden) == 0) return;
        const std::string reason = describe_errno(errno);
        earlier_.reset();
        file.refuse(fmt::format("cannot replace it: {}; choose another place", reason));
    }

    std::string target_;
    std::optional<HiddenName> earlier_;
    bool has_name_ = false, is_confirmed_ = false;
};

}  // namespace

void OutputSet::claim(const std::string& path) {
    if (!targets_.insert(canonical_path(path)).second)
        fail("{}: two outputs would be this one file; give them different names", path);
}

void OutputSet::add(OutputFile& file) {
    if (!file.target().empty()) claim(file.name());
    files_.push_back(&file);
}

OutputFile& OutputSet::open(const std::string& path) {
    add(owned_.emplace_back(path));
    return owned_.back();
}

void OutputSet::add_to_series(const std::string& path, std::string_view bytes) {
    claim(path);
    if (series_.empty()) {
        const OutputFile trial{path};  // a wrong folder shows now, and not at the end
        series_bytes_ = scratch_file();
    }
    if (const int error = series_bytes_.write_all(bytes)) {
        fail("{}: cannot keep a temporary copy: {}; set TMPDIR to a folder with room", path,
             describe_errno(error));
    }
    series_.push_back(
        {path, series_.empty() ? 0 : series_.back().position + series_.back().size, bytes.size()});
}

std::string OutputSet::bytes_of(const Waiting& file) const {
    std::string bytes(file.size, '\0');
    const int64_t got = series_bytes_.read_all(bytes.data(), file.size, static_cast<int64_t>(file.position));
    if (got != static_cast<int64_t>(file.size))
        fail("{}: cannot read its temporary copy; set TMPDIR to another folder", file.path);
    return bytes;
}

void OutputSet::commit() {
    std::vector<OutputFile*> nameless;
    for (OutputFile* file : files_) {
        file->flush();
        if (!file->target().empty()) nameless.push_back(file);
    }
    // Streams go first, since they can be slow and cannot be taken back.
    for (OutputFile* file : files_) {
        if (file->target().empty()) file->commit();
    }

    const Uninterrupted until_all_have_names;
    if (nameless.size() == 1 && series_.empty()) return nameless[0]->commit();
    std::deque<Replacement> replacements;
    for (OutputFile* file : nameless) replacements.emplace_back().give_name(*file);
    for (const Waiting& waiting : series_) {
        OutputFile file{waiting.path};
        file.write(bytes_of(waiting));
        replacements.emplace_back().give_name(file);
    }
    for (Replacement& replacement : replacements) replacement.confirm();
}

}  // namespace bitrender
