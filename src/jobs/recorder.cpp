#include "jobs/recorder.hpp"

#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

constexpr Position dsf_block_bits = 8 * DsdLayout::dsf_block;
/// The level is watched over so many words: 45 microseconds of DSD64, over which shaped noise averages out.
constexpr size_t watched_words = 2;
/// SACD's 71.4 %, and the few bits by which a count can be off.
constexpr int sacd_swing = 98;

Position round_up(Position count, Position unit) {
    return (count + unit - 1) / unit * unit;
}

void apply_tag_options(const OutputOptions& options, Tags& tags) {
    if (!options.keep_tags) tags = {};
    std::set<std::string> replaced;
    for (const std::string& assignment : options.tags) {
        const size_t equals = assignment.find('=');
        if (equals == 0 || equals == std::string::npos)
            fail("--tag {} sets nothing; write NAME=VALUE, or NAME= to remove one", assignment);
        std::string name = upper(trim(assignment.substr(0, equals)));
        name = name == "TRACK"  ? "TRACKNUMBER"
               : name == "DISC" ? "DISCNUMBER"
               : name == "YEAR" ? "DATE"
                                : name;
        if (replaced.insert(name).second) tags.fields.erase(name);
        if (equals + 1 < assignment.size())
            tags.fields[utf8_or_western(name)].push_back(utf8_or_western(assignment.substr(equals + 1)));
    }
    if (options.cover.empty()) return;
    InputFile file{options.cover};
    Artwork cover = Artwork::of_image(std::string{file.read(limits::tag_bytes / 2)});
    if (cover.mime_type.ends_with('/') || !file.peek(1).empty())
        file.refuse(
            fmt::format("a cover must be a PNG, JPEG or GIF image of up to {} MiB", limits::tag_bytes >> 21));
    std::erase_if(tags.pictures, [](const Artwork& picture) { return picture.role == Artwork::front_cover; });
    tags.pictures.insert(tags.pictures.begin(), std::move(cover));
}

}  // namespace

Recorder::Recorder(Circuit& circuit, Spec spec, Notices& notices)
    : spec_{std::move(spec)},
      notices_{notices},
      signal_{circuit.format(spec_.stage.unit)},
      rounded_{signal_},
      piece_{signal_},
      unwatched_{signal_} {
    if (const auto duration = circuit.expected_duration()) length_ = duration->at(signal_.rate);
    const Depth depth = spec_.stage.depth;
    for (size_t channel = 0; channel < signal_.channels && depth.bits > 0 && !depth.is_float; ++channel) {
        requantisers_.emplace_back(depth.full_scale(), spec_.options.dither,
                                   Random{0}.fork("dither").fork(channel));
    }
    start_track();
    circuit.add_sink(spec_.stage.unit, [this](const Buffer& block) { receive(block); });
}

Tags Recorder::tags_of(const Track& track) const {
    Tags tags = track.tags ? track.tags() : Tags{};
    if (spec_.stage.changes_level && std::erase_if(tags.fields, [](const auto& field) {
                                         return field.first.starts_with("REPLAYGAIN_");
                                     }) > 0) {
        notices_.note("the REPLAYGAIN tags could not be carried, since the level has changed");
    }
    apply_tag_options(spec_.options, tags);
    return tags;
}

void Recorder::start_track() {
    const Track& track = spec_.tracks[files_.size()];
    const Position unit = signal_.kind != Kind::bits   ? 1
                          : spec_.options.whole_blocks ? dsf_block_bits
                          : spec_.format.name == "raw-dsd"
                              ? 8 * DsdLayout::parse(spec_.options.layout, "").word_bytes
                              : spec_.format.unit_bits;
    track_start_ = position_;
    track_end_ =
        track.end ? std::max(position_, (track.end->at(signal_.rate) + unit / 2) / unit * unit) : UINT64_MAX;
    SoundInfo info{.format = spec_.format.name,
                   .signal = signal_,
                   .depth = spec_.stage.depth,
                   .speakers = spec_.speakers,
                   .tags = tags_of(track)};
    if (length_)
        info.length = round_up(std::min(track_end_, *length_) - std::min(position_, *length_),
                               spec_.options.whole_blocks ? unit : 1);
    const DsdLayout layout = DsdLayout::parse(spec_.options.layout, spec_.options.bit_order);
    writer_ =
        spec_.format.start_writing({files_.emplace_back(track.path), std::move(info), layout, notices_});
}

void Recorder::finish_track() {
    const Track& track = spec_.tracks[files_.size() - 1];
    Position samples = position_ - track_start_;
    if (samples == 0 && spec_.tracks.size() > 1)
        fail("{}: no sound is left for this track; check its times, or leave out --whole-blocks", track.path);
    if (spec_.options.whole_blocks) {
        piece_.clear();
        piece_.append_silence(round_up(samples, dsf_block_bits) - samples, samples);
        writer_->write(piece_);
        samples += piece_.size();
    }
    Tags tags = tags_of(track);
    writer_->finish(tags);
    writer_.reset();
    files_.back().flush();
    written_.push_back({track.path, spec_.format.name, signal_,
                        spec_.stage.depth.bits > 0 ? spec_.stage.depth.to_string() : "", samples});
}

void Recorder::receive(const Buffer& block) {
    if (signal_.kind == Kind::bits && !spec_.stage.modulates) watch_level(block);
    if (spec_.gives_up_on_clipping && peak() > 1) {
        for (size_t channel = 0; channel < requantisers_.size(); ++channel)
            requantisers_[channel].watch(block.pcm(channel));
        return;
    }
    if (!requantisers_.empty()) rounded_ = block;
    for (size_t channel = 0; channel < requantisers_.size(); ++channel)
        requantisers_[channel].process(rounded_.pcm(channel));
    const Buffer& sound = requantisers_.empty() ? block : rounded_;
    for (size_t first = 0, count = 0; first < sound.size(); first += count) {
        while (position_ == track_end_) {
            finish_track();
            start_track();
        }
        count = std::min<Position>(sound.size() - first, track_end_ - position_);
        piece_.clear();
        if (count < sound.size()) piece_.append(sound, first, count);
        writer_->write(count < sound.size() ? piece_ : sound);
        position_ += count;
    }
}

void Recorder::watch_level(const Buffer& block) {
    if (deepest_swing_ > sacd_swing || !is_dsd_rate(signal_.rate)) return;
    unwatched_.push(block);
    unwatched_.pop(unwatched_.size() - unwatched_.size() % (64 * watched_words), piece_);
    for (size_t channel = 0; channel < piece_.channels(); ++channel) {
        const ConstBitSpan words = piece_.words(channel);
        for (size_t i = 0; i < words.size(); i += watched_words) {
            deepest_swing_ = std::max(
                deepest_swing_, std::abs(2 * (std::popcount(words[i]) + std::popcount(words[i + 1])) - 128));
        }
    }
}

double Recorder::peak() const {
    double peak = 0;
    for (const Requantiser& requantiser : requantisers_) peak = std::max(peak, requantiser.peak());
    return peak;
}

void Recorder::report_levels(Report& report) const {
    for (const Requantiser& requantiser : requantisers_) report.clipped += requantiser.clipped();
    if (report.clipped > 0) {
        notices_.warn(fmt::format(
            "{} clipped; the peak is {:.2f} dB over full scale, so lower --gain by that, or use --bits f32",
            counted(report.clipped, "sample"), std::ceil(100 * math::to_decibels(peak())) / 100));
    }
    if (signal_.kind != Kind::bits || spec_.format.name == "txt") return;
    if (!is_dsd_rate(signal_.rate))
        notices_.note(
            fmt::format("{} Hz is no DSD rate, so most players will not take it; for them, add --rate dsd64",
                        signal_.rate));
    if (deepest_swing_ > sacd_swing)
        notices_.note(
            "the level is past the SACD limit of 71 % modulation, which may overload a player; --gain -6 "
            "would lower it");
}

void Recorder::finish(Report& report) {
    finish_track();
    while (files_.size() < spec_.tracks.size()) {
        start_track();
        finish_track();
    }
    report.files = written_;
    report.gain_db = math::to_decibels(spec_.stage.gain);
    report_levels(report);
}

void Recorder::commit(const Commit& commit) {
    for (OutputFile& file : files_) commit(file);
}

}  // namespace bitrender
