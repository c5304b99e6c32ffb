#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace bitrender {

/// Samples per second.
using Rate = uint64_t;
/// Samples of one channel, counted from the start of a signal.
using Position = uint64_t;

enum class Kind {
    pcm,     ///< a double, nominally -1 to 1
    bits,    ///< one bit: 1 for +1, 0 for -1
    word,    ///< an unsigned integer of 1 to 64 bits
    frames,  ///< rows of numbers, each stamped with a tick of the signal's clock
};

/// The states that bound the zones of a hodgepodge histogram, in Serquera and Miranda's terms: SC1 runs from
/// state 1 to `last_sc1`, SC2 from `first_sc2` to just below `ill`, and `ill` is the top state.
struct Zones {
    size_t last_sc1 = 0;
    size_t first_sc2 = 0;
    size_t ill = 0;

    bool operator==(const Zones&) const = default;
};

/// What the rows of a frames signal mean.
struct FrameLayout {
    enum class Content {
        cells,     ///< the states of an automaton
        bins,      ///< a histogram: the fraction of the cells in each bin
        partials,  ///< the amplitudes of all partials, then their positions in bins
    };

    Content content = Content::cells;
    size_t cells = 0;
    size_t columns = 0;        ///< the width of a two-dimensional grid; 0 for a single row
    size_t states = 0;         ///< how many states a cell has; 0 if the values are not states
    double full_scale = 1;     ///< the value that means full amplitude
    double highest_rate = 0;   ///< the most frames per second, which sets the block size
    size_t first_bin = 0;      ///< the state that the first bin counts
    bool is_in_hertz = false;  ///< the positions of partials are frequencies, not bins
    std::optional<Zones> zones;

    size_t row_size() const { return content == Content::partials ? 2 * cells : cells; }
    bool operator==(const FrameLayout&) const = default;
};

struct SignalFormat {
    Kind kind = Kind::pcm;
    Rate rate = 0;
    size_t channels = 1;
    unsigned width = 0;  ///< bits per word; 0 for the other kinds
    FrameLayout frames;

    bool operator==(const SignalFormat&) const = default;
};

std::string_view name_of(Kind kind);
/// For example, "bits, 2822400 Hz, 2 channels".
std::string describe(const SignalFormat& format);

/// A parameter over one block: either one number, or one for each sample.
template <class T>
class Control {
public:
    Control(T constant) : constant_{constant} {}
    explicit Control(const T* samples) : samples_{samples} {}

    bool moves() const { return samples_ != nullptr; }
    T operator[](size_t sample) const { return samples_ ? samples_[sample] : constant_; }
    /// The same control from a later sample on.
    Control from(size_t sample) const { return samples_ ? Control{samples_ + sample} : *this; }

private:
    const T* samples_ = nullptr;
    T constant_{};
};

}  // namespace bitrender
