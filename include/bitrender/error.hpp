#pragma once

#include <mutex>
#include <stdexcept>
#include <string>
#include <vector>

namespace bitrender {

/// A failure that the user can fix. The message names the cause and the remedy.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
    /// A NUL in the message becomes an escape, since what() would end there.
    explicit Error(const std::string& message);
};

/// One mistake in a graph.
struct Problem {
    std::string place;  ///< "nodes.rot.chance", or "line 3, column 7"
    std::string message;
};

/// All the mistakes of one graph. what() has one line per mistake.
class GraphError : public Error {
public:
    GraphError(const std::string& origin, std::vector<Problem> problems);
    const std::vector<Problem>& problems() const { return problems_; }

private:
    std::vector<Problem> problems_;
};

/// A message for the user that does not stop the job.
struct Notice {
    enum class Level { note, warning };
    Level level;
    std::string text;

    bool operator==(const Notice&) const = default;
};

/// Collects notices from any thread. A repeated notice is kept once. After 1000 notes, or 1000 warnings, one
/// last notice of that level says that there were more.
class Notices {
public:
    void note(std::string text) { add({Notice::Level::note, std::move(text)}); }
    void warn(std::string text) { add({Notice::Level::warning, std::move(text)}); }
    void add(Notice notice);
    std::vector<Notice> all() const;

private:
    mutable std::mutex mutex_;
    std::vector<Notice> notices_;
};

}  // namespace bitrender
