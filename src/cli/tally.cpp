#include "cli/tally.hpp"

#include <algorithm>
#include "base/fail.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"

namespace bitrender::cli {
namespace {

size_t warnings_among(const std::vector<Notice>& notices) {
    return std::ranges::count(notices, Notice::Level::warning, &Notice::level);
}

}  // namespace

void Tally::add(const Outcome& outcome, const std::string& name, size_t count) {
    const std::lock_guard lock{mutex_};
    ++jobs_;
    switch (outcome.status) {
        case Outcome::Status::done: (outcome.is_copy ? copied_ : done_) += count; break;
        case Outcome::Status::skipped: skipped_ += count; break;
        case Outcome::Status::failed: failed_ += count; break;
    }
    const size_t warnings = warnings_among(outcome.report.notices);
    warnings_ += warnings;
    if (outcome.status == Outcome::Status::failed) {
        failed_names_.insert(name);
    } else if (warnings > 0) {
        warned_names_.insert(name);
    }
    if (!outcome.report.notices.empty()) tell_notices(outcome.report.notices, command_line_, name);
    if (outcome.status == Outcome::Status::failed)
        tell(outcome.error.starts_with(name) ? outcome.error
                                             : name + ": " + replace_all(outcome.error, "\n", "; "));
}

void Tally::add_search(bool is_complete, const std::vector<Notice>& notices) {
    const size_t warnings = warnings_among(notices);
    warnings_ += warnings;
    is_incomplete_ = !is_complete || (warnings > 0 && command_line_.has("strict"));
}

Value Tally::counts() const {
    return Value{}
        .set("done", done_)
        .set("skipped", skipped_)
        .set("failed", failed_)
        .set("copied", copied_)
        .set("warning_count", warnings_);
}

void Tally::tell_summary(std::string_view done_verb) const {
    // A lone job's messages are still in sight.
    if (jobs_ > 1) {
        for (const std::string& name : warned_names_) tell("had warnings: " + name);
        for (const std::string& name : failed_names_) tell("failed: " + name);
    }
    std::string summary =
        fmt::format("{} {}, {} skipped as up to date, {} failed", done_, done_verb, skipped_, failed_);
    if (copied_ > 0) summary += fmt::format(", {} copied", copied_);
    if (warnings_ > 0) summary += ", " + counted(warnings_, "warning");
    tell(summary);
}

ExitStatus Tally::conclude(std::string_view done_verb) const {
    clear_progress();
    if (!command_line_.has("quiet")) tell_summary(done_verb);
    return failed_ > 0 || is_incomplete_ ? differs_or_partly_failed : done;
}

}  // namespace bitrender::cli
