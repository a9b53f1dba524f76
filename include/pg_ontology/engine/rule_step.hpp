#pragma once

#include <optional>

#include "pg_ontology/engine/fixpoint.hpp"
#include "pg_ontology/engine/join_plan.hpp"
#include "pg_ontology/engine/persistent_argument.hpp"

namespace ontology {

/// Semi-naive evaluation of one rule: each run joins only the combinations of rows that have a new one.
class RuleStep final : public Step {
 public:
  RuleStep(const Rule& rule, Metered metered);

  std::vector<PredicateId> reads() const override;
  std::vector<PredicateId> writes() const override;
  void run(Store& store) override;
  void markRecursive() override;

 private:
  struct CachedPlan {
    std::uint64_t sizes = 0;  // a digest of the orders of magnitude that it was made for
    std::unique_ptr<JoinPlan> plan;
  };

  void joinNewRows(Store& store);
  bool closesValueByValue(Store& store);
  void join(Store& store, std::size_t delta);
  const JoinPlan& planFor(Store& store, std::size_t delta);
  void execute(Store& store, const JoinPlan& plan);
  void executeInParallel(Store& store, const JoinPlan& plan, Range rows);
  void runTraced(Store& store, Trace& trace);
  SearchBudget* budget(Store& store) const;

  const Rule& rule_;
  Metered metered_;
  bool pure_;
  bool computesRecursively_ = false;
  bool started_ = false;
  std::optional<PersistentArgument> persistent_;
  std::vector<Cursor> cursors_;  // these are by positive atom
  std::vector<Range> fresh_;
  std::vector<Range> ranges_;
  std::vector<CachedPlan> plans_;
  const JoinPlan* lastPlan_ = nullptr;
  std::optional<std::size_t> traceEntry_;
};

}  // namespace ontology
