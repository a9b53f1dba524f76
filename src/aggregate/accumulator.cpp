#include "pg_ontology/aggregate/accumulator.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/index.hpp"
#include "pg_ontology/logic/routines.hpp"

namespace ontology {
namespace {

/// Numbers rows in the order in which they first come.
class GroupNumbers {
 public:
  explicit GroupNumbers(std::size_t arity) : groups_(arity), index_(allOf(arity)) {}

  RowNumber numberOf(Row group) {
    if (!groups_.empty()) {
      const RowNumber known = group.empty() ? 0 : index_.first(groups_, group);
      if (known != Index::kEnd) return known;
    }
    groups_.append(group);
    if (!group.empty()) index_.update(groups_);
    return groups_.size() - 1;
  }
  Row operator[](std::size_t number) const { return groups_[number]; }

 private:
  static Columns allOf(std::size_t arity) {
    Columns columns(arity);
    std::iota(columns.begin(), columns.end(), 0);
    return columns;
  }

  Rows groups_;
  Index index_;
};

}  // namespace

Accumulator::Accumulator(const Aggregation& aggregation, Context& context)
    : aggregation_(aggregation),
      context_(context),
      calculator_(context),
      input_(aggregation.arguments.size()),
      kept_(input_.size()) {}

void Accumulator::add(Row match) {
  if (const std::optional<Row> input = inputOf(match)) addInput(*input);
}

std::optional<Row> Accumulator::inputOf(Row match) {
  for (std::size_t k = 0; k < input_.size(); ++k) {
    input_[k] = calculator_.evaluate(aggregation_.arguments[k], match.data());
    if (!input_[k].isConstant()) return std::nullopt;
  }
  return Row(input_);
}

void Accumulator::addInput(Row input) {
  if (aggregation_.distinct || aggregation_.function == Aggregation::Function::Host) {
    kept_.append(input);
  } else {
    take(input);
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

Value Accumulator::askHost(const Rows& inputs) {
  Database& database = context_.database;
  if (!inputs.empty()) {
    return database.routines()->aggregate(*aggregation_.routine,
                                          {inputs.data(), inputs.size() * inputs.arity()}, inputs.size(),
                                          context_.dictionary);
  }
  if (aggregation_.name != "sum") return Value::none();
  return database.read(aggregation_.type, "0", std::nullopt, context_.dictionary).value;
}

Value Accumulator::finish() {
  using enum Aggregation::Function;
  if (kept_.size() > 1) sortInputs();
  if (aggregation_.function == Host) return askHost(std::exchange(kept_, Rows(kept_.arity())));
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

// A counting sort brings the inputs of each group together, so that one accumulator serves all and reads them
// in order.
Rows aggregateRows(const Aggregation& aggregation, const Rows& matches, const std::vector<unsigned>& group,
                   NullGroups nullGroups, Context& context) {
  Accumulator accumulator(aggregation, context);
  GroupNumbers groups(group.size());
  Buffer<RowNumber> numbers;      // by match
  std::vector<RowNumber> begins;  // by group
  std::vector<Value> key(group.size());
  for (const Row match : matches) {
    poll();
    std::ranges::transform(group, key.begin(), [&](unsigned k) { return match[k]; });
    const bool kept = nullGroups == NullGroups::Keep || std::ranges::all_of(key, &Value::isConstant);
    const RowNumber number = kept ? groups.numberOf(key) : Index::kEnd;
    numbers.push_back(number);
    if (number == begins.size()) begins.push_back(0);
    if (kept) ++begins[number];
  }
  std::exclusive_scan(begins.begin(), begins.end(), begins.begin(), RowNumber{0});

  const std::size_t width = aggregation.arguments.size();
  Rows inputs(width);
  Value* cells = inputs.extend(matches.size());
  std::vector<RowNumber> ends = begins;
  for (std::size_t m = 0; m < matches.size(); ++m) {
    poll();
    if (numbers[m] == Index::kEnd) continue;
    if (const std::optional<Row> input = accumulator.inputOf(matches[m]))
      std::ranges::copy(*input, cells + width * ends[numbers[m]]++);
  }

  Rows results(group.size() + 1);
  for (std::size_t g = 0; g < begins.size(); ++g) {
    poll();
    for (RowNumber i = begins[g]; i < ends[g]; ++i) {
      poll();
      accumulator.addInput(inputs[i]);
    }
    const Value value = accumulator.finish();
    if (value != Value::none()) *std::ranges::copy(groups[g], results.extend(1)).out = value;
  }
  return results;
}

}  // namespace ontology
