#include "jobs/render/sound_facts.hpp"

#include <cmath>

#include "base/json.hpp"
#include "io/file/input_file.hpp"
#include "io/file/paths.hpp"
#include "jobs/common/outcome.hpp"

namespace bitrender {

SoundFacts SoundFacts::read(const std::string& path) {
    Value value;
    std::vector<Problem> problems;
    if (is_file(path))
        Outcome{}.attempt([&] { value = parse_json(read_text_file(path), problems).value_or(Value{}); });
    SoundFacts facts{.is_steady = value["steady"].flag()};
    if (value["level_db"].is_number()) facts.level_db = value["level_db"].number().real;
    return facts;
}

std::string SoundFacts::text() const {
    Value value = Value{}.set("steady", is_steady);
    if (level_db) value.set("level_db", std::round(*level_db * 10) / 10);
    return to_json(value) + "\n";
}

}  // namespace bitrender
