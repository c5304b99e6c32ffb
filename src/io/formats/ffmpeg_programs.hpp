// Starts ffmpeg and ffprobe on one file, and on nothing else.
#pragma once

#include <memory>

#include "io/file/child_process.hpp"
#include "io/file/input_file.hpp"
#include "io/formats/ffmpeg_types.hpp"

namespace bitrender {

/// The file is the programs' standard input. They never see its name, so they cannot take it for an option or
/// a protocol.
class FfmpegPrograms {
public:
    using Words = std::vector<std::string>;

    /// Makes `file` seekable. Refuses it if the programs are not installed.
    FfmpegPrograms(InputFile& file, const std::string& path, const FfmpegType& type);

    /// Both see only that part of the file which is not hidden by now, and so none of the tags around it.
    std::unique_ptr<ChildProcess> start_ffprobe(const Words& options) const;
    std::unique_ptr<ChildProcess> start_ffmpeg(const Words& input_options, const Words& output_options) const;
    /// Waits for a program's end, and refuses the file if it failed.
    void require_success(ChildProcess& process, std::string_view program) const;

private:
    std::string require_program(const std::string& name) const;
    std::unique_ptr<ChildProcess> start(const std::string& program, const Words& before,
                                        const Words& after) const;

    InputFile& file_;
    const FfmpegType& type_;
    std::string ffmpeg_, ffprobe_;
    Descriptor source_;
    uint64_t start_ = 0;  // of the visible part in `source_`
};

/// What a program has said of faults in the sound, in its own words.
std::vector<std::string> complaints_of(const ChildProcess& process);

}  // namespace bitrender
