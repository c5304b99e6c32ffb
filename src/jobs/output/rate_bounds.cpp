#include "jobs/output/rate_bounds.hpp"

#include <algorithm>
#include <tuple>
#include <vector>

#include "base/limits.hpp"
#include "signal/rate.hpp"

namespace bitrender {

Rate RateBounds::nearest_to(Rate rate, Kind kind) const {
    if (contains(rate)) return rate;
    std::vector<Rate> candidates;
    for (const Rate slowest : {Rate{11'025}, Rate{12'000}}) {
        for (Rate candidate = slowest; candidate <= limits::rate; candidate *= 2)
            if (contains(candidate)) candidates.push_back(candidate);
    }
    if (candidates.empty()) return std::clamp(rate, lowest.value_or(0), highest.value_or(limits::rate));
    const Rate full_quality = std::min(rate, kind == Kind::bits ? dsd64_rate : cd_rate);
    return std::ranges::min(candidates, {}, [&](Rate candidate) {
        return std::tuple{candidate < full_quality, is_48k_family(candidate) != is_48k_family(rate),
                          std::max(candidate, rate) - std::min(candidate, rate)};
    });
}

}  // namespace bitrender
