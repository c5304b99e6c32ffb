#include "io/formats/ffmpeg_programs.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <algorithm>
#include <bitrender/error.hpp>

#include "base/text.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

Descriptor copy_of(InputFile& file) {
    constexpr size_t piece_bytes = 1 << 20;
    Descriptor copy = scratch_file();
    for (uint64_t at = 0; at < *file.size(); at += piece_bytes) {
        if (const int error = copy.write_all(file.read_at(at, piece_bytes)))
            file.refuse(fmt::format("cannot keep a temporary copy: {}; set TMPDIR to a folder with room",
                                    describe_errno(error)));
    }
    return copy;
}

bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// ffmpeg looks into the covers too, which we carry as they are.
bool is_about_a_picture(std::string_view line) {
    return line.starts_with("[mjpeg @") || line.starts_with("[png @") || line.starts_with("[bmp @") ||
           line.starts_with("[gif @");
}

}  // namespace

FfmpegPrograms::FfmpegPrograms(InputFile& file, const std::string& path, const FfmpegType& type)
    : file_{file}, type_{type}, ffmpeg_{require_program("ffmpeg")}, ffprobe_{require_program("ffprobe")} {
    if (path == "-" || !file.is_seekable()) {
        file.make_seekable();
        source_ = copy_of(file);
        return;
    }
    source_ = Descriptor{open(path.c_str(), O_RDONLY | O_CLOEXEC)};
    const off_t size = lseek(source_.number(), 0, SEEK_END);
    if (size < 0 || static_cast<uint64_t>(size) < *file.size())
        file.refuse("it changed while it was read; try again");
    start_ = size - *file.size();
}

std::string FfmpegPrograms::require_program(const std::string& name) const {
    const std::optional<std::string> path = find_program(name);
    if (!path) {
        file_.refuse(fmt::format(
            R"(reading {} files needs {}, which is not on the PATH; install ffmpeg, as with "apt install ffmpeg")",
            upper(type_.name), name));
    }
    return *path;
}

std::unique_ptr<ChildProcess> FfmpegPrograms::start(const std::string& program, const Words& before,
                                                    const Words& after) const {
    Words words{program,        "-hide_banner", "-loglevel",  "repeat+level+warning", "-protocol_whitelist",
                "subfile,file", "-f",           type_.demuxer};
    words.insert(words.end(), before.begin(), before.end());
    words.insert(words.end(), {"-i", fmt::format("subfile,,start,{},end,{},,:file:/dev/stdin", start_,
                                                 start_ + *file_.size())});
    words.insert(words.end(), after.begin(), after.end());
    try {
        return std::make_unique<ChildProcess>(std::move(words), source_);
    } catch (const Error& error) {
        file_.refuse(error.what());
    }
}

std::unique_ptr<ChildProcess> FfmpegPrograms::start_ffprobe(const Words& options) const {
    return start(ffprobe_, options, {});
}

std::unique_ptr<ChildProcess> FfmpegPrograms::start_ffmpeg(const Words& input_options,
                                                           const Words& output_options) const {
    Words before{"-nostdin", "-nostats"};
    before.insert(before.end(), input_options.begin(), input_options.end());
    return start(ffmpeg_, before, output_options);
}

void FfmpegPrograms::require_success(ChildProcess& process, std::string_view program) const {
    const std::optional<std::string> failure = process.finish();
    if (!failure) return;
    const std::vector<std::string> complaints = complaints_of(process);
    if (std::ranges::any_of(complaints, [](const std::string& line) { return contains(line, "on the fly"); }))
        file_.refuse(
            "its rate or its channels change on the way, or it is damaged; split it there, or decode it with "
            "ffmpeg");
    file_.refuse(fmt::format(
        "{} {}{}; the file may be damaged, copy-protected, or of a kind that this ffmpeg cannot decode",
        program, *failure, complaints.empty() ? "" : " (" + complaints.front() + ")"));
}

std::vector<std::string> complaints_of(const ChildProcess& process) {
    std::vector<std::string> complaints;
    bool is_harmless = false;
    for (const std::string& message : process.messages()) {
        std::string_view line = message;
        // Only the first line of a message has its level in front.
        if (line.starts_with('['))
            is_harmless =
                is_about_a_picture(line) || (contains(line, "[warning] ") && !contains(line, "corrupt"));
        if (is_harmless) continue;
        // "[alac @ 0x55c3] [error] " says nothing to a user, and differs on every run.
        while (line.starts_with('[') && contains(line, "] ")) line.remove_prefix(line.find("] ") + 2);
        if (line.starts_with("subfile,") && contains(line, ": ")) line.remove_prefix(line.find(": ") + 2);
        complaints.emplace_back(trim(line));
    }
    return complaints;
}

}  // namespace bitrender
