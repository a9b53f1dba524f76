#include "pg_ontology/execute/executor.hpp"

#include <algorithm>
#include <chrono>
#include <exception>
#include <map>
#include <utility>

#include "pg_ontology/base/overloaded.hpp"
#include "pg_ontology/chase/parsimonious.hpp"
#include "pg_ontology/chase/summaries.hpp"
#include "pg_ontology/engine/source_step.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/plan/planner.hpp"

namespace ontology {
namespace {

Entailment runChase(const node::Chase& node, Context& context) {
  Store store(node.task.program, context);
  FreshWitnesses policy(context.dictionary);
  Chase chase(store, policy, {.allConflicts = node.allConflicts});
  chase.run();
  return chase.finish(node.task.goals, node.keep);
}

Entailment runSummaries(const node::Summaries& node, Context& context) {
  Summaries summaries(node.bags, context);
  summaries.run();
  return {.facts = takeGoals(summaries.store(), node.goals, node.keep)};
}

Outcome runBounds(const node::Bounds& node, Context& context) {
  std::optional<Entailment> result =
      decideByBounds(node.task.program, node.task.goals, node.options, context);
  return result ? Outcome(*std::move(result)) : Undecided{undecidedError(node.request)};
}

using ColumnsBySource = std::map<SourceId, std::vector<unsigned>>;

void addReads(const Plan& plan, ColumnsBySource& reads) {
  for (const Input& input : inputsOf(plan))
    std::ranges::copy(input.columns, std::back_inserter(reads[input.source]));
  for (const Plan* child : childrenOf(plan)) addReads(*child, reads);
}

/// The child that stands for the plan: one of its kind that has yet to run, or else any of its kind.
Trace::Node& childFor(Trace::Node& parent, Trace::Node outline) {
  const auto isAlike = [&](const Trace::Node& child) {
    return child.name == outline.name && child.strategy == outline.strategy &&
           child.passedOver == outline.passedOver;
  };
  auto& children = parent.children;
  auto found = std::ranges::find_if(
      children, [&](const Trace::Node& child) { return child.runs == 0 && isAlike(child); });
  if (found == children.end()) found = std::ranges::find_if(children, isAlike);
  return found != children.end() ? *found : children.emplace_back(std::move(outline));
}

/// Makes a node the open one while it lives, and counts that as a run.
class Visit {
 public:
  Visit(Trace::Node*& open, Trace::Node& node) : open_(open), parent_(std::exchange(open, &node)) {}
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;
  ~Visit() {
    Trace::Node& node = *std::exchange(open_, parent_);
    ++node.runs;
    node.milliseconds += std::chrono::duration<double, std::milli>(Clock::now() - start_).count();
    node.undecided = node.undecided || std::uncaught_exceptions() > exceptions_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  Trace::Node*& open_;
  Trace::Node* parent_;
  Clock::time_point start_ = Clock::now();
  int exceptions_ = std::uncaught_exceptions();
};

}  // namespace

void shareCommonSources(const std::vector<const Plan*>& plans, FactBase& facts) {
  ColumnsBySource earlier;
  for (const Plan* plan : plans) {
    ColumnsBySource reads;
    addReads(*plan, reads);
    for (const auto& [source, columns] : reads) {
      const auto [entry, isFirst] = earlier.try_emplace(source, columns);
      if (isFirst) continue;
      facts.share(source, entry->second);
      facts.share(source, columns);
    }
  }
}

Entailment decided(Outcome outcome) {
  if (auto* undecided = std::get_if<Undecided>(&outcome)) throw std::move(undecided->why);
  return std::get<Entailment>(std::move(outcome));
}

Outcome Executor::run(const Plan& plan) {
  return traced(plan, [&] { return runNode(plan); });
}

Outcome Executor::traced(const Plan& plan, const std::function<Outcome()>& work) {
  if (open_ == nullptr) return work();
  const Visit visit(open_, childFor(*open_, outlineOf(plan)));
  Outcome outcome = work();
  if (const auto* result = std::get_if<Entailment>(&outcome)) {
    for (const Rows& facts : result->facts) open_->rows += facts.size();
    if (result->stored) open_->rows += result->stored->rows;
  } else {
    open_->undecided = true;
  }
  return outcome;
}

Outcome Executor::runNode(const Plan& plan) {
  const std::size_t notes = context_.trace == nullptr ? 0 : context_.trace->methods.size();
  if (!plan.method.empty()) context_.note(plan.method);
  Outcome outcome = std::visit<Outcome>(
      Overloaded{[&](const node::Chase& node) { return runChase(node, context_); },
                 [&](const node::Summaries& node) { return runSummaries(node, context_); },
                 [&](const node::Parsimonious& node) {
                   return Entailment{
                       .facts = chaseParsimoniously(node.task.program, node.task.goals, node.keep, context_)};
                 },
                 [&](const node::Bounds& node) { return runBounds(node, context_); },
                 [&](const node::Stable& node) { return runStable(node, *this); },
                 [&](const node::Merge& node) { return runMerge(node, *this); },
                 [&](const node::Names& node) { return runNames(node, *this); },
                 [&](const node::Triggers& node) { return runTriggers(node, *this); },
                 [&](const node::Marks& node) { return runMarks(node, *this); },
                 [&](const node::Sequence& node) { return runSequence(node); },
                 [&](const node::FirstOf& node) { return runFirstOf(node); },
                 [&](const node::Replan& node) { return replan(node); },
                 [&](const node::Types& node) { return runTypes(node, *this); },
                 [&](const node::Members& node) { return runMembers(node, *this); },
                 [&](const node::Aggregates& node) { return runAggregates(node, *this); },
                 [&](const node::Recursion& node) { return runRecursion(node, *this); },
                 [&](const node::Sql& node) { return runSql(node, *this); },
                 [&](const node::Evaluate& node) { return runEvaluate(node, *this); },
                 [&](const node::Refuse& node) { return Undecided{node.error}; }},
      plan.node);
  if (auto* result = std::get_if<Entailment>(&outcome)) {
    for (const ConstraintChecks& checks : plan.checks) checks.report(*result);
  } else if (const auto* bounds = std::get_if<node::Bounds>(&plan.node)) {
    if (const std::optional<Plan> rewriting = planAfterSearch(bounds->request)) {
      if (context_.trace != nullptr) context_.trace->methods.resize(notes);
      return run(*rewriting);
    }
  }
  return outcome;
}

Outcome Executor::runSequence(const node::Sequence& sequence) {
  std::vector<const Plan*> plans;
  for (const node::Sequence::Step& step : sequence.steps) plans.push_back(step.plan.get());
  shareCommonSources(plans, *context_.facts);
  Entailment whole;
  for (const auto& [plan, into] : sequence.steps) {
    Outcome outcome = run(*plan);
    auto* result = std::get_if<Entailment>(&outcome);
    if (result == nullptr) return outcome;
    std::ranges::move(result->conflicts, std::back_inserter(whole.conflicts));
    if (!into) std::ranges::move(result->facts, std::back_inserter(whole.facts));
    if (!whole.conflicts.empty() && !sequence.allConflicts) break;
    if (into) context_.facts->provide(*into, std::move(result->facts.at(0)));
  }
  return whole;
}

Outcome Executor::runFirstOf(const node::FirstOf& first) {
  const std::size_t notes = context_.trace == nullptr ? 0 : context_.trace->methods.size();
  for (std::size_t next = 0;; ++next) {
    Outcome outcome = run(*first.alternatives[next]);
    if (std::holds_alternative<Entailment>(outcome) || next + 1 == first.alternatives.size()) return outcome;
    if (context_.trace != nullptr) context_.trace->methods.resize(notes);
  }
}

Outcome Executor::replan(node::Replan later) {
  Program& program = later.request.problem.program;
  bindParameters(program, [&](SourceId source) { return context_.facts->provided(source)[0][0]; });
  if (later.readsFirst) freezeInputs(program, context_);
  return run(planFor(std::move(later.request)));
}

Outcome Executor::solve(Problem problem, const Settings& settings) {
  return run(planFor(std::move(problem), settings));
}

Entailment entail(Problem problem, Context& context) {
  return decided(Executor(context).solve(std::move(problem), context.settings));
}

}  // namespace ontology
