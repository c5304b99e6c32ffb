#include "io/sound.hpp"

#include <fmt/core.h>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {

void SoundInput::warn_cut_short(Position found, Position declared) const {
    warn(fmt::format("it is truncated or damaged: it declares {} samples, but holds {}, which are kept",
                     declared, found));
}

SignalFormat SoundInput::checked(Kind kind, uint64_t rate, uint64_t channels) const {
    if (rate == 0 || rate > limits::rate) {
        file.refuse(
            fmt::format("its rate of {} Hz is outside the limit of 1 to {}; the header may be damaged", rate,
                        limits::rate));
    }
    if (channels == 0 || channels > limits::channels) {
        file.refuse(fmt::format("its {} channels are outside the limit of 1 to {}; the header may be damaged",
                                channels, limits::channels));
    }
    return {kind, rate, channels};
}

void Reader::fill(size_t count) {
    if (!ready_) {
        ready_.emplace(info_.signal);
        piece_ = Buffer{info_.signal};
    }
    while (ready_->size() < count && !has_ended_) {
        read_piece(count - ready_->size(), piece_);
        has_ended_ = piece_.empty();
        ready_->push_and_clear(piece_);
    }
}

void Reader::read(size_t count, Buffer& block) {
    fill(count);
    ready_->pop(std::min(count, ready_->size()), block);
    position_ += block.size();
}

void Reader::peek(size_t count, Buffer& block) {
    fill(count);
    ready_->pop(ready_->size(), block);
    ready_->push(block);
    block.resize(std::min(count, block.size()));
}

Position Reader::skip(Position count) {
    const Position step = (info_.signal.kind == Kind::bits ? 1 << 21 : 1 << 15) / info_.signal.channels;
    Buffer skipped{info_.signal};
    Position done = 0;
    do {
        read(std::min(count - done, step), skipped);
        done += skipped.size();
    } while (!skipped.empty());
    return done;
}

void SoundOutput::report_lost_tags(const std::vector<std::string>& names) const {
    if (!names.empty())
        notices.note(fmt::format("{}: these tags could not be carried into {}: {}", file.name(), info.format,
                                 join(names, ", ")));
}

void SoundOutput::report_speakers(Speakers written) const {
    if (info.speakers == 0 || info.signal.channels == 1 ||
        with_sides_as_backs(info.speakers) == with_sides_as_backs(written))
        return;
    warn(fmt::format("{} cannot name the speakers {}; the channels keep their order, but will be taken as {}",
                     info.format, describe_speakers(info.speakers), describe_speakers(written)));
}

}  // namespace bitrender
