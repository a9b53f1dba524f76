#include "extremes.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {

void Extremes::addAggregate(const Aggregate& aggregate, std::size_t groupArity) {
  const bool falls = aggregate.aggregation->function == Aggregation::Function::Min;
  tables_.push_back(
      {&aggregate, falls ? Motion::Falls : Motion::Rises, Numbering(groupArity), {}, Rows(groupArity + 1)});
}

int Extremes::rank(const Table& table, Value a, Value b) {
  if (a == b) return 0;
  const bool areSmall = a.tag() == Value::Tag::SmallInteger && b.tag() == a.tag();
  const bool isLess = areSmall ? a < b : calculator_.order(a, b) < 0;
  return isLess == (table.motion == Motion::Falls) ? -1 : 1;
}

// A key only decides what goes first, so it need not be exact.
inline double Extremes::keyOf(const Table& table, Value value) const {
  double key = value.index();
  if (value.tag() != Value::Tag::SmallInteger) {
    if (context_.dictionary.family(value) != Family::Number) return 0;
    const std::string_view text = context_.dictionary.bytes(value);
    double denominator = 1;
    key = 0;
    const char* end = std::from_chars(text.begin(), text.end(), key).ptr;
    if (std::isnan(key) || (std::isinf(key) && !admitsInfinity_))
      throw Obstacle{table.aggregate->origin, "arithmetic does not keep " + std::string(text) + " in order"};
    if (end != text.end()) std::from_chars(end + 1, text.end(), denominator);
    key /= denominator;
  }
  return table.motion == Motion::Falls ? key : -key;
}

inline bool Extremes::isWorse(const Offer& a, const Offer& b) {
  if (a.key != b.key) return a.key > b.key;
  if (a.table != b.table) return a.table > b.table;
  return rank(tables_[a.table], a.value, b.value) > 0;
}

void Extremes::absorb(std::uint32_t index, const Relation& matches, Range fresh) {
  Table& table = tables_[index];
  const Expression& argument = table.aggregate->aggregation->arguments[0];
  std::array<std::uint32_t, Numbering::kBatch> batch;
  for (RowNumber first = fresh.begin; first < fresh.end; first += batch.size()) {
    poll();
    const std::span groups(batch.data(), std::min<std::size_t>(batch.size(), fresh.end - first));
    table.keys.add(matches[first].data(), matches.arity(), groups);
    for (; table.groups.size() < table.keys.size(); ++groups_) table.groups.push_back({});
    for (const std::uint32_t group : groups) __builtin_prefetch(&table.groups[group]);
    for (std::size_t i = 0; i < groups.size(); ++i) {
      const Value value = calculator_.evaluate(argument, matches[first + i].data());
      if (!value.isConstant()) continue;
      Value& best = table.groups[groups[i]].best;
      if (best != Value::none() && rank(table, value, best) >= 0) {
        // NaN loses against any minimum, but it may stand where a better premise gave a number.
        if (value.tag() == Value::Tag::Interned && context_.dictionary.bytes(value) == "NaN")
          keyOf(table, value);
        continue;
      }
      if (std::exchange(best, value) == Value::none()) fullRounds_ = 0;
      waiting_.push_back({keyOf(table, value), value, groups[i], index});
      if (bestFirst_)
        std::push_heap(waiting_.begin(), waiting_.end(),
                       [&](const Offer& a, const Offer& b) { return isWorse(a, b); });
    }
  }
}

inline bool Extremes::publish(const Offer& offer) {
  Table& table = tables_[offer.table];
  Group& group = table.groups[offer.group];
  if (group.best != offer.value) return false;
  group.published = offer.value;
  corrections_ += group.publications > 0;
  mostPublications_ = std::max(mostPublications_, ++group.publications);
  *std::ranges::copy(table.keys[offer.group], table.changes.extend(1)).out = offer.value;
  return true;
}

std::size_t Extremes::publish() {
  constexpr std::size_t kLargestGuess = 512;
  constexpr std::size_t kWaitingPerGuess = 16;
  constexpr std::size_t kGroupsPerWrongGuess = 8;
  constexpr std::size_t kCorrectionsPerGroup = 2;
  bestFirst_ = bestFirst_ && corrections_ <= kCorrectionsPerGroup * groups_;
  fullRounds_ += !bestFirst_;
  const auto worse = [&](const Offer& a, const Offer& b) { return isWorse(a, b); };
  std::size_t published = 0;
  while (published == 0 && !waiting_.empty()) {
    batch_.clear();
    if (!bestFirst_) std::swap(batch_, waiting_);
    const std::size_t guesses = corrections_ * kGroupsPerWrongGuess > groups_
                                    ? 0
                                    : std::min(waiting_.size() / kWaitingPerGuess, kLargestGuess);
    while (!waiting_.empty() && (batch_.size() <= guesses || !isWorse(waiting_[0], batch_[0]))) {
      poll();
      const Offer& next = waiting_[0];
      __builtin_prefetch(&tables_[next.table].groups[next.group]);
      __builtin_prefetch(tables_[next.table].keys[next.group].data());
      batch_.push_back(next);
      std::pop_heap(waiting_.begin(), waiting_.end(), worse);
      waiting_.resize(waiting_.size() - 1);
    }
    for (const Offer& offer : batch_) {
      poll();
      published += publish(offer);
    }
  }
  return published;
}

Rows Extremes::publishedValues(const Table& table) {
  Rows values(table.changes.arity());
  for (std::size_t g = 0; g < table.groups.size(); ++g) {
    poll();
    if (table.groups[g].publications > 0)
      *std::ranges::copy(table.keys[g], values.extend(1)).out = table.groups[g].published;
  }
  return values;
}

}  // namespace ontology
