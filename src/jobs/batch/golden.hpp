// Regression tests over a folder of graphs.
#pragma once

#include <bitrender/render.hpp>

namespace bitrender {

struct GoldenOptions {
    std::string folder;
    std::string manifest;
    bool is_exact = false;
    double tolerance_db = -100;  ///< a smaller difference is rounding
};

struct GoldenVerdict {
    enum class Status { same, rounding, changed, added, missing, failed };

    std::string graph;
    Status status;
    bool passes = false;
    std::string detail;
    std::optional<double> difference_db;
};

/// As reports spell it.
std::string_view name_of(GoldenVerdict::Status status);

/// Returns the number of graphs. Throws, and leaves the manifest as it was, if one cannot be rendered.
size_t record_golden(const GoldenOptions& options, const RunOptions& run, Notices& notices);
std::vector<GoldenVerdict> check_golden(const GoldenOptions& options, const RunOptions& run,
                                        Notices& notices);

}  // namespace bitrender
