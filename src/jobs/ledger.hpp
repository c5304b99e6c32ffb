#pragma once

#include <optional>

#include "jobs/session.hpp"

namespace bitrender {

/// The record that a folder of outputs keeps of how each file was made, in its hidden ".bitrender".
/// Each output has a small file of its own there, so shards on many machines need no lock.
class Ledger {
public:
    /// `forces` makes everything again, whoever wrote it.
    Ledger(std::string folder, bool forces) : folder_{std::move(folder)}, forces_{forces} {}

    /// Whether all the files exist, unchanged since they were made with this signature.
    /// Throws if one that would have to be replaced is not ours.
    bool is_up_to_date(const std::vector<std::string>& paths, const std::string& signature) const;
    bool knows(const std::string& path) const;
    /// Makes the files' folders, and returns what gives each its name and its record.
    Commit prepare(const std::vector<std::string>& paths, const std::string& signature) const;

    /// A figure that is slow to work out, kept under a key.
    double remember(const std::string& key, const std::function<double()>& work_out) const;

private:
    enum class State { missing, current, stale, foreign };

    std::string record_path(const std::string& path) const;
    State state_of(const std::string& path, const std::string& signature) const;
    void commit(OutputFile& file, const std::string& signature) const;

    std::string folder_;
    bool forces_;
};

/// The files' sizes and times, which change when they do.
std::string signature_of_files(const std::vector<std::string>& paths);

}  // namespace bitrender
