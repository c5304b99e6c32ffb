#include "jobs/output/verifier.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/text.hpp"
#include "io/formats/codecs.hpp"
#include "io/formats/sndfile_types.hpp"

namespace bitrender {
namespace {

constexpr size_t paf_block = 10;

/// A file's length is filled up to a multiple of so many samples.
size_t unit_of(const Format& format, const SignalFormat& signal, Depth depth) {
    if (signal.kind == Kind::bits) return format.unit_bits;
    if (format.name == "paf" && depth.bits == 24) return paf_block;
    return format.name == "aiff" && depth.bytes() * signal.channels == 1 ? 2 : 1;
}

bool keeps_samples(const Format& format) {
    return std::ranges::none_of(sndfile_types(), [&](const SndfileType& type) {
        return type.name == format.name && (type.is_lossy() || type.only_code == SF_FORMAT_ALAW);
    });
}

Buffer as_floats(Buffer block) {
    for (size_t channel = 0; channel < block.channels(); ++channel) {
        for (double& sample : block.pcm(channel)) sample = static_cast<float>(sample);
    }
    return block;
}

}  // namespace

Verifier::Verifier(OutputFile& file, const Format& format, const SignalFormat& signal, Depth depth)
    : file_{file}, format_{format}, signal_{signal}, depth_{depth}, meant_{signal} {
    file.keep_checksum();
}

void Verifier::add(const Buffer& block) {
    if (!format_.has_header()) return;
    samples_ += block.size();
    if (depth_ == Depth{.bits = 32, .is_float = true}) return meant_.add(as_floats(block));
    meant_.add(block);
}

void Verifier::check() {
    if (!file_.reads_back_intact())
        file_.refuse("--verify read back other bytes than were written; check the disk, or write to another");
    if (samples_ == 0) return;
    try {
        check_sound();
    } catch (const Error& error) {
        file_.refuse(fmt::format("--verify could not read the sound back ({}); try another format",
                                 replace_all(error.what(), file_.draft_path() + ": ", "")));
    }
}

/// PCM must come back as PCM even if it looks like DoP. Naming the format does that, but WAV has several
/// names, and WavPack's also stands for bits.
std::unique_ptr<Reader> Verifier::open_draft(Notices& notices) const {
    const std::string path = file_.draft_path();
    const std::string& name = format_.name;
    if (name == "wav" || name == "wavex") return read_wav({.file = InputFile{path}, .notices = notices});
    if (name == "wv") return read_wavpack({.file = InputFile{path}, .notices = notices});
    return open_sound(path, {.format = name}, notices);
}

void Verifier::check_sound() {
    Notices notices;
    const std::unique_ptr<Reader> reader = open_draft(notices);
    const SignalFormat& signal = reader->info().signal;
    if (signal != signal_) fail("it holds {}, not {}", describe(signal), describe(signal_));

    // libsndfile loses the end of a PAF file unless it is read in whole blocks.
    const size_t step = paf_block * ((signal.kind == Kind::bits ? 1 << 17 : 1 << 11) / signal.channels + 1);
    ExactHash found{signal};
    Buffer block{signal};
    while (true) {
        const Position left = samples_ - std::min(samples_, reader->position());
        reader->read(step, block);
        if (block.empty()) break;
        block.resize(std::min<Position>(block.size(), left));
        found.add(block);
    }
    if (reader->position() < samples_ || reader->position() >= samples_ + unit_of(format_, signal_, depth_))
        fail("it has {}, not {}", counted(reader->position(), "sample"), samples_);
    for (const Notice& notice : notices.all()) {
        if (notice.level == Notice::Level::warning) fail("{}", notice.text);
    }
    if (keeps_samples(format_) && found.finish() != meant_.finish()) fail("its samples differ");
}

}  // namespace bitrender
