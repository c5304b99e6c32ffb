#include "jobs/output/verifier.hpp"

#include <fcntl.h>

#include "unit/cases.hpp"

using namespace bitrender;

namespace {

constexpr size_t length = 4000;

/// Steps of 16-bit PCM, or bits.
Buffer sound(const SignalFormat& signal, size_t samples = length) {
    Buffer block{signal};
    block.resize(samples);
    for (size_t channel = 0; channel < signal.channels; ++channel) {
        for (size_t i = 0; i < samples; ++i) {
            if (signal.kind == Kind::pcm) block.pcm(channel)[i] = static_cast<double>(i % 99 + channel) / 256;
            if (signal.kind == Kind::bits)
                block.words(channel)[i / 64] = 0x0123456789ABCDEF * (i / 64 + channel);
        }
    }
    return block;
}

/// A file that was meant to hold sound().
struct Draft {
    explicit Draft(const std::string& format_name)
        : format{find_format(format_name)},
          signal{format.can_hold(Kind::pcm) ? SignalFormat{Kind::pcm, 48'000, 2}
                                            : SignalFormat{Kind::bits, 2'822'400, 2}},
          depth{signal.kind == Kind::bits ? Depth{}
                : format.takes_depth      ? Depth{16}
                                          : Depth{64, true}} {
        verifier.add(sound(signal));
    }

    void write(const Buffer& block) {
        const auto writer =
            format.start_writing({.file = file,
                                  .info = {.format = format.name, .signal = signal, .depth = depth},
                                  .notices = notices});
        writer->write(block);
        Tags tags;
        writer->finish(tags);
        file.flush();
    }
    Descriptor open_behind_its_back() const { return Descriptor{open(file.draft_path().c_str(), O_WRONLY)}; }
    std::string verdict() {
        return error_of([&] { verifier.check(); });
    }

    const Format& format;
    SignalFormat signal;
    Depth depth;
    ScratchFolder folder;
    Notices notices;
    OutputFile file{folder / "out"};
    Verifier verifier{file, format, signal, depth};
};

std::vector<std::string> lossless() {
    return {"wav", "flac", "wv", "aiff", "dsf", "dff", "dop-wav", "dop-flac"};
}

}  // namespace

TEST_CASE("verifying finds one bit that changed on the disk, or a lost end, in any format") {
    std::vector<std::string> names = lossless();
    names.insert(names.end(), {"raw", "raw-dsd", "txt", "ogg", "mp3"});
    for (const std::string& name : names) {
        CAPTURE(name);
        Draft draft{name};
        draft.write(sound(draft.signal));
        CHECK(draft.verdict() == "");
        const Descriptor disk = draft.open_behind_its_back();
        for (const uint64_t place : {uint64_t{5}, draft.file.size() / 2, draft.file.size() - 1}) {
            const std::string byte = draft.file.read_at(place, 1);
            REQUIRE(disk.write_all(std::string(1, static_cast<char>(byte[0] ^ 1)),
                                   static_cast<int64_t>(place)) == 0);
            check_contains(draft.verdict(), "other bytes than were written");
            REQUIRE(disk.write_all(byte, static_cast<int64_t>(place)) == 0);
        }
        REQUIRE(ftruncate(disk.number(), static_cast<off_t>(draft.file.size() - 1)) == 0);
        check_contains(draft.verdict(), "other bytes than were written");
    }
}

TEST_CASE("verifying finds a writer that changed one sample") {
    for (const std::string& name : lossless()) {
        CAPTURE(name);
        Draft draft{name};
        Buffer block = sound(draft.signal);
        if (block.kind() == Kind::pcm) block.pcm(1)[length - 1] += 0x1p-15;
        if (block.kind() == Kind::bits) block.words(1)[length / 64] ^= 1;
        draft.write(block);
        check_contains(draft.verdict(), "its samples differ");
    }
}

TEST_CASE("verifying finds a writer that lost or added samples") {
    for (const char* name : {"wav", "flac", "dsf", "dop-wav", "ogg", "opus", "mp3"}) {
        CAPTURE(name);
        Draft shorter{name};
        shorter.write(sound(shorter.signal, length - 16));
        check_contains(shorter.verdict(), "it has 3984 samples, not 4000");
        Draft longer{name};
        longer.write(sound(longer.signal, length + 16));
        check_contains(longer.verdict(), "it has 4016 samples, not 4000");
    }
}
