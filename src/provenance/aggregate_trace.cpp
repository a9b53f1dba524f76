#include "pg_ontology/provenance/aggregate_trace.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/aggregate/accumulator.hpp"
#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

bool isExtremum(const Aggregation& aggregation) {
  return aggregation.function == Aggregation::Function::Min ||
         aggregation.function == Aggregation::Function::Max;
}

}  // namespace

class AggregateTrace::Runner final : public Step {
 public:
  Runner(AggregateTrace& trace, Urgency urgency) : trace_(trace), urgency_(urgency) {}

  std::vector<PredicateId> reads() const override { return {trace_.aggregate_.matches}; }
  std::vector<PredicateId> writes() const override { return {trace_.aggregate_.result}; }
  Urgency urgency() const override { return urgency_; }
  void run(Store& store) override {
    trace_.settle(store);
    if (urgency_ == Urgency::LastResort) trace_.giveInterimValues(store);
  }

 private:
  AggregateTrace& trace_;
  Urgency urgency_;
};

std::unique_ptr<Step> AggregateTrace::finalStep() {
  return std::make_unique<Runner>(*this, Urgency::Normal);
}

std::unique_ptr<Step> AggregateTrace::interimStep() {
  return std::make_unique<Runner>(*this, Urgency::LastResort);
}

/// Returns their groups. A match with a value that has been merged away is there again with the new one.
std::set<AggregateTrace::Key> AggregateTrace::takeNewMatches(Store& store) {
  const Relation& matches = store[aggregate_.matches];
  const auto finals = finals_.find(aggregate_.matches);
  std::set<Key> touched;
  for (; seen_ < matches.size(); ++seen_) {
    poll();
    const Row match = matches[seen_];
    if (!std::ranges::all_of(match, [&](Value value) { return merger_.find(value) == value; })) continue;
    const Row group = match.first(groupArity(store.program(), aggregate_));
    Group& known = groups_[*touched.emplace(group.begin(), group.end()).first];
    if (finals == finals_.end() || store[finals->second].contains(match)) known.rows.push_back(seen_);
  }
  return touched;
}

std::size_t AggregateTrace::finalMatches(const Key& key, Store& store) const {
  Relation& matches = store[finals_.at(aggregate_.matches)];
  if (key.empty()) return matches.size();
  Columns columns(key.size());
  std::iota(columns.begin(), columns.end(), 0);
  std::size_t count = 0;
  matches.index(columns).forEach(matches.rows(), key, [&](RowNumber) { return ++count > 0; });
  return count;
}

Value AggregateTrace::valueOf(std::span<const RowNumber> rows, Store& store) const {
  Accumulator accumulator(*aggregate_.aggregation, store.context());
  for (const RowNumber row : rows) {
    poll();
    accumulator.add(store[aggregate_.matches][row]);
  }
  return accumulator.finish();
}

void AggregateTrace::settle(Store& store) {
  const auto finals = finals_.find(aggregate_.result);
  const bool checks = finals != finals_.end();
  for (const Key& key : takeNewMatches(store)) {
    Group& group = groups_[key];
    if (group.settled) continue;
    waiting_.insert(key);
    if (checks && !isExtremum(*aggregate_.aggregation) && group.rows.size() < finalMatches(key, store))
      continue;
    Key fact = key;
    const Value value = fact.emplace_back(valueOf(group.rows, store));
    if (value == Value::none() || (checks && !store[finals->second].contains(fact))) continue;
    group.settled = true;
    waiting_.erase(key);
    derive(key, value, std::move(group.rows), store);
  }
}

void AggregateTrace::giveInterimValues(Store& store) {
  for (const Key& key : std::exchange(waiting_, {}))
    derive(key, valueOf(groups_[key].rows, store), groups_[key].rows, store);
}

void AggregateTrace::derive(Key fact, Value value, std::vector<RowNumber> rows, Store& store) {
  if (isExtremum(*aggregate_.aggregation))
    rows = {*std::ranges::find_if(rows, [&](RowNumber row) { return valueOf({&row, 1}, store) == value; })};
  fact.push_back(value);
  Relation& result = store[aggregate_.result];
  result.insert(fact);
  if (result.size() > inputs_.size()) inputs_.push_back(std::move(rows));
}

}  // namespace ontology
