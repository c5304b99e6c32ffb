#include "jobs/batch/gallery.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

constexpr std::string_view head = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="script-src 'none'">
<title>bitrender gallery</title>
<style>
body { margin: 1.5rem; background: #121218; color: #cdcdd7; font: 14px/1.4 system-ui, sans-serif; }
section { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fill, minmax(280px, 1fr)); }
figure { margin: 0; padding: .5rem; background: #1c1c26; border-radius: 6px; overflow-wrap: anywhere; }
img { width: 100%; aspect-ratio: 2; object-fit: contain; }
audio { width: 100%; height: 2rem; }
a { color: #ffb040; }
.failed { color: #f06ea0; }
</style>
)";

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

std::string card(const BatchJob& job, const std::string& extension, bool has_failed) {
    std::vector<std::string> values;
    for (const Value::Member& member : job.values)
        values.push_back(html_escaped(member.key + " = " + member.value.text()));
    const std::string caption =
        values.empty() ? html_escaped(without_extension(job.graph.name)) : join(values, ", ");
    if (has_failed)
        return fmt::format("<figure class=\"failed\"><figcaption>{}: failed</figcaption></figure>\n",
                           caption);
    return fmt::format(
        R"(<figure><a href="{0}.png"><img src="{0}.png" loading="lazy" alt="spectrogram"></a><audio controls preload="none" src="{0}.{1}"></audio>)"
        R"(<figcaption><a href="{0}.{1}">{2}</a></figcaption></figure>)"
        "\n",
        link_to(job.name), extension, caption);
}

}  // namespace

void write_gallery(const Batch& batch, std::span<const std::atomic<bool>> has_failed,
                   const Registry& registry, OutputFile& file) {
    file.write(head);
    const Source* current = nullptr;
    for (size_t number = 0; number < batch.jobs(); ++number) {
        const BatchJob job = batch.job(number);
        if (&job.graph != current && (!current || !job.values.empty())) {
            std::string description;
            Outcome{}.attempt(
                [&] { description = read_document(load_graph(job.graph.path), {}, registry).description; });
            if (current) file.write("</section>\n");
            if (!job.values.empty())
                file.write(fmt::format("<h2>{}</h2>\n<p>{}</p>\n",
                                       html_escaped(without_extension(job.graph.name)),
                                       html_escaped(description)));
            file.write("<section>\n");
        }
        current = &job.graph;
        file.write(card(job, batch.sound_extension(), has_failed[number]));
    }
    file.write("</section>\n</html>\n");
}

}  // namespace bitrender
