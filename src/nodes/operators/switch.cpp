#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

class Switch {
public:
    explicit Switch(const Setup& setup)
        : kind_{setup.signal().kind},
          last_{setup.inputs().size() - 1},
          select_{setup.control("select")},
          fades_{setup.flag("fade")},
          seed_{setup.seed()} {}

    void operator()(const Channel& channel) const {
        const Control<double> select = channel.real(select_);
        const Random random = seed_.fork(channel.index);
        for (size_t first = 0; first < channel.count; first += 64) {
            const size_t count = std::min<size_t>(64, channel.count - first);
            if (kind_ == Kind::bits && is_settled(select.from(first), count)) {
                channel.words_out()[first / 64] = channel.words(input_at(select[first]))[first / 64];
                continue;
            }
            for (size_t i = first; i < first + count; ++i) pass(channel, i, select[i], random);
        }
    }

private:
    size_t input_at(double select) const { return std::min<size_t>(static_cast<int>(select), last_); }
    double share_of_next(double select) const {
        return fades_ && input_at(select) < last_ ? select - static_cast<int>(select) : 0;
    }

    bool is_settled(Control<double> select, size_t count) const {
        uint64_t differences = 0;
        for (size_t i = 0; i < count; ++i)
            differences |= std::bit_cast<uint64_t>(select[i]) ^ std::bit_cast<uint64_t>(select[0]);
        return differences == 0 && share_of_next(select[0]) == 0;
    }

    void pass(const Channel& channel, size_t i, double select, const Random& random) const {
        size_t input = input_at(select);
        const double share = share_of_next(select);
        if (kind_ == Kind::pcm) {
            const double sample = channel.pcm(input)[i];
            channel.pcm_out()[i] = share > 0 ? sample + share * (channel.pcm(input + 1)[i] - sample) : sample;
            return;
        }
        if (share > 0 && random.uniform(channel.position + i) < share) ++input;
        if (kind_ == Kind::word) channel.words_out()[i] = channel.words(input)[i];
        if (kind_ == Kind::bits)
            write_bits(channel.words_out(), i, 1, get_bit(channel.words(input), i) ? 1 : 0);
    }

    Kind kind_;
    size_t last_;
    ControlId select_;
    bool fades_;
    Random seed_;
};

Plan plan(const Setup& setup) {
    const size_t inputs = setup.inputs().size();
    if (setup.real("select") >= static_cast<double>(inputs))
        setup.refuse("select", fmt::format("{} is outside 0 to {}, as there are {} inputs",
                                           setup.real("select"), inputs - 1, inputs));
    return per_channel(setup.signal(), Switch{setup});
}

}  // namespace

NodeType switch_node() {
    return {"switch",
            Family::operation,
            "Pass one of several signals",
            {param::in({Kind::pcm, Kind::bits, Kind::word}, "two or more signals of one kind").list(2),
             param::real("select", 0, {0, limits::nodes}, "",
                         "the input to pass, counted from 0 and rounded down; a bit stream selects 0 or 1")
                 .moving(),
             param::flag("fade", false,
                         "when \"select\" lies between two inputs, cross-fade PCM, and choose bits or words "
                         "from the two at random")},
            plan};
}

}  // namespace bitrender
