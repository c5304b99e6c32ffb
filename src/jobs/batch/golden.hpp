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
    std::string graph;
    std::string status;  ///< "same", "rounding", "changed", "new", "missing" or "failed"
    bool passes;
    std::string detail;
    std::optional<double> difference_db;
};

/// Returns the number of graphs. Throws, and leaves the manifest as it was, if one cannot be rendered.
size_t record_golden(const GoldenOptions& options, const RunOptions& run, Notices& notices);
std::vector<GoldenVerdict> check_golden(const GoldenOptions& options, const RunOptions& run,
                                        Notices& notices);

}  // namespace bitrender
