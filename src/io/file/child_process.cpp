#include "io/file/child_process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>

#include "base/fail.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

constexpr size_t most_message_bytes = 1 << 16;

struct Streams {
    int input, output, error;
};

/// Returns 0 or an errno value.
int spawn(pid_t& id, std::vector<std::string>& words, Streams streams) {
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error != 0) return error;
    error = posix_spawn_file_actions_adddup2(&actions, streams.input, STDIN_FILENO);
    if (error == 0) error = posix_spawn_file_actions_adddup2(&actions, streams.output, STDOUT_FILENO);
    if (error == 0) error = posix_spawn_file_actions_adddup2(&actions, streams.error, STDERR_FILENO);
    if (error == 0) error = platform::close_further_descriptors(actions);
    if (error == 0)
        error = posix_spawn(&id, arguments[0], &actions, nullptr, arguments.data(), platform::environment());
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

off_t size_of(const Descriptor& file) {
    struct stat status {};
    return fstat(file.number(), &status) == 0 ? status.st_size : 0;
}

/// Nothing if the status was thrown away, as it is where SIGCHLD is ignored.
std::optional<int> wait_for(pid_t id) {
    int status = 0;
    while (waitpid(id, &status, 0) < 0) {
        if (errno != EINTR) return {};
    }
    return status;
}

}  // namespace

std::optional<std::string> find_program(const std::string& name) {
    const char* folders = std::getenv("PATH");
    for (const std::string& folder : split(folders ? folders : "/usr/bin:/bin", ':')) {
        // An empty entry would mean the present folder, which may hold a stranger's files.
        std::string path = join_path(folder, name);
        if (!folder.empty() && is_file(path) && access(path.c_str(), X_OK) == 0) return path;
    }
    return {};
}

ChildProcess::ChildProcess(std::vector<std::string> words, const Descriptor& standard_input)
    : program_{words.at(0)}, messages_{scratch_file()} {
    int ends[2] = {};
    if (const int error = platform::open_pipe(ends))
        fail("cannot make a pipe for {}: {}", program_, describe_errno(error));
    output_ = Descriptor{ends[0]};
    const Descriptor far_end{ends[1]};
    const Streams streams{
        .input = standard_input.number(), .output = far_end.number(), .error = messages_.number()};
    if (const int error = spawn(id_, words, streams))
        fail("cannot start {}: {}", program_, describe_errno(error));
}

ChildProcess::~ChildProcess() {
    if (id_ == 0) return;
    kill(id_, SIGKILL);
    wait_for(id_);
}

std::string_view ChildProcess::read(size_t count) {
    buffer_.resize(count);
    const int64_t got = output_.read_all(buffer_.data(), count);
    if (got < 0) fail("cannot read from {}: {}", program_, describe_errno(static_cast<int>(-got)));
    return {buffer_.data(), static_cast<size_t>(got)};
}

std::optional<std::string> ChildProcess::finish() {
    if (id_ == 0) return {};
    output_ = Descriptor{};
    const std::optional<int> status = wait_for(std::exchange(id_, 0));
    if (!status) return "ended in an unknown way, since whatever started bitrender ignores SIGCHLD";
    if (WIFSIGNALED(*status)) return fmt::format("was killed by signal {}", WTERMSIG(*status));
    if (WEXITSTATUS(*status) != 0) return fmt::format("ended with status {}", WEXITSTATUS(*status));
    return {};
}

std::vector<std::string> ChildProcess::messages() const {
    std::string text(std::clamp<off_t>(size_of(messages_), 0, most_message_bytes), '\0');
    text.resize(std::max<int64_t>(messages_.read_all(text.data(), text.size(), 0), 0));
    if (id_ != 0) text.resize(text.rfind('\n') + 1);  // it may be in the middle of a line
    std::vector<std::string> lines = split(text, '\n');
    std::erase(lines, "");
    return lines;
}

}  // namespace bitrender
