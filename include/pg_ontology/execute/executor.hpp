// Runs plans.
#pragma once

#include <functional>
#include <variant>

#include "pg_ontology/plan/plan.hpp"

namespace ontology {

/// A plan may end without deciding its problem. That is no failure, since another may yet.
struct Undecided {
  Error why;
};
using Outcome = std::variant<Entailment, Undecided>;

/// Throws why, if it is undecided.
Entailment decided(Outcome outcome);

/// What a Sql node needs of the call.
struct SqlAccess {
  SqlHost& host;
  /// With its parameters as constants, in the dictionary of the context.
  std::function<Lowered()> lowerQuestion;
};

class Executor {
 public:
  /// The dictionary of the context has the constants of the plans.
  explicit Executor(Context& context, std::optional<SqlAccess> sql = std::nullopt)
      : context_(context),
        sql_(std::move(sql)),
        open_(context.trace == nullptr ? nullptr : &context.trace->root) {}

  Outcome run(const Plan& plan);
  /// For a problem that the data has given rise to.
  Outcome solve(Problem problem, const Settings& settings);

  /// Counts the work as a run of the plan.
  Outcome traced(const Plan& plan, const std::function<Outcome()>& work);

  Context& context() const { return context_; }
  const SqlAccess& sql() const { return sql_.value(); }

 private:
  Outcome runNode(const Plan& plan);
  Outcome runSequence(const node::Sequence& sequence);
  Outcome runFirstOf(const node::FirstOf& first);
  Outcome replan(node::Replan later);

  Context& context_;
  std::optional<SqlAccess> sql_;
  Trace::Node* open_;  // the node that is running, if there is a trace
};

/// Plans the problem and runs it. Throws LimitExceeded if that leaves it undecided.
Entailment entail(Problem problem, Context& context);

/// Has the sources that several of the plans read kept, so that each NULL has one name. The others can still
/// be looked up by key.
void shareCommonSources(const std::vector<const Plan*>& plans, FactBase& facts);

// The nodes that have a file of their own.
Outcome runAggregates(const node::Aggregates& aggregates, Executor& executor);
Outcome runMerge(const node::Merge& merge, Executor& executor);
Outcome runNames(const node::Names& names, Executor& executor);
Outcome runTriggers(const node::Triggers& triggers, Executor& executor);
Outcome runMarks(const node::Marks& marks, Executor& executor);
Outcome runMembers(const node::Members& members, Executor& executor);
Outcome runRecursion(const node::Recursion& node, Executor& executor);
Outcome runTypes(const node::Types& types, Executor& executor);
Outcome runSql(const node::Sql& sql, Executor& executor);
Outcome runEvaluate(const node::Evaluate& evaluate, Executor& executor);
Entailment runStable(const node::Stable& stable, Executor& executor);

}  // namespace ontology
