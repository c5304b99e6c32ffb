#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace bitrender {

/// Runs loops on several threads. Loops may nest: files, then nodes, then channels.
class ThreadPool {
public:
    /// `threads` counts the caller; 0 means one for each processor that this process may use.
    explicit ThreadPool(size_t threads);
    ~ThreadPool();
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;

    size_t size() const { return workers_.size() + 1; }

    /// Calls task(0) to task(count - 1) and waits for them. An exception ends the loop and is thrown here.
    void for_each(size_t count, const std::function<void(size_t)>& task);

private:
    struct Loop {
        const std::function<void(size_t)>& task;
        size_t count;
        uint64_t serial;
        size_t started = 0;
        size_t running = 0;
        std::exception_ptr failure;
    };

    using Lock = std::unique_lock<std::mutex>;
    bool run_one_task(Lock& lock, uint64_t oldest_serial);
    void wait_for_change(Lock& lock);
    void announce_change();

    std::mutex mutex_;
    std::condition_variable changed_;
    std::atomic<uint64_t> changes_{0};
    std::vector<Loop*> loops_;  // oldest first
    bool closing_ = false;
    std::vector<std::thread> workers_;
};

}  // namespace bitrender
