#include "jobs/measure/spectrogram.hpp"

#include <algorithm>
#include <bit>

#include "base/fail.hpp"
#include "base/math.hpp"
#include "base/text.hpp"
#include "jobs/common/option_parsing.hpp"

namespace bitrender {
namespace {

constexpr size_t usual_limit = 4096;  // pixels either way
constexpr size_t logarithmic_rows = 512;
constexpr double sound_range_db = 120, frames_range_db = 80;

bool can_be_drawn(const SignalFormat& format) {
    return format.kind == Kind::frames && format.frames.content != FrameLayout::Content::partials;
}

/// How far a picture of amplitudes strays over time from the usual level of each band: the RMS in decibels,
/// over patches large enough to even out the grain of noise.
double change_over_time_db(const Picture& picture) {
    constexpr double faintest = 1e-5;
    const size_t slices = std::min<size_t>(32, picture.width / 6);
    const size_t bands = std::min<size_t>(128, picture.height);
    if (slices < 4) return 0;
    double sum = 0;
    for (size_t band = 0; band < bands; ++band) {
        const size_t low = band * picture.height / bands, high = (band + 1) * picture.height / bands;
        std::vector<double> levels;
        // Any sound changes where it begins and ends.
        for (size_t slice = 1; slice + 1 < slices; ++slice) {
            const size_t first = slice * picture.width / slices, end = (slice + 1) * picture.width / slices;
            double patch = 0;
            for (size_t column = first; column < end; ++column) {
                for (size_t row = low; row < high; ++row) patch += picture.at(column, row);
            }
            levels.push_back(
                math::to_decibels(faintest + patch / static_cast<double>((end - first) * (high - low))));
        }
        std::ranges::sort(levels);
        const double usual = levels[levels.size() / 2];
        for (const double level : levels) sum += (level - usual) * (level - usual);
    }
    return std::sqrt(sum / static_cast<double>(bands * (slices - 2)));
}

}  // namespace

const std::vector<std::string>& picture_scale_names() {
    static const std::vector<std::string> names{"db", "linear"};
    return names;
}

std::optional<PictureScale> parse_picture_scale(const std::string& name) {
    return parse_choice<PictureScale>("--scale", name, picture_scale_names());
}

size_t add_decoder(Circuit& circuit, size_t unit, Rate pcm_rate, const BuildContext& context) {
    const Kind kind = circuit.format(unit).kind;
    if (kind == Kind::word) return circuit.add_node("bitdac", unit, Value{}.set("bipolar", true), context);
    if (kind == Kind::bits) return circuit.add_node("decimate", unit, Value{}.set("rate", pcm_rate), context);
    return unit;
}

size_t driving_frames(const Circuit& circuit, size_t unit) {
    std::set<size_t> heard;
    std::optional<size_t> histogram;
    for (const size_t index : circuit.upstream_of(unit)) {
        if (circuit.units[index].type == "histogram" && !histogram) histogram = index;
        if (can_be_drawn(circuit.format(index))) continue;
        for (const size_t source : circuit.units[index].sources()) {
            if (can_be_drawn(circuit.format(source))) heard.insert(source);
        }
    }
    if (heard.empty() || can_be_drawn(circuit.format(unit))) return unit;
    return heard.size() > 1 && histogram ? *histogram : *heard.begin();
}

Spectrogram::Spectrogram(Circuit& circuit, size_t unit, Rate pcm_rate, PictureOptions options,
                         const BuildContext& context, const Excerpt& excerpt)
    : options_{std::move(options)}, excerpt_{excerpt} {
    unit = add_decoder(circuit, unit, pcm_rate, context);
    signal_ = circuit.format(unit);
    const bool is_sound = signal_.kind == Kind::pcm;
    if (!is_sound && options_.fft_size)
        fail(
            "--fft-size has no effect on a picture of frames; remove it, or name a sound with "
            "--spectrogram-of");
    if (is_sound) {
        const size_t size =
            options_.fft_size.value_or(std::clamp<size_t>(std::bit_ceil(signal_.rate / 25), 64, 8192));
        spectrum_.emplace(hann_window(size));
        waiting_.emplace(signal_);
        window_ = hop_ = Buffer{signal_};
        window_.resize(size / 2);  // the first window is centred on the start
    }
    values_ = is_sound ? spectrum_->size() / 2 + 1 : signal_.frames.cells;
    const bool shows_cells = !is_sound && signal_.frames.content == FrameLayout::Content::cells;
    const PictureScale usual_scale = shows_cells ? PictureScale::linear : PictureScale::decibels;
    is_in_decibels_ = parse_picture_scale(options_.scale).value_or(usual_scale) == PictureScale::decibels;
    const size_t usual_rows = options_.log_frequency ? logarithmic_rows : std::min(values_, usual_limit + 1);
    column_.resize(options_.height.value_or(usual_rows));
    for (size_t row = 0; row <= column_.size(); ++row) edges_.push_back(static_cast<size_t>(edge_of(row)));
    pool_.emplace(column_.size(), options_.width.value_or(usual_limit));
    if (is_sound) {
        circuit.add_sink(unit, [this, cutter = ExcerptCutter{excerpt, signal_}](const Buffer& block) mutable {
            receive_sound(cutter.cut(block));
        });
    } else {
        picker_.emplace(excerpt, signal_.rate);
        circuit.add_sink(unit, [this](const Buffer& block) { receive_frames(block); });
    }
}

/// Where a row of the picture begins among the values.
double Spectrogram::edge_of(size_t row) const {
    const double share = static_cast<double>(row) / static_cast<double>(column_.size());
    const auto count = static_cast<double>(values_);
    if (!options_.log_frequency) return count * share + 1e-9;
    // Bin 0 of a sound is 0 Hz, which a logarithmic axis never reaches; cell 0 is the first harmonic.
    return spectrum_ ? math::pow(count - 0.5, share) + 0.5 : math::pow(count + 1, share) - 1 + 1e-9;
}

void Spectrogram::receive_frames(const Buffer& block) {
    picker_->pick(block, [&](const FramePicker::Picked& frame) {
        add_column(frame.values);
        frame_times_.add(frame.tick);
    });
}

void Spectrogram::receive_sound(const Buffer& block) {
    if (block.empty()) return;
    waiting_->push(block);
    add_windows();
}

void Spectrogram::add_windows() {
    const size_t size = spectrum_->size();
    while (window_.size() + waiting_->size() >= size) {
        waiting_->pop(size - window_.size(), hop_);
        window_.append(hop_);
        for (size_t channel = 0; channel < window_.channels(); ++channel)
            spectrum_->add(window_.pcm(channel));
        std::vector<double> levels = spectrum_->take();
        for (double& level : levels)
            level = std::sqrt(1.5 * level);  // Hann's window spreads a sine over 1.5 bins
        add_column(levels);
        hop_.clear();
        hop_.append(window_, size / 4, size - size / 4);
        std::swap(hop_, window_);
    }
}

void Spectrogram::add_column(std::span<const double> values) {
    for (size_t row = 0; row < column_.size(); ++row) {
        const double* first = &values[std::min(edges_[row], values_ - 1)];
        const double* end = std::max(first + 1, values.data() + std::min(edges_[row + 1], values_));
        column_[row] = static_cast<float>(
            std::clamp(*std::max_element(first, end) / signal_.frames.full_scale, 0.0, 1.0));
    }
    pool_->add(column_);
}

std::string Spectrogram::encode(bool as_png, Duration length, Notices& notices) {
    if (spectrum_) {
        hop_.clear();
        hop_.resize(spectrum_->size() / 2 - 1);
        waiting_->push(hop_);
        add_windows();
    }
    Picture picture = pool_->picture();
    if (pool_->columns_added() > picture.width) {
        notices.note(fmt::format("the picture's {} columns are pooled to a width of {}; --width changes that",
                                 pool_->columns_added(), picture.width));
    }
    if (values_ > picture.height && !options_.height && !options_.log_frequency) {
        notices.note(fmt::format("the picture's {} rows are pooled to a height of {}; --height changes that",
                                 values_, picture.height));
    }
    const double range = spectrum_ ? sound_range_db : frames_range_db;
    if (is_in_decibels_) {
        for (float& value : picture.values)
            value = static_cast<float>(1 + math::to_decibels(value + 1e-30) / range);
    }

    label_axes(picture, length, range);
    return as_png ? encode_png(picture) : encode_pgm(picture);
}

bool Spectrogram::is_steady() const {
    constexpr double least_change_db = 1.5;
    return spectrum_ && change_over_time_db(pool_->picture()) < least_change_db;
}

/// Each frame has one column, however long it lasts and however much of it is in the excerpt.
Axis Spectrogram::horizontal_axis(Duration length) const {
    double start = excerpt_.start;
    double seconds = excerpt_.part_of(length).seconds();
    if (frame_times_.count() >= 2) {
        if (!frame_times_.are_even_up_to(picker_->end()))
            return {.label = "generations shown", .to = static_cast<double>(frame_times_.count())};
        start = Duration{frame_times_.first(), signal_.rate}.seconds();
        seconds = frame_times_.length() / static_cast<double>(signal_.rate);
    }
    return start > 0 ? time_axis(start, seconds) : Axis{.label = "time (s)", .to = seconds};
}

void Spectrogram::label_axes(Picture& picture, Duration length, double range_db) const {
    const bool is_log = options_.log_frequency;
    const bool has_cells = !spectrum_ && signal_.frames.content == FrameLayout::Content::cells;
    picture.x = horizontal_axis(length);
    if (spectrum_) {
        const double half_rate = static_cast<double>(signal_.rate) / 2;
        const double bin_hertz = half_rate / static_cast<double>(values_ - 1);
        picture.y = {.label = "frequency (Hz)",
                     .from = is_log ? bin_hertz : 0,
                     .to = half_rate,
                     .is_logarithmic = is_log};
    } else {
        const auto first = static_cast<double>(is_log ? 1 : signal_.frames.first_bin);
        picture.y = {.label = has_cells ? "cell" : "bin",
                     .from = first,
                     .to = first + static_cast<double>(values_),
                     .is_logarithmic = is_log};
    }
    if (is_in_decibels_) {
        picture.brightness = {.label = "level (dB)", .from = -range_db, .to = 0};
    } else {
        picture.brightness = {.label = has_cells ? "state" : "level", .to = signal_.frames.full_scale};
    }
}

Picture grid_picture(const FrameLayout& layout, std::span<const double> cells) {
    const size_t rows = layout.cells / layout.columns;
    Picture picture{.width = layout.columns,
                    .height = rows,
                    .values = std::vector<float>(layout.cells),
                    .x = {.label = "x", .to = static_cast<double>(layout.columns)},
                    .y = {.label = "y", .to = static_cast<double>(rows)},
                    .brightness = {.label = "state", .to = layout.full_scale},
                    .has_square_cells = true};
    for (size_t i = 0; i < layout.cells; ++i)
        picture.values[i % layout.columns * rows + i / layout.columns] =
            static_cast<float>(cells[i] / layout.full_scale);
    return picture;
}

}  // namespace bitrender
