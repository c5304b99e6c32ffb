#include "io/file/interruption.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <array>
#include <atomic>
#include <chrono>
#include <csignal>

#include "base/limits.hpp"
#include "io/file/paths.hpp"
#include "signal/random.hpp"

namespace bitrender {
namespace {

// A signal handler may touch nothing but atomics.
std::array<std::atomic<const char*>, 4 * limits::threads> hidden_names;
std::atomic<int> uninterrupted_threads{0};
std::atomic<int> waiting_signal{0};

void replace_hidden_name(const char* from, const char* to) {
    for (auto& slot : hidden_names) {
        const char* expected = from;
        if (slot.compare_exchange_strong(expected, to)) return;
    }
}

std::string unique_name() {
    static std::atomic<uint64_t> serial{0};
    // The time keeps apart the machines of a cluster that share a folder.
    const auto now = static_cast<uint64_t>(std::chrono::system_clock::now().time_since_epoch().count());
    return fmt::format(".bitrender-{}-{}-{}.part", Random{now}.word(0) >> 32, getpid(), ++serial);
}

void allow_interruption() {
    if (--uninterrupted_threads == 0 && waiting_signal != 0) std::raise(waiting_signal);
}

}  // namespace

HiddenName::HiddenName(const std::string& beside) : path_{join_path(folder_of(beside), unique_name())} {
    replace_hidden_name(nullptr, c_str());
}

HiddenName::~HiddenName() {
    if (!is_kept_) unlink(c_str());
    replace_hidden_name(c_str(), nullptr);
}

Uninterrupted::Uninterrupted() {
    ++uninterrupted_threads;
    if (waiting_signal == 0) return;
    // The process is about to end, so nothing new may begin.
    allow_interruption();
    while (true) pause();
}

Uninterrupted::~Uninterrupted() {
    allow_interruption();
}

bool prepare_to_end(int signal) noexcept {
    waiting_signal = signal;
    if (uninterrupted_threads > 0) return false;
    for (const auto& slot : hidden_names) {
        if (const char* path = slot.load()) unlink(path);
    }
    return true;
}

}  // namespace bitrender
