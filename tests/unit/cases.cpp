#include "unit/cases.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <set>

namespace bitrender {

std::string error_of(const std::function<void()>& action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "";
}

void check_contains(const std::string& text, const std::string& part) {
    INFO("\"", text, "\" should hold \"", part, "\"");
    CHECK_NE(text.find(part), std::string::npos);
}

ScratchFolder::ScratchFolder() : path_{std::filesystem::temp_directory_path() / "bitrender-XXXXXX"} {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error{"cannot make " + path_};
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(const std::string& name, const std::string& bytes) const {
    std::ofstream{*this / name, std::ios::binary} << bytes;
    return *this / name;
}

std::string ScratchFolder::read(const std::string& name) const {
    std::string bytes(std::filesystem::file_size(*this / name), '\0');
    std::ifstream{*this / name, std::ios::binary}.read(bytes.data(), std::ssize(bytes));
    return bytes;
}

std::string ScratchFolder::names() const {
    std::set<std::string> sorted;
    for (const auto& entry : std::filesystem::directory_iterator{path_})
        sorted.insert(entry.path().filename());
    std::string list;
    for (const std::string& name : sorted) list += (list.empty() ? "" : " ") + name;
    return list;
}

}  // namespace bitrender
