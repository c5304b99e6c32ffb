#include "io/sound/sound.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {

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
    const Position start = position_;
    const Position target = start + std::min(count, UINT64_MAX - start);
    const Position nearest = std::min(target, std::max<Position>(info_.length.value_or(0), 1) - 1);
    if (nearest > start + (ready_ ? ready_->size() : 0) + step && !has_ended_) {
        if (const std::optional<Position> reached = seek_near(nearest)) {
            ready_.reset();
            position_ = *reached;
        }
    }
    Buffer skipped{info_.signal};
    do {
        read(std::min(target - position_, step), skipped);
    } while (!skipped.empty());
    return position_ - start;
}

void SoundOutput::leave_late_tags(Tags& tags, Tags left_over) const {
    std::erase_if(tags.fields, [this](const auto& field) {
        return info.tags.fields.contains(field.first) && info.tags.fields.at(field.first) == field.second;
    });
    const std::vector<std::string> early = info.tags.names();
    for (const std::string& name : tags.names()) {
        if (tags.fields.contains(name) || std::ranges::count(early, name) == 0)
            left_over.unread.push_back(name);
    }
    tags = std::move(left_over);
}

void SoundOutput::report_speakers(Speakers written) const {
    if (!info.speakers || info.signal.channels == 1 ||
        with_sides_as_backs(*info.speakers) == with_sides_as_backs(written))
        return;
    const std::string what = info.speakers == 0U ? "say that the channels are no speakers"
                                                 : "name the speakers " + describe_speakers(info.speakers);
    warn(fmt::format("{} cannot {}; the channels keep their order, but will be taken as {}", info.format,
                     what, describe_speakers(written)));
}

}  // namespace bitrender
