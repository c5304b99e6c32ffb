// What the tables of cases share. It includes little, as every file of cases pays for it.
#pragma once

#define DOCTEST_CONFIG_SUPER_FAST_ASSERTS
#include <doctest/doctest.h>
#include <bitrender/error.hpp>
#include <functional>
#include <ostream>

namespace bitrender {

/// The message of the Error that `action` throws; empty if it throws none.
std::string error_of(const std::function<void()>& action);
/// Checks that `text` holds `part`, and shows both if not.
void check_contains(const std::string& text, const std::string& part);

/// A new, empty folder, which is removed with all that it holds.
class ScratchFolder {
public:
    ScratchFolder();
    ~ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    const std::string& path() const { return path_; }
    std::string operator/(const std::string& name) const { return path_ + "/" + name; }
    /// Returns the file's path.
    std::string write(const std::string& name, const std::string& bytes) const;
    std::string read(const std::string& name) const;
    /// Of its files and folders, in order, with spaces between.
    std::string names() const;

private:
    std::string path_;
};

}  // namespace bitrender
