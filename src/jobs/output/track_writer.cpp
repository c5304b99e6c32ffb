#include "jobs/output/track_writer.hpp"

#include <algorithm>
#include <set>

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

constexpr Position dsf_block_bits = 8 * DsdLayout::dsf_block;

std::string each_once(std::vector<std::string> names) {
    std::set<std::string> seen;
    std::erase_if(names, [&](const std::string& name) { return !seen.insert(name).second; });
    return join(names, ", ");
}

}  // namespace

Position track_granule(const StreamSpec& stream) {
    const OutputSpec& output = stream.output;
    if (stream.signal.kind != Kind::bits) return 1;
    if (output.whole_blocks) return dsf_block_bits;
    if (output.format.name == "raw-dsd") return 8 * output.layout.word_bytes;
    return output.format.unit_bits;
}

TrackWriter::TrackWriter(const StreamSpec& stream, const Track& track, OutputFile& file, Position start,
                         std::optional<Position> length, Notices& notices)
    : stream_{stream}, track_{track}, file_{file}, notices_{notices} {
    const Format& format = stream.output.format;
    if (stream.output.verifies) verifier_.emplace(file, format, stream.signal, stream.stage.depth);
    if (length) length = padded(*length);
    SoundInfo info{.format = format.name,
                   .signal = stream.signal,
                   .depth = stream.stage.depth,
                   .speakers = stream.speakers,
                   .tags = current_tags()};
    info.length = length;
    SoundOutput output{.file = file,
                       .info = std::move(info),
                       .layout = stream.output.layout,
                       .notices = notices,
                       .place_in_stream = start,
                       .threads = stream.threads};
    if (!format.has_header()) output.report_speakers(usual_speakers(stream.signal.channels));
    writer_ = format.start_writing(std::move(output));
    if (!file.is_seekable() && format.has_header()) promised_ = length;
}

void TrackWriter::write(const Buffer& block) {
    if (verifier_) verifier_->add(block);
    writer_->write(block);
    samples_ += block.size();
}

WrittenFile TrackWriter::finish() {
    add_silence_up_to(padded(samples_));
    if (promised_) keep_promised_length(*promised_);
    finish_with_tags();
    writer_.reset();
    file_.flush();
    if (verifier_) verifier_->check();
    const Depth depth = stream_.stage.depth;
    return {.path = track_.path,
            .format = stream_.output.format.name,
            .signal = stream_.signal,
            .bits = depth.bits > 0 ? depth.to_string() : "",
            .samples = samples_};
}

Tags TrackWriter::current_tags() const {
    Tags tags = track_.tags ? track_.tags() : Tags{};
    for (const SoundChange change : stream_.stage.changes) drop_outdated(tags, change);
    stream_.output.tags.apply(tags);
    if (track_.fallback_cover && !has_cover(tags))
        tags.pictures.insert(tags.pictures.begin(), *track_.fallback_cover);
    return tags;
}

Position TrackWriter::padded(Position samples) const {
    if (!stream_.output.whole_blocks) return samples;
    return (samples + dsf_block_bits - 1) / dsf_block_bits * dsf_block_bits;
}

void TrackWriter::add_silence_up_to(Position samples) {
    Buffer silence{stream_.signal};
    while (samples_ < samples) {
        silence.clear();
        silence.append_silence(std::min<Position>(samples - samples_, 1 << 16), samples_);
        write(silence);
    }
}

/// A damaged input may be shorter or longer than its header said. If the sound stopped short of our own
/// header's length, a player would play the tags that follow it as sound.
void TrackWriter::keep_promised_length(Position promised) {
    if (samples_ > promised)
        fail(
            "{}: the sound is longer than its header says, and that is already sent; write to a file instead",
            file_.name());
    if (samples_ == promised) return;
    notices_.warn(fmt::format("{}: {} of silence fill it to the length in its header", file_.name(),
                              counted(promised - samples_, "sample")));
    add_silence_up_to(promised);
}

void TrackWriter::finish_with_tags() {
    Tags tags = current_tags();
    const std::vector<std::string> outdated = tags.outdated;
    writer_->finish(tags);  // leaves in `tags` those that the format cannot hold
    if (!outdated.empty())
        notices_.note("these tags are left out, since they are not true of the new sound: " +
                      each_once(outdated));
    if (!tags.empty()) {
        notices_.note(fmt::format("{}: these tags could not be carried into {}: {}", file_.name(),
                                  stream_.output.format.name, each_once(tags.names())));
    }
}

}  // namespace bitrender
