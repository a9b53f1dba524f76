// Takes the equalities out of a program whose chase may not end, so that the methods without them apply.
#include "pg_ontology/execute/merge.hpp"

#include <algorithm>

#include "pg_ontology/engine/source_step.hpp"
#include "pg_ontology/equality/equalities.hpp"
#include "pg_ontology/equality/floating.hpp"
#include "pg_ontology/equality/ground_merger.hpp"
#include "pg_ontology/equality/key_removal.hpp"
#include "pg_ontology/equality/keys.hpp"
#include "pg_ontology/equality/merged_view.hpp"
#include "pg_ontology/equality/named_values.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/constraints.hpp"
#include "pg_ontology/rewrite/answers.hpp"
#include "pg_ontology/rewrite/witnesses.hpp"

namespace ontology {
namespace {

/// Reads the sources that the equalities depend on, so that their NULLs keep one name from problem to
/// problem. The others can still be narrowed to the query, unless they may have the same labelled nulls.
void freezeEqualityInputs(Program& program, std::vector<bool> needed, Context& context) {
  const auto labelsNulls = [&](const Input& input) { return (*program.sources)[input.source].labelsNulls; };
  Program read = program;
  for (std::size_t p = 0; p < needed.size(); ++p)
    needed[p] = needed[p] || std::ranges::any_of(program.predicates[p].inputs, labelsNulls);
  keepOnly(read, needed);
  freezeInputs(read, context);
  for (std::size_t p = 0; p < program.predicates.size(); ++p) {
    if (read.predicates[p].facts != nullptr) program.predicates[p] = std::move(read.predicates[p]);
  }
}

class EqualityRemoval {
 public:
  /// The problem has no constraints, and its equalities' inputs are frozen.
  EqualityRemoval(Problem& problem, Context& context, const Solver& solve)
      : problem_(problem),
        program_(problem.program),
        context_(context),
        solve_(solve),
        equalities_(takeEqualities(program_)),
        merger_(equalities_, context, solve) {}

  const std::vector<Conflict>& conflicts() const { return merger_.conflicts(); }
  bool failed() const { return !problem_.allConflicts && !conflicts().empty(); }
  void hideNamedValues(Rows& rows) const {
    if (names_) names_->hide(rows);
  }

  /// False if a merge of the values of an endless rule may fire a rule.
  bool mergeModel() {
    if (equalities_.empty()) return true;
    Program whole = program_;
    whole.rules.insert(whole.rules.end(), equalities_.begin(), equalities_.end());
    const Taint taint(whole, unknownPositions(whole));
    const std::vector<bool> early = earlyPredicates(program_, equalities_);
    const bool safe = std::ranges::none_of(whole.rules, [&](const Rule& rule) {
      return (rule.head.empty() || early[rule.head[0].predicate]) && taint.whyUnsafe(rule);
    });
    names_.emplace(program_, equalities_, context_.dictionary, solve_);
    if (!names_->mergesEndlessRules()) {
      mergeFinitePart(safe);
    } else if (safe) {
      mergeByView(early, taint);
    }
    return safe || !names_->mergesEndlessRules();
  }

 private:
  void mergeFinitePart(bool safe) {
    context_.note(
        "Union-find beside the endless rules: exact because no equality can merge one of their values.");
    for (bool again = true; again && !failed();) {
      names_->nameFinitePart();
      again = merger_.mergeInstances(program_) && !safe;
      merger_.rename(program_);
    }
  }

  void mergeByView(const std::vector<bool>& early, const Taint& taint) {
    context_.note(
        "Merging after the rules: exact because the equalities are safely tainted, so no merge fires a "
        "rule.");
    names_->nameFinitePart();
    names_->nameFirstLevel();
    merger_.mergeInstances(program_);
    if (failed()) return;

    std::vector<bool> unmerged = early;
    unmerged.resize(program_.predicates.size(), true);  // the triggers that naming has added
    Goals late = problem_.goals;
    std::erase_if(late, [&](PredicateId goal) { return early[goal]; });
    restrictAnswers(program_, late,
                    problem_.keepUnknowns ? Restriction::Sort::NotInvented : Restriction::Sort::Constant);
    MergedView view(program_, problem_.goals, equalities_, unmerged, taint);
    view.setRenamings(factsOf(merger_.renamings(program_)));
    const std::vector<Rows> floating = followInventedValues(view);
    if (failed()) return;
    view.setRenamings(factsOf(merger_.renamings(program_)));
    for (std::size_t check = 0; check < floating.size(); ++check) {
      if (!floating[check].empty()) view.showFloating(check);
    }
    compareFloatingValues(program_, equalities_, unmerged);
  }

  /// Merges the ground values that invented values link, and returns the facts of the view's floating checks.
  std::vector<Rows> followInventedValues(const MergedView& view) {
    Problem problem{.program = program_, .goals = view.floatingChecks(), .keepUnknowns = true};
    const std::size_t checks = problem.goals.size();
    problem.goals.insert(problem.goals.end(), view.links().begin(), view.links().end());
    std::vector<Rows> facts = solve_(std::move(problem)).facts;
    for (std::size_t e = 0; e < equalities_.size(); ++e) merger_.mergePairs(e, facts[checks + e]);
    facts.resize(checks);
    return facts;
  }

  Problem& problem_;
  Program& program_;
  Context& context_;
  Solver solve_;
  std::vector<Rule> equalities_;
  GroundMerger merger_;
  std::optional<NamedValues> names_;
};

/// Solves the problems on the way. After one is undecided, all have no facts, which ends every loop.
class SubproblemSolver {
 public:
  SubproblemSolver(Executor& executor, const Settings& settings) : executor_(executor), settings_(settings) {}

  Entailment operator()(Problem problem) {
    Entailment nothing;
    for (const PredicateId goal : problem.goals)
      nothing.facts.emplace_back(problem.program.predicates[goal].arity());
    if (undecided) return nothing;
    Outcome outcome = executor_.solve(std::move(problem), settings_);
    if (auto* result = std::get_if<Entailment>(&outcome)) return std::move(*result);
    undecided = std::get<Undecided>(std::move(outcome));
    return nothing;
  }

  std::optional<Undecided> undecided;

 private:
  Executor& executor_;
  const Settings& settings_;
};

Outcome solveWithoutKeys(Problem problem, const Settings& settings, Executor& executor) {
  std::vector<Conflict> clashes = applyNonConflictingKeys(problem, executor);
  if (!clashes.empty() && !problem.allConflicts)
    return Entailment{std::move(clashes), std::vector<Rows>(problem.goals.size())};
  Outcome outcome = executor.solve(std::move(problem), settings);
  if (auto* result = std::get_if<Entailment>(&outcome))
    result->conflicts.insert(result->conflicts.begin(), clashes.begin(), clashes.end());
  return outcome;
}

}  // namespace

std::vector<Conflict> applyNonConflictingKeys(Problem& problem, Executor& executor) {
  Program& program = problem.program;
  Context& context = executor.context();
  context.note("Keys on the given facts alone: exact because the keys are strongly non-conflicting.");
  Program keys = program;
  const std::vector<Rule> equalities = takeEqualities(keys);
  std::vector<bool> keyed(program.predicates.size());
  for (const Rule& key : equalities) keyed[key.body.positive[0].predicate] = true;
  freezeEqualityInputs(program, keyed, context);

  Settings settings = context.settings;
  settings.method = Method::Auto;
  settings.passes.relevance = true;
  GroundMerger merger(equalities, context,
                      [&](Problem given) { return decided(executor.solve(std::move(given), settings)); });
  for (bool merged = true; merged && (problem.allConflicts || merger.conflicts().empty());) {
    Program given = program;
    given.rules.clear();
    merged = merger.mergeInstances(std::move(given));
    merger.rename(program);
  }
  dropNonConflictingKeys(problem);
  return merger.conflicts();
}

Outcome runMerge(const node::Merge& merge, Executor& executor) {
  Problem problem = merge.request.problem;
  Program& program = problem.program;
  dropUnfillable(program);
  keepRelevant(program, problem.goals);
  if (hasOnlyKeys(program) && !whyNotStronglyNonConflicting(program))
    return solveWithoutKeys(std::move(problem), merge.request.settings, executor);

  const ConstraintChecks checks(program, problem.goals, problem.allConflicts);
  problem.keepUnknowns = problem.keepUnknowns || problem.allConflicts;
  freezeEqualityInputs(program, relevantPredicates(program, {}), executor.context());
  separateWitnesses(program, narrowestScope(program));

  SubproblemSolver solve(executor, merge.request.settings);
  EqualityRemoval removal(problem, executor.context(), std::ref(solve));
  if (!removal.mergeModel()) {
    return Undecided{
        {ErrorCode::LimitExceeded, "an equality may fire a rule on the values of an endless chase"}};
  }
  if (solve.undecided) return *solve.undecided;
  if (removal.failed())
    return Entailment{removal.conflicts(), std::vector<Rows>(problem.goals.size() - checks.size())};
  Entailment result = solve(std::move(problem));
  if (solve.undecided) return *solve.undecided;
  result.conflicts = removal.conflicts();
  checks.report(result);
  for (Rows& rows : result.facts) removal.hideNamedValues(rows);
  return result;
}

}  // namespace ontology
