#pragma once

#include <bitrender/value.hpp>

namespace bitrender {

/// The values of one parameter in a batch. A range takes no memory, however long it is.
class Sweep {
public:
    /// `values` is a list with commas, whose items are values or ranges: FROM..TO or FROM..TO:STEP.
    Sweep(std::string name, std::string_view values);

    const std::string& name() const { return name_; }
    uint64_t size() const { return size_; }
    /// One value, written as it would be given to --set.
    std::string operator[](uint64_t index) const;

private:
    struct Item {
        std::string text;  ///< empty for a range
        Number from, step;
        uint64_t first_index;
    };

    void add(std::string_view text);

    std::string name_;
    std::vector<Item> items_;
    uint64_t size_ = 0;
};

}  // namespace bitrender
