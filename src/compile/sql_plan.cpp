#include "pg_ontology/compile/sql_plan.hpp"

#include <algorithm>

#include "aggregates.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/magic_sets.hpp"
#include "pg_ontology/rewrite/projection.hpp"
#include "pg_ontology/rewrite/transitivity.hpp"
#include "simplify.hpp"
#include "unknowns.hpp"

namespace ontology {
namespace {

/// Past this, the server takes longer to plan the statement than the engine to answer.
constexpr std::size_t kMostSqlRules = 2000;

/// Gives each source, and the stated facts, a predicate that has nothing else.
void isolateStored(Program& program) {
  const auto byHead = rulesByHead(program);
  const OriginId origin = program.rules.empty() ? OriginId() : program.rules[0].origin;
  for (std::size_t p = 0; p < byHead.size(); ++p) {
    const Predicate whole = program.predicates[p];
    if (whole.inputs.size() + (whole.facts != nullptr ? 1 : 0) + (byHead[p].empty() ? 0 : 1) < 2) continue;
    const auto addPart = [&]() -> Predicate& {
      const PredicateId part = program.addAuxiliary(whole.name + "_given", whole.types);
      program.rules.push_back(copyRule(PredicateId(p), part, whole.arity(), origin));
      return program.predicates[part];
    };
    for (const Input& input : whole.inputs) addPart().inputs = {input};
    if (whole.facts != nullptr) addPart().facts = whole.facts;
    program.predicates[p].inputs.clear();
    program.predicates[p].facts = nullptr;
  }
}

bool hasRecursion(const Program& program) {
  return std::ranges::count(stronglyConnected(dependencyGraph(program)).cyclic, true) > 0;
}

bool readsForeignSource(const Program& program) {
  return std::ranges::any_of(program.predicates, [&](const Predicate& predicate) {
    return !predicate.inputs.empty() && (*program.sources)[predicate.inputs[0].source].foreign;
  });
}

/// Gives each reader of a derived predicate outside any recursion a copy of its own, while that stays small.
Program unshared(Program program) {
  constexpr std::size_t kMostRules = 400;
  const std::vector<Rule> original = program.rules;
  const auto byHead = rulesByHead(program);
  const Components components = stronglyConnected(dependencyGraph(program));
  std::vector<bool> read(byHead.size());
  for (std::size_t r = 0; r < program.rules.size() && program.rules.size() < kMostRules; ++r) {
    Body body = program.rules[r].body;
    forEachAtom(body, [&](Atom& atom) {
      poll();
      const PredicateId shared = atom.predicate;
      if (byHead[shared].empty() || components.cyclic[components.of[shared]]) return;
      if (read[shared]) {
        atom.predicate =
            program.addAuxiliary(program.predicates[shared].name, program.predicates[shared].types);
        for (const std::size_t rule : byHead[shared])
          program.rules.emplace_back(original[rule]).head[0].predicate = atom.predicate;
      }
      read[shared] = true;
    });
    program.rules[r].body = std::move(body);
  }
  return program;
}

std::optional<Program> withMagicSets(Program program, const Goals& goals, const Passes& passes,
                                     RewriteBudget& budget) {
  if (!applyMagicSets(program, goals, {.mirrorsClosures = passes.closures})) return std::nullopt;
  for (Predicate& predicate : program.predicates) {
    for (Input& input : predicate.inputs) input.demands.clear();
  }
  simplifyDatalog(program, goals, passes, budget);
  if (program.rules.size() > kMostSqlRules / 2) return std::nullopt;
  return program;
}

/// The planner passes no join keys into a union or a recursion, so magic sets do. They add recursion where
/// one reader of a predicate gets its keys from another, which is only worth it to keep rows off the network.
void passKeys(Program& program, const Goals& goals, SqlUse use, const Passes& passes, RewriteBudget& budget) {
  const auto isHarder = [&](const Program& restricted) {
    return (hasRecursion(restricted) && !hasRecursion(program)) ||
           (findNonlinearRule(restricted) != nullptr && findNonlinearRule(program) == nullptr);
  };
  std::optional<Program> restricted = withMagicSets(program, goals, passes, budget);
  if (restricted && isHarder(*restricted)) {
    std::optional<Program> apart = withMagicSets(unshared(program), goals, passes, budget);
    if (apart && !isHarder(*apart)) {
      restricted = std::move(apart);
    } else if (use == SqlUse::Statement || !readsForeignSource(program)) {
      return;
    }
  }
  if (restricted) program = *std::move(restricted);
}

class SqlPreparation {
 public:
  SqlPreparation(SqlPlan& plan, SqlUse use, const Passes& passes)
      : plan_(plan), program_(plan.query.program), use_(use), passes_(passes) {}

  void run() {
    besideAggregates(plan_.query, [&](const Goals& goals) { straighten(goals); });
    if (passes_.magicSets) {
      Program unkeyed = program_;
      besideAggregates(plan_.query,
                       [&](const Goals& goals) { passKeys(program_, goals, use_, passes_, budget_); });
      // What an aggregate reads may have got keys from its value.
      if (findRecursiveAggregate(plan_.query) != nullptr) program_ = std::move(unkeyed);
    }
    splitUnknowns(plan_, budget_);
    besideAggregates(plan_.query, [&](const Goals& goals) { simplify(goals); });
  }

 private:
  void simplify(const Goals& goals) {
    simplifyDatalog(program_, goals, passes_, budget_);
    if (program_.rules.size() > kMostSqlRules) throw RewriteBudget::Exhausted{};
  }

  void straighten(const Goals& goals) {
    isolateStored(program_);
    if (passes_.projection) projectUnusedArguments(program_, goals);
    simplify(goals);
    // Transitivity may only show once the rules around it are out of its recursion.
    for (int pass = 0; pass < 2 && hasRecursion(program_); ++pass) {
      if (passes_.closures) linearizeTransitivity(program_);
      simplify(goals);
      unfoldBoundedRecursion(program_, Effort::Quick);
      simplify(goals);
    }
    if (use_ == SqlUse::Statement && findNonlinearRule(program_) != nullptr) {
      unfoldBoundedRecursion(program_, Effort::Thorough);
      simplify(goals);
    }
    if (passes_.magicSets) pushConstants(program_);
    simplify(goals);
  }

  SqlPlan& plan_;
  Program& program_;
  SqlUse use_;
  const Passes& passes_;
  RewriteBudget budget_{4'000'000};
};

}  // namespace

bool SqlPlan::isRecursive() const {
  return hasRecursion(query.program);
}

const Rule* SqlPlan::endlessRule() const {
  const Components components = stronglyConnected(dependencyGraph(query.program));
  for (const Rule& rule : query.program.rules) {
    const auto recurs = [&](const Atom& atom) {
      return components.of[atom.predicate] == components.of[rule.head[0].predicate];
    };
    if (std::ranges::any_of(rule.body.positive, recurs) &&
        !includes(variablesOf(rule.body.positive), headVariables(rule)))
      return &rule;
  }
  return nullptr;
}

SqlPlan planSql(DatalogQuery query, SqlUse use, const Passes& passes) {
  if (const Rule* rule = findRecursiveAggregate(query)) {
    throw Error(ErrorCode::Unsupported,
                "the query has no SQL rewriting: a recursion passes through an aggregate",
                "In: " + query.program.describe(rule->origin),
                "Use the target 'datalog', or leave the query to the engine.");
  }
  SqlPlan plan{std::move(query)};
  for (const Predicate& predicate : plan.query.program.predicates)
    plan.inputs.insert(plan.inputs.end(), predicate.inputs.begin(), predicate.inputs.end());
  try {
    SqlPreparation(plan, use, passes).run();
  } catch (const RewriteBudget::Exhausted&) {
    throw Error(ErrorCode::LimitExceeded, "the SQL rewriting of the query is too large",
                "It would take more than " + std::to_string(kMostSqlRules) + " SELECTs.",
                "Ask a smaller query. Columns that are NOT NULL, or bound with nulls => 'skip', need fewer.");
  }
  const Rule* nonlinear = use == SqlUse::Statement ? findNonlinearRule(plan.query.program) : nullptr;
  if (nonlinear == nullptr) return plan;
  throw Error(
      ErrorCode::Unsupported, "the query has no SQL rewriting: its recursion is not linear",
      "This rule reads its own recursion more than once: " + plan.query.program.describe(nonlinear->origin),
      "Use the target 'datalog'. With pg_ontology.evaluator = sql, ontology_answer runs such rules as "
      "a series of statements.");
}

}  // namespace ontology
