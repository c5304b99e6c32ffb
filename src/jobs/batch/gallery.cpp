#include "jobs/batch/gallery.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "base/math.hpp"
#include "base/text.hpp"
#include "io/file/paths.hpp"
#include "jobs/batch/gallery_page.hpp"

namespace bitrender {
namespace {

/// The range of the level at which all sounds are played.
constexpr double loudest_playing_db = -20, quietest_playing_db = -32;

/// As a relative URL, in which no character of a file's name has a meaning.
std::string link_to(std::string_view path) {
    std::string url;
    for (const unsigned char c : path) {
        const bool is_plain = is_digit(static_cast<char>(c)) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') ||
                              std::string_view{"-._/"}.find(static_cast<char>(c)) != std::string_view::npos;
        url += is_plain ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
    }
    return url;
}

/// A browser can only turn a sound down, so the others come down to the quietest, within reason.
double playing_level_db(std::span<const SoundFacts> facts) {
    constexpr double silence_db = -90;
    double level = loudest_playing_db;
    for (const SoundFacts& sound : facts) {
        if (sound.level_db > silence_db) level = std::min(level, sound.level_db.value_or(0));
    }
    return std::max(level, quietest_playing_db);
}

std::string caption_of(const BatchJob& job) {
    std::vector<std::string> values;
    for (const Value::Member& member : job.values)
        values.push_back(fmt::format(R"(<span data-sweep="{0}" data-value="{1}">{0} = {1}</span>)",
                                     html_escaped(member.key), html_escaped(member.value.text())));
    return values.empty() ? html_escaped(without_extension(job.graph.name)) : join(values, ", ");
}

std::string picture_of(const BatchJob& job, const SoundFacts& facts) {
    return fmt::format(R"(<a href="{0}.png"><img src="{0}.png" loading="lazy" alt="{1}"></a>)",
                       link_to(facts.is_steady ? job.gallery_name() : job.name),
                       facts.is_steady ? "waveform and spectrum" : "spectrogram");
}

struct Card {
    const BatchJob& job;
    const SoundFacts& facts;
    bool has_failed;
    std::string description;  ///< empty if it stands above the cards of its graph
};

std::string html_of(const Card& card, const std::string& extension, double playing_db) {
    const BatchJob& job = card.job;
    const std::string names = html_escaped(without_extension(job.graph.name) + " " + job.name);
    if (card.has_failed)
        return fmt::format(
            "<figure class=\"failed\" data-name=\"{}\"><figcaption>{}: failed</figcaption></figure>\n", names,
            caption_of(job));
    // A sound that is not measured yet is taken to be as loud as can be.
    const double volume = math::from_decibels(std::min(0.0, playing_db - card.facts.level_db.value_or(0)));
    return fmt::format(
        R"(<figure data-name="{0}">{1}<audio controls preload="none" src="{2}.{3}" data-volume="{4:.4g}"></audio>)"
        R"(<figcaption><a href="{2}.{3}">{5}</a>{6}</figcaption></figure>)"
        "\n",
        names, picture_of(job, card.facts), link_to(job.name), extension, volume, caption_of(job),
        card.description.empty() ? "" : "<p>" + html_escaped(card.description) + "</p>");
}

/// Empty if the graph cannot be read.
std::string description_of(const Source& graph, const Registry& registry) {
    std::string description;
    Outcome{}.attempt([&] { description = read_document(load_graph(graph.path), {}, registry).description; });
    return replace_all(description, "\n", " ");
}

}  // namespace

void write_gallery(const Batch& batch, std::span<const std::atomic<bool>> has_failed,
                   std::span<const SoundFacts> facts, const Registry& registry, OutputFile& file) {
    constexpr std::string_view end_of_group = "</section></article>\n";
    const double playing_db = playing_level_db(facts);
    file.write(gallery_head);
    const Source* current = nullptr;
    for (size_t number = 0; number < batch.jobs(); ++number) {
        const BatchJob job = batch.job(number);
        const bool is_swept = !job.values.empty();
        if (is_swept && &job.graph != current) {
            if (current) file.write(end_of_group);
            file.write(fmt::format("<article><h2>{}</h2>\n<p>{}</p>\n<section>\n",
                                   html_escaped(without_extension(job.graph.name)),
                                   html_escaped(description_of(job.graph, registry))));
        } else if (!current) {
            file.write("<article><section>\n");
        }
        current = &job.graph;
        const Card card{.job = job,
                        .facts = facts[number],
                        .has_failed = has_failed[number],
                        .description = is_swept ? "" : description_of(job.graph, registry)};
        file.write(html_of(card, batch.sound_extension(), playing_db));
    }
    file.write(end_of_group);
    file.write(gallery_tail);
}

}  // namespace bitrender
