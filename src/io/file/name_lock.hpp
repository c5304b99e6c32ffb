#pragma once

#include <vector>

#include "io/file/descriptor.hpp"

namespace bitrender {

/// Keeps other threads, processes and machines from locking the same names, and waits for those that have.
/// The system lets go of it when the process dies. Where there are no locks, it does nothing.
class NameLock {
public:
    /// `lock_file` is made if need be, and stays empty: each name stands for one byte past its end.
    NameLock(const std::string& lock_file, const std::vector<std::string>& names);

private:
    Descriptor file_;
};

}  // namespace bitrender
