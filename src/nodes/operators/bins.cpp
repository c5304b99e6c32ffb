#include <bitrender/frames.hpp>
#include "base/json.hpp"
#include "dsp/automata/peaks.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

/// SC2 and NC share their bins, and differ in shape: narrow peaks against what lies under them.
constexpr double prominence = 3;

struct Weight {
    double peak = 1, rest = 1;
};

class BinWeights {
public:
    explicit BinWeights(const Setup& setup)
        : setup_{setup}, layout_{setup.signal().frames}, weights_(layout_.cells) {
        if (setup.given("select")) {
            std::ranges::fill(weights_, Weight{0, 0});
            change("select", setup.data("select"), [](double& weight) { weight = 1; });
        }
        if (setup.given("discard"))
            change("discard", setup.data("discard"), [](double& weight) { weight = 0; });
        for (size_t bin = 0; bin < weights_.size(); ++bin) {
            if (!setup.flag("compact") || weights_[bin].peak + weights_[bin].rest > 0) kept_.push_back(bin);
        }
        if (kept_.empty()) setup.refuse("discard", "no bin is left; discard fewer");
        if (setup.given("scale") && !setup.data("scale").is_object())
            setup.refuse("scale", R"(give factors by zone or range, as in {"SC1": 0.5, "10..20": 2})");
        for (const Value::Member& member : setup.data("scale").object()) {
            change("scale", member.key,
                   [factor = setup.number("scale", member.value).real](double& weight) { weight *= factor; });
        }
    }

    const std::vector<Weight>& weights() const { return weights_; }
    const std::vector<size_t>& kept() const { return kept_; }

private:
    struct Span {
        size_t first, end;  ///< as states
        bool has_peaks = true, has_rest = true;
    };

    void change(std::string_view param, const Value& value, const std::function<void(double&)>& how) {
        const Value::List& items = value.list();
        const auto is_bin = [](const Value& item) { return item.is_number() || parse_real(item.text()); };
        if (value.is_list() && (items.size() != 2 || !is_bin(items[0]) || !is_bin(items[1]))) {
            for (const Value& item : items) change(param, item, how);
            return;
        }
        const Span span = span_of(param, value);
        for (size_t state = std::max(span.first, layout_.first_bin);
             state < std::min(span.end, layout_.first_bin + layout_.cells); ++state) {
            if (span.has_peaks) how(weights_[state - layout_.first_bin].peak);
            if (span.has_rest) how(weights_[state - layout_.first_bin].rest);
        }
    }

    Span span_of(std::string_view param, const Value& value) const {
        const std::string text = upper(trim(value.text()));
        if (!text.empty() && text[0] >= 'A' && text[0] <= 'Z') return zone(param, text);
        const size_t dots = text.find("..");
        Value::List ends{value, value};
        if (value.is_list()) ends = value.list();
        if (dots != std::string::npos) ends = {value.text().substr(0, dots), value.text().substr(dots + 2)};
        const Range all{static_cast<double>(layout_.first_bin),
                        static_cast<double>(layout_.first_bin + layout_.cells - 1)};
        const auto first = static_cast<size_t>(setup_.whole_in(param, ends[0], all));
        return {
            first,
            static_cast<size_t>(setup_.whole_in(param, ends[1], {static_cast<double>(first), all.high})) + 1};
    }

    Span zone(std::string_view param, const std::string& name) const {
        if (!layout_.zones)
            setup_.refuse(param,
                          "only a hodgepodge's histogram has zones, until its bins are moved, and only while "
                          "its k, r1 and r2 stay still; give a range such as [10, 200]");
        const Zones& zones = *layout_.zones;
        const size_t past_sc1 = std::min(zones.last_sc1 + 1, zones.ill);
        const size_t first_sc2 = std::max(zones.first_sc2, past_sc1);
        if (name == "E1") return {0, 1};
        if (name == "SC1") return {1, past_sc1};
        if (name == "GAP") return {past_sc1, std::min(first_sc2, zones.ill)};
        if (name == "SC2") return {.first = first_sc2, .end = zones.ill, .has_rest = false};
        if (name == "NC") return {.first = first_sc2, .end = zones.ill, .has_peaks = false};
        if (name == "E2") return {zones.ill, zones.ill + 1};
        setup_.refuse(param, fmt::format("there is no zone \"{}\"; {}", name,
                                         suggest(name, {"E1", "SC1", "GAP", "SC2", "NC", "E2"})));
    }

    const Setup& setup_;
    FrameLayout layout_;
    std::vector<Weight> weights_;
    std::vector<size_t> kept_;
};

/// Shares each value among the new bins that it overlaps, so the sum stays the same.
void stretch(std::span<const double> from, std::span<double> to) {
    for (size_t i = 0, j = 0, at = 0; i < from.size();) {
        const size_t end = std::min((i + 1) * to.size(), (j + 1) * from.size());
        to[j] += from[i] * (static_cast<double>(end - at) / static_cast<double>(to.size()));
        at = end;
        i = at / to.size();
        j = at / from.size();
    }
}

Plan plan(const Setup& setup) {
    SignalFormat output = setup.signal();
    FrameLayout& layout = output.frames;
    if (layout.content == FrameLayout::Content::partials)
        setup.refuse("in", R"(partials have no fixed bins; put this before "partials")");
    if (layout.content == FrameLayout::Content::cells) layout.zones.reset();
    const BinWeights chosen{setup};
    const std::vector<size_t>& kept = chosen.kept();
    layout.cells = whole_or(setup, "size", kept.size());
    const bool keeps_places = layout.cells == kept.size() && kept.back() - kept.front() + 1 == kept.size();
    layout.first_bin = keeps_places ? layout.first_bin + kept.front() : 0;
    layout.columns = layout.states = 0;
    if (!keeps_places) layout.zones.reset();

    const bool splits = std::ranges::any_of(chosen.weights(),
                                            [](const Weight& weight) { return weight.peak != weight.rest; });
    return per_frame(output, [kept, splits, weights = chosen.weights(), id = setup.control("gain"),
                              rest = std::vector<double>{}, picked = std::vector<double>(kept.size())](
                                 const Block& block, const Frame& frame, std::span<double> row) mutable {
        if (splits) without_peaks(frame.values, prominence, rest);
        const double gain = block.real(id)[frame.tick];
        for (size_t i = 0; i < kept.size(); ++i) {
            const size_t bin = kept[i];
            const double under = splits ? rest[bin] : frame.values[bin];
            picked[i] = gain * (weights[bin].rest * under + weights[bin].peak * (frame.values[bin] - under));
        }
        stretch(picked, row);
    });
}

}  // namespace

NodeType bins_node() {
    return {
        "bins",
        Family::operation,
        "Select, discard and rescale bins or cells, by range or by a hodgepodge's zones: E1, SC1, GAP, SC2, "
        "NC, E2",
        {param::in({Kind::frames}, "the frames"),
         param::data("select", {},
                     "what to keep: a zone, a bin, a range as [first, last] or \"first..last\", or a list of "
                     "those; by default everything"),
         param::data("discard", {}, "what to remove, written as for \"select\""),
         param::data("scale", {}, "gain factors by zone or range, as in {\"SC1\": 0.5}"),
         param::flag("compact", true,
                     "close the gaps that removed bins leave; otherwise they stay in place as zeros"),
         param::whole("size", {}, {1, limits::cells}, "", "stretch or squeeze the result to this many bins"),
         param::real("gain", 1, any_gain, "", "a gain for all bins").moving()},
        plan};
}

}  // namespace bitrender
