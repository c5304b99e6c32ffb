// The last step of every job that writes files.
#pragma once

#include "jobs/output/folder_record.hpp"

namespace bitrender {

struct Delivery {
    const InputWatch& inputs;
    bool is_strict = false;
    FolderRecord::Entry* entry = nullptr;  ///< set if the outputs go into a folder that keeps a record

    /// Gives the finished outputs their names. Throws, and leaves none, if an input has changed, or if the
    /// job is strict and has a warning.
    void complete(OutputSet& outputs, Notices& notices) const;
};

}  // namespace bitrender
