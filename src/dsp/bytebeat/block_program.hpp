// A formula as steps that each work on many samples at once.
#pragma once

#include "dsp/bytebeat/formula.hpp"
#include "signal/random.hpp"

namespace bitrender::bytebeat {

/// Each step fills the register of its own number: with reals, or with the low 32 bits of whole numbers.
struct BlockProgram {
    enum class Code {
        // These give reals.
        constant,
        t,
        random,
        from_bits,
        from_unsigned_bits,
        add,
        subtract,
        multiply,
        divide,
        remainder,
        quick_remainder,
        floor,
        call,
        pick,
        item,
        char_code,
        // These give bits.
        constant_bits,
        t_bits,
        to_bits,
        is_truthy,
        less,
        less_or_equal,
        equal,
        bits_equal,
        add_bits,
        subtract_bits,
        multiply_bits,
        bit_and,
        bit_or,
        bit_xor,
        shift_left,
        shift_right,
        shift_right_unsigned,
        pick_bits,
    };

    struct Step {
        Code code;
        size_t a = 0, b = 0, c = 0;  ///< earlier steps
        double constant = 0;         ///< or which call of random() this is
        const MathFunction* function = nullptr;
        std::vector<double> table;
    };

    enum class Result { real, bits };

    /// For t below `end_of_t`. Returns nothing if the formula keeps variables from one sample to the next, or
    /// does more with texts and arrays than to look numbers up in them.
    static std::optional<BlockProgram> compile(const Formula& formula, Result result, double end_of_t);

    std::vector<Step> steps;
    size_t result = 0;
};

/// Runs a program on any stretch of t.
class BlockRunner {
public:
    static constexpr size_t lanes = 128;

    union alignas(64) Register {
        double reals[lanes];
        int32_t bits[lanes];
    };

    /// The program must outlive it.
    BlockRunner(const BlockProgram& program, Random random);

    /// The values from `t` on. They last until the next call.
    const Register& run(uint64_t t);

private:
    const BlockProgram& program_;
    Random random_;
    std::vector<Register> registers_;
};

}  // namespace bitrender::bytebeat
