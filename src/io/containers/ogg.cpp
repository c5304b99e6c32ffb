#include "io/containers/ogg.hpp"

#include <ogg/ogg.h>

#include "base/limits.hpp"
#include "io/file/bytes.hpp"
#include "io/file/splice.hpp"

namespace bitrender {
namespace {

constexpr int fixed_serial = 0x73746962;  // "bits"
constexpr size_t serial_at = 14, page_number_at = 18;

std::string_view view_of(const unsigned char* bytes, long count) {
    return {reinterpret_cast<const char*>(bytes), static_cast<size_t>(count)};
}

/// Finds the pages whose checksums hold.
class PageFinder {
public:
    using ReadAt = std::function<std::string(uint64_t position, size_t count)>;

    explicit PageFinder(ReadAt read_at) : read_at_{std::move(read_at)} { ogg_sync_init(&state_); }
    ~PageFinder() { ogg_sync_clear(&state_); }
    PageFinder(const PageFinder&) = delete;
    PageFinder& operator=(const PageFinder&) = delete;

    /// False at the end of the file. The page lasts until the next call.
    bool next(ogg_page& page) {
        while (true) {
            const long step = ogg_sync_pageseek(&state_, &page);
            position_ += std::abs(step);
            if (step > 0) return true;
            if (step == 0 && !feed()) return false;
        }
    }
    /// Of the end of the last page.
    uint64_t position() const { return position_; }

private:
    bool feed() {
        const std::string bytes = read_at_(fed_, 1 << 16);
        char* room = ogg_sync_buffer(&state_, static_cast<long>(bytes.size()) + 1);
        if (!room) throw std::bad_alloc{};
        fed_ += bytes.copy(room, bytes.size());
        return ogg_sync_wrote(&state_, static_cast<long>(bytes.size())) == 0 && !bytes.empty();
    }

    ReadAt read_at_;
    ogg_sync_state state_{};
    uint64_t fed_ = 0, position_ = 0;
};

/// Turns pages into packets, or packets into pages.
class Stream {
public:
    explicit Stream(int serial) {
        if (ogg_stream_init(&state_, serial) != 0) throw std::bad_alloc{};
    }
    ~Stream() { ogg_stream_clear(&state_); }
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;

    /// Adds the packets that end on this page. Those with a hole in them are left out.
    void unpack(ogg_page& page, std::vector<std::string>& packets) {
        if (ogg_stream_pagein(&state_, &page) != 0) return;
        ogg_packet packet{};
        while (const int status = ogg_stream_packetout(&state_, &packet)) {
            if (status > 0) packets.emplace_back(view_of(packet.packet, packet.bytes));
        }
    }

    /// A header packet, on pages of its own.
    std::string pack(std::string bytes) {
        ogg_packet packet{.packet = reinterpret_cast<unsigned char*>(bytes.data()),
                          .bytes = static_cast<long>(bytes.size())};
        if (ogg_stream_packetin(&state_, &packet) != 0) throw std::bad_alloc{};
        std::string pages;
        ogg_page page{};
        while (ogg_stream_flush(&state_, &page) != 0) {
            pages.append(view_of(page.header, page.header_len)).append(view_of(page.body, page.body_len));
            ++pages_packed_;
        }
        return pages;
    }
    uint64_t pages_packed() const { return pages_packed_; }

private:
    ogg_stream_state state_{};
    uint64_t pages_packed_ = 0;
};

uint64_t size_of(const ogg_page& page) {
    return page.header_len + page.body_len;
}

}  // namespace

OggSurvey survey_ogg(InputFile& file, Integrity& integrity) {
    PageFinder pages{[&file](uint64_t position, size_t count) { return file.read_at(position, count); }};
    OggSurvey survey;
    ogg_page page{};
    if (!pages.next(page)) return survey;
    const int serial = ogg_page_serialno(&page);
    Stream stream{serial};
    long next_number = ogg_page_pageno(&page);
    uint64_t end = 0;
    bool has_ended = false;
    do {
        if (pages.position() - size_of(page) != end) integrity.add_damage({.parts = "pages"});
        end = pages.position();
        if (has_ended || ogg_page_serialno(&page) != serial) {
            integrity.has_more_streams = true;
            continue;
        }
        if (ogg_page_pageno(&page) != next_number) integrity.add_damage({.parts = "pages"});
        next_number = ogg_page_pageno(&page) + 1;
        has_ended = ogg_page_eos(&page) != 0;
        if (ogg_page_granulepos(&page) > 0) survey.last_granule = ogg_page_granulepos(&page);
        if (survey.last_granule > 0) continue;
        survey.has_all_headers = end <= limits::tag_bytes;
        if (survey.has_all_headers) stream.unpack(page, survey.headers);
    } while (pages.next(page));
    integrity.lacks_end = !has_ended;
    integrity.unread_bytes = file.size().value_or(end) - end;
    return survey;
}

void rewrite_ogg_comments(OutputFile& file, const std::function<std::string(std::string_view)>& rewrite) {
    PageFinder pages{[&file](uint64_t position, size_t count) { return file.read_at(position, count); }};
    ogg_page page{};
    if (!pages.next(page)) file.refuse("libsndfile wrote no Ogg page");
    Stream old_stream{ogg_page_serialno(&page)};
    std::vector<std::string> headers;
    old_stream.unpack(page, headers);
    const size_t header_count = !headers.empty() && headers[0].starts_with("OpusHead") ? 2 : 3;
    while (headers.size() < header_count && pages.next(page)) old_stream.unpack(page, headers);
    if (headers.size() != header_count) file.refuse("libsndfile wrote Ogg headers that we do not know");
    const uint64_t old_size = pages.position();

    headers[1] = rewrite(headers[1]);
    Stream stream{fixed_serial};
    std::string start;
    for (std::string& header : headers) start += stream.pack(std::move(header));
    if (start.size() < old_size) file.refuse("the new Ogg comments are shorter than libsndfile's");

    for (uint64_t number = stream.pages_packed(); pages.next(page); ++number) {
        little(fixed_serial, 4).copy(reinterpret_cast<char*>(page.header + serial_at), 4);
        little(number, 4).copy(reinterpret_cast<char*>(page.header + page_number_at), 4);
        ogg_page_checksum_set(&page);
        file.write_at(pages.position() - size_of(page), view_of(page.header, page.header_len));
    }
    replace_start(file, old_size, start);
}

}  // namespace bitrender
