#include "jobs/convert/joined_reader.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "io/file/paths.hpp"

namespace bitrender {

JoinedReader::JoinedReader(std::vector<std::string> paths, const ConvertOptions& options, Notices& notices,
                           ThreadPool& threads)
    : paths_{std::move(paths)},
      hints_{options.input},
      notices_{notices},
      threads_{threads},
      current_{open(0)} {
    info_ = current_->info();
    if (paths_.size() > 1) survey();

    start_ = samples_in(options.start, info_.signal.rate);
    if (options.duration) end_ = start_ + samples_in(*options.duration, info_.signal.rate);
    leaves_end_out_ = end_ < info_.length.value_or(UINT64_MAX);
    if (info_.length) info_.length = std::min(*info_.length, end_) - std::min(*info_.length, start_);
    go_to_start();
    Buffer first{info_.signal};
    peek(1, first);
    if (!first.empty()) return;
    const std::string name = paths_[0] == "-" ? "standard input" : paths_[0];
    if (end_ == start_) fail("{}: --duration is shorter than one sample; lengthen it", name);
    if (at_ > 0)
        fail("{}: --start is at or past its end, {:.3f} s; start earlier", name,
             Duration{at_, info_.signal.rate}.seconds());
    fail("{}: it holds no sound (0 samples), so there is nothing to do", name);
}

std::unique_ptr<Reader> JoinedReader::open(size_t file) const {
    return open_sound(paths_[file], hints_, notices_, &threads_);
}

void JoinedReader::survey() {
    for (size_t file = 0; file < paths_.size(); ++file) {
        if (path_exists(paths_[file]) && !is_file(paths_[file]))
            fail("{}: a pipe cannot be joined to other sound; save it to a file first", paths_[file]);
        const std::unique_ptr<Reader> reader = open(file);
        const SoundInfo& info = reader->info();
        if (info.signal != info_.signal) {
            fail("{} is {}, but {} is {}; they cannot make one stream, so convert them apart", paths_[file],
                 describe(info.signal), paths_[0], describe(info_.signal));
        }
        info_.depth = common_depth(info_.depth, info.depth);
        if (info.speakers && info_.speakers &&
            with_sides_as_backs(*info.speakers) != with_sides_as_backs(*info_.speakers)) {
            notices_.warn(fmt::format(
                "{} is for the speakers {}, but is taken like {} as {}; convert them apart to keep both",
                paths_[file], describe_speakers(info.speakers), paths_[0],
                describe_speakers(info_.speakers)));
        }
        const Position length = info.length ? *info.length : reader->skip(UINT64_MAX);
        if (length == 0) fail("{}: it holds no sound (0 samples); leave it out", paths_[file]);
        starts_.push_back(starts_.back() + length);
        tags_.push_back(info.tags);
    }
    info_.length = starts_.back();
}

std::optional<Duration> JoinedReader::length_of(size_t file) const {
    const Rate rate = info_.signal.rate;
    if (files() > 1) return Duration{starts_[file + 1] - starts_[file], rate};
    if (current_->info().length) return Duration{*current_->info().length, rate};
    if (has_run_out_) return Duration{at_, rate};
    return {};
}

void JoinedReader::go_to_start() {
    if (start_ == 0) return;
    const size_t file =
        std::ranges::upper_bound(starts_.begin(), starts_.begin() + static_cast<ptrdiff_t>(files()), start_) -
        starts_.begin() - 1;
    if (file != file_) current_ = open(file);
    file_ = file;
    at_ = starts_[file] + current_->skip(start_ - starts_[file]);
}

/// Only at its very end does a reader check its checksum, or show that it has more than it said.
void JoinedReader::open_next() {
    Buffer more{info_.signal};
    current_->read(1, more);
    if (!more.empty())
        fail("{}: it holds more sound than its header says; convert it alone first", paths_[file_]);
    current_ = open(++file_);
}

void JoinedReader::read_piece(size_t wanted, Buffer& piece) {
    if (at_ == end_) {
        if (info_.length && leaves_end_out_) return;  // what follows is not wanted, and may be damaged
        current_->peek(1, piece);
        leaves_end_out_ = !piece.empty() || file_ + 1 < files();
        piece.clear();
        return;
    }
    if (file_ + 1 < files() && at_ == starts_[file_ + 1]) open_next();
    const bool is_last = file_ + 1 == files();
    const size_t count =
        std::min<Position>({wanted, end_ - at_, is_last ? UINT64_MAX : starts_[file_ + 1] - at_});
    current_->read(count, piece);
    // A damaged file that ends early has warned of it. Silence keeps the later tracks in their places.
    if (!is_last) piece.append_silence(count - piece.size(), at_ + piece.size());
    at_ += piece.size();
    has_run_out_ = piece.size() < count;
}

}  // namespace bitrender
