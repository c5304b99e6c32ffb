#include "io/sacd/contents.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "io/file/bytes.hpp"
#include "io/sacd/disc_text.hpp"

namespace bitrender::sacd {
namespace {

constexpr uint64_t master_toc_length = 10, longest_area_toc = 128;  // sectors
constexpr uint64_t dsd64_code = 4, dst_code = 0;

struct AreaKind {
    const char* name;
    std::string_view mark;
    size_t place_in_master;
};
constexpr AreaKind area_kinds[] = {{"stereo", "TWOCHTOC", 64}, {"multichannel", "MULCHTOC", 72}};

/// A part of an area's table starts a sector with its mark. Not all discs have the parts in the usual order.
std::string_view part_of(std::string_view toc, std::string_view mark) {
    for (size_t at = sector_bytes; at < toc.size(); at += sector_bytes) {
        if (toc.substr(at).starts_with(mark)) return toc.substr(at);
    }
    return {};
}

bool read_tracks(std::string_view toc, Area& area) {
    const std::string_view places = part_of(toc, "SACDTRL1");
    const std::string_view times = part_of(toc, "SACDTRL2");
    if (places.empty() || times.empty()) return false;
    uint64_t end = 0;
    for (size_t i = 0; i < byte_at(toc, 69); ++i) {
        const Track track{.number = static_cast<unsigned>(i + 1),
                          .start = time_at(times, 8 + 4 * i),
                          .length = time_at(times, 1028 + 4 * i),
                          .first_sector = big_at(places, 8 + 4 * i, 4)};
        if (track.length == 0 || (i > 0 && track.start <= area.tracks.back().start)) return false;
        end = track.start + track.length;
        area.tracks.push_back(track);
    }
    area.frames = std::max(area.frames, end);
    return !area.tracks.empty();
}

/// Whether two copies of a table differ, and only where the first is blank.
bool has_holes(std::string_view copy, std::string_view other) {
    const auto is_same_or_blank = [](char own, char theirs) { return own == theirs || own == '\0'; };
    return copy != other && std::ranges::equal(copy, other, is_same_or_blank);
}

/// Empty if the image ends inside it.
std::string area_toc_at(const Sectors& sectors, uint64_t sector) {
    const uint64_t length = std::min(big_at(sectors.read(sector, 1), 10, 2), longest_area_toc);
    std::string toc = sectors.read(sector, length);
    if (toc.size() < length * sector_bytes) return {};
    return toc;
}

/// Nothing if this copy of the table is damaged.
std::optional<Area> read_area(std::string_view toc, const AreaKind& kind, std::string_view master) {
    if (!toc.starts_with(kind.mark) || byte_at(toc, 20) != dsd64_code) return {};
    Area area{.name = kind.name,
              .channels = byte_at(toc, 32),
              .is_dst = (byte_at(toc, 21) & 15) == dst_code,
              .frames = time_at(toc, 64),
              .first_sector = big_at(toc, 72, 4),
              .last_sector = big_at(toc, 76, 4)};
    const bool has_usual_channels = area.channels == 2 || area.channels == 5 || area.channels == 6;
    if (!has_usual_channels || area.last_sector < area.first_sector || !read_tracks(toc, area)) return {};
    if (area.frames > most_frames_per_sector * (area.last_sector - area.first_sector + 1)) return {};
    add_tags(area, {.master = master,
                    .area = toc,
                    .codes = part_of(toc, "SACD_IGL"),
                    .texts = part_of(toc, "SACDTTxt")});
    return area;
}

/// The areas that one copy of the master table leads to.
Disc read_from_master(const Sectors& sectors, std::string_view master) {
    Disc disc;
    for (const AreaKind& kind : area_kinds) {
        const uint64_t first = big_at(master, kind.place_in_master, 4);
        const uint64_t spare = big_at(master, kind.place_in_master + 4, 4);
        if (first == 0 && spare == 0) continue;
        const std::string first_toc = area_toc_at(sectors, first);
        const std::string spare_toc = area_toc_at(sectors, spare);
        std::optional<Area> area = read_area(first_toc, kind, master);
        std::optional<Area> spare_area = read_area(spare_toc, kind, master);
        if (spare_area && (!area || has_holes(first_toc, spare_toc))) {
            area = std::move(spare_area);
            area->faults.push_back(
                fmt::format("the table of its {} area is damaged, so the spare one is used", kind.name));
        }
        if (area) {
            disc.areas.push_back(std::move(*area));
        } else {
            disc.lost_areas.emplace_back(kind.name);
        }
    }
    return disc;
}

bool is_intact(std::string_view master, const Sectors& sectors) {
    const auto fills_holes = [&](uint64_t sector) {
        return has_holes(master, sectors.read(sector, master_toc_length));
    };
    return text_at(master, sector_bytes).starts_with("SACDText") &&
           std::ranges::none_of(master_toc_sectors, fills_holes);
}

}  // namespace

uint64_t time_at(std::string_view bytes, size_t at) {
    return (60 * byte_at(bytes, at) + byte_at(bytes, at + 1)) * frames_per_second + byte_at(bytes, at + 2);
}

const Area* Disc::find(std::string_view name) const {
    const auto found = name.empty() ? areas.begin() : std::ranges::find(areas, name, &Area::name);
    return found == areas.end() ? nullptr : &*found;
}

Disc read_disc(const Sectors& sectors, const InputFile& file) {
    std::optional<Disc> best;
    size_t best_score = 0;
    for (const uint64_t sector : master_toc_sectors) {
        const std::string master = sectors.read(sector, master_toc_length);
        if (!master.starts_with(master_toc_mark)) continue;
        Disc disc = read_from_master(sectors, master);
        const bool is_master_intact = is_intact(master, sectors);
        const size_t score = 2 * disc.areas.size() + (is_master_intact ? 1 : 0);
        if (disc.areas.empty() || score <= best_score) continue;
        if (sector != master_toc_sectors[0])
            disc.faults.emplace_back("its master table of contents is damaged, so a spare one is used");
        const bool is_whole = disc.lost_areas.empty() && is_master_intact;
        best = std::move(disc);
        best_score = score;
        if (is_whole) break;
    }
    if (!best)
        file.refuse(
            "it is an SACD image, but its tables of contents are damaged or cut off; get a whole copy");
    for (const std::string& name : best->lost_areas)
        best->faults.push_back(fmt::format(
            "both tables of its {} area are damaged or cut off, so that area cannot be read", name));
    return std::move(*best);
}

}  // namespace bitrender::sacd
