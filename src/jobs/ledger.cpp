#include "jobs/ledger.hpp"

#include "base/fail.hpp"
#include "base/hash.hpp"
#include "base/json.hpp"
#include "io/input_file.hpp"
#include "io/paths.hpp"

namespace bitrender {
namespace {

constexpr size_t piece_bytes = 1 << 18;

/// Null if it is missing or damaged.
Value read_record(const std::string& path) {
    std::vector<Problem> problems;
    return is_file(path) ? parse_json(read_text_file(path), problems).value_or(Value{}) : Value{};
}

std::string hash_of(const std::string& path) {
    InputFile file{path};
    Hash hash;
    for (std::string_view piece; !(piece = file.read(piece_bytes)).empty();) hash.add(piece);
    return hash.hex();
}

}  // namespace

std::string Ledger::record_path(const std::string& path) const {
    const std::string inside = path.substr(join_path(folder_, "x").size() - 1);
    return join_path(folder_, ".bitrender/" + Hash{}.add(inside).hex());
}

bool Ledger::knows(const std::string& path) const {
    return is_file(record_path(path));
}

Ledger::State Ledger::state_of(const std::string& path, const std::string& signature) const {
    const std::optional<FileStatus> file = status_of(path);
    if (!file) return State::missing;
    const Value record = read_record(record_path(path));
    if (!record.is_object() || !file->is_file) return State::foreign;
    const bool is_untouched =
        record["replaces"].is_null() && record["size"].number().whole == file->size &&
        file->modified_ns <= status_of(record_path(path)).value_or(FileStatus{}).modified_ns;
    const bool is_wanted = record["made_from"].text() == Hash{}.add(signature).hex();
    if (is_untouched && is_wanted) return State::current;
    // Before a file is replaced, its content is checked: a copy of another can bring an old time along.
    const std::string hash = hash_of(path);
    if (hash == record["hash"].text()) return is_wanted ? State::current : State::stale;
    return hash == record["replaces"].text() ? State::stale : State::foreign;
}

bool Ledger::is_up_to_date(const std::vector<std::string>& paths, const std::string& signature) const {
    if (forces_) return false;
    bool all_are_current = true;
    for (const std::string& path : paths) {
        const State state = state_of(path, signature);
        if (state == State::foreign)
            fail(
                "{}: this file is not one that bitrender made here, or has been changed since; move it away, "
                "or add --force",
                path);
        all_are_current &= state == State::current;
    }
    return all_are_current;
}

Commit Ledger::prepare(const std::vector<std::string>& paths, const std::string& signature) const {
    for (const std::string& path : paths) make_folders(folder_of(path));
    return [this, signature](OutputFile& file) { commit(file, signature); };
}

/// The record comes first and names the old content too, so after a kill at any point the file is still ours.
void Ledger::commit(OutputFile& file, const std::string& signature) const {
    if (!file.is_seekable()) return file.commit();
    Hash content;
    for (uint64_t at = 0; at < file.size(); at += piece_bytes)
        content.add(file.read_at(at, std::min<uint64_t>(piece_bytes, file.size() - at)));
    const std::string path = record_path(file.name());
    const Value record = Value{}
                             .set("format", 1)
                             .set("made_from", Hash{}.add(signature).hex())
                             .set("size", file.size())
                             .set("hash", content.hex());
    const bool replaces = is_file(file.name());
    make_folders(folder_of(path));
    write_whole_file(path,
                     to_json(replaces ? Value{record}.set("replaces", hash_of(file.name())) : record) + "\n");
    file.commit();
    if (replaces) write_whole_file(path, to_json(record) + "\n");
}

double Ledger::remember(const std::string& key, const std::function<double()>& work_out) const {
    const std::string path = join_path(folder_, ".bitrender/figure-" + Hash{}.add(key).hex());
    if (const Value known = read_record(path); known.is_number() && !forces_) return known.number().real;
    const double figure = work_out();
    make_folders(folder_of(path));
    write_whole_file(path, to_json(figure) + "\n");
    return figure;
}

std::string signature_of_files(const std::vector<std::string>& paths) {
    std::string signature;
    for (const std::string& path : paths) {
        const FileStatus status = status_of(path).value_or(FileStatus{});
        // A pipe may bring anything, so it never counts as unchanged.
        const int64_t time =
            status.is_file ? status.modified_ns : std::chrono::system_clock::now().time_since_epoch().count();
        signature += fmt::format("{} {} {}\n", name_of_file(path), status.size, time);
    }
    return signature;
}

}  // namespace bitrender
