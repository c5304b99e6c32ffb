#include <bitrender/bit_stream.hpp>
#include <cmath>

#include "dsp/bits/bit_delay.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"
#include "nodes/common/param_values.hpp"
#include "nodes/common/plans.hpp"

namespace bitrender {
namespace {

/// The length of the delay over a block, in samples or in bits, less the part that the engine provides.
class DelayLengths {
public:
    DelayLengths(const Setup& setup, std::string_view param, uint64_t units_per_sample)
        : id_{setup.control(param)}, is_in_seconds_{param == "seconds"}, rate_{setup.signal().rate} {
        if (!setup.moves(param)) setup.refuse_unused({"min", "max"}, "on a constant delay");
        least_ = whole_or(setup, "min", length_of(setup.extent(param).low));
        most_ = whole_or(setup, "max",
                         setup.is_driven(param) ? std::max(least_, rate_ * units_per_sample)
                                                : std::max(least_, length_of(setup.extent(param).high)));
        if (least_ > most_)
            setup.refuse("max", fmt::format("{} is below the shortest delay, {}; raise it", most_, least_));
        lead_ = least_ / units_per_sample;
        provided_ = lead_ * units_per_sample;
    }

    Position lead() const { return lead_; }
    uint64_t longest() const { return most_ - provided_; }

    Control<uint64_t> over(const Channel& channel) {
        if (least_ == most_) return longest();
        const Control<double> asked = channel.real(id_);
        values_.resize(channel.count);
        for (size_t i = 0; i < values_.size(); ++i)
            values_[i] = std::clamp(length_of(asked[i]), least_, most_) - provided_;
        return Control<uint64_t>{values_.data()};
    }

private:
    uint64_t length_of(double value) const {
        return static_cast<int64_t>(is_in_seconds_ ? value * static_cast<double>(rate_) + 0.5 : value);
    }

    ControlId id_;
    bool is_in_seconds_;
    Rate rate_;
    uint64_t least_, most_, provided_;
    Position lead_;
    std::vector<uint64_t> values_;
};

/// What is left to do once the engine has put zeros ahead of the input.
Plan plan_rest(const Setup& setup, DelayLengths lengths, bool counts_bits) {
    const SignalFormat signal = setup.signal();
    if (lengths.longest() == 0) return pass_through(signal);
    if (signal.kind == Kind::frames) setup.refuse("in", "a delay of frames cannot move; give one number");
    if (counts_bits) {
        return per_bit_stream(setup, 1,
                              [lengths, delay = BitDelay{lengths.longest()}](const BitRun& run) mutable {
                                  delay.process(run.inputs[0], run.count, lengths.over(run.channel),
                                                run.bits_per_sample, run.output);
                              });
    }
    const auto delay = [](auto& history, auto input, Control<uint64_t> length, auto output) {
        for (size_t i = 0; i < input.size(); ++i) {
            history.push(input[i]);
            output[i] = history.back(length[i]);
        }
    };
    return per_channel(signal,
                       [=, reals = History<double>{lengths.longest()},
                        words = History<uint64_t>{lengths.longest()}](const Channel& channel) mutable {
                           if (signal.kind == Kind::pcm)
                               return delay(reals, channel.pcm(), lengths.over(channel), channel.pcm_out());
                           delay(words, channel.words(), lengths.over(channel), channel.words_out());
                       });
}

Plan plan(const Setup& setup) {
    require_at_most_one(setup, {"samples", "bits", "seconds"});
    const SignalFormat signal = setup.signal();
    if (signal.kind == Kind::pcm || signal.kind == Kind::frames)
        setup.refuse_unused({"bits"}, "except on bits and words");
    std::string_view param = "samples";
    if (setup.given("bits")) param = "bits";
    if (setup.given("seconds")) param = "seconds";
    if (param != "seconds" && setup.real(param) != std::floor(setup.real(param))) {
        setup.refuse(param,
                     fmt::format("{} is not a whole number; use floor() or round()", setup.real(param)));
    }
    const uint64_t units_per_sample = param == "bits" && signal.kind == Kind::word ? signal.width : 1;
    const DelayLengths lengths{setup, param, units_per_sample};

    const double frames_per_tick = signal.frames.highest_rate / static_cast<double>(signal.rate);
    const double values = signal.kind == Kind::frames
                              ? frames_per_tick * static_cast<double>(signal.frames.row_size())
                              : static_cast<double>(signal.channels);
    const Position samples = lengths.lead() + lengths.longest() / units_per_sample;
    require_memory(setup, param,
                   static_cast<double>(samples) * values *
                       (signal.kind == Kind::bits ? 0.25 : 16));  // growing takes twice the size

    Plan result = plan_rest(setup, lengths, signal.kind == Kind::bits || param == "bits");
    result.lead = lengths.lead();
    return result;
}

}  // namespace

NodeType delay_node() {
    return {
        .name = "delay",
        .family = Family::operation,
        .summary = "Delay any signal, starting with zeros; every feedback loop needs a delay",
        .params =
            {param::in({Kind::pcm, Kind::bits, Kind::word, Kind::frames}, "any signal"),
             param::real("samples", 1, {0, 1e15}, "",
                         "the delay in samples; a moving delay is rounded down, and shifts the read position")
                 .moving(),
             param::real("bits", {}, {0, 1e15}, "",
                         "the delay in bits, treating words as one continuous bit stream")
                 .moving(),
             param::real("seconds", {}, {0, limits::seconds}, "s",
                         "the delay in seconds, rounded to the nearest sample")
                 .moving(),
             param::whole(
                 "min", {}, {0, 1e15}, "",
                 "the lower limit of a moving delay, in samples or bits; a feedback loop needs 1 or more"),
             param::whole("max", {}, {0, 1e15}, "",
                          "the upper limit of a moving delay; by default one second if a signal drives it")},
        .plan = plan,
        .delays = true};
}

}  // namespace bitrender
