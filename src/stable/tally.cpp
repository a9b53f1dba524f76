#include "pg_ontology/stable/tally.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/stable/totalizer.hpp"

namespace ontology::stable {
namespace {

struct Ratio {
  Weight numerator;
  Weight denominator;
};

/// Of a finite number in canonical form, without its sign.
Ratio magnitudeOf(std::string_view canonical) {
  const auto integer = [](std::string digits) {
    std::erase_if(digits, [](char c) { return c == '-' || c == '.'; });
    digits.erase(0, std::min(digits.find_first_not_of('0'), digits.size() - 1));  // or it would be octal
    return Weight(digits);
  };
  if (const std::size_t bar = canonical.find('/'); bar != std::string_view::npos)
    return {integer(std::string(canonical.substr(0, bar))), integer(std::string(canonical.substr(bar + 1)))};
  const std::size_t point = canonical.find('.');
  const std::size_t scale = point == std::string_view::npos ? 0 : canonical.size() - point - 1;
  return {integer(std::string(canonical)), pow(Weight(10), scale)};
}

std::string exactly(Operator op, std::string_view a, std::string_view b) {
  return number::apply(op, Type::Kind::Decimal, a, b);
}

/// A sum as `base + unit * n`, where n is a sum of natural weights. A negative input is part of the base, and
/// its weight counts where it does not hold.
struct Scale {
  std::string base = "0";
  std::string unit = "1";
  std::vector<Weight> weights;  // by open input
  std::vector<bool> negative;
  Weight total = 0;
};

}  // namespace

class Tally::Group {
 public:
  /// `rows` are its inputs, in ascending order.
  Group(const Tally& tally, Store& store, std::span<const RowNumber> rows, RowNumber certain)
      : tally_(tally),
        aggregation_(*tally.aggregate_.aggregation),
        store_(store),
        dictionary_(store.context().dictionary),
        inputs_(store[tally.inputs()].rows()),
        rows_(rows),
        open_(std::ranges::lower_bound(rows, certain), rows.end()),
        certain_(certain) {
    const Row key = inputs_[rows[0]].first(store[tally.result()].arity() - 1);
    fact_.assign(key.begin(), key.end());
    fact_.emplace_back();
  }

  void deriveValues() {
    Relation& result = store_[tally_.result()];
    if (aggregation_.function != Aggregation::Function::Sum) {
      for (const RowNumber row : contenders()) result.insert(factWith(inputs_[row].back()));
      return;
    }
    const Scale scale = scaled();
    for (const Weight& cut : cuts(scale)) result.insert(factWith(dictionary_.number(valueAt(scale, cut))));
  }

  void addRules(const LiteralOf& literalOf, GroundProgram& program) {
    if (aggregation_.function == Aggregation::Function::Sum) {
      addSum(literalOf, program);
    } else {
      addExtremum(literalOf, program);
    }
  }

 private:
  using Kind = GroundRule::Kind;

  Row factWith(Value value) {
    poll();
    fact_.back() = value;
    return fact_;
  }

  [[noreturn]] void fail(ErrorCode code, const std::string& message, std::string hint) const {
    throw Error(code, message, "In: " + store_.program().describe(tally_.aggregate_.origin), std::move(hint));
  }

  /// The inputs from the best to the first that is certain.
  std::vector<RowNumber> contenders() const {
    const bool least = aggregation_.function == Aggregation::Function::Min;
    const Condition better{least ? Comparison::Less : Comparison::Greater, {Variable(0)}, {Variable(1)}};
    Calculator calculator(store_.context());
    std::vector<RowNumber> rows(rows_.begin(), rows_.end());
    std::ranges::sort(rows, [&](RowNumber a, RowNumber b) {
      poll();
      return calculator.holds(better, std::array{inputs_[a].back(), inputs_[b].back()}.data());
    });
    const auto sure = std::ranges::find_if(rows, [&](RowNumber row) { return row < certain_; });
    if (sure != rows.end()) rows.erase(sure + 1, rows.end());
    return rows;
  }

  void addExtremum(const LiteralOf& literalOf, GroundProgram& program) {
    Literal beaten = kFalse;
    for (const RowNumber row : contenders()) {
      const Literal input = literalOf(tally_.inputs(), inputs_[row]);
      const Literal value = literalOf(tally_.result(), factWith(inputs_[row].back()));
      program.add(Kind::Normal, value.atom(), {input, ~beaten});
      const Literal next(program.addAtom());
      program.add(Kind::Normal, next.atom(), {input});
      program.add(Kind::Normal, next.atom(), {std::exchange(beaten, next)});
    }
  }

  std::string numberOf(RowNumber row) const {
    poll();
    const Value value = inputs_[row].back();
    if (dictionary_.family(value) != Family::Number)
      fail(ErrorCode::Clash, "sum met a value that is not a number",
           "Keep numbers in a predicate of their own.");
    return dictionary_.spelling(value);
  }

  Scale scaled() const {
    Scale scale;
    for (const RowNumber row : rows_.first(rows_.size() - open_.size()))
      scale.base = exactly(Operator::Add, scale.base, numberOf(row));
    std::vector<Ratio> magnitudes;
    Ratio unit{0, 1};
    for (const RowNumber row : open_) {
      const std::string input = numberOf(row);
      if (std::isdigit(input.back()) == 0)
        fail(ErrorCode::Unsupported, "a sum over choices met " + input, "Leave it out with a comparison.");
      scale.negative.push_back(input.starts_with('-'));
      if (scale.negative.back()) scale.base = exactly(Operator::Add, scale.base, input);
      const Ratio& magnitude = magnitudes.emplace_back(magnitudeOf(input));
      unit = {gcd(unit.numerator, magnitude.numerator), lcm(unit.denominator, magnitude.denominator)};
      requireFewDigits(unit.denominator);
    }
    if (unit.numerator == 0) unit.numerator = 1;
    scale.unit = exactly(Operator::Divide, unit.numerator.str(), unit.denominator.str());
    for (const auto& [numerator, denominator] : magnitudes) {
      poll();
      scale.total +=
          scale.weights.emplace_back(numerator / unit.numerator * (unit.denominator / denominator));
      requireFewDigits(scale.total);
    }
    return scale;
  }

  void requireFewDigits(const Weight& number) const {
    if (number >> Totalizer::kMostDigits == 0) return;
    fail(ErrorCode::LimitExceeded, "the inputs of a sum over choices differ by too many digits",
         "Round them to a common scale.");
  }

  std::string valueAt(const Scale& scale, const Weight& n) const {
    const std::string sum =
        exactly(Operator::Add, scale.base, exactly(Operator::Multiply, scale.unit, n.str()));
    return aggregation_.type.kind == Type::Kind::Float ? number::fromDouble(number::toDouble(sum)) : sum;
  }

  /// In ascending order, from 0. Each stands for the sums of weights up to the next.
  std::vector<Weight> cuts(const Scale& scale) const {
    return tally_.thresholds_ ? cutsAtThresholds(scale) : subsetSums(scale);
  }

  std::vector<Weight> cutsAtThresholds(const Scale& scale) const {
    std::vector<Weight> cuts{0};
    Relation& thresholds = store_[*tally_.thresholds_];
    const auto cutAround = [&](RowNumber row) {
      const Value threshold = thresholds[row].back();
      if (!threshold.isConstant() || dictionary_.family(threshold) != Family::Number) return true;
      for (const int sign : {0, 1}) {
        const Weight cut = firstToReach(scale, dictionary_.spelling(threshold), sign);
        if (cut <= scale.total) cuts.push_back(cut);
      }
      return true;
    };
    Columns key(fact_.size() - 1);
    std::iota(key.begin(), key.end(), 0);
    if (!key.empty())
      thresholds.index(key).forEach(thresholds.rows(), Row(fact_).first(key.size()), cutAround);
    for (RowNumber row = 0; key.empty() && row < thresholds.size(); ++row) cutAround(row);
    std::ranges::sort(cuts);
    cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
    return cuts;
  }

  /// The least sum of weights whose value is at least the threshold, or with a `sign` of 1 above it. A search
  /// also suits a value that is rounded.
  Weight firstToReach(const Scale& scale, const std::string& threshold, int sign) const {
    Weight low = 0;
    for (Weight high = scale.total + 1; low < high;) {
      poll();
      const Weight middle = (low + high) / 2;
      if (number::compare(valueAt(scale, middle), threshold) >= sign) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  std::vector<Weight> subsetSums(const Scale& scale) const {
    constexpr std::size_t kMostValues = 100'000;
    std::vector<Weight> sums{0};
    for (const Weight& weight : scale.weights) {
      poll();
      std::vector<Weight> more = sums;
      for (Weight& sum : more) sum += weight;
      std::vector<Weight> both;
      std::ranges::set_union(sums, more, std::back_inserter(both));
      sums = std::move(both);
      if (sums.size() <= kMostValues) continue;
      fail(ErrorCode::LimitExceeded,
           "a sum over choices may have more than " + std::to_string(kMostValues) + " values",
           "Compare the sum in the rule that takes it. Then its values need not be listed.");
    }
    return sums;
  }

  void addSum(const LiteralOf& literalOf, GroundProgram& program) {
    const Scale scale = scaled();
    const Literal matched = open_.size() < rows_.size() ? kTrue : Literal(program.addAtom());
    Literals literals;
    for (const RowNumber row : open_) {
      const Literal input = literalOf(tally_.inputs(), inputs_[row]);
      if (matched != kTrue) program.add(Kind::Normal, matched.atom(), {input});
      literals.push_back(scale.negative[literals.size()] ? ~input : input);
    }
    Totalizer totalizer(program, literals, scale.weights);
    const std::vector<Weight> bounds = cuts(scale);
    for (std::size_t i = 0; i < bounds.size(); ++i) {
      const Literal value =
          literalOf(tally_.result(), factWith(dictionary_.number(valueAt(scale, bounds[i]))));
      const Literal past = i + 1 < bounds.size() ? totalizer.atLeast(bounds[i + 1]) : kFalse;
      program.add(Kind::Normal, value.atom(), {matched, totalizer.atLeast(bounds[i]), ~past});
    }
  }

  const Tally& tally_;
  const Aggregation& aggregation_;
  Store& store_;
  Dictionary& dictionary_;
  const Rows& inputs_;
  std::span<const RowNumber> rows_;
  std::span<const RowNumber> open_;  // those that are not certain
  RowNumber certain_;
  std::vector<Value> fact_;  // the group, and a place for its value
};

/// It is in no recursion, so it runs once, when all its inputs and thresholds are there.
class Tally::ValueStep final : public Step {
 public:
  ValueStep(Tally tally, RowNumber certain) : tally_(std::move(tally)), certain_(certain) {}

  std::vector<PredicateId> reads() const override {
    return {tally_.inputs(), tally_.thresholds_.value_or(tally_.inputs())};
  }
  std::vector<PredicateId> writes() const override { return {tally_.result()}; }
  void markRecursive() override { require(false, "an aggregate over choices to be in no recursion"); }
  void run(Store& store) override { tally_.forEachGroup(store, certain_, &Group::deriveValues); }

 private:
  Tally tally_;
  RowNumber certain_;
};

void Tally::forEachGroup(Store& store, RowNumber certain, const std::function<void(Group&)>& visit) const {
  const Rows& matches = store[inputs()].rows();
  const auto groupOf = [&, width = store[result()].arity() - 1](RowNumber row) {
    return matches[row].first(width);
  };
  std::vector<RowNumber> rows(matches.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, [&](RowNumber a, RowNumber b) {
    poll();
    return std::ranges::lexicographical_compare(groupOf(a), groupOf(b));
  });
  for (auto first = rows.begin(); first != rows.end();) {
    const auto last = std::find_if(
        first, rows.end(), [&](RowNumber row) { return !std::ranges::equal(groupOf(row), groupOf(*first)); });
    Group group(*this, store, {std::exchange(first, last), last}, certain);
    visit(group);
  }
}

std::unique_ptr<Step> Tally::step(RowNumber certain) const {
  return std::make_unique<ValueStep>(*this, certain);
}

void Tally::addRules(Store& store, RowNumber certain, const LiteralOf& literalOf,
                     GroundProgram& program) const {
  forEachGroup(store, certain, [&](Group& group) { group.addRules(literalOf, program); });
}

}  // namespace ontology::stable
