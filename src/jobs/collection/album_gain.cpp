#include "jobs/collection/album_gain.hpp"

#include <algorithm>

#include "jobs/convert/decoding_gain.hpp"
#include "jobs/output/gain_finder.hpp"

namespace bitrender {
namespace {

using Album = std::vector<size_t>;  // the indices of its jobs

/// The source folders that have several jobs, of which at least one is in the shard.
std::vector<Album> albums_of(const std::vector<Conversion>& jobs, Shard shard) {
    std::map<std::string, Album> by_folder;
    for (size_t job = 0; job < jobs.size(); ++job)
        if (!jobs[job].album.empty()) by_folder[jobs[job].album].push_back(job);
    std::vector<Album> albums;
    for (const auto& folder : by_folder) {
        const Album& album = folder.second;
        if (album.size() > 1 && std::ranges::any_of(album, [&](size_t job) { return shard.contains(job); }))
            albums.push_back(album);
    }
    return albums;
}

}  // namespace

void share_album_gains(std::vector<Conversion>& jobs, Shard shard, const MeasureGain& measure,
                       JobContext& job_context) {
    const std::vector<Album> albums = albums_of(jobs, shard);
    std::vector<size_t> to_measure;
    for (const Album& album : albums) to_measure.insert(to_measure.end(), album.begin(), album.end());

    std::vector<double> gains(jobs.size(), any_gain);
    job_context.for_each_job(to_measure.size(), [&](size_t i, JobContext& part) {
        const size_t job = to_measure[i];
        // A file that cannot be read is reported when its turn comes to be converted.
        Outcome{}.attempt([&] { gains[job] = measure(job, part); });
    });

    for (const Album& album : albums) {
        double lowest = any_gain;
        for (const size_t job : album) lowest = std::min(lowest, gains[job]);
        if (lowest == any_gain) lowest = usual_decoding_gain;
        for (const size_t job : album) jobs[job].decoding_gain = lowest;
    }
}

}  // namespace bitrender
