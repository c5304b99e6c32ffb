#include "jobs/common/input_protection.hpp"

#include <map>

#include "base/fail.hpp"
#include "io/file/paths.hpp"

namespace bitrender {

void protect_inputs(const std::vector<std::string>& inputs, const std::vector<std::string>& outputs) {
    std::map<std::pair<uint64_t, uint64_t>, const std::string*> taken;
    for (const std::string& input : inputs) {
        if (const auto status = status_of(input); status && status->is_file) taken[status->identity] = &input;
    }
    for (const std::string& output : outputs) {
        const std::optional<FileStatus> status = status_of(output == "-" ? "/dev/stdout" : output);
        const auto found = status ? taken.find(status->identity) : taken.end();
        if (found != taken.end())
            fail("{}: this would replace the input {}; choose another output", output, *found->second);
    }
}

}  // namespace bitrender
