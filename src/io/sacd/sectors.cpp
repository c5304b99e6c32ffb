#include "io/sacd/sectors.hpp"

namespace bitrender::sacd {

std::optional<Sectors> Sectors::find(InputFile& file) {
    // Some rippers keep a DVD sector's header and check bytes, or a header of six bytes.
    constexpr std::pair<size_t, size_t> forms[] = {{2048, 0}, {2064, 12}, {2054, 6}};
    for (const uint64_t sector : master_toc_sectors) {
        for (const auto& [stored_bytes, data_at] : forms) {
            if (file.read_at(sector * stored_bytes + data_at, master_toc_mark.size()) == master_toc_mark)
                return Sectors{file, stored_bytes, data_at};
        }
    }
    return {};
}

std::string Sectors::read(uint64_t first, uint64_t count) const {
    const std::string stored = file_->read_at(first * stored_bytes_, count * stored_bytes_);
    std::string data;
    data.reserve(stored.size());
    for (size_t at = 0; at + stored_bytes_ <= stored.size(); at += stored_bytes_)
        data.append(stored, at + data_at_, sector_bytes);
    return data;
}

}  // namespace bitrender::sacd
