#include "jobs/common/job_context.hpp"
#include "unit/cases.hpp"

using namespace bitrender;

TEST_CASE("progress counts the jobs of each round, and names the one that is running") {
    std::string seen;
    const RunOptions options{.jobs = 1, .on_progress = [&](const Progress& progress) {
                                 seen += std::to_string(progress.jobs_done) + "/" +
                                         std::to_string(progress.jobs) + progress.present_job + " ";
                             }};
    JobContext context{options};
    context.for_each_job(1, [](size_t, JobContext&) {});
    context.restart_progress();
    context.for_each_job(2, [](size_t index, JobContext& part) { part.start_job(index == 0 ? "a" : "b"); });
    CHECK(seen == "1/1 0/2a 1/2 1/2b 2/2 ");
}
