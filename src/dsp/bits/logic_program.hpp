#pragma once

#include <span>

#include "base/expression.hpp"

namespace bitrender {

/// An expression over wrapping 64-bit integers, evaluated for a block of samples at a time.
///
/// Where C leaves a result open, it is defined here: x / 0 and x % 0 are 0, and a shift by less than 0 or
/// more than 63 moves every bit out.
class LogicProgram {
public:
    /// What a name, a $parameter or a function stands for.
    struct Binding {
        std::optional<size_t> input;
        uint64_t constant = 0;
    };
    using Binder = std::function<Binding(const Term&)>;

    /// One function, for a run of samples. The result may share its memory with the first argument.
    struct Call {
        uint64_t function;  ///< the constant that it was bound to
        std::span<const uint64_t* const> arguments;
        size_t first;  ///< the place of the run in the output
        std::span<uint64_t> result;
    };
    using Caller = std::function<void(const Call&)>;

    /// Throws, pointing at the column, for a fraction, and for a function if there is no `bind_function`.
    LogicProgram(const Expression& expression, const Binder& bind, const Binder& bind_function = {});

    /// Whether each bit of the result depends only on the same bit of the inputs.
    bool is_bitwise() const;
    /// Makes a bitwise program that is meant for the lowest bit do the same to all 64.
    void spread_lowest_bit();

    void run(std::span<const uint64_t* const> inputs, std::span<uint64_t> output, const Caller& call = {});

private:
    struct Step {
        Operation operation;
        size_t operands;
        Binding leaf;
    };

    std::vector<Step> steps_;
    std::vector<uint64_t> scratch_;  // one run of samples per stack entry
    std::vector<const uint64_t*> stack_;
};

}  // namespace bitrender
