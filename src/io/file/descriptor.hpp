#pragma once

#include <unistd.h>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace bitrender {

/// Owns an open file.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_{number} {}
    Descriptor(Descriptor&& other) noexcept : number_{std::exchange(other.number_, -1)} {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor() {
        if (is_open()) close(number_);
    }

    bool is_open() const { return number_ >= 0; }
    int number() const { return number_; }

    /// At `offset`, or for -1 wherever the file stands. Returns 0 or an errno value.
    int write_all(std::string_view bytes, int64_t offset = -1) const;
    /// Stops short only at the end. Returns the count, or a negated errno value.
    int64_t read_all(char* into, size_t count, int64_t offset = -1) const;

private:
    int number_;
};

/// A file with no name in $TMPDIR, which goes when it is closed.
Descriptor scratch_file();

}  // namespace bitrender
