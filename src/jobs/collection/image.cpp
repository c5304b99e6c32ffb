#include "jobs/collection/image.hpp"

#include <algorithm>

#include <bit>
#include "base/fail.hpp"
#include "base/hash.hpp"
#include "base/text.hpp"
#include "io/cue/cue_files.hpp"
#include "io/file/bytes.hpp"
#include "io/file/paths.hpp"
#include "jobs/collection/track_list.hpp"

namespace bitrender {
namespace {

// A conversion opens its files again, and gives their warnings then. Hence "heard_later".

double seconds_in(const std::string& path, const InputOptions& hints) {
    Notices heard_later;
    const std::unique_ptr<Reader> reader = open_sound(path, hints, heard_later);
    const std::optional<Position> length = reader->info().length;
    return Duration{length ? *length : reader->skip(UINT64_MAX), reader->info().signal.rate}.seconds();
}

/// Places in an image, as seconds of the stream that all its files make.
class ImageClock {
public:
    ImageClock(const Image& image, const InputOptions& hints) : image_{image}, hints_{hints} {}

    double seconds_of(uint64_t frames) const { return Duration{frames, image_.sheet.clock}.seconds(); }
    double start_of_file(size_t file) {
        while (starts_.size() <= file)
            starts_.push_back(starts_.back() + seconds_in(image_.inputs[starts_.size() - 1], hints_));
        return starts_[file];
    }
    /// The first track keeps whatever sound comes before it.
    double start_of_track(size_t index) {
        const CueSheet::Track& track = image_.sheet.tracks[index];
        const uint64_t data = image_.sheet.leading_data_frames;
        return index == 0 ? seconds_of(data) : start_of_file(track.file) + seconds_of(data + track.frame);
    }

    /// Data that is played as sound is loud noise. Nothing if the files end with their sound.
    std::optional<double> end_of_sound() {
        for (const CueSheet::TrailingData& data : image_.sheet.trailing_data) {
            const std::string& file = image_.inputs[data.file];
            if (can_be_read_again(file) && seconds_in(file, hints_) <= seconds_of(data.frame)) continue;
            if (data.file + 1 < image_.inputs.size())
                fail("{}: {} ends in a data track, and more sound follows; give each disc its own sheet",
                     image_.sheet_path, file);
            return start_of_file(data.file) + seconds_of(data.frame);
        }
        return {};
    }

private:
    const Image& image_;
    const InputOptions& hints_;
    std::vector<double> starts_{0};
};

std::string name_of_track(const CueSheet& sheet, const CueSheet::Track& track) {
    const std::string disc = sheet.restarts_numbers ? track.tags.first("DISCNUMBER") + "-" : "";
    const std::string title = track.tags.first("TITLE");
    return safe_file_name(fmt::format("{}{:02}{}{}", disc, track.number, title.empty() ? "" : " - ", title));
}

/// By their places in the sheet.
std::vector<size_t> chosen_tracks(const Image& image, const std::vector<unsigned>& numbers) {
    const std::vector<CueSheet::Track>& tracks = image.sheet.tracks;
    for (const unsigned number : numbers) {
        if (std::ranges::count(tracks, number, &CueSheet::Track::number) > 0) continue;
        fail("{}: it has no track {}; give --tracks numbers from {} to {}", image.inputs[0], number,
             tracks.front().number, tracks.back().number);
    }
    std::vector<size_t> chosen;
    for (size_t i = 0; i < tracks.size(); ++i) {
        if (numbers.empty() || std::ranges::binary_search(numbers, tracks[i].number)) chosen.push_back(i);
    }
    return chosen;
}

/// Takes out the tracks that start past the end of an image that is cut short, and says which.
std::optional<Notice> leave_out_missing(const Image& image, std::vector<size_t>& chosen) {
    const auto first_missing = std::ranges::find_if(chosen, [&](size_t index) {
        return image.length &&
               !(Duration{image.sheet.tracks[index].frame, image.sheet.clock} < *image.length);
    });
    if (first_missing == chosen.end()) return {};
    const unsigned first = image.sheet.tracks[*first_missing].number;
    const unsigned last = image.sheet.tracks[chosen.back()].number;
    const std::string text = fmt::format(
        "{}: it is truncated, and ends before {}", image.inputs[0],
        first == last ? fmt::format("track {}", first) : fmt::format("tracks {} to {}", first, last));
    chosen.erase(first_missing, chosen.end());
    if (chosen.empty()) fail("{}; get a whole copy", text);
    return Notice{Notice::Level::warning, text};
}

}  // namespace

Image image_of_sheet(const std::string& sheet, const std::string& encoding,
                     const std::vector<std::string>& inputs, Notices& notices) {
    Image image{.inputs = inputs, .sheet_path = sheet};
    if (can_be_read_again(sheet) && extension_of(sheet) != "cue" && looks_like_sound(sheet, {})) {
        if (!encoding.empty()) fail("--cue-encoding has no effect on a CUESHEET tag; remove it");
        Notices heard_later;
        const SoundInfo info = open_sound(sheet, {}, heard_later)->info();
        std::optional<CueSheet> inside = tracks_inside(info, sheet, notices);
        if (!inside)
            fail("{}: this is sound with no CUESHEET tag; give --cue the cue sheet, a .cue file", sheet);
        image.sheet = std::move(*inside);
        image.sheet_text = info.tags.first("CUESHEET");
        if (inputs.empty()) image.inputs = {sheet};
    } else {
        image.sheet_text = read_text_file(sheet);
        image.sheet = CueSheet::parse(image.sheet_text, encoding, sheet, notices);
        if (inputs.empty()) image.inputs = find_files_of(image.sheet, sheet, notices);
    }
    if (image.inputs.size() != std::max<size_t>(image.sheet.files.size(), 1)) {
        fail("{}: it names {} of sound, but there are {}; give one input for each", sheet,
             counted(image.sheet.files.size(), "file"), counted(image.inputs.size(), "input"));
    }
    return image;
}

std::vector<Image> images_of_sacd(const std::string& path, const std::string& choice) {
    Notices heard_later;
    const std::shared_ptr<const sacd::Disc> disc =
        open_sound(path, {.area = choice == "all" ? "" : choice}, heard_later)->info().disc;
    std::vector<Image> images;
    for (const sacd::Area& area : disc->areas) {
        if (choice != "all" && &area != disc->find(choice)) continue;
        const Position length = open_sound(path, {.area = area.name}, heard_later)->info().length.value_or(0);
        images.push_back({.inputs = {path},
                          .area = area.name,
                          .sheet = tracks_of_area(area),
                          .length = Duration{length, dsd64_rate}});
    }
    return images;
}

std::string fingerprint_of_disc(const Conversion& conversion, const InputOptions& hints) {
    if (!conversion.area.empty() || !can_be_read_again(conversion.inputs[0])) return "";
    Notices heard_later;
    const std::unique_ptr<Reader> reader = open_sound(conversion.inputs[0], hints, heard_later);
    const SoundInfo info = reader->info();
    if (!info.length || info.signal.kind != Kind::pcm || info.is_lossy) return "";
    Buffer middle{info.signal};
    reader->skip(*info.length / 2);
    reader->read(std::min<Position>(info.signal.rate, 1 << 16), middle);
    Hash hash;
    hash.add(std::to_string(*info.length));
    for (const double sample : middle.pcm(0)) hash.add(little(std::bit_cast<uint64_t>(sample), 8));
    return hash.hex();
}

std::vector<Conversion> split_image(const Image& image, const TrackChoice& choice) {
    std::vector<size_t> chosen = chosen_tracks(image, choice.numbers);
    const std::optional<Notice> missing = leave_out_missing(image, chosen);
    ImageClock clock{image, choice.hints};
    std::vector<Conversion> runs;
    auto first = chosen.begin();
    while (first != chosen.end()) {
        const auto gap =
            std::adjacent_find(first, chosen.end(), [](size_t a, size_t b) { return b != a + 1; });
        const auto end = gap == chosen.end() ? gap : gap + 1;
        auto sheet = std::make_shared<CueSheet>(image.sheet);
        sheet->tracks.clear();
        Conversion run{.inputs = image.inputs, .cue = sheet, .area = image.area, .notices = image.notices};
        for (const size_t index : std::span{first, end}) {
            sheet->tracks.push_back(image.sheet.tracks[index]);
            run.outputs.push_back(join_path(
                choice.folder, name_of_track(*sheet, sheet->tracks.back()) + "." + choice.extension));
        }
        const size_t next = *(end - 1) + 1;
        const std::optional<double> stop =
            next < image.sheet.tracks.size() ? clock.start_of_track(next) : clock.end_of_sound();
        run.stretch = Stretch{.start = clock.start_of_track(*first)};
        if (stop) run.stretch->duration = *stop - run.stretch->start;
        runs.push_back(std::move(run));
        first = end;
    }
    if (missing) runs.back().notices.push_back(*missing);
    return runs;
}

}  // namespace bitrender
