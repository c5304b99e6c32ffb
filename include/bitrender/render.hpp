// Rendering a graph to a file. Each option matches a flag of "bitrender render", and errors name that flag.
#pragma once

#include <bitrender/graph.hpp>
#include <bitrender/node.hpp>

namespace bitrender {

std::string_view version();

struct Progress {
    double seconds = 0;           ///< how much sound has been processed so far
    std::optional<double> share;  ///< how much of the work is done, 0 to 1, if the total is known

    size_t jobs_done = 0, jobs = 0;  ///< in a run of many jobs, such as a folder's files; otherwise 0
    std::string present_job;         ///< the name of a job that is running, if there is one that has a name
};

/// How a job runs. None of this changes its result.
struct RunOptions {
    size_t jobs = 0;        ///< the number of threads; 0 for one per processor
    size_t block_size = 0;  ///< the most samples to process at a time; 0 to choose automatically
    const Registry* registry = &builtin_nodes();  ///< the node types that graphs may use
    /// Called often, from any thread, but never from two at once.
    std::function<void(const Progress&)> on_progress;
};

/// How long a sound takes to rise from silence at its start, and to fall to silence at its end, in seconds.
struct Fade {
    double in = 0, out = 0;
};

/// What to write. An option that is left empty gets its default. One that would have no effect is an error.
struct OutputOptions {
    std::string format;                  ///< such as "flac" or "dsf"; by default the path's extension decides
    std::optional<Rate> rate;            ///< the sample rate, in hertz
    std::optional<uint64_t> oversample;  ///< asks for 1-bit output at this multiple of the PCM rate
    std::string bits;                    ///< the depth of PCM: "8", "16", "24", "32", "f32" or "f64"
    std::optional<double> gain_db;       ///< when convert() decodes DSD to PCM, it replaces the usual +6 dB
    std::optional<double> cutoff_hz;     ///< the low-pass frequency for decoding DSD
    bool dither = true;                  ///< adds TPDF dither when rounding to integers

    // The delta-sigma modulator that makes 1-bit output.
    std::string quality;  ///< "standard" or "best"
    /// The order of the noise shaping, and how many bit sequences are kept while looking ahead.
    std::optional<uint64_t> order, candidates;
    /// The upper edge of the band that is kept free of noise, and the noise shaping's gain above it.
    std::optional<double> band_hz, out_of_band_gain;

    /// For raw DSD: "u8", "u16be", "u16le", "u32be", "u32le" or "dsf"; and "msb" or "lsb" first.
    std::string layout, bit_order;
    bool whole_blocks = false;  ///< ends a DSF file on a whole block

    std::vector<std::string> tags;  ///< NAME=VALUE sets a tag, and NAME= removes it
    std::string cover;              ///< the path of a PNG, JPEG or GIF image
    bool keep_tags = true;          ///< copies the source's tags and pictures

    bool strict = false;  ///< a warning fails the job, which then leaves no file

    bool shaped_dither = false;  ///< moves the dither and the rounding noise to where they are heard least
    bool verify = false;         ///< reads each output back and checks it, before it gets its name

    bool fit_gain = false;               ///< lowers the usual gain just so far that nothing clips
    std::optional<double> normalize_db;  ///< the true peak to reach: in dBFS, or in dB SACD for 1-bit output

    // For convert() alone.
    std::optional<Rate> min_rate, max_rate;  ///< only a rate beyond them is changed
    bool downmix = false;                    ///< mixes more than two channels to stereo
    std::string deemphasis;                  ///< undoes a CD's pre-emphasis: "flagged" or "always"

    std::optional<Fade> fade;  ///< for render() and convert() alike
};

/// How to draw a spectrogram.
struct PictureOptions {
    std::string node;   ///< the node to draw; by default the frames that drive the sound, or else the sound
    std::string scale;  ///< the brightness scale: "db" or "linear"
    bool log_frequency = false;
    std::optional<size_t> width, height, fft_size;
};

struct RenderOptions {
    Overrides overrides;
    OutputOptions output;
    std::string spectrogram;  ///< the path of a .png or .pgm file to draw
    PictureOptions picture;
    /// Draws each generation of a two-dimensional automaton: "a.png" gives a-00000.png, a-00001.png and so
    /// on.
    std::string grid;
    size_t grid_every = 1;  ///< draws only every Nth generation
    /// Writes and draws only what the whole render holds from this second on. `overrides.duration` is then
    /// the length of that stretch.
    std::optional<double> start;
    std::string waveform;  ///< the path of a .png file in which to draw the sound
};

struct WrittenFile {
    std::string path, format;
    SignalFormat signal;
    std::string bits;      ///< the depth, such as "24"; empty unless the file holds PCM
    Position samples = 0;  ///< per channel
};

struct Report {
    std::vector<WrittenFile> files;
    std::vector<std::string> pictures;  ///< their paths
    double gain_db = 0;                 ///< the gain that was applied
    uint64_t clipped = 0;               ///< the number of samples that clipped
    std::vector<Notice> notices;        ///< notes and warnings for the user
};

/// `output` is a path, "-" for standard output, or empty for pictures alone. Throws an Error on failure, and
/// then leaves no file behind.
Report render(const GraphSource& graph, const std::string& output, const RenderOptions& options = {},
              const RunOptions& run = {});

}  // namespace bitrender
