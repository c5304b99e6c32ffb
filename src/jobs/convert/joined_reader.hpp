#pragma once

#include <bitrender/convert.hpp>

#include "io/formats/format_table.hpp"
#include "signal/rate.hpp"

namespace bitrender {

/// One or more files, read end to end as one stream and cut to a stretch of it.
class JoinedReader final : public Reader {
public:
    /// Throws if the files differ in their signal, or if the stretch holds no sound.
    JoinedReader(std::vector<std::string> paths, const ConvertOptions& options, Notices& notices,
                 ThreadPool& threads);

    /// Where a file begins in the whole, uncut stream.
    Duration start_of(size_t file) const { return {starts_[file], info_.signal.rate}; }
    /// Nothing while it is not known.
    std::optional<Duration> length_of(size_t file) const;
    size_t files() const { return paths_.size(); }
    /// The stretch that is read, in the uncut stream.
    Position stretch_start() const { return start_; }
    Position stretch_end() const { return end_; }
    /// Whether any sound is left out. Of a pipe's end, that is known only when the stretch is over.
    bool is_cut() const { return start_ > 0 || (leaves_end_out_ && !has_run_out_); }
    const Tags& tags_of(size_t file) const {
        return paths_.size() == 1 ? current_->info().tags : tags_[file];
    }

private:
    std::unique_ptr<Reader> open(size_t file) const;
    void survey();
    void go_to_start();
    void open_next();
    void read_piece(size_t wanted, Buffer& piece) override;

    std::vector<std::string> paths_;
    InputOptions hints_;
    Notices& notices_;
    ThreadPool& threads_;
    std::vector<Position> starts_{0};
    std::vector<Tags> tags_;
    std::unique_ptr<Reader> current_;
    bool leaves_end_out_ = false, has_run_out_ = false;
    size_t file_ = 0;
    Position start_ = 0, at_ = 0, end_ = UINT64_MAX;  // in the uncut stream
};

}  // namespace bitrender
