#include <bitrender/error.hpp>

#include <fmt/format.h>
#include <algorithm>

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

constexpr size_t most_problems_shown = 100;
constexpr size_t most_notices = 1000;  // of each level

std::string list_problems(const std::string& origin, const std::vector<Problem>& problems) {
    std::vector<std::string> lines;
    for (const Problem& problem : problems) {
        if (lines.size() == most_problems_shown) {
            lines.push_back(fmt::format("and {} more", problems.size() - most_problems_shown));
            break;
        }
        const std::string place = problem.place.empty() ? "" : problem.place + ": ";
        lines.push_back(printable(fmt::format("{}: {}{}", origin, place, problem.message)));
    }
    return join(lines, "\n");
}

}  // namespace

Error::Error(const std::string& message)
    : std::runtime_error{replace_all(message, std::string_view{"\0", 1}, "\\u0000")} {}

GraphError::GraphError(const std::string& origin, std::vector<Problem> problems)
    : Error{list_problems(origin, problems)}, problems_{std::move(problems)} {}

std::string describe_failure(const std::exception& failure) {
    // A container throws length_error when it is asked for more than any machine has.
    if (dynamic_cast<const std::bad_alloc*>(&failure) || dynamic_cast<const std::length_error*>(&failure))
        return "there is not enough memory; use fewer --jobs, or a smaller graph";
    return failure.what();
}

void Notices::add(Notice notice) {
    const std::lock_guard lock{mutex_};
    const auto kept = static_cast<size_t>(std::ranges::count(notices_, notice.level, &Notice::level));
    if (kept > most_notices || std::ranges::find(notices_, notice) != notices_.end()) return;
    if (kept == most_notices) {
        notice.text =
            fmt::format("there are more {} than these {}, and the rest are not shown",
                        notice.level == Notice::Level::warning ? "warnings" : "notes", most_notices);
    }
    notices_.push_back(std::move(notice));
}

std::vector<Notice> Notices::all() const {
    const std::lock_guard lock{mutex_};
    return notices_;
}

}  // namespace bitrender
