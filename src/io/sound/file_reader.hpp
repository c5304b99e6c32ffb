#pragma once

#include <set>

#include "io/sound/integrity.hpp"
#include "io/sound/sound.hpp"
#include "io/sound/stuck_bits.hpp"

namespace bitrender {

/// The base of every format's reader. A format decodes, and states in `integrity_` what it finds out about
/// its file. This class counts the samples, and warns as soon as there is something to warn of.
class FileReader : public Reader {
public:
    /// Makes a reader, and warns of what its header alone shows.
    template <class Format, class... Arguments>
    static std::unique_ptr<Reader> open(SoundInput input, Arguments&&... arguments) {
        std::unique_ptr<FileReader> reader =
            std::make_unique<Format>(std::move(input), std::forward<Arguments>(arguments)...);
        reader->give_warnings();
        return reader;
    }

protected:
    explicit FileReader(SoundInput input);

    /// Fills the empty `piece` with about `wanted` samples, or however many suit the format; none at the end.
    virtual void decode(size_t wanted, Buffer& piece) = 0;
    /// Goes to a place at or before `target` and returns it, if the format can. Called only on a seekable
    /// file.
    virtual std::optional<Position> go_to(Position /*target*/) { return {}; }

    /// The place of the next sample that decode() gives.
    Position decoded() const { return decoded_; }
    /// For a length that is measured, and not merely read from the header.
    void set_length(Position length) { integrity_.found = info_.length = length; }
    /// Sets the format's own tags, and adds those that stand around the file.
    void set_tags(Tags own);
    /// Takes all from the file's position on as tags, padding or unread bytes.
    void account_for_rest();
    /// Hides the tags at the end of the file, in a format whose sound runs up to them.
    void take_trailing_tags(uint64_t look_ahead = 0);

    SoundInput input_;
    InputFile& file_;
    Integrity integrity_;

private:
    void read_piece(size_t wanted, Buffer& piece) final;
    std::optional<Position> seek_near(Position target) final;
    void add_outer_tags(const Tags& tags);
    void give_warnings();

    Position decoded_ = 0;
    StuckBitsFinder stuck_bits_;
    Integrity judged_;
    std::set<Finding::Kind> told_;
};

}  // namespace bitrender
