#include <algorithm>

#include "dsp/bytebeat/block_program.hpp"

// The loops are plain, and the compiler vectorises them for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/bytebeat/block_runner.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

using bytebeat::BlockProgram;
using Register = bytebeat::BlockRunner::Register;
using Code = BlockProgram::Code;
constexpr int lanes = bytebeat::BlockRunner::lanes;

#define FOR_EACH_LANE(output, value)                       \
    for (int i = 0; i < lanes; ++i) (output)[i] = (value); \
    return

HWY_INLINE double look_up(const std::vector<double>& table, double index) {
    const bool exists = index >= 0 && index < static_cast<double>(table.size()) && index == std::trunc(index);
    return exists ? table[static_cast<int>(index)] : NAN;
}

/// Arguments often hold still for a whole note.
HWY_INLINE void call(double (*function)(double, double), const double* a, const double* b, double* output) {
    const auto repeats = [](const double* value) HWY_ATTR {
        return std::bit_cast<uint64_t>(value[0]) == std::bit_cast<uint64_t>(value[-1]);
    };
    for (int i = 0; i < lanes; ++i)
        output[i] = i > 0 && repeats(a + i) && repeats(b + i) ? output[i - 1] : function(a[i], b[i]);
}

HWY_INLINE void make_reals(const BlockProgram::Step& step, const Register* registers, uint64_t t,
                           Random random, double* HWY_RESTRICT out) {
    const double* a = registers[step.a].reals;
    const double* b = registers[step.b].reals;
    const int32_t* bits = registers[step.c].bits;
    switch (step.code) {
        case Code::t: FOR_EACH_LANE(out, static_cast<double>(t) + i);
        case Code::random:
            FOR_EACH_LANE(out, random.fork(static_cast<uint64_t>(step.constant)).uniform(t + i));
        case Code::from_bits: FOR_EACH_LANE(out, bits[i]);
        case Code::from_unsigned_bits: FOR_EACH_LANE(out, static_cast<double>(bits[i] ^ INT32_MIN) + 0x1p31);
        case Code::add: FOR_EACH_LANE(out, a[i] + b[i]);
        case Code::subtract: FOR_EACH_LANE(out, a[i] - b[i]);
        case Code::multiply: FOR_EACH_LANE(out, a[i] * b[i]);
        case Code::divide: FOR_EACH_LANE(out, a[i] / b[i]);
        case Code::remainder: FOR_EACH_LANE(out, std::fmod(a[i], b[i]));
        case Code::quick_remainder:
            FOR_EACH_LANE(out, std::copysign(a[i] - b[i] * std::trunc(a[i] / b[i]), a[i]));
        case Code::floor: FOR_EACH_LANE(out, std::floor(a[i]));
        case Code::call: return call(step.function->apply, a, b, out);
        case Code::pick: FOR_EACH_LANE(out, bits[i] != 0 ? a[i] : b[i]);
        case Code::item: FOR_EACH_LANE(out, look_up(step.table, a[i]));
        case Code::char_code:
            FOR_EACH_LANE(out, look_up(step.table, std::isnan(a[i]) ? 0 : std::trunc(a[i])));
        default: return;
    }
}

HWY_INLINE void make_bits(const BlockProgram::Step& step, const Register* registers, uint64_t t,
                          int32_t* HWY_RESTRICT out) {
    const double* x = registers[step.a].reals;
    const double* y = registers[step.b].reals;
    const int32_t* a = registers[step.a].bits;
    const int32_t* b = registers[step.b].bits;
    const int32_t* test = registers[step.c].bits;
    switch (step.code) {
        case Code::t_bits: FOR_EACH_LANE(out, static_cast<uint32_t>(t) + i);
        case Code::to_bits: FOR_EACH_LANE(out, bytebeat::low_bits(x[i]));
        case Code::is_truthy: FOR_EACH_LANE(out, std::abs(x[i]) > 0);
        case Code::less: FOR_EACH_LANE(out, x[i] < y[i]);
        case Code::less_or_equal: FOR_EACH_LANE(out, x[i] <= y[i]);
        case Code::equal: FOR_EACH_LANE(out, x[i] == y[i]);
        case Code::bits_equal: FOR_EACH_LANE(out, a[i] == b[i]);
        case Code::add_bits: FOR_EACH_LANE(out, static_cast<uint32_t>(a[i]) + b[i]);
        case Code::subtract_bits: FOR_EACH_LANE(out, static_cast<uint32_t>(a[i]) - b[i]);
        case Code::multiply_bits: FOR_EACH_LANE(out, static_cast<uint32_t>(a[i]) * b[i]);
        case Code::bit_and: FOR_EACH_LANE(out, a[i] & b[i]);
        case Code::bit_or: FOR_EACH_LANE(out, a[i] | b[i]);
        case Code::bit_xor: FOR_EACH_LANE(out, a[i] ^ b[i]);
        case Code::shift_left: FOR_EACH_LANE(out, static_cast<uint32_t>(a[i]) << (b[i] & 31));
        case Code::shift_right: FOR_EACH_LANE(out, a[i] >> (b[i] & 31));
        case Code::shift_right_unsigned: FOR_EACH_LANE(out, static_cast<uint32_t>(a[i]) >> (b[i] & 31));
        case Code::pick_bits: FOR_EACH_LANE(out, test[i] != 0 ? a[i] : b[i]);
        default: return;
    }
}

#undef FOR_EACH_LANE

void run_steps(const BlockProgram& program, uint64_t t, Random random, Register* registers) {
    for (size_t number = 0; number < program.steps.size(); ++number) {
        const BlockProgram::Step& step = program.steps[number];
        if (step.code < Code::constant_bits) {
            make_reals(step, registers, t, random, registers[number].reals);
        } else {
            make_bits(step, registers, t, registers[number].bits);
        }
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(run_steps);

bytebeat::BlockRunner::BlockRunner(const BlockProgram& program, Random random)
    : program_{program}, random_{random}, registers_(program.steps.size()) {
    for (size_t number = 0; number < registers_.size(); ++number) {
        const BlockProgram::Step& step = program.steps[number];
        for (size_t i = 0; i < lanes; ++i) {
            if (step.code == BlockProgram::Code::constant) registers_[number].reals[i] = step.constant;
            if (step.code == BlockProgram::Code::constant_bits)
                registers_[number].bits[i] = low_bits(step.constant);
        }
    }
}

const bytebeat::BlockRunner::Register& bytebeat::BlockRunner::run(uint64_t t) {
    HWY_DYNAMIC_DISPATCH(run_steps)(program_, t, random_, registers_.data());
    return registers_[program_.result];
}

}  // namespace bitrender
#endif
