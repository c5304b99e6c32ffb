// The record that a folder of outputs keeps, in its hidden ".bitrender", of how each file was made.
#pragma once

#include <bitrender/value.hpp>
#include <functional>
#include <map>

#include "io/file/input_watch.hpp"
#include "io/file/name_lock.hpp"
#include "io/file/output_set.hpp"

namespace bitrender {

/// Everything that decides what a job's outputs hold.
struct Recipe {
    /// Tracks are named by number and title, so those of two discs can collide.
    struct Disc {
        std::string identity;  ///< stays the same when the image is tagged anew
        std::string number;    ///< empty if the sheet has none
        /// Knows the disc by its sound, wherever it lies and however it is tagged. Empty if it cannot.
        std::function<std::string()> fingerprint;
    };

    std::string settings;
    const InputWatch& sources;
    std::optional<Disc> disc;
    /// The job reads little of a large source, so the record does not read it whole either. A source that is
    /// copied or touched then counts as changed.
    bool reads_part = false;
};

/// Each output has a small file of its own in the record, so shards on many machines do not contend.
class FolderRecord {
public:
    class Entry;
    enum class Access { read_and_write, read_only };

    /// With `forces`, every output is made again, even over a file that bitrender did not write.
    FolderRecord(std::string folder, bool forces, Access access = Access::read_and_write)
        : folder_{std::move(folder)}, forces_{forces}, is_read_only_{access == Access::read_only} {}

    /// Whether the record has an entry for this output.
    bool knows(const std::string& path) const;
    /// Caches a figure that is slow to work out, such as a gain, until one of the recipe's sources changes.
    double remember(const Recipe& recipe, const std::function<double()>& work_out) const;

private:
    std::string name_inside(const std::string& path) const;
    std::string record_path(const std::string& path) const;
    std::string content_of(const InputWatch::Input& source) const;

    std::string folder_;
    bool forces_, is_read_only_;
    mutable std::mutex mutex_;
    mutable std::map<std::string, std::string> content_by_stamp_;  // the jobs of a batch share their sources
};

/// The outputs of one job. The record and the recipe's sources must outlive it.
class FolderRecord::Entry {
public:
    Entry(const FolderRecord& folder_record, std::vector<std::string> outputs, Recipe recipe);

    /// Whether all the files exist, unchanged since they were made to this recipe, and for a strict job
    /// without a warning. Throws if one that would have to be replaced is not ours, or is of another disc.
    bool is_up_to_date(bool is_strict);
    void make_folders() const;
    /// A hash of all that the sources hold. They are read at the first call.
    const std::string& source_content();
    /// Records how the files were made, and gives them their final names.
    void commit(OutputSet& files, bool has_warnings);

private:
    /// An output as it was last seen.
    struct Seen {
        std::optional<FileStatus> status;
        std::string hash;  ///< the hash of its content; empty if that was not needed
    };

    NameLock lock() const;
    bool check_outputs(bool is_strict);
    bool is_current(const std::string& path, bool is_strict);
    const std::string& hash_of_output(const std::string& path);
    bool is_ours(const std::string& path, const Value& record);
    const std::string& disc_fingerprint();
    bool is_of_another_disc(const Value& record);
    void require_ours(const std::string& path, const Value& record);
    void describe_sources(Value& record);

    const FolderRecord& folder_record_;
    std::vector<std::string> outputs_;
    Recipe recipe_;
    std::string made_from_, source_stamps_, source_content_;
    std::optional<std::string> disc_fingerprint_;
    std::map<std::string, Seen> seen_;
};

}  // namespace bitrender
