#include "base/thread_pool.hpp"

#include <chrono>

#include "base/platform.hpp"

namespace bitrender {

ThreadPool::ThreadPool(size_t threads) {
    if (threads == 0) threads = platform::usable_processors();
    try {
        while (size() < threads) {
            workers_.emplace_back([this] {
                Lock lock{mutex_};
                while (!closing_) {
                    if (!run_one_task(lock, 0)) wait_for_change(lock);
                }
            });
        }
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch)
        // There is no room for more threads. Results do not depend on their number, so go on with fewer.
    }
}

ThreadPool::~ThreadPool() {
    {
        const Lock lock{mutex_};
        closing_ = true;
        announce_change();
    }
    for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::for_each(size_t count, const std::function<void(size_t)>& task) {
    if (workers_.empty() || count < 2) {
        for (size_t i = 0; i < count; ++i) task(i);
        return;
    }
    Lock lock{mutex_};
    announce_change();
    Loop loop{task, count, changes_};
    loops_.push_back(&loop);
    // While waiting, help only with this loop and newer ones: a task of an older one may be a whole file.
    while (loop.started < loop.count || loop.running > 0) {
        if (!run_one_task(lock, loop.serial)) wait_for_change(lock);
    }
    std::erase(loops_, &loop);
    if (loop.failure) std::rethrow_exception(loop.failure);
}

bool ThreadPool::run_one_task(Lock& lock, uint64_t oldest_serial) {
    // Outer loops come first: their tasks are the longest, and an inner loop's caller works on that anyway.
    for (Loop* open : loops_) {
        Loop& loop = *open;
        if (loop.serial < oldest_serial || loop.started == loop.count) continue;
        const size_t index = loop.started++;
        ++loop.running;
        lock.unlock();
        std::exception_ptr failure;
        try {
            loop.task(index);
        } catch (...) {
            failure = std::current_exception();
        }
        lock.lock();
        if (failure && !loop.failure) {
            loop.failure = std::move(failure);
            loop.count = loop.started;
        }
        if (--loop.running == 0 && loop.started == loop.count) announce_change();
        return true;
    }
    return false;
}

void ThreadPool::wait_for_change(Lock& lock) {
    // Waking a sleeping thread takes about as long as a short task, so look out for a moment first.
    constexpr std::chrono::microseconds patience{200};
    const uint64_t seen = changes_;
    lock.unlock();
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (changes_ == seen && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    lock.lock();
    changed_.wait(lock, [&] { return changes_ != seen; });
}

void ThreadPool::announce_change() {
    ++changes_;
    changed_.notify_all();
}

}  // namespace bitrender
