#pragma once

#include <exception>
#include <memory>
#include <utility>

namespace bitrender {

/// Carries an exception across a C library, which must not be unwound.
class CallbackGuard {
public:
    /// Returns what `task` does, or `on_failure` if it throws.
    template <class Result, class Task>
    Result run(Result on_failure, Task&& task) noexcept {
        try {
            return failure_ ? on_failure : static_cast<Result>(task());
        } catch (...) {
            failure_ = std::current_exception();
            return on_failure;
        }
    }
    /// Call this when the library has returned.
    void rethrow() const {
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    std::exception_ptr failure_;
};

/// Owns an object of a C library.
template <class Type, auto Release>
using Handle = std::unique_ptr<Type, std::integral_constant<decltype(Release), Release>>;

/// Of a C library's constructor, which returns null only for lack of memory.
template <class Type>
Type* allocated(Type* object) {
    if (!object) throw std::bad_alloc{};
    return object;
}

}  // namespace bitrender
