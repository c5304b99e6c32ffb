#pragma once

#include "jobs/output/delivery.hpp"

namespace bitrender {

enum class CopyCheck { none, read_back };

/// Copies a file byte for byte, and delivers it like any other output.
std::vector<Notice> copy_file(const std::string& from, const std::string& to, CopyCheck check,
                              const Delivery& delivery);

}  // namespace bitrender
