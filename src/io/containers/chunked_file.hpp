// The walk through a file of chunks, as WAV, Wave64, AIFF, CAF and DSDIFF are, in a file or a pipe.
#pragma once

#include "io/file/input_file.hpp"
#include "io/sound/integrity.hpp"
#include "io/tags/formats/chunk_tags.hpp"

namespace bitrender {

struct ChunkLayout {
    using Ids = std::vector<std::string_view>;

    size_t header_bytes;  ///< before the first chunk
    size_t id_bytes = 4;  ///< of which the first four are letters
    size_t size_bytes = 4;
    bool is_big_endian = false;
    bool size_counts_head = false;
    size_t alignment = 2;
    bool states_own_size = true;    ///< the whole file is one chunk
    bool is_own_size_exact = true;  ///< as its writers go, so that a shorter file has lost something

    Ids sound;
    Ids format;   ///< chunks that describe the samples
    Ids ignored;  ///< fillers, and indexes of this one file
    Ids tags;     ///< the chunks that parse_tags looks into; it gets the others with no body
    Ids folders;  ///< chunks that hold further chunks
    Tags (*parse_tags)(StoredChunks, Rate);

    size_t head_bytes() const { return id_bytes + size_bytes; }
};

/// By the first bytes of a file; null if it is of no such format.
const ChunkLayout* chunk_layout_of(std::string_view head);

struct Chunk {
    std::string id;
    uint64_t start, size;  ///< of its body

    uint64_t end() const { return start + size; }
};

/// Collects every chunk that it passes, and finds where the sound really ends.
class ChunkedFile {
public:
    /// The file stands at its start.
    ChunkedFile(InputFile& file, const ChunkLayout& layout, Integrity& integrity);

    /// Stops at the start of the sound chunk's body, or at the end of the file.
    std::optional<Chunk> walk_to_sound();
    /// Stops where the chunks do.
    void walk_past_sound();
    /// Nothing if the header has a placeholder, as a writer to a pipe leaves it.
    std::optional<uint64_t> declared_size(const Chunk& sound) const;

    /// The file stands at the start of the sound, whose size is not known if `declared` is empty. In a
    /// seekable file this measures the sound, and returns its size.
    std::optional<uint64_t> begin_sound(std::optional<uint64_t> declared);
    /// Fewer bytes only at the end. The view lasts until the next read.
    std::string_view read_sound(uint64_t count);
    void seek_sound(uint64_t offset);
    /// Goes from anywhere in the sound to the first chunk after it.
    void leave_sound();

    // For a sound chunk that holds further chunks.
    std::optional<Chunk> peek_chunk(size_t ahead = 0);
    void leave(const Chunk& chunk);

    /// The body of the first such chunk that describes the samples; empty if there is none.
    std::string_view format_chunk(std::string_view id) const;
    std::optional<uint64_t> start_of_format_chunk(const std::string& id) const;
    size_t format_chunks() const { return format_.size(); }
    Tags tags(Rate rate) const;

private:
    bool is_known(std::string_view id) const;
    bool is_chunk(size_t ahead);
    void take(const Chunk& chunk);
    void take_folder(const Chunk& folder);
    void store(const Chunk& chunk);
    bool does_sound_go_on(size_t ahead);
    uint64_t find_end_of_sound(uint64_t look_ahead = 0);
    bool do_chunks_run_to_end(uint64_t at, uint64_t end);
    void watch_for_end_of_sound(uint64_t count);

    InputFile& file_;
    const ChunkLayout& layout_;
    Integrity& integrity_;
    uint64_t declared_end_ = 0;  // by the size of the whole, if that is no placeholder
    Tags outer_tags_;
    bool is_past_sound_ = false;
    std::vector<StoredChunk> format_, stored_;
    std::map<std::string, uint64_t> format_starts_;
    uint64_t stored_bytes_ = 0;
    uint64_t sound_start_ = 0, sound_end_ = UINT64_MAX;
    bool is_sound_end_settled_ = false;
};

}  // namespace bitrender
