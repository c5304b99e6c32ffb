#include "io/containers/chunked_file.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/formats/outer_tags.hpp"

namespace bitrender {
namespace {

constexpr uint64_t largest_chunk = uint64_t{1} << 56;  // keeps sums of sizes and counts of bits from wrapping
constexpr size_t most_format_bytes = 1 << 16, most_format_chunks = 16;
/// So many zeros after a sound are padding. More are silence that the header failed to count.
constexpr size_t most_padding = 4096;
/// Fewer stray bytes after a sound are not taken for more sound.
constexpr size_t least_surplus = 64;
/// How far from the end the chunks after a sound of unknown size are looked for.
constexpr uint64_t most_trailing_bytes = 16 << 20;
/// In a pipe, any tags of up to this size are told from the end of a sound of unknown size.
constexpr uint64_t pipe_look_ahead = 4096;

/// What ffmpeg, SoX, GStreamer and arecord put in a header that they cannot come back to.
bool is_placeholder(uint64_t size) {
    return size >= largest_chunk / 2 || (size >= 0xFFFFFF00 && size <= UINT32_MAX) ||
           (size >= 0x7FFF0000 && size <= 0x80000100) || (size >= 0x7EFFFF00 && size <= 0x7F000100);
}

/// The first of the two tag chunks that can be large, and whose first twelve bytes cannot be mistaken.
size_t find_tag_chunk(std::string_view bytes) {
    constexpr std::pair<std::string_view, std::string_view> marks[] = {
        {"LIST", "INFO"}, {"id3 ", "ID3"}, {"ID3 ", "ID3"}};
    size_t first = std::string_view::npos;
    for (const auto& [id, content] : marks) {
        size_t at = bytes.find(id);
        while (at != std::string_view::npos && !text_at(bytes, at + 8).starts_with(content))
            at = bytes.find(id, at + 1);
        first = std::min(first, at);
    }
    return first;
}

bool is_in(const ChunkLayout::Ids& ids, std::string_view id) {
    return std::ranges::find(ids, id) != ids.end();
}

bool is_printable(std::string_view id) {
    return std::ranges::all_of(id, [](char c) { return c >= ' ' && c <= '~'; });
}

std::optional<Chunk> parse_head(std::string_view head, uint64_t at, const ChunkLayout& layout) {
    if (head.size() < layout.head_bytes() || is_all_zeros(head.substr(0, layout.id_bytes))) return {};
    const auto number_at = layout.is_big_endian ? big_at : little_at;
    uint64_t size = std::min(number_at(head, layout.id_bytes, layout.size_bytes), largest_chunk);
    if (layout.size_counts_head) size -= std::min<uint64_t>(size, layout.head_bytes());
    return Chunk{std::string{head.substr(0, 4)}, at + layout.head_bytes(), size};
}

uint64_t padding_after(uint64_t size, const ChunkLayout& layout) {
    return (layout.alignment - size % layout.alignment) % layout.alignment;
}

}  // namespace

ChunkedFile::ChunkedFile(InputFile& file, const ChunkLayout& layout, Integrity& integrity)
    : file_{file}, layout_{layout}, integrity_{integrity} {
    const std::optional<Chunk> whole = peek_chunk();
    if (whole && layout.states_own_size && (!is_placeholder(whole->size) || whole->end() == file_.size()))
        declared_end_ = whole->end();
    file_.skip(layout.header_bytes);
}

std::optional<uint64_t> ChunkedFile::declared_size(const Chunk& sound) const {
    const uint64_t rf64_size = little_at(format_chunk("ds64"), 8, 8);
    if (sound.size == UINT32_MAX && rf64_size != 0) return rf64_size;
    const bool is_borne_out =
        sound.end() == file_.size() || (declared_end_ == file_.size() && sound.end() <= declared_end_);
    if ((sound.size == 0 || is_placeholder(sound.size)) && !is_borne_out) return {};
    return sound.size;
}

std::optional<Chunk> ChunkedFile::peek_chunk(size_t ahead) {
    return parse_head(text_at(file_.peek(ahead + layout_.head_bytes()), ahead), file_.position() + ahead,
                      layout_);
}

bool ChunkedFile::is_known(std::string_view id) const {
    return is_in(layout_.sound, id) || is_in(layout_.format, id) || is_in(layout_.ignored, id) ||
           is_in(layout_.tags, id) || is_in(layout_.folders, id);
}

/// Whether a chunk starts there, and not samples that happen to spell four letters.
bool ChunkedFile::is_chunk(size_t ahead) {
    const std::optional<Chunk> chunk = peek_chunk(ahead);
    if (!chunk) return false;
    if (is_known(chunk->id) || chunk_layout_of(chunk->id)) return true;
    if (starts_outer_tag(text_at(file_.peek(ahead + id3v1_bytes), ahead))) return false;
    const uint64_t room =
        std::max(declared_end_, file_.size().value_or(file_.position() + limits::tag_bytes));
    const bool has_id = layout_.id_bytes > 4 ? chunk->size > 0 : is_printable(chunk->id);
    return has_id && chunk->end() <= room;
}

/// Some writers forget the pad byte, and some do not make it zero.
void ChunkedFile::leave(const Chunk& chunk) {
    file_.seek(std::max(chunk.end(), file_.position()));
    const uint64_t padding = padding_after(chunk.size, layout_);
    if (is_all_zeros(file_.peek(padding)) || (!is_chunk(0) && is_chunk(padding))) file_.skip(padding);
}

std::optional<Chunk> ChunkedFile::walk_to_sound() {
    while (std::optional<Chunk> chunk = peek_chunk()) {
        file_.seek(chunk->start);
        if (is_in(layout_.sound, chunk->id)) return chunk;
        take(*chunk);
    }
    return {};
}

void ChunkedFile::walk_past_sound() {
    is_past_sound_ = true;
    while (true) {
        const size_t zeros = std::min(file_.peek(most_padding).find_first_not_of('\0'), most_padding);
        if (!is_chunk(zeros)) break;
        const Chunk chunk = *peek_chunk(zeros);
        if (chunk_layout_of(chunk.id)) {
            integrity_.has_more_streams = true;  // whole files were put end to end
            file_.seek(UINT64_MAX);
            break;
        }
        file_.seek(chunk.start);
        if (is_in(layout_.sound, chunk.id)) {
            integrity_.unread_bytes += chunk.size;
            leave(chunk);
        } else {
            take(chunk);
        }
        if (file_.position() < chunk.end()) integrity_.missing_bytes = chunk.end() - file_.position();
    }
    // Many writers count the head of the file twice.
    const std::optional<uint64_t> end = file_.find_end(most_padding);
    if (layout_.is_own_size_exact && end && declared_end_ > *end + layout_.head_bytes())
        integrity_.missing_bytes = declared_end_ - *end;
}

void ChunkedFile::take(const Chunk& chunk) {
    if (is_in(layout_.folders, chunk.id)) {
        take_folder(chunk);
    } else {
        store(chunk);
    }
    leave(chunk);
}

void ChunkedFile::take_folder(const Chunk& folder) {
    if (folder.id == "PROP") file_.skip(4);  // the kind of its properties
    while (file_.position() + layout_.head_bytes() <= folder.end()) {
        const std::optional<Chunk> chunk = peek_chunk();
        if (!chunk) return;
        file_.seek(chunk->start);
        store(*chunk);
        leave(*chunk);
    }
}

void ChunkedFile::store(const Chunk& chunk) {
    if (is_in(layout_.ignored, chunk.id)) return;
    if (is_in(layout_.format, chunk.id)) {
        if (format_.size() == most_format_chunks) return;
        format_.push_back(
            {chunk.id, std::string{file_.read(std::min<uint64_t>(chunk.size, most_format_bytes))}});
        format_starts_.emplace(chunk.id, chunk.start);
        return;
    }
    const uint64_t size = is_in(layout_.tags, chunk.id) ? chunk.size : 0;
    stored_bytes_ += sizeof(StoredChunk) + size;
    if (stored_bytes_ <= limits::tag_bytes) stored_.push_back({chunk.id, std::string{file_.read(size)}});
}

std::string_view ChunkedFile::format_chunk(std::string_view id) const {
    const auto found = std::ranges::find(format_, id, &StoredChunk::id);
    return found == format_.end() ? std::string_view{} : found->body;
}

std::optional<uint64_t> ChunkedFile::start_of_format_chunk(const std::string& id) const {
    const auto found = format_starts_.find(id);
    return found == format_starts_.end() ? std::nullopt : std::optional{found->second};
}

Tags ChunkedFile::tags(Rate rate) const {
    Tags tags = layout_.parse_tags(stored_, rate);
    tags.merge(outer_tags_, "a tag at the end of the file");
    const bool has_chunks_to_come =
        !is_past_sound_ && sound_end_ != UINT64_MAX && declared_end_ > sound_end_ + layout_.head_bytes();
    if (has_chunks_to_come) tags.unread.emplace_back(tags_still_to_come);
    if (stored_bytes_ > limits::tag_bytes) tags.faults.push_back(tags_too_large());
    return tags;
}

/// The header says that the sound ends so many bytes ahead.
bool ChunkedFile::does_sound_go_on(size_t ahead) {
    const std::string next{text_at(file_.peek(ahead + most_padding + id3v1_bytes), ahead)};
    const size_t zeros = std::min(next.find_first_not_of('\0'), next.size());
    if (next.size() < least_surplus || (zeros == next.size() && zeros <= most_padding)) return false;
    for (const uint64_t padding : {uint64_t{0}, padding_after(sound_end_ - sound_start_, layout_)}) {
        if (is_chunk(ahead + padding) || starts_outer_tag(text_at(next, padding))) return false;
    }
    const bool is_padded = is_known(text_at(next, zeros, 4)) || starts_outer_tag(text_at(next, zeros));
    return zeros > most_padding || !is_padded;
}

bool ChunkedFile::do_chunks_run_to_end(uint64_t at, uint64_t end) {
    constexpr int most_chunks = 100;
    for (int i = 0; i < most_chunks && at < end; ++i) {
        const std::optional<Chunk> chunk = parse_head(file_.read_at(at, layout_.head_bytes()), at, layout_);
        if (!chunk || chunk->end() > end) return false;
        at = chunk->end() + padding_after(chunk->size, layout_);
    }
    return at >= end;
}

/// Of a sound whose size is wrong or missing: the start of the tag chunks that end the file, or else its end.
uint64_t ChunkedFile::find_end_of_sound(uint64_t look_ahead) {
    constexpr uint64_t window_bytes = 1 << 18;
    outer_tags_ = take_trailing_tags(file_, look_ahead);
    const uint64_t size = *file_.find_end(look_ahead);
    ChunkLayout::Ids ids = layout_.tags;
    ids.insert(ids.end(), layout_.folders.begin(), layout_.folders.end());
    for (uint64_t at = std::max(file_.position(), size - std::min(size, most_trailing_bytes)); at < size;
         at += window_bytes) {
        const std::string window = file_.read_at(at, window_bytes + 3);
        uint64_t first = size;
        for (const std::string_view id : ids) {
            size_t found = window.find(id);
            while (found != std::string::npos && !do_chunks_run_to_end(at + found, size))
                found = window.find(id, found + 1);
            if (found != std::string::npos) first = std::min<uint64_t>(first, at + found);
        }
        if (first < size) return first;
    }
    return size;
}

std::optional<uint64_t> ChunkedFile::begin_sound(std::optional<uint64_t> declared) {
    sound_start_ = file_.position();
    sound_end_ = declared ? sound_start_ + std::min(*declared, largest_chunk) : UINT64_MAX;
    is_sound_end_settled_ = !declared || file_.is_seekable();
    if (!file_.is_seekable()) return {};

    if (!declared) {
        sound_end_ = find_end_of_sound();
    } else if (sound_end_ > *file_.size()) {
        integrity_.missing_bytes = sound_end_ - *file_.size();
        sound_end_ = *file_.size();
    } else {
        file_.seek(sound_end_);
        if (does_sound_go_on(0)) sound_end_ = find_end_of_sound();
        integrity_.surplus_bytes = sound_end_ - file_.position();
        file_.seek(sound_start_);
    }
    return sound_end_ - sound_start_;
}

/// In a pipe, before `count` bytes of a sound of unknown size are read.
void ChunkedFile::watch_for_end_of_sound(uint64_t count) {
    const uint64_t reach = count + pipe_look_ahead;
    if (file_.find_end(reach)) {
        sound_end_ = find_end_of_sound(reach);
    } else if (const size_t tags = find_tag_chunk(file_.peek(reach)); tags != std::string_view::npos) {
        sound_end_ = file_.position() + tags;
    }
}

std::string_view ChunkedFile::read_sound(uint64_t count) {
    if (!is_sound_end_settled_ && count > sound_end_ - file_.position()) {
        is_sound_end_settled_ = true;  // a pipe shows only now what follows
        if (does_sound_go_on(sound_end_ - file_.position())) sound_end_ = UINT64_MAX;
    }
    if (sound_end_ == UINT64_MAX) watch_for_end_of_sound(count);
    return file_.read(std::min(count, sound_end_ - std::min(sound_end_, file_.position())));
}

void ChunkedFile::seek_sound(uint64_t offset) {
    file_.seek(std::min(sound_start_ + offset, sound_end_));
}

void ChunkedFile::leave_sound() {
    file_.seek(sound_end_);
    leave({"", sound_start_, file_.position() - sound_start_});
}

}  // namespace bitrender
