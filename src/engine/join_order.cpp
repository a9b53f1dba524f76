#include "pg_ontology/engine/join_order.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

// Costs in probes of a hash table.
constexpr double kScanCost = 0.2;
constexpr double kIndexCost = 2;
constexpr double kReusedIndexCost = 0.1;  // an index built for a recursive rule serves its later rounds

bool isBound(const Expression& expression, const std::vector<bool>& bound) {
  if (expression.isTerm()) return !expression.term.isVariable() || bound[expression.term.variable()];
  return std::ranges::all_of(expression.operands, [&](const Expression& e) { return isBound(e, bound); });
}

class GreedyOrder {
 public:
  GreedyOrder(const Rule& rule, std::span<const Range> ranges, Store& store, std::size_t start)
      : GreedyOrder(rule, ranges, store) {
    cost_ = kScanCost * static_cast<double>(ranges[start].size());
    place(start);
    placeRest();
  }

  GreedyOrder(const Rule& rule, std::span<const Range> ranges, Store& store, std::span<const Variable> given)
      : GreedyOrder(rule, ranges, store) {
    for (const Variable variable : given) bound_[variable] = true;
    placeRest();
  }

  double cost() const { return cost_; }
  std::vector<std::size_t> takeOrder() { return std::move(order_); }

 private:
  GreedyOrder(const Rule& rule, std::span<const Range> ranges, Store& store)
      : body_(rule.body),
        ranges_(ranges),
        store_(store),
        incremental_(std::ranges::any_of(ranges, [](Range range) { return range.begin > 0; })),
        bound_(rule.variables.size()),
        remaining_(ranges.size()) {
    std::iota(remaining_.begin(), remaining_.end(), 0);
  }

  void placeRest() {
    while (!remaining_.empty()) {
      poll();
      const std::size_t next = std::ranges::min(remaining_, {}, [&](std::size_t atom) { return rank(atom); });
      cost_ += rows_ + indexCost(next);
      place(next);
    }
  }

  bool isKey(Term term) const { return !term.isVariable() || bound_[term.variable()]; }

  /// The rows that the atom is expected to match for one row of the join so far.
  double fanOut(std::size_t atom) const {
    const auto& [predicate, terms] = body_.positive[atom];
    auto rows = static_cast<double>(ranges_[atom].size());
    for (unsigned k = 0; k < terms.size(); ++k) {
      if (isKey(terms[k])) rows /= store_[predicate].distinct(k);
    }
    return rows;
  }

  /// An atom that binds nothing can only remove rows, so it goes first.
  double rank(std::size_t atom) const {
    const bool filter =
        std::ranges::all_of(body_.positive[atom].terms, [&](Term term) { return isKey(term); });
    return filter ? -1 / (1 + fanOut(atom)) : fanOut(atom);
  }

  double indexCost(std::size_t atom) const {
    const auto& [predicate, terms] = body_.positive[atom];
    Columns key;
    for (unsigned k = 0; k < terms.size(); ++k) {
      if (isKey(terms[k])) key.push_back(k);
    }
    const bool delta = ranges_[atom].begin > 0;
    if (key.empty() || (key.size() == terms.size() && !delta)) return 0;
    return static_cast<double>(store_[predicate].unindexed(key)) *
           (incremental_ && !delta ? kReusedIndexCost : kIndexCost);
  }

  void place(std::size_t atom) {
    constexpr double kMostRows = 1e100;
    rows_ = std::clamp(rows_ * fanOut(atom), 1.0, kMostRows);
    cost_ += rows_;
    order_.push_back(atom);
    std::erase(remaining_, atom);
    for (const Term term : body_.positive[atom].terms) {
      if (term.isVariable()) bound_[term.variable()] = true;
    }
    for (const Condition& condition : body_.conditions) {
      if (const auto assigned = assignedBy(condition, bound_)) bound_[*assigned] = true;
    }
  }

  const Body& body_;
  std::span<const Range> ranges_;
  Store& store_;
  bool incremental_;
  std::vector<bool> bound_;
  std::vector<std::size_t> remaining_;
  std::vector<std::size_t> order_;
  double rows_ = 1;
  double cost_ = 0;
};

}  // namespace

std::optional<Variable> assignedBy(const Condition& condition, const std::vector<bool>& bound) {
  if (condition.comparison != Comparison::Equal) return std::nullopt;
  const bool left = isBound(condition.left, bound);
  if (left == isBound(condition.right, bound)) return std::nullopt;
  const Expression& target = left ? condition.right : condition.left;
  return target.isTerm() ? std::optional(target.term.variable()) : std::nullopt;
}

std::vector<std::size_t> orderJoin(const Rule& rule, std::span<const Range> ranges, Store& store,
                                   std::span<const Variable> given) {
  if (!given.empty()) return GreedyOrder(rule, ranges, store, given).takeOrder();
  std::vector<std::size_t> starts(ranges.size());
  std::iota(starts.begin(), starts.end(), 0);
  std::ranges::stable_sort(starts, {}, [&](std::size_t atom) { return ranges[atom].size(); });
  if (starts.size() < 2) return starts;

  constexpr std::size_t kShortBody = 16;
  if (starts.size() > kShortBody) starts.resize(1);
  std::vector<std::size_t> best;
  double bestCost = 0;
  for (const std::size_t start : starts) {
    if (!best.empty() && kScanCost * static_cast<double>(ranges[start].size()) >= bestCost) break;
    GreedyOrder candidate(rule, ranges, store, start);
    if (!best.empty() && candidate.cost() >= bestCost) continue;
    bestCost = candidate.cost();
    best = candidate.takeOrder();
  }
  return best;
}

}  // namespace ontology
