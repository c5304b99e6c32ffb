#include "jobs/output/recorder.hpp"

#include <set>

#include "base/fail.hpp"
#include "base/text.hpp"
#include "io/tags/tag_validity.hpp"
#include "jobs/output/tag_options.hpp"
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

std::string each_once(std::vector<std::string> names) {
    std::set<std::string> seen;
    std::erase_if(names, [&](const std::string& name) { return !seen.insert(name).second; });
    return join(names, ", ");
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
    if (spec_.stage.changes_level) drop_outdated(tags, SoundChange::level);
    if (spec_.stage.changes_rate) drop_outdated(tags, SoundChange::rate);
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
    promised_ = info.length;
    writer_ = spec_.format.start_writing({.file = files_.emplace_back(track.path),
                                          .info = std::move(info),
                                          .layout = layout,
                                          .notices = notices_,
                                          .place_in_stream = position_});
    if (files_.back().is_seekable() || !spec_.format.has_header()) promised_.reset();
}

/// A damaged input may turn out shorter or longer than it said. What follows a short sound would be played.
void Recorder::keep_promised_length(Position& samples) {
    const std::string& name = files_.back().name();
    if (samples > promised_.value_or(samples))
        fail("{}: the sound is longer than the header that has gone ahead of it; write to a file instead",
             name);
    if (samples == promised_.value_or(samples)) return;
    notices_.warn(fmt::format("{}: {} of silence fill it to the length in its header", name,
                              counted(*promised_ - samples, "sample")));
    while (samples < *promised_) {
        piece_.clear();
        piece_.append_silence(std::min<Position>(*promised_ - samples, 1 << 16), samples);
        writer_->write(piece_);
        samples += piece_.size();
    }
}

void Recorder::name_what_is_left(const Tags& left, const std::vector<std::string>& outdated) const {
    if (!outdated.empty())
        notices_.note("these tags are left out, since they are not true of the new sound: " +
                      each_once(outdated));
    if (!left.empty()) {
        notices_.note(fmt::format("{}: these tags could not be carried into {}: {}", files_.back().name(),
                                  spec_.format.name, each_once(left.names())));
    }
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
    keep_promised_length(samples);
    Tags tags = tags_of(track);
    const std::vector<std::string> outdated = tags.outdated;
    writer_->finish(tags);
    name_what_is_left(tags, outdated);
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

}  // namespace bitrender
