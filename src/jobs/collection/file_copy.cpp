#include "jobs/collection/file_copy.hpp"

#include "io/file/input_file.hpp"

namespace bitrender {
namespace {

constexpr size_t piece_bytes = 1 << 18;

void compare(InputFile& source, OutputFile& copy) {
    for (uint64_t at = 0; at < copy.size(); at += piece_bytes) {
        if (copy.read_at(at, piece_bytes) != source.read_at(at, piece_bytes))
            copy.refuse("--verify finds that the copy differs from its source; check the disk");
    }
}

}  // namespace

std::vector<Notice> copy_file(const std::string& from, const std::string& to, CopyCheck check,
                              const Delivery& delivery) {
    InputFile source{from};
    OutputSet outputs;
    OutputFile& copy = outputs.open(to);
    while (!source.peek(1).empty()) copy.write(source.read(piece_bytes));
    if (check == CopyCheck::read_back) delivery.inputs.explain_failure_of([&] { compare(source, copy); });
    Notices notices;
    delivery.complete(outputs, notices);
    return notices.all();
}

}  // namespace bitrender
