// One area of an SACD image as one stream, from the start of its first track. The tracks are markers in it.
#include <fmt/format.h>
#include <algorithm>

#include "io/formats/codecs.hpp"
#include "io/formats/dst_frames.hpp"
#include "io/sacd/frames.hpp"
#include "io/sound/file_reader.hpp"

namespace bitrender {
namespace {

constexpr Position frame_samples = 8 * sacd::frame_bytes;
using sacd::most_frames_per_sector;
constexpr char idle_pattern = 0x69;

sacd::Sectors sectors_of(InputFile& file) {
    file.make_seekable();
    const std::optional<sacd::Sectors> sectors = sacd::Sectors::find(file);
    if (!sectors) file.refuse("it is no SACD image");
    return *sectors;
}

class SacdReader final : public FileReader {
public:
    SacdReader(SoundInput input, const std::string& area)
        : FileReader{std::move(input)},
          sectors_{sectors_of(file_)},
          disc_{std::make_shared<sacd::Disc>(sacd::read_disc(sectors_, file_))},
          area_{choose_area(area)},
          finder_{sectors_, area_},
          first_frame_{area_.tracks[0].start} {
        info_.format = "sacd";
        info_.coding = area_.is_dst ? "dst" : "";
        info_.signal = {Kind::bits, dsd64_rate, area_.channels};
        info_.speakers = usual_speakers(area_.channels);
        info_.disc = disc_;
        integrity_.promised = (area_.frames - first_frame_) * frame_samples;
        end_frame_ = sectors_.count() > area_.last_sector ? area_.frames : end_of_last_whole_frame();
        set_length((end_frame_ - first_frame_) * frame_samples);
        describe_tracks();
        start_at(first_frame_);
    }

private:
    const sacd::Area& choose_area(const std::string& name) const {
        const sacd::Area* area = disc_->find(name);
        if (area) return *area;
        const bool is_lost = std::ranges::count(disc_->lost_areas, name) > 0;
        file_.refuse(fmt::format("{} {} area{}; choose the {} one with --area", is_lost ? "its" : "it has no",
                                 name, is_lost ? " is damaged or cut off" : "", disc_->areas[0].name));
    }

    void describe_tracks() {
        Tags tags = area_.tags;
        for (const sacd::Track& track : area_.tracks) {
            if (track.start >= end_frame_) break;
            tags.timeline.markers.push_back({.start = {track.start - first_frame_, sacd::frames_per_second},
                                             .name = track.tags.first("TITLE"),
                                             .role = Marker::Role::track_start});
        }
        const bool has_more_than_titles = std::ranges::any_of(area_.tracks, [&](const sacd::Track& track) {
            return std::ranges::any_of(track.tags.fields, [&](const auto& field) {
                return field.first != "TITLE" && !field.first.starts_with("TRACK") &&
                       field.second[0] != area_.tags.first(field.first);
            });
        });
        if (has_more_than_titles) tags.unread.emplace_back(sacd::tags_of_single_tracks);
        tags.faults = disc_->faults;
        tags.faults.insert(tags.faults.end(), area_.faults.begin(), area_.faults.end());
        set_tags(std::move(tags));
    }

    /// Of an image that is cut off inside this area, or before it.
    uint64_t end_of_last_whole_frame() {
        constexpr uint64_t sectors_looked_at = 64;
        const uint64_t start =
            std::max(area_.first_sector, sectors_.count() - std::min(sectors_.count(), sectors_looked_at));
        const uint64_t most_frames =
            most_frames_per_sector * (std::max(sectors_.count(), area_.first_sector) - area_.first_sector);
        uint64_t end = 0;
        // A download that broke off often ends in zeros, so the search goes back until it finds a frame.
        for (uint64_t back = 0; end == 0 && back <= 2 * (start - area_.first_sector);
             back = 2 * back + sectors_looked_at) {
            finder_.go_to(start - std::min(back, start));
            while (const sacd::Frame* frame = finder_.peek()) {
                end = frame->time + 1;
                finder_.pop();
            }
        }
        return std::max(first_frame_, std::min({end, area_.frames, most_frames}));
    }

    /// The list of tracks tells where to look, but the frames' own times decide.
    void start_at(uint64_t time) {
        const auto track = std::ranges::upper_bound(area_.tracks, time, {}, &sacd::Track::start) - 1;
        finder_.go_to(track->first_sector);
        if (!finder_.peek() || finder_.peek()->time > time) finder_.go_to(area_.first_sector);
        last_good_.reset();
        next_frame_ = time;
    }

    /// Whether the sectors since the last good frame could have held all the frames up to this one. If they
    /// could not, it is this frame's own time that is damaged.
    bool is_time_plausible(const sacd::Frame& frame) {
        const auto [time, sector] = last_good_.value_or(std::pair{uint64_t{0}, area_.first_sector});
        const sacd::Frame* after = finder_.peek(1);
        const bool is_contradicted = after && after->time <= frame.time && after->time >= next_frame_;
        return !is_contradicted && frame.time <= time + most_frames_per_sector * (frame.sector - sector + 1);
    }

    /// Empty if the frame is lost.
    std::string take_frame() {
        while (sacd::Frame* frame = finder_.peek()) {
            if (frame->time > next_frame_ && is_time_plausible(*frame)) break;
            const bool is_wanted = frame->time == next_frame_;
            if (is_wanted) last_good_ = {frame->time, frame->sector};
            std::string bytes = std::move(frame->bytes);
            finder_.pop();
            if (is_wanted) return bytes;
        }
        return "";
    }

    /// A batch stops there, so that a track that is not wanted is not read.
    uint64_t frames_left_in_track() const {
        const auto next = std::ranges::upper_bound(area_.tracks, next_frame_, {}, &sacd::Track::start);
        return (next == area_.tracks.end() ? end_frame_ : std::min(next->start, end_frame_)) - next_frame_;
    }

    void decode(size_t /*wanted*/, Buffer& piece) override {
        const size_t size = sacd::frame_bytes * area_.channels;
        std::vector<dst::CodedFrame> frames(
            std::min<uint64_t>(dst::frames_per_batch(size), frames_left_in_track()));
        for (dst::CodedFrame& frame : frames) {
            frame.bytes = take_frame();
            ++next_frame_;
        }
        sound_.resize(frames.size() * size);
        const std::optional<size_t> lost =
            area_.is_dst ? dst::decode_frames(frames, area_.channels, sound_, input_.threads)
                         : copy_frames(frames);
        decode_dsd(sound_, {}, piece);
        if (!lost) return;
        // Some early discs lack the header of an area's last sector.
        if (next_frame_ == area_.frames && *lost + 1 == frames.size() && frames.back().bytes.empty()) {
            input_.notices.note(
                file_.name() +
                ": its very last frame, 1/75 s, is missing, as on some early discs; silence takes its place");
        } else {
            integrity_.add_damage(
                {.parts = "frames", .first_at = decoded() + *lost * frame_samples, .is_filled = true});
        }
    }

    /// Returns the first that is lost.
    std::optional<size_t> copy_frames(const std::vector<dst::CodedFrame>& frames) {
        const size_t size = sacd::frame_bytes * area_.channels;
        std::optional<size_t> lost;
        for (size_t i = 0; i < frames.size(); ++i) {
            sound_.replace(i * size, size,
                           frames[i].bytes.empty() ? std::string(size, idle_pattern) : frames[i].bytes);
            if (frames[i].bytes.empty() && !lost) lost = i;
        }
        return lost;
    }

    std::optional<Position> go_to(Position target) override {
        start_at(first_frame_ + target / frame_samples);
        return target / frame_samples * frame_samples;
    }

    sacd::Sectors sectors_;
    std::shared_ptr<const sacd::Disc> disc_;
    const sacd::Area& area_;
    sacd::FrameFinder finder_;
    uint64_t first_frame_, end_frame_ = 0, next_frame_ = 0;
    std::optional<std::pair<uint64_t, uint64_t>> last_good_;  // its time and its sector
    std::string sound_;
};

}  // namespace

bool is_sacd(InputFile& file) {
    return sacd::Sectors::find(file).has_value();
}

std::unique_ptr<Reader> read_sacd(SoundInput input, const std::string& area) {
    return FileReader::open<SacdReader>(std::move(input), area);
}

}  // namespace bitrender
