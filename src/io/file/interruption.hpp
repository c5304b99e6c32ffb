// Lets a signal end the process without leaving a draft, or half of a job's files, behind.
#pragma once

#include <string>

namespace bitrender {

/// A hidden name beside a file. Whatever has this name is removed with this object, or when a signal ends
/// the process.
class HiddenName {
public:
    explicit HiddenName(const std::string& beside);
    ~HiddenName();
    HiddenName(const HiddenName&) = delete;
    HiddenName& operator=(const HiddenName&) = delete;

    const char* c_str() const { return path_.c_str(); }
    /// Leaves the file in place after all.
    void keep() { is_kept_ = true; }

private:
    std::string path_;
    bool is_kept_ = false;
};

/// While one exists, on any thread, a signal that would end the process waits for it. They do not nest.
class Uninterrupted {
public:
    Uninterrupted();
    ~Uninterrupted();
    Uninterrupted(const Uninterrupted&) = delete;
    Uninterrupted& operator=(const Uninterrupted&) = delete;
};

/// For a signal handler. If it returns true, the hidden files are gone and the process must end. Otherwise
/// the signal will be raised again in a moment.
bool prepare_to_end(int signal) noexcept;

}  // namespace bitrender
