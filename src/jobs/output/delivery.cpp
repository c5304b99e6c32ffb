#include "jobs/output/delivery.hpp"

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender {

void Delivery::complete(OutputSet& outputs, Notices& notices) const {
    // The record hashes the sources before they are checked, so that a change during hashing is noticed too.
    if (entry) inputs.explain_failure_of([&] { entry->source_content(); });
    inputs.check(notices);

    std::vector<std::string> warnings;
    for (const Notice& notice : notices.all()) {
        if (notice.level == Notice::Level::warning) warnings.push_back(notice.text);
    }
    if (is_strict && !warnings.empty())
        fail("--strict fails this job for {}: {}", counted(warnings.size(), "warning"),
             join(warnings, "; and "));

    if (entry) {
        entry->commit(outputs, !warnings.empty());
    } else {
        outputs.commit();
    }
}

}  // namespace bitrender
