// Rendering a graph to a file. Every option is a flag of "bitrender render", and is described in docs/.
#pragma once

#include <bitrender/graph.hpp>
#include <bitrender/node.hpp>

namespace bitrender {

std::string_view version();

struct Progress {
    double seconds = 0;           ///< of sound so far
    std::optional<double> share;  ///< of all the work, if that is known
};

/// How to work. None of this changes a result.
struct RunOptions {
    size_t jobs = 0;        ///< threads; 0 for one to a processor
    size_t block_size = 0;  ///< samples at most; 0 for what suits the graph
    const Registry* registry = &builtin_nodes();
    /// Called often, from any thread, but from one at a time.
    std::function<void(const Progress&)> on_progress;
};

/// What to write. Whatever is left empty gets its default; what cannot take effect is refused.
struct OutputOptions {
    std::string format;
    std::optional<Rate> rate;
    std::optional<uint64_t> oversample;
    std::string bits;
    std::optional<double> gain_db;
    std::optional<double> cutoff_hz;
    bool dither = true;

    std::string quality;
    std::optional<uint64_t> order, candidates;
    std::optional<double> band_hz, out_of_band_gain;

    std::string layout, bit_order;
    bool whole_blocks = false;

    std::vector<std::string> tags;  ///< NAME=VALUE
    std::string cover;              ///< the path of an image
    bool keep_tags = true;

    bool strict = false;  ///< a warning fails the job, which then leaves no file
};

struct PictureOptions {
    std::string node;   ///< by default the frames that drive the sound, or else the sound
    std::string scale;  ///< "db" or "linear"
    bool log_frequency = false;
    std::optional<size_t> width, height, fft_size;
};

struct RenderOptions {
    Overrides overrides;
    OutputOptions output;
    std::string spectrogram;  ///< a .png or .pgm file
    PictureOptions picture;
    std::string grid;  ///< the name of a series of such files, one to a generation
    size_t grid_every = 1;
};

struct WrittenFile {
    std::string path, format;
    SignalFormat signal;
    std::string bits;  ///< of PCM
    Position samples = 0;
};

struct Report {
    std::vector<WrittenFile> files;
    std::vector<std::string> pictures;
    double gain_db = 0;
    uint64_t clipped = 0;  ///< samples
    std::vector<Notice> notices;
};

/// `output` is a path, "-" for standard output, or empty for pictures alone. Throws an Error on failure, and
/// then leaves no file behind.
Report render(const GraphSource& graph, const std::string& output, const RenderOptions& options = {},
              const RunOptions& run = {});

}  // namespace bitrender
