#include "jobs/album_reader.hpp"

#include "base/fail.hpp"
#include "io/paths.hpp"

namespace bitrender {

AlbumReader::AlbumReader(std::vector<std::string> paths, const ConvertOptions& options, Notices& notices,
                         ThreadPool& threads)
    : paths_{std::move(paths)},
      hints_{options.input},
      notices_{notices},
      threads_{threads},
      current_{open(0)} {
    info_ = current_->info();
    if (paths_.size() > 1) survey();

    const Position start = samples_in(options.start, info_.signal.rate);
    is_cut_ = start > 0 || options.duration;
    if (options.duration) end_ = start + samples_in(*options.duration, info_.signal.rate);
    if (info_.length) info_.length = std::min(*info_.length, end_) - std::min(*info_.length, start);
    Buffer first{info_.signal};
    while (at_ < start) {
        read_piece(std::min<Position>(start - at_, 1 << 16), first);
        if (first.empty()) break;
    }
    peek(1, first);
    if (!first.empty()) return;
    const std::string name = paths_[0] == "-" ? "standard input" : paths_[0];
    if (end_ == start) fail("{}: --duration is shorter than one sample; lengthen it", name);
    if (at_ > 0)
        fail("{}: --start is at or past its end, {:.3f} s; start earlier", name,
             Duration{at_, info_.signal.rate}.seconds());
    fail("{}: it holds no sound (0 samples), so there is nothing to do", name);
}

std::unique_ptr<Reader> AlbumReader::open(size_t file) const {
    return open_sound(paths_[file], hints_, notices_, &threads_);
}

void AlbumReader::survey() {
    for (size_t file = 0; file < paths_.size(); ++file) {
        if (path_exists(paths_[file]) && !is_file(paths_[file]))
            fail("{}: a pipe cannot be joined to other sound; save it to a file first", paths_[file]);
        const std::unique_ptr<Reader> reader = open(file);
        const SoundInfo& info = reader->info();
        if (info.signal != info_.signal) {
            fail("{} is {}, but {} is {}; they cannot make one stream, so convert them apart", paths_[file],
                 describe(info.signal), paths_[0], describe(info_.signal));
        }
        if (info.depth.bits > info_.depth.bits || info.depth.is_float)
            info_.depth = {std::max(info.depth.bits, info_.depth.bits), info.depth.is_float};
        const Position length = info.length ? *info.length : reader->skip(UINT64_MAX);
        if (length == 0) fail("{}: it holds no sound (0 samples); leave it out", paths_[file]);
        starts_.push_back(starts_.back() + length);
        tags_.push_back(info.tags);
    }
    info_.length = starts_.back();
}

void AlbumReader::read_piece(size_t wanted, Buffer& piece) {
    const bool is_last = file_ + 1 == paths_.size();
    if (!is_last && at_ == starts_[file_ + 1]) {
        current_ = open(++file_);
        return read_piece(wanted, piece);
    }
    const size_t count =
        std::min<Position>({wanted, end_ - at_, is_last ? UINT64_MAX : starts_[file_ + 1] - at_});
    current_->read(count, piece);
    // A damaged file that ends early has warned of it. Silence keeps the later tracks in their places.
    if (!is_last) piece.append_silence(count - piece.size(), at_ + piece.size());
    at_ += piece.size();
}

}  // namespace bitrender
