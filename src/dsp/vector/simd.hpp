#pragma once

#include <new>
#include <string>
#include <string_view>
#include <vector>

namespace bitrender::simd {

/// Kernels work on groups of eight doubles on every processor, however many fit one of its vectors.
/// That fixes the order of every sum, so all targets give the same bits.
constexpr size_t lanes = 8;

constexpr size_t padded(size_t count) {
    return (count + lanes - 1) / lanes * lanes;
}

template <class T>
struct AlignedAllocator {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};

    AlignedAllocator() = default;
    template <class Other>
    explicit AlignedAllocator(const AlignedAllocator<Other>& /*other*/) {}

    T* allocate(size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), alignment)); }
    void deallocate(T* memory, size_t /*count*/) { ::operator delete(memory, alignment); }
    bool operator==(const AlignedAllocator&) const = default;
};

/// Starts on a cache line, so that no vector load straddles two.
template <class T>
using Vector = std::vector<T, AlignedAllocator<T>>;

/// The instruction sets that this build has and this processor runs, best first and "portable" last.
const std::vector<std::string>& targets();
/// Makes the kernels use one of targets(). Call it while no kernel runs.
void use_target(std::string_view name);

}  // namespace bitrender::simd
