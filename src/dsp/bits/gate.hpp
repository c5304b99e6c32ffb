#pragma once

#include "dsp/bits/logic_program.hpp"

namespace bitrender {

/// An expression over inputs that are 0 or 1, which gives the lowest bit of its result.
/// On such a truth value, "~" is "!".
class Gate {
public:
    Gate(const Expression& expression, const LogicProgram::Binder& bind);

    /// Whether it only joins truth values, with no arithmetic. Such a gate works on 64 samples at once.
    static bool is_plain(const Expression& expression);

    /// The `count` samples of the inputs and the output are packed 64 per word.
    void run(std::span<const uint64_t* const> inputs, size_t count, std::span<uint64_t> output);

private:
    LogicProgram compile(const Expression& expression, const LogicProgram::Binder& bind);

    bool is_plain_;
    std::vector<size_t> used_;  // the inputs that an arithmetic gate reads, in its program's order
    LogicProgram program_;
    std::vector<uint64_t> unpacked_, results_;
    std::vector<const uint64_t*> views_;
};

}  // namespace bitrender
