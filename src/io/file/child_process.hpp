#pragma once

#include <sys/types.h>
#include <optional>
#include <vector>

#include "io/file/descriptor.hpp"

namespace bitrender {

/// The first program of that name on the PATH.
std::optional<std::string> find_program(const std::string& name);

/// Another program, started with no shell, whose output we read. It does not outlive this object.
class ChildProcess {
public:
    /// `words` starts with the program's path. Throws if it cannot be started.
    ChildProcess(std::vector<std::string> words, const Descriptor& standard_input);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// From its standard output. Fewer bytes only at the end. The view lasts until the next call.
    std::string_view read(size_t count);
    /// Stops reading, and waits for its end. If it failed, says how: "ended with status 1".
    std::optional<std::string> finish();
    /// The first lines of its standard error.
    std::vector<std::string> messages() const;

private:
    std::string program_;
    Descriptor output_;
    Descriptor messages_;  // a file, since a second pipe could fill up while we wait at the first
    pid_t id_ = 0;
    std::string buffer_;
};

}  // namespace bitrender
