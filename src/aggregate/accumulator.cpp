#include "pg_ontology/aggregate/accumulator.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/index.hpp"

namespace ontology {

Accumulator::Accumulator(const Aggregation& aggregation, Context& context)
    : aggregation_(aggregation),
      context_(context),
      calculator_(context),
      input_(aggregation.arguments.size()),
      kept_(input_.size()) {}

void Accumulator::add(Row match) {
  for (std::size_t k = 0; k < input_.size(); ++k) {
    input_[k] = calculator_.evaluate(aggregation_.arguments[k], match.data());
    if (!input_[k].isConstant()) return;
  }
  if (aggregation_.distinct || aggregation_.function == Aggregation::Function::Host) {
    kept_.append(input_);
  } else {
    take(input_);
  }
}

void Accumulator::take(Row input) {
  using enum Aggregation::Function;
  ++count_;
  if (aggregation_.function == Sum || aggregation_.function == Avg) sum_.add(input[0], context_.dictionary);
  if (aggregation_.function != Min && aggregation_.function != Max) return;
  if (count_ == 1 || (order(input[0], best_) < 0) == (aggregation_.function == Min)) best_ = input[0];
}

int Accumulator::order(Value a, Value b) {
  if (a == b) return 0;
  const std::array values{a, b};
  return calculator_.holds({Comparison::Less, {Variable(0)}, {Variable(1)}}, values.data()) ? -1 : 1;
}

/// By their values for the host, whose result may depend on the order. Else it only brings repeats together.
void Accumulator::sortInputs() {
  const bool byValue = aggregation_.function == Aggregation::Function::Host;
  std::vector<RowNumber> rows(kept_.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, [&](RowNumber a, RowNumber b) {
    poll();
    return std::ranges::lexicographical_compare(
        kept_[a], kept_[b], [&](Value x, Value y) { return byValue ? order(x, y) < 0 : x < y; });
  });
  Rows sorted(kept_.arity());
  for (const RowNumber row : rows) {
    poll();
    if (!aggregation_.distinct || sorted.empty() ||
        !std::ranges::equal(sorted[sorted.size() - 1], kept_[row]))
      sorted.append(kept_[row]);
  }
  kept_ = std::move(sorted);
}

Value Accumulator::numberOf(const std::string& exact) {
  const bool rounds = aggregation_.type.kind == Type::Kind::Float;
  return context_.dictionary.number(rounds ? number::fromDouble(number::toDouble(exact)) : exact);
}

Value Accumulator::finish() {
  using enum Aggregation::Function;
  if (kept_.size() > 1) sortInputs();
  for (const Row input : kept_) {
    poll();
    take(input);
  }
  Value value = std::exchange(best_, Value::none());
  if (aggregation_.function == Count) value = context_.dictionary.integer(count_);
  if (aggregation_.function == Sum) value = numberOf(sum_.total());
  if (aggregation_.function == Avg && count_ > 0)
    value =
        numberOf(number::apply(Operator::Divide, Type::Kind::Decimal, sum_.total(), std::to_string(count_)));
  kept_.clear();
  count_ = 0;
  sum_ = {};
  return value;
}

Rows aggregateRows(const Aggregation& aggregation, const Rows& matches, std::size_t groupArity,
                   Context& context) {
  Accumulator accumulator(aggregation, context);
  Rows results(groupArity + 1);
  const auto add = [&](RowNumber row) {
    poll();
    accumulator.add(matches[row]);
    return true;
  };
  const auto finish = [&](Row group) {
    const Value value = accumulator.finish();
    if (value != Value::none()) *std::ranges::copy(group, results.extend(1)).out = value;
  };
  if (groupArity == 0) {
    for (RowNumber row = 0; row < matches.size(); ++row) add(row);
    if (!matches.empty()) finish({});
    return results;
  }
  Columns columns(groupArity);
  std::iota(columns.begin(), columns.end(), 0);
  Index index(std::move(columns));
  index.update(matches);
  std::vector<bool> taken(matches.size());
  for (RowNumber first = 0; first < matches.size(); ++first) {
    if (taken[first]) continue;
    const Row group = matches[first].first(groupArity);
    index.forEach(matches, group, [&](RowNumber row) {
      taken[row] = true;
      return add(row);
    });
    finish(group);
  }
  return results;
}

}  // namespace ontology
