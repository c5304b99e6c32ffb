#include "cli/tally.hpp"

#include <algorithm>
#include "base/fail.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"

namespace bitrender::cli {

void Tally::add(const Outcome& outcome, const std::string& name, size_t count) {
    switch (outcome.status) {
        case Outcome::Status::done: done_ += count; break;
        case Outcome::Status::skipped: skipped_ += count; break;
        case Outcome::Status::failed: failed_ += count; break;
    }
    if (!outcome.report.notices.empty()) tell_notices(outcome.report.notices, command_line_, name);
    if (outcome.status == Outcome::Status::failed)
        tell(outcome.error.starts_with(name) ? outcome.error
                                             : name + ": " + replace_all(outcome.error, "\n", "; "));
}

void Tally::add_search(bool is_complete, const std::vector<Notice>& notices) {
    const bool has_warning = std::ranges::count(notices, Notice::Level::warning, &Notice::level) > 0;
    is_incomplete_ = !is_complete || (has_warning && command_line_.has("strict"));
}

Value Tally::counts() const {
    return Value{}.set("done", done_.load()).set("skipped", skipped_.load()).set("failed", failed_.load());
}

ExitStatus Tally::conclude(std::string_view done_verb) const {
    clear_progress();
    if (!command_line_.has("quiet"))
        tell(fmt::format("{} {}, {} skipped as up to date, {} failed", done_.load(), done_verb,
                         skipped_.load(), failed_.load()));
    return failed_ > 0 || is_incomplete_ ? differs_or_partly_failed : done;
}

}  // namespace bitrender::cli
