// The BitDSP paper's dsm2, from 16-bit samples to 0 or 1. The first sample has no feedback.
step(x, first, second) = next_first, second + next_first - 2 * fed_back
with {
    // A choice between two reals runs twice as fast as 2 * bit - 1.
    fed_back = select2(second >= 0, 0 - 1.0', 1.0');
    next_first = first + x - fed_back;
};
process(sample) = step(sample / 32768) ~ (_, _) : !, >=(0);
