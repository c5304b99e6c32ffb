#include "dsp/automata/cell_rule.hpp"

#include <map>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

using Binding = LogicProgram::Binding;
using Function = CellRule::Function;

struct Signature {
    Function function;
    const char* name;
    size_t fewest, most;
    const char* usage;
};

constexpr Signature signatures[] = {
    {Function::count, "count", 1, 1, "count(state)"},
    {Function::at, "at", 1, 2, "at(dx, dy)"},
    {Function::random, "random", 1, 1, "random(n)"},
    {Function::min, "min", 2, 2, "min(a, b)"},
    {Function::max, "max", 2, 2, "max(a, b)"},
    {Function::abs, "abs", 1, 1, "abs(a)"},
    {Function::pick, "pick", 2, limits::expression_terms, "pick(index, first, second, ...)"},
};

/// A further cell is looked up one by one, as wide margins would cost more than they save.
constexpr int64_t furthest_in_margin = 64;

class RuleCompiler {
public:
    RuleCompiler(const Expression& written, const CellGrid& grid, size_t states,
                 const CellRule::Parameters& parameter)
        : written_{written},
          parameter_{parameter},
          states_{states},
          names_{{"self", {CellRule::self}},
                 {"sum", {CellRule::sum}},
                 {"x", {CellRule::x}},
                 {"y", {CellRule::y}},
                 {"t", {CellRule::t}},
                 {"states", {.constant = states}},
                 {"width", {.constant = grid.width}},
                 {"height", {.constant = grid.height}}} {}

    CellRule compile() {
        LogicProgram program{with_fixed_offsets(), [&](const Term& term) { return bind(term); },
                             [&](const Term& term) { return bind_function(term); }};
        return {.states = states_,
                .offsets = offsets_,
                .sites = sites_,
                .reads_sum = reads_sum_,
                .reads_neighbourhood =
                    reads_sum_ || std::ranges::count(sites_, Function::count, &CellRule::Site::function) > 0,
                .program = std::move(program)};
    }

private:
    const Signature& signature_of(const Term& term) const {
        std::vector<std::string> names;
        for (const Signature& signature : signatures) {
            names.emplace_back(signature.name);
            if (!same_name(signature.name, term.text)) continue;
            if (term.operands < signature.fewest || term.operands > signature.most)
                written_.refuse(term.column, fmt::format("write this as {}", signature.usage));
            return signature;
        }
        written_.refuse(term.column,
                        fmt::format("there is no function \"{}\"; {}", term.text, suggest(term.text, names)));
    }

    Binding bind_function(const Term& term) {
        const Function function = signature_of(term).function;
        const uint64_t ordinal = std::ranges::count(sites_, function, &CellRule::Site::function);
        sites_.push_back({function, ordinal});
        return {.constant = sites_.size() - 1};
    }

    Binding bind(const Term& term) {
        if (term.operation == Operation::parameter) return {.constant = parameter_(term)};
        if (const auto fixed = fixed_inputs_.find(term.column); fixed != fixed_inputs_.end())
            return {fixed->second};
        if (const auto named = names_.find(lower(term.text)); named != names_.end()) {
            reads_sum_ |= named->second.input == CellRule::sum;
            return named->second;
        }
        std::vector<std::string> known;
        known.reserve(names_.size() + std::size(signatures));
        for (const auto& named : names_) known.push_back(named.first);
        for (const Signature& signature : signatures) known.emplace_back(signature.usage);
        const std::string choices = fmt::format(
            R"(a rule is in Life's notation, such as "B3/S23", or reads $parameters, {})", one_of(known));
        written_.refuse(term.column,
                        fmt::format("there is no \"{}\"; {}", term.text, suggest(term.text, known, choices)));
    }

    /// The value of one operand, if it is small and the same for every cell.
    std::optional<int> fixed_value(std::span<const Term> terms) {
        const bool varies = std::ranges::any_of(terms, [&](const Term& term) {
            return term.operation == Operation::call ||
                   (term.operation == Operation::name && bind(term).input);
        });
        if (varies) return {};
        uint64_t word = 0;
        LogicProgram{{written_.text, {terms.begin(), terms.end()}},
                     [&](const Term& term) { return bind(term); }}
            .run({}, {&word, 1});
        const auto value = static_cast<int64_t>(word);
        if (value < -furthest_in_margin || value > furthest_in_margin) return {};
        return static_cast<int>(value);
    }

    /// Turns each at() with constant arguments into the name of an input, which costs nothing to read.
    Expression with_fixed_offsets() {
        std::vector<Term> terms;
        std::vector<size_t> starts;  // where each operand that is still to be used begins
        for (Term term : written_.terms) {
            const size_t first_operand = starts.size() - term.operands;
            const size_t start = term.operands > 0 ? starts[first_operand] : terms.size();
            if (term.operation == Operation::call && signature_of(term).function == Function::at) {
                const size_t second = term.operands == 2 ? starts.back() : terms.size();
                const std::optional<int> dx = fixed_value(std::span{terms}.subspan(start, second - start));
                const std::optional<int> dy =
                    term.operands == 2 ? fixed_value(std::span{terms}.subspan(second)) : 0;
                if (dx && dy) {
                    fixed_inputs_[term.column] = CellRule::named_inputs + offsets_.size();
                    offsets_.push_back({*dx, *dy});
                    terms.resize(start);
                    term.operation = Operation::name;
                    term.operands = 0;
                }
            }
            starts.resize(first_operand);
            starts.push_back(start);
            terms.push_back(std::move(term));
        }
        return {written_.text, std::move(terms)};
    }

    const Expression& written_;
    const CellRule::Parameters& parameter_;
    size_t states_;
    std::map<std::string, Binding> names_;
    std::map<size_t, size_t> fixed_inputs_;  // by the column of their at()
    std::vector<CellOffset> offsets_;
    std::vector<CellRule::Site> sites_;
    bool reads_sum_ = false;
};

}  // namespace

CellRule CellRule::compile(const Expression& expression, const CellGrid& grid, size_t states,
                           const Parameters& parameter) {
    return RuleCompiler{expression, grid, states, parameter}.compile();
}

}  // namespace bitrender
