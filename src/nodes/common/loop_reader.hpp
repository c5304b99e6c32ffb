#pragma once

#include <functional>

#include "io/sound/sound.hpp"

namespace bitrender {

/// Opens a sound, whose warnings go to the given Notices.
using Opener = std::function<std::unique_ptr<Reader>(Notices&)>;

/// Reads a sound again and again. A short one is held in memory, and a long one is opened for each pass.
class LoopReader final : public Reader {
public:
    LoopReader(Opener open, Notices& notices);

private:
    void read_piece(size_t wanted, Buffer& piece) override;
    void remember(const Buffer& piece);
    void start_again();

    Opener open_;
    Notices repeated_;              // later passes find nothing that the first did not
    std::unique_ptr<Reader> pass_;  // none once the cycle plays from memory
    std::optional<Buffer> cycle_;   // none once it proves too long
    size_t longest_cycle_;
};

}  // namespace bitrender
