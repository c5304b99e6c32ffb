// A source is known by its content. To spare a second run the reading, the record also has its "stamp": what
// the file system knows of it, which changes whenever it is written to, replaced or copied.
#include "jobs/output/folder_record.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <algorithm>
#include <chrono>

#include "base/fail.hpp"
#include "base/hash.hpp"
#include "base/json.hpp"
#include "io/file/input_file.hpp"

namespace bitrender {
namespace {

constexpr size_t piece_bytes = 1 << 18;

/// Null if it is missing or damaged.
Value read_record(const std::string& path) {
    std::vector<Problem> problems;
    return is_file(path) ? parse_json(read_text_file(path), problems).value_or(Value{}) : Value{};
}

void write_record(const std::string& path, const Value& record) {
    write_whole_file(path, to_json(record) + "\n");
}

/// A record that is no older than its file's last change vouches for it, with no need to read it.
void vouch_for_file(const std::string& record_path) {
    utimensat(AT_FDCWD, record_path.c_str(), nullptr, 0);  // if this fails, the file is read next time
}

std::string hash_of(const std::string& path) {
    InputFile file{path};
    Hash hash;
    for (std::string_view piece; !(piece = file.read(piece_bytes)).empty();) hash.add(piece);
    return hash.hex();
}

std::string hash_of(OutputFile& file) {
    Hash hash;
    for (uint64_t at = 0; at < file.size(); at += piece_bytes)
        hash.add(file.read_at(at, std::min<uint64_t>(piece_bytes, file.size() - at)));
    return hash.hex();
}

std::string stamp_of(const FileStatus& file) {
    return fmt::format("{} {} {} {} {}\n", file.identity.first, file.identity.second, file.size,
                       file.modified_ns, file.changed_ns);
}

std::string stamps_of(const InputWatch& sources) {
    Hash hash;
    for (const InputWatch::Input& source : sources.files()) hash.add(stamp_of(source.status));
    return hash.hex();
}

/// The part of a recipe that is known without reading, and that stays the same when a library moves.
std::string signature_of(const Recipe& recipe) {
    Hash hash;
    hash.add(recipe.settings);
    for (const auto& [path, status, had_changed] : recipe.sources.files()) {
        // A pipe may bring anything, so it never counts as unchanged.
        const int64_t time =
            status.is_file ? status.modified_ns : std::chrono::system_clock::now().time_since_epoch().count();
        hash.add(fmt::format("{} {} {}\n", name_of_file(path), status.size, time));
    }
    return hash.hex();
}

}  // namespace

std::string FolderRecord::name_inside(const std::string& path) const {
    return path.substr(join_path(folder_, "x").size() - 1);
}

std::string FolderRecord::record_path(const std::string& path) const {
    return join_path(folder_, ".bitrender/" + Hash{}.add(name_inside(path)).hex());
}

bool FolderRecord::knows(const std::string& path) const {
    return is_file(record_path(path));
}

std::string FolderRecord::content_of(const InputWatch::Input& source) const {
    if (!source.status.is_file || !can_be_read_again(source.path)) return "pipe";
    const std::string stamp = stamp_of(source.status);
    {
        const std::lock_guard lock{mutex_};
        if (const auto known = content_by_stamp_.find(stamp); known != content_by_stamp_.end())
            return known->second;
    }
    const std::string content = hash_of(source.path);
    const std::lock_guard lock{mutex_};
    return content_by_stamp_[stamp] = content;
}

double FolderRecord::remember(const Recipe& recipe, const std::function<double()>& work_out) const {
    const std::string key = Hash{}.add(signature_of(recipe)).add(stamps_of(recipe.sources)).hex();
    const std::string path = join_path(folder_, ".bitrender/figure-" + key);
    if (const Value known = read_record(path); known.is_number() && !forces_) return known.number().real;
    const double figure = work_out();
    if (is_read_only_) return figure;
    make_folders(folder_of(path));
    write_record(path, figure);
    return figure;
}

FolderRecord::Entry::Entry(const FolderRecord& folder_record, std::vector<std::string> outputs, Recipe recipe)
    : folder_record_{folder_record},
      outputs_{std::move(outputs)},
      recipe_{std::move(recipe)},
      made_from_{signature_of(recipe_)},
      source_stamps_{stamps_of(recipe_.sources)} {}

NameLock FolderRecord::Entry::lock() const {
    std::vector<std::string> names;
    names.reserve(outputs_.size());
    for (const std::string& path : outputs_) names.push_back(folder_record_.name_inside(path));
    return {join_path(folder_record_.folder_, ".bitrender/.lock"), names};
}

const std::string& FolderRecord::Entry::source_content() {
    if (recipe_.reads_part) return source_stamps_;
    if (source_content_.empty()) {
        Hash hash;
        for (const InputWatch::Input& source : recipe_.sources.files())
            hash.add(folder_record_.content_of(source));
        source_content_ = hash.hex();
    }
    return source_content_;
}

void FolderRecord::Entry::describe_sources(Value& record) {
    record.set("source_stamps", source_stamps_).set("source_content", source_content());
    if (!recipe_.disc) return;
    record.set("disc", Hash{}.add(recipe_.disc->identity).hex())
        .set("disc_number", recipe_.disc->number)
        .set("disc_fingerprint", disc_fingerprint());
}

const std::string& FolderRecord::Entry::disc_fingerprint() {
    if (!disc_fingerprint_)
        disc_fingerprint_ = recipe_.disc && recipe_.disc->fingerprint ? recipe_.disc->fingerprint() : "";
    return *disc_fingerprint_;
}

const std::string& FolderRecord::Entry::hash_of_output(const std::string& path) {
    const std::optional<FileStatus> status = status_of(path);
    Seen& seen = seen_[path];
    if (seen.status != status) seen = {status, hash_of(path)};
    return seen.hash;
}

bool FolderRecord::Entry::is_ours(const std::string& path, const Value& record) {
    if (!record.is_object() || !is_file(path)) return false;
    const std::string& hash = hash_of_output(path);
    return hash == record["hash"].text() || hash == record["replaces"].text();
}

bool FolderRecord::Entry::is_of_another_disc(const Value& record) {
    if (!recipe_.disc || record["disc"].is_null()) return false;
    if (!disc_fingerprint().empty() && disc_fingerprint() == record["disc_fingerprint"].text()) return false;
    const std::string& number = record["disc_number"].text();
    if (!number.empty() && !recipe_.disc->number.empty() && number != recipe_.disc->number) return true;
    return record["disc"].text() != Hash{}.add(recipe_.disc->identity).hex() &&
           record["source_content"].text() != source_content();
}

void FolderRecord::Entry::require_ours(const std::string& path, const Value& record) {
    if (folder_record_.forces_ || !path_exists(path)) return;
    if (!is_ours(path, record)) {
        fail(
            "{}: this file is not one that bitrender made here, or has been changed since; move it away, or "
            "add --force",
            path);
    }
    if (is_of_another_disc(record))
        fail("{}: this track was made from another disc; give each disc its own folder, or add --force",
             path);
}

bool FolderRecord::Entry::is_current(const std::string& path, bool is_strict) {
    const std::string record_path = folder_record_.record_path(path);
    Value record = read_record(record_path);
    const FileStatus file = status_of(path).value_or(FileStatus{});
    if (!file.is_file || record["made_from"].text() != made_from_) return false;
    if (is_strict && record["warned"].flag()) return false;

    const bool is_untouched = record["replaces"].is_null() && record["size"].number().whole == file.size &&
                              file.changed_ns <= status_of(record_path).value_or(FileStatus{}).modified_ns;
    if (!is_untouched && hash_of_output(path) != record["hash"].text()) return false;
    if (record["source_stamps"].text() != source_stamps_) {
        if (record["source_content"].text() != source_content()) return false;
        describe_sources(record);
        if (!folder_record_.is_read_only_ && access(record_path.c_str(), W_OK) == 0)
            write_record(record_path, record);
    } else if (!is_untouched && !folder_record_.is_read_only_) {
        vouch_for_file(record_path);
    }
    return true;
}

bool FolderRecord::Entry::is_up_to_date(bool is_strict) {
    if (folder_record_.forces_ || std::ranges::none_of(outputs_, path_exists)) return false;
    if (folder_record_.is_read_only_) return check_outputs(is_strict);
    const NameLock no_other_run = lock();
    return check_outputs(is_strict);
}

bool FolderRecord::Entry::check_outputs(bool is_strict) {
    if (std::ranges::all_of(outputs_, [&](const std::string& path) { return is_current(path, is_strict); }))
        return true;
    for (const std::string& path : outputs_)
        require_ours(path, read_record(folder_record_.record_path(path)));
    return false;
}

void FolderRecord::Entry::make_folders() const {
    for (const std::string& path : outputs_) bitrender::make_folders(folder_of(path));
}

/// The records come first and name the old content too, so after a kill at any point the files are still
/// ours.
void FolderRecord::Entry::commit(OutputSet& files, bool has_warnings) {
    struct Change {
        std::string output, record_path;
        Value record, earlier_record;
        bool replaces = false;
    };
    std::vector<Change> changes;
    for (OutputFile* file : files.files()) {
        if (file->target().empty()) continue;
        Value record = Value{}
                           .set("format", 1)
                           .set("made_from", made_from_)
                           .set("size", file->size())
                           .set("hash", hash_of(*file));
        describe_sources(record);
        if (has_warnings) record.set("warned", true);
        changes.push_back({.output = file->name(),
                           .record_path = folder_record_.record_path(file->name()),
                           .record = record});
    }

    bitrender::make_folders(join_path(folder_record_.folder_, ".bitrender"));
    const NameLock no_other_run = lock();
    for (Change& change : changes) {
        // Another run, or a person, may have put a file there while the job ran.
        change.earlier_record = read_record(change.record_path);
        require_ours(change.output, change.earlier_record);
        change.replaces = is_file(change.output);
    }
    try {
        for (const Change& change : changes) {
            Value record = change.record;
            if (change.replaces) record.set("replaces", hash_of_output(change.output));
            write_record(change.record_path, record);
        }
        files.commit();
    } catch (const Error&) {
        for (const Change& change : changes) {
            if (change.earlier_record.is_null()) {
                unlink(change.record_path.c_str());
            } else if (to_json(read_record(change.record_path)) != to_json(change.earlier_record)) {
                write_record(change.record_path, change.earlier_record);
            }
        }
        throw;
    }
    for (const Change& change : changes) {
        if (change.replaces) write_record(change.record_path, change.record);
        vouch_for_file(change.record_path);
    }
}

}  // namespace bitrender
