// The sectors of an SACD image, however large they are stored.
#pragma once

#include "io/file/input_file.hpp"

namespace bitrender::sacd {

constexpr size_t sector_bytes = 2048;
/// Where the master table of contents and its two copies start.
constexpr uint64_t master_toc_sectors[] = {510, 520, 530};
constexpr std::string_view master_toc_mark = "SACDMTOC";

class Sectors {
public:
    /// Nothing if the file is no SACD image. A pipe is only looked into, and must be made seekable before
    /// reading.
    static std::optional<Sectors> find(InputFile& file);

    /// The whole sectors that the file holds.
    uint64_t count() const { return file_->size().value_or(0) / stored_bytes_; }
    /// The data of sectors in a row, without what is stored around each. Fewer at the end of the file.
    std::string read(uint64_t first, uint64_t count) const;

private:
    Sectors(InputFile& file, size_t stored_bytes, size_t data_at)
        : file_{&file}, stored_bytes_{stored_bytes}, data_at_{data_at} {}

    InputFile* file_;
    size_t stored_bytes_, data_at_;
};

}  // namespace bitrender::sacd
