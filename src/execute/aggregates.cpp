// Computes aggregates from the results of some plans, for another. See plan/aggregates.hpp.
#include "pg_ontology/plan/aggregates.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "disguises.hpp"
#include "pg_ontology/aggregate/accumulator.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/tuple_set.hpp"
#include "pg_ontology/execute/executor.hpp"

namespace ontology {
namespace {

bool hasNullGroup(Row result) {
  return !std::ranges::all_of(result, &Value::isConstant);
}

class AggregateRun {
 public:
  AggregateRun(const node::Aggregates& node, Executor& executor)
      : node_(node), plan_(*node.plan), executor_(executor), context_(executor.context()) {
    for (std::size_t l = 0; l < node.below.size(); ++l) noteReads(*node.below[l], l);
    noteReads(*node.rest, node.below.size());
  }

  Outcome run() {
    for (std::size_t l = 0; l < plan_.layers.size(); ++l) {
      if (std::optional<Outcome> end = settle(l)) return *std::move(end);
    }
    Outcome outcome = executor_.run(*node_.rest);
    if (auto* result = std::get_if<Entailment>(&outcome)) {
      disguises_.takeOff(*result, plan_.keepInvented);
      std::ranges::move(conflicts_, std::back_inserter(result->conflicts));
    }
    return outcome;
  }

 private:
  using Fold = AggregatePlan::Fold;
  using Layer = AggregatePlan::Layer;
  struct Reads {
    std::set<std::size_t> layers;  // the rest comes last
    std::vector<unsigned> columns;
  };

  void noteReads(const Plan& plan, std::size_t layer) {
    for (const Input& input : inputsOf(plan)) {
      poll();
      if (input.source >= plan_.sources->size() || (*plan_.sources)[input.source].isComputed()) continue;
      reads_[input.source].layers.insert(layer);
      std::ranges::copy(input.columns, std::back_inserter(reads_[input.source].columns));
    }
    for (const Plan* child : childrenOf(plan)) noteReads(*child, layer);
  }

  /// Keeps the sources of the layer that are read again later. Returns whether that is new for any.
  bool shareSourcesOf(std::size_t layer) {
    bool any = false;
    for (const auto& [source, reads] : reads_) {
      poll();
      if (!reads.layers.contains(layer) || *reads.layers.rbegin() == layer) continue;
      any = shared_.insert(source).second || any;
      context_.facts->share(source, reads.columns);
    }
    return any;
  }

  /// Nothing unless the call ends here.
  ///
  /// A source that is kept is read whole, and a second reading gives its NULLs new names. So a layer that can
  /// do with less goes ahead, and starts again if it would hand a NULL on.
  std::optional<Outcome> settle(std::size_t l) {
    const Layer& layer = plan_.layers[l];
    if (groupInTable(layer)) return std::nullopt;
    if (!layer.selective || layer.keepsInvented) shareSourcesOf(l);
    for (;;) {
      Outcome outcome = executor_.run(*node_.below[l]);
      auto* below = std::get_if<Entailment>(&outcome);
      if (below == nullptr) return Undecided{explained(std::get<Undecided>(outcome).why, layer)};
      if (!below->conflicts.empty() && (!plan_.allConflicts || below->facts.empty())) return outcome;
      for (const Fold& fold : layer.folds) {
        if (fold.inventedGroups && !below->facts[*fold.inventedGroups].empty())
          return Undecided{{ErrorCode::LimitExceeded, "an invented value is a group that has inputs"}};
      }
      std::vector<Rows> results;
      for (const Fold& fold : layer.folds) results.push_back(compute(fold, below->facts));
      if (std::ranges::any_of(results, handsOnNull) && shareSourcesOf(l)) continue;

      for (std::size_t f = 0; f < results.size(); ++f)
        provide(layer.folds[f].into, std::move(results[f]), layer);
      auto facts = below->facts.end() - std::ssize(layer.handedOn);
      for (const SourceId source : layer.handedOn) provide(source, std::move(*facts++), layer);
      if (layer.ownsEqualities) std::ranges::move(below->conflicts, std::back_inserter(conflicts_));
      return std::nullopt;
    }
  }

  static bool handsOnNull(const Rows& results) {
    for (const Row row : results) {
      poll();
      if (hasNullGroup(row)) return true;
    }
    return false;
  }

  bool groupInTable(const Layer& layer) {
    const auto suits = [&](const Fold& fold) {
      return fold.scan && !context_.facts->holds(fold.scan->source) && context_.database.canGroup(*fold.scan);
    };
    if (!std::ranges::all_of(layer.folds, suits)) return false;
    for (const Fold& fold : layer.folds) {
      Rows results = runGroupedScan(*fold.scan, context_);
      if (fold.keepsNulls && handsOnNull(results)) return false;  // each is a group of its own
      results.eraseIf(hasNullGroup);
      context_.facts->provide(fold.into, std::move(results));
    }
    context_.note("GROUP BY in PostgreSQL's executor: exact because no row of " +
                  (*plan_.sources)[layer.folds[0].scan->source].relation + " can count twice.");
    return true;
  }

  Rows compute(const Fold& fold, const std::vector<Rows>& facts) {
    try {
      Rows results = aggregateRows(*fold.aggregation, facts[fold.goal], fold.group,
                                   fold.keepsNulls ? NullGroups::Keep : NullGroups::Drop, context_);
      if (fold.groups) addZeros(facts[*fold.groups], fold.keepsNulls, results);
      return results;
    } catch (const Error& error) {
      if (!isArithmeticFailure(error)) throw;
      throw inStatement(error, Program{.origins = plan_.origins}.describe(fold.origin));
    }
  }

  static void addZeros(const Rows& groups, bool keepsNulls, Rows& results) {
    TupleSet valued(groups.arity());
    for (const Row row : results) {
      poll();
      valued.insert(row.first(groups.arity()));
    }
    for (const Row group : groups) {
      poll();
      if (valued.insert(group) && (keepsNulls || !hasNullGroup(group)))
        *std::ranges::copy(group, results.extend(1)).out = Value::small(0);
    }
  }

  void provide(SourceId source, Rows rows, const Layer& layer) {
    if (layer.keepsInvented) disguises_.putOn(rows, context_.dictionary);
    context_.facts->provide(source, std::move(rows));
  }

  Error explained(const Error& why, const Layer& layer) const {
    if (!layer.keepsInvented) return why;
    return {why.code(), std::string("a group of an aggregate can be an invented value, and ") + why.what(),
            "In: " + Program{.origins = plan_.origins}.describe(layer.folds[0].origin) + "\n" + why.detail(),
            "Group by constants, or raise pg_ontology.search_limit."};
  }

  const node::Aggregates& node_;
  const AggregatePlan& plan_;
  Executor& executor_;
  Context& context_;
  std::map<SourceId, Reads> reads_;
  std::set<SourceId> shared_;
  Disguises disguises_;
  std::vector<Conflict> conflicts_;  // that the rest cannot find
};

}  // namespace

Outcome runAggregates(const node::Aggregates& aggregates, Executor& executor) {
  return AggregateRun(aggregates, executor).run();
}

}  // namespace ontology
