#include "tally.hpp"

#include <algorithm>
#include <array>

namespace ontology {

Tally::Tally(const Aggregate& aggregate, std::size_t groupArity, const std::vector<Trend>& trends,
             Context& context)
    : aggregate_(aggregate),
      aggregation_(*aggregate.aggregation),
      context_(context),
      calculator_(context),
      groupArity_(groupArity),
      groups_(groupArity) {
  if (!aggregation_.distinct && std::ranges::none_of(trends, &Trend::moves)) return;
  Columns& columns = contributorColumns_.emplace();
  for (unsigned k = 0; k < (aggregation_.distinct ? groupArity : trends.size()); ++k) {
    if (!trends[k].moves()) columns.push_back(k);
  }
  contributors_.emplace(columns.size() + aggregation_.distinct);
}

inline Value Tally::compute(Operator op, Value a, Value b) {
  Dictionary& dictionary = context_.dictionary;
  if (a.tag() == Value::Tag::SmallInteger && b.tag() == a.tag() && op == Operator::Add) {
    if (const auto sum = Value::ifSmall(std::int64_t{a.index()} + b.index())) return *sum;
  }
  return dictionary.number(
      number::apply(op, Type::Kind::Decimal, dictionary.spelling(a), dictionary.spelling(b)));
}

inline Value Tally::gainFrom(Row match) {
  constexpr Value kNothing = Value::small(0);
  const Value input = aggregation_.arguments.empty()
                          ? Value::small(1)
                          : calculator_.evaluate(aggregation_.arguments[0], match.data());
  if (!input.isConstant()) return kNothing;
  const Value gain = aggregation_.function == Aggregation::Function::Count ? Value::small(1) : input;
  if (gain.tag() != Value::Tag::SmallInteger) {
    if (calculator_.order(gain, kNothing) < 0)
      throw Obstacle{aggregate_.origin, "sum has the negative input " + context_.dictionary.spelling(gain)};
  }
  if (!contributors_) return gain;

  key_.clear();
  for (const unsigned column : *contributorColumns_) key_.push_back(match[column]);
  if (aggregation_.distinct) key_.push_back(input);
  const std::uint32_t contributor = contributors_->add(key_.data());
  if (contributor == contributions_.size()) contributions_.push_back(kNothing);
  Value& best = contributions_[contributor];
  if (calculator_.order(gain, best) <= 0) return kNothing;
  const Value former = std::exchange(best, gain);
  return former == kNothing ? gain : compute(Operator::Subtract, gain, former);
}

void Tally::absorb(const Relation& matches, Range fresh) {
  std::array<std::uint32_t, Numbering::kBatch> batch;
  for (RowNumber first = fresh.begin; first < fresh.end; first += batch.size()) {
    poll();
    const std::span groups(batch.data(), std::min<std::size_t>(batch.size(), fresh.end - first));
    groups_.add(matches[first].data(), matches.arity(), groups);
    while (totals_.size() < groups_.size()) totals_.push_back({});
    for (const std::uint32_t group : groups) __builtin_prefetch(&totals_[group]);
    for (std::size_t i = 0; i < groups.size(); ++i) {
      Value& total = totals_[groups[i]].exact;
      total = compute(Operator::Add, total, gainFrom(matches[first + i]));
    }
    touched_.append(groups);
  }
}

Rows Tally::takeChanges() {
  Rows changes(groupArity_ + 1);
  Dictionary& dictionary = context_.dictionary;
  const bool rounds = aggregation_.type.kind == Type::Kind::Float;
  for (std::size_t i = 0; i < touched_.size(); ++i) {
    if (i % Numbering::kBatch == 0) poll();
    Total& total = totals_[touched_[i]];
    const Value value =
        rounds ? dictionary.number(number::fromDouble(number::toDouble(dictionary.spelling(total.exact))))
               : total.exact;
    if (std::exchange(total.published, value) != value)
      *std::ranges::copy(groups_[touched_[i]], changes.extend(1)).out = value;
  }
  touched_.clear();
  return changes;
}

Rows Tally::finalValues() const {
  Rows values(groupArity_ + 1);
  for (std::size_t group = 0; group < groups_.size(); ++group) {
    poll();
    *std::ranges::copy(groups_[group], values.extend(1)).out = totals_[group].published;
  }
  return values;
}

}  // namespace ontology
