#include "io/sound/file_reader.hpp"

#include "base/limits.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/outer_tags.hpp"
#include "signal/rate.hpp"

namespace bitrender {
namespace {

constexpr std::string_view outer_source = "a tag at the start or the end of the file";

}  // namespace

FileReader::FileReader(SoundInput input) : input_{std::move(input)}, file_{input_.file} {
    info_.tags = input_.outer_tags;
}

void FileReader::set_tags(Tags own) {
    own.merge(input_.outer_tags, outer_source);
    info_.tags = std::move(own);
}

void FileReader::add_outer_tags(const Tags& tags) {
    input_.outer_tags.merge(tags, outer_source);
    info_.tags.merge(tags, outer_source);
}

void FileReader::take_trailing_tags(uint64_t look_ahead) {
    add_outer_tags(bitrender::take_trailing_tags(file_, look_ahead));
}

void FileReader::account_for_rest() {
    add_outer_tags(read_leading_tags(file_));
    take_trailing_tags(limits::tag_bytes);
    const uint64_t start = file_.position();
    constexpr uint64_t piece_bytes = 1 << 16;
    bool is_padding = true;
    while (is_padding && !file_.peek(1).empty()) is_padding = is_all_zeros(file_.read(piece_bytes));
    file_.seek(UINT64_MAX);
    if (!is_padding) integrity_.unread_bytes += file_.position() - start;
}

void FileReader::read_piece(size_t wanted, Buffer& piece) {
    decode(wanted, piece);
    if (piece.kind() == Kind::bits && is_dsd_rate(info_.signal.rate) && !integrity_.stuck_at)
        integrity_.stuck_at = stuck_bits_.add(piece, decoded_);
    decoded_ += piece.size();
    if (piece.empty()) {
        // A length that was measured at the start is a promise too: the file may have changed since.
        if (info_.length && decoded_ != *info_.length)
            integrity_.promised = integrity_.promised.value_or(*info_.length);
        integrity_.found = decoded_;
    }
    if (piece.empty() || integrity_ != judged_) give_warnings();
}

std::optional<Position> FileReader::seek_near(Position target) {
    const std::optional<Position> reached = file_.is_seekable() ? go_to(target) : std::nullopt;
    decoded_ = reached.value_or(decoded_);
    return reached;
}

void FileReader::give_warnings() {
    // A file with no sound at all is refused by whoever reads it, and one message is enough.
    if (integrity_.found == 0U) return;
    judged_ = integrity_;
    for (const Finding& finding : judge(integrity_, info_.signal.rate)) {
        if (told_.insert(finding.kind).second) input_.warn(finding.sentence);
    }
    for (const std::string& fault : info_.tags.faults) input_.warn(fault);
}

}  // namespace bitrender
