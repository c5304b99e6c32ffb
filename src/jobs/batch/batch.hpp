// Renders every combination of graphs, swept values and seeds.
#pragma once

#include "io/formats/format_table.hpp"
#include "jobs/batch/sweep.hpp"
#include "jobs/collection/sources.hpp"
#include "jobs/common/job_context.hpp"
#include "jobs/common/outcome.hpp"
#include "jobs/output/folder_record.hpp"
#include "jobs/output/output_spec.hpp"
#include "jobs/render/sound_facts.hpp"

namespace bitrender {

enum class BatchPictures { none, png, pgm };

struct BatchOptions {
    std::vector<std::string> graphs;
    std::string folder;
    std::vector<Sweep> sweeps;  ///< the seed is swept under the name "seed"
    std::string name_template;
    BatchPictures pictures = BatchPictures::none;  ///< a spectrogram beside each sound
    RenderOptions render;
    bool has_waveforms = false, has_gallery = false, forces = false;
};

struct BatchJob {
    const Source& graph;
    Value::Object values;  ///< the value of each sweep, as text
    std::string name;      ///< its files' path in the folder, without an extension

    std::string waveform_name() const { return name + ".waveform"; }
    /// Of the files that only the gallery uses.
    std::string gallery_name() const { return "gallery/" + name; }
};

class Batch {
public:
    /// Throws if two jobs would share a name.
    Batch(const BatchOptions& options, const Registry& registry, Notices& notices);

    /// A job is worked out from its number when it is needed, so a large batch takes little memory.
    size_t jobs() const { return jobs_; }
    /// False if a folder could not be read.
    bool is_complete() const { return sources_.unreadable_folders.empty(); }
    BatchJob job(size_t number) const;
    const std::string& sound_extension() const { return output_.format.extensions[0]; }
    void run(Shard shard, JobContext& job_context, const OnOutcome& on_outcome) const;

private:
    std::string field_value(const std::string& field, const BatchJob& job, size_t number) const;
    std::string fill_template(const BatchJob& job, size_t number) const;
    std::vector<std::string> names_of(const BatchJob& job) const;
    void check_names() const;
    void check_parameters(const Registry& registry) const;
    void protect_recordings(Shard shard, const Registry& registry) const;
    std::string path_of(const std::string& name, std::string_view extension) const;
    std::string spectrogram_of(const BatchJob& job) const;
    std::vector<std::string> outputs_of(const BatchJob& job) const;
    std::vector<SoundFacts> read_facts() const;
    RenderOptions options_of(const BatchJob& job) const;
    void render(const BatchJob& job, JobContext& job_context, Outcome& outcome) const;

    const BatchOptions& options_;
    Sources sources_;
    const std::vector<Source>& graphs_ = sources_.files;
    std::string template_;
    OutputSpec output_;
    size_t jobs_;
    FolderRecord folder_record_;
};

}  // namespace bitrender
