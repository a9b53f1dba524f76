// Whether the undecided axioms of a problem can change its result.
//
// A model in which no trigger matches is a model of the axioms too. And since an axiom only adds facts and
// removes models, rules without `not` and `!=` prove nothing without the axioms that is false with them.
#include "pg_ontology/execute/triggers.hpp"

#include <algorithm>
#include <set>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/equality/merge_visibility.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/logic/undecided.hpp"

namespace ontology {
namespace {

bool showsNoModel(const Outcome& outcome) {
  const auto* result = std::get_if<Entailment>(&outcome);
  return result != nullptr && !result->conflicts.empty();
}

/// Whether more facts take none away.
bool isMonotone(const Program& program) {
  return program.aggregates.empty() && std::ranges::none_of(program.rules, negatesOrDiffers);
}

Problem withoutAxioms(Problem problem) {
  dropUndecidedAxioms(problem.program);
  return problem;
}

/// If it has no model, then no axiom can give the whole one.
Problem monotonePartOf(const Problem& whole) {
  Problem part = withoutAxioms({.program = whole.program, .allConflicts = whole.allConflicts});
  std::vector<Rule>& rules = part.program.rules;
  const bool mergesNames = std::ranges::any_of(rules, &Rule::mergesNames);
  const bool weakened = !isMonotone(part.program);
  std::erase_if(rules, negatesOrDiffers);
  part.program.aggregates.clear();
  // With fewer rules, an `=` could meet two names that they would have merged.
  if (weakened && mergesNames)
    std::erase_if(rules, [](const Rule& rule) { return equates(rule) && !rule.mergesNames; });
  return part;
}

/// Takes every `not` and `!=` as true, so that each model lies within one of the result.
void relaxTests(Rule& rule) {
  rule.body.negative.clear();
  std::erase_if(rule.body.conditions,
                [](const Condition& c) { return c.comparison == Comparison::NotEqual; });
  for (Condition& condition : rule.body.conditions) condition.onFailure = OnFailure::Reject;
}

/// The axioms whose trigger may match, also in a set of facts that only their effect would make a model.
std::vector<OriginId> triggeredAxioms(Program program, Settings settings, Executor& executor) {
  keepRelevant(program, {});
  std::vector<OriginId> axioms = undecidedAxiomsOf(program);
  const bool stratified = stratify(program).stratified();
  if (!stratified && !program.aggregates.empty()) return axioms;  // no bound holds all their values
  const bool monotone = isMonotone(program);
  Goals triggers;
  for (Rule& rule : program.rules) {
    poll();
    if (standsInForAxiom(program, rule))
      rule.head = {{triggers.emplace_back(program.addAuxiliary("trigger", 0))}};
    if (!stratified && !monotone) relaxTests(rule);
  }
  if (stratified || !monotone) std::erase_if(program.rules, std::mem_fn(&Rule::isConstraint));
  settings.checkConsistency = false;
  try {
    const Outcome outcome = executor.solve({std::move(program), triggers, Mode::Possible}, settings);
    const auto* result = std::get_if<Entailment>(&outcome);
    if (result == nullptr || !result->conflicts.empty()) return axioms;
    std::vector<OriginId> triggered;
    for (std::size_t a = 0; a < axioms.size(); ++a) {
      if (!result->facts[a].empty()) triggered.push_back(axioms[a]);
    }
    return triggered;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::Unsupported && error.code() != ErrorCode::LimitExceeded) throw;
    return axioms;
  }
}

class TriggerCheck {
 public:
  /// `strict` is the result with the constraints that stand in for the axioms.
  TriggerCheck(const Request& request, Executor& executor, Entailment strict)
      : problem_(request.problem),
        settings_(request.settings),
        executor_(executor),
        strict_(std::move(strict)),
        stratified_(stratify(problem_.program).stratified()) {
    std::set<OriginId> broken;
    for (const Conflict& conflict : strict_.conflicts) {
      if ((*problem_.program.origins)[conflict.origin].undecided) broken.insert(conflict.origin);
    }
    broken_.assign(broken.begin(), broken.end());
  }

  Outcome run() {
    const bool certain = stratified_ || problem_.mode == Mode::Certain;
    if (hasModel() && (stratified_ || (certain && std::ranges::all_of(strict_.facts, &Rows::empty))))
      return std::move(strict_);
    if (stratified_ && problem_.allConflicts)
      return broken_.empty() ? Outcome(std::move(strict_)) : doubt(broken_);
    if (certain && isMonotone(problem_.program)) return compareBounds();

    const std::vector<OriginId> axioms = stratified_ && !broken_.empty() ? broken_ : triggered();
    if (axioms.empty()) return executor_.solve(withoutAxioms(problem_), settings_);
    if (hasModel()) return doubt(axioms);
    Outcome part = executor_.solve(monotonePartOf(problem_), settings_);
    return showsNoModel(part) ? std::move(part) : doubt(axioms);
  }

 private:
  bool hasModel() const { return strict_.conflicts.empty(); }
  std::vector<OriginId> triggered() { return triggeredAxioms(problem_.program, settings_, executor_); }
  Outcome doubt(const std::vector<OriginId>& axioms) const {
    return Undecided{dependsOnAxioms(problem_.program, axioms)};
  }

  /// The answers without the constraints are among the true ones, and those among the answers with them.
  Outcome compareBounds() {
    Outcome lower =
        executor_.solve(hasModel() ? withoutAxioms(problem_) : monotonePartOf(problem_), settings_);
    if (showsNoModel(lower)) return lower;
    const auto* proved = std::get_if<Entailment>(&lower);
    if (hasModel() && proved != nullptr &&
        std::ranges::equal(proved->facts, strict_.facts, {}, &Rows::size, &Rows::size))
      return lower;
    if (!broken_.empty()) return doubt(broken_);
    const std::vector<OriginId> all = undecidedAxiomsOf(problem_.program);
    const std::vector<OriginId> axioms = all.size() > 1 ? triggered() : all;
    return doubt(axioms.empty() ? all : axioms);
  }

  const Problem& problem_;
  const Settings& settings_;
  Executor& executor_;
  Entailment strict_;
  bool stratified_;
  std::vector<OriginId> broken_;  // the axioms among its conflicts
};

}  // namespace

Outcome runTriggers(const node::Triggers& triggers, Executor& executor) {
  Outcome strict = executor.run(*triggers.strict);
  if (std::holds_alternative<Undecided>(strict)) return strict;
  return TriggerCheck(triggers.request, executor, std::get<Entailment>(std::move(strict))).run();
}

void dischargeUndecidedAxioms(Program& program, Executor& executor) {
  if (undecidedAxiomsOf(program).empty()) return;
  const Settings& settings = executor.context().settings;
  const std::vector<OriginId> axioms = triggeredAxioms(program, settings, executor);
  if (!axioms.empty() && !showsNoModel(executor.solve(monotonePartOf({program}), settings)))
    throw dependsOnAxioms(program, axioms);
  dropUndecidedAxioms(program);
}

}  // namespace ontology
