#include "jobs/batch/batch.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/hash.hpp"
#include "base/json.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/file/paths.hpp"
#include "jobs/batch/gallery.hpp"
#include "jobs/common/input_protection.hpp"
#include "jobs/measure/spectrogram.hpp"
#include "jobs/render/render.hpp"

namespace bitrender {
namespace {

/// A value that is too long or unsafe for a file name is shortened and gets a hash, so that it stays unique.
std::string as_part_of_name(const std::string& value) {
    constexpr size_t longest = 48;
    const std::string safe = safe_file_name(value.substr(0, longest));
    return safe == value ? safe : fmt::format("{}~{:06x}", safe, Hash::short_of(value) >> 40);
}

/// An extension at the end of --name chooses the format, as that of a single output does.
const Format& format_of(const BatchOptions& options) {
    const bool names_format = format_for_path(options.name_template) != nullptr;
    return choose_format(options.render.output, names_format ? options.name_template : "");
}

}  // namespace

Batch::Batch(const BatchOptions& options, const Registry& registry, Notices& notices)
    : options_{options},
      sources_{find_graphs(options.graphs, options.folder, notices)},
      template_{options.name_template},
      output_{parse_output_options(options.render.output, format_of(options))},
      jobs_{graphs_.size()},
      folder_record_{options.folder, options.forces} {
    if (options.folder == "-" || (path_exists(options.folder) && !is_folder(options.folder)))
        fail("{}: a batch needs a folder for its outputs; name one", options.folder);
    parse_picture_scale(options.render.picture.scale);  // a bad one fails the batch, and not each job
    if (format_for_path(template_)) template_ = without_extension(template_);
    if (template_.empty()) template_ = "{graph}";
    std::set<std::string> swept;
    for (const Sweep& sweep : options.sweeps) {
        if (!swept.insert(lower(sweep.name())).second)
            fail("{} is swept twice; give all its values in one list", sweep.name());
        if (Value{options.render.overrides.settings}.find(sweep.name()))
            fail("{} is both set and swept; remove one", sweep.name());
        if (options.name_template.empty())
            template_ += fmt::format("_{}={{{}}}", safe_file_name(sweep.name()), sweep.name());
        jobs_ *= sweep.size();
        if (jobs_ > limits::batch_jobs)
            fail("the sweeps make more than the limit of {} jobs; split the batch", limits::batch_jobs);
    }
    check_parameters(registry);
    check_names();
}

BatchJob Batch::job(size_t number) const {
    BatchJob result{.graph = graphs_[number / (jobs_ / graphs_.size())],
                    .values = Value::Object(options_.sweeps.size())};
    // The number is read like an odometer with one wheel per sweep, of which the last turns fastest.
    size_t rest = number;
    for (size_t i = options_.sweeps.size(); i-- > 0;) {
        const Sweep& sweep = options_.sweeps[i];
        result.values[i] = {sweep.name(), sweep[rest % sweep.size()]};
        rest /= sweep.size();
    }
    result.name = fill_template(result, number);
    return result;
}

std::string Batch::field_value(const std::string& field, const BatchJob& job, size_t number) const {
    const auto swept = std::ranges::find_if(
        job.values, [&](const Value::Member& member) { return same_name(member.key, field); });
    if (swept != job.values.end()) return as_part_of_name(swept->value.text());
    if (field == "graph") return without_extension(job.graph.name);
    if (field == "index") return fmt::format("{:0{}}", number + 1, std::to_string(jobs_).size());
    fail("--name has no field {{{}}}; use {{graph}}, {{index}}, or the name of a sweep", field);
}

std::string Batch::fill_template(const BatchJob& job, size_t number) const {
    std::string name;
    for (size_t at = 0; at < template_.size(); ++at) {
        if (template_[at] != '{') {
            name += template_[at];
            continue;
        }
        const size_t close = template_.find('}', at);
        if (close == std::string::npos)
            fail("--name has a {{ with no }}; write a name such as {{graph}}-{{seed}}");
        name += field_value(template_.substr(at + 1, close - at - 1), job, number);
        at = close;
    }
    for (const std::string& part : split(name, '/')) {
        if (part.empty() || part.starts_with('.'))
            fail("the name \"{}\" would be hidden or outside the output folder; change --name", name);
    }
    return name;
}

/// The paths of a job's files in the folder, without their extensions.
std::vector<std::string> Batch::names_of(const BatchJob& job) const {
    std::vector<std::string> names{job.name};
    if (options_.has_waveforms) names.push_back(job.waveform_name());
    if (options_.has_gallery) names.push_back(job.gallery_name());
    return names;
}

void Batch::check_names() const {
    std::vector<uint64_t> hashes;
    for (size_t number = 0; number < jobs_; ++number) {
        for (const std::string& name : names_of(job(number))) hashes.push_back(Hash::short_of(name));
    }
    std::ranges::sort(hashes);
    const auto twice = std::ranges::adjacent_find(hashes);
    if (twice == hashes.end()) return;
    for (size_t number = 0; number < jobs_; ++number) {
        if (Hash::short_of(job(number).name) != *twice) continue;
        fail(
            "several jobs would write {}.{}; list each graph and value once, and give --name every swept "
            "field, or {{index}}",
            job(number).name, sound_extension());
    }
}

/// A parameter that no graph has is a typing mistake. It gets one error, and not one per job.
void Batch::check_parameters(const Registry& registry) const {
    const Overrides overrides = options_of(job(0)).overrides;
    std::map<std::string, size_t> lacking;
    for (const Source& graph : graphs_) {
        std::vector<Problem> problems;
        if (graphs_.size() == 1) load_graph(graph.path);  // throws, since no job could succeed
        Outcome{}.attempt(
            [&] { problems = read_document(load_graph(graph.path), overrides, registry).problems; });
        for (const Problem& problem : problems) {
            if (problem.place.starts_with("--set ") && ++lacking[problem.place] == graphs_.size())
                fail("{}: {}: {}", graph.path, problem.place.substr(6), problem.message);
        }
    }
}

/// Each job guards its own inputs. But --force could replace a file that only another job reads.
void Batch::protect_recordings(Shard shard, const Registry& registry) const {
    if (!options_.forces || jobs_ == 1) return;
    std::vector<std::string> at_risk;
    for (size_t own = 0; own < shard.size(jobs_); ++own) {
        for (const std::string& output : outputs_of(job(shard.job(own)))) {
            if (is_file(output) && !folder_record_.knows(output)) at_risk.push_back(output);
        }
    }
    if (at_risk.empty()) return;
    std::set<std::string> inputs;
    for (size_t number = 0; number < jobs_; ++number) {
        // A graph that cannot be built is reported when its turn comes.
        Outcome{}.attempt([&] {
            const RenderOptions options = options_of(job(number));
            const RenderJob rendering{load_graph(job(number).graph.path), options, registry};
            inputs.insert(rendering.circuit().files.begin(), rendering.circuit().files.end());
        });
    }
    protect_inputs({inputs.begin(), inputs.end()}, at_risk);
}

std::string Batch::path_of(const std::string& name, std::string_view extension) const {
    return join_path(options_.folder, fmt::format("{}.{}", name, extension));
}

std::string Batch::spectrogram_of(const BatchJob& job) const {
    return path_of(job.name, options_.pictures == BatchPictures::png ? "png" : "pgm");
}

std::vector<std::string> Batch::outputs_of(const BatchJob& job) const {
    std::vector<std::string> outputs{path_of(job.name, sound_extension())};
    if (options_.pictures != BatchPictures::none) outputs.push_back(spectrogram_of(job));
    if (options_.has_waveforms) outputs.push_back(path_of(job.waveform_name(), "png"));
    if (options_.has_gallery)
        outputs.insert(outputs.end(),
                       {path_of(job.gallery_name(), "png"), path_of(job.gallery_name(), "facts")});
    return outputs;
}

std::vector<SoundFacts> Batch::read_facts() const {
    // Whoever shapes the spectrogram wants to see it.
    const PictureOptions& picture = options_.render.picture;
    const bool is_shaped = !picture.node.empty() || !picture.scale.empty() || picture.log_frequency ||
                           picture.width || picture.height || picture.fft_size;
    std::vector<SoundFacts> facts(jobs_);
    for (size_t number = 0; number < jobs_; ++number) {
        facts[number] = SoundFacts::read(path_of(job(number).gallery_name(), "facts"));
        if (is_shaped) facts[number].is_steady = false;
    }
    return facts;
}

RenderOptions Batch::options_of(const BatchJob& job) const {
    RenderOptions options = options_.render;
    for (const Value::Member& member : job.values)
        options.overrides.set(member.key + "=" + member.value.text());
    if (options_.pictures != BatchPictures::none) options.spectrogram = spectrogram_of(job);
    if (options_.has_waveforms) options.waveform = path_of(job.waveform_name(), "png");
    return options;
}

void Batch::render(const BatchJob& job, JobContext& job_context, Outcome& outcome) const {
    const RenderOptions options = options_of(job);
    const GraphSource graph = load_graph(job.graph.path);
    RenderJob rendering{graph, options, job_context.registry()};
    const PictureOptions& picture = options.picture;
    const std::string settings =
        output_.signature + graph.text +
        to_json(Value::List{output_.format.name, options.overrides.settings,
                            options.overrides.duration.value_or(-1),
                            options.overrides.seed ? Value(*options.overrides.seed) : Value{}, picture.node,
                            picture.scale, picture.log_frequency, picture.width.value_or(0),
                            picture.height.value_or(0), picture.fft_size.value_or(0)});
    FolderRecord::Entry entry{
        folder_record_, outcome.outputs, {.settings = settings, .sources = rendering.inputs()}};
    if (entry.is_up_to_date(options.output.strict)) {
        outcome.status = Outcome::Status::skipped;
        return;
    }
    entry.make_folders();
    const RenderTarget target{
        .path = outcome.outputs[0],
        .output = &output_,
        .unused_options = graphs_.size() == 1 ? UnusedOptions::refuse : UnusedOptions::ignore,
        .entry = &entry,
        .portrait = options_.has_gallery ? path_of(job.gallery_name(), "png") : "",
        .facts = options_.has_gallery ? path_of(job.gallery_name(), "facts") : ""};
    outcome.report = rendering.run(target, job_context);
}

void Batch::run(Shard shard, JobContext& job_context, const OnOutcome& on_outcome) const {
    protect_recordings(shard, job_context.registry());
    const std::string page = join_path(options_.folder, "index.html");
    const InputWatch no_sources;
    FolderRecord::Entry gallery{folder_record_, {page}, {.sources = no_sources}};
    if (options_.has_gallery)
        gallery.is_up_to_date(false);  // refuses a page that is not ours before any work
    std::vector<std::atomic<bool>> has_failed(options_.has_gallery ? jobs_ : 0);
    job_context.for_each_job(shard.size(jobs_), [&](size_t own, JobContext& part) {
        const BatchJob current = job(shard.job(own));
        Outcome outcome{.job = Value{}
                                   .set("job", shard.job(own) + 1)
                                   .set("graph", current.graph.path)
                                   .set("params", current.values),
                        .outputs = outputs_of(current)};
        part.start_job(outcome.outputs[0]);
        outcome.attempt([&] { render(current, part, outcome); });
        if (options_.has_gallery) has_failed[shard.job(own)] = outcome.status == Outcome::Status::failed;
        on_outcome(outcome);
    });
    if (!options_.has_gallery) return;
    gallery.make_folders();
    // Another shard may finish meanwhile, and its newer page must not give way to an older one.
    std::vector<SoundFacts> shown;
    for (std::vector<SoundFacts> facts = read_facts(); facts != shown; facts = read_facts()) {
        OutputSet outputs;
        write_gallery(*this, has_failed, facts, job_context.registry(), outputs.open(page));
        gallery.commit(outputs, false);
        shown = std::move(facts);
    }
}

}  // namespace bitrender
