#include "jobs/batch/fingerprint.hpp"

#include <array>

#include "base/math.hpp"
#include "io/file/input_watch.hpp"
#include "jobs/measure/meters.hpp"
#include "jobs/output/exact_hash.hpp"
#include "signal/random.hpp"

namespace bitrender {
namespace {

constexpr size_t projections = 16;

class Projector {
public:
    explicit Projector(const SignalFormat& signal) : scale_{1 / signal.frames.full_scale} {}

    void add(const Buffer& block) {
        for (size_t i = 0; i < block.pcm(0).size(); ++i) {
            for (size_t channel = 0; channel < block.channels(); ++channel) {
                const double value = scale_ * block.pcm(channel)[i];
                const uint64_t signs = signs_.word(static_cast<uint64_t>(levels_.count));
                for (size_t k = 0; k < projections; ++k)
                    sums_[k] += std::bit_cast<double>(std::bit_cast<uint64_t>(value) ^ (signs >> k << 63));
                levels_.add(value);
            }
        }
    }

    void describe(Value& entry) const {
        const auto rounded = [](double value, double steps) { return math::nearest(value * steps) / steps; };
        Value::List fingerprint;
        for (const double sum : sums_)
            fingerprint.emplace_back(rounded(sum / std::sqrt(std::max(levels_.count, 1.0)), 1e7));
        entry.set("peak_db", rounded(power_to_decibels(levels_.peak * levels_.peak), 100))
            .set("rms_db", rounded(power_to_decibels(levels_.rms() * levels_.rms()), 100));
        entry.set("fingerprint", fingerprint);
    }

private:
    double scale_;
    Random signs_{0x601D};
    std::array<double, projections> sums_{};
    Levels levels_;
};

}  // namespace

Value take_fingerprint(const GraphSource& graph, JobContext& job_context, Notices& notices) {
    const BuildContext context{job_context.registry(), notices};
    InputWatch inputs;
    Circuit circuit = build_circuit(graph, {}, context);
    inputs.add(circuit.files);
    const SignalFormat signal = circuit.format(circuit.output);
    size_t heard = circuit.output;
    if (signal.kind == Kind::word) heard = circuit.add_node("bitdac", heard, {}, context);
    if (signal.kind == Kind::bits)
        heard = circuit.add_node("decimate", heard, Value{}.set("rate", std::min<Rate>(signal.rate, 40'000)),
                                 context);
    ExactHash hash{signal};
    Projector projector{signal};
    circuit.add_sink(circuit.output, [&](const Buffer& block) { hash.add(block); });
    circuit.add_sink(heard, [&](const Buffer& block) { projector.add(block); });
    const Duration length = job_context.run(circuit, notices);
    inputs.check(notices);

    Value entry =
        Value{}.set("signal", describe(signal)).set("samples", length.samples).set("hash", hash.finish());
    if (context.tally->uses_fftw) entry.set("depends_on_machine", true);
    projector.describe(entry);
    return entry;
}

double fingerprint_distance_db(const Value& first, const Value& second) {
    const Value::List& a = first["fingerprint"].list();
    const Value::List& b = second["fingerprint"].list();
    if (a.size() != projections || b.size() != projections) return 0;
    double power = 0;
    for (size_t k = 0; k < projections; ++k) power += math::pow(a[k].number().real - b[k].number().real, 2);
    return power_to_decibels(power / projections);
}

}  // namespace bitrender
