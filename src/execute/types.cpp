// Decides a theory by its Horn clauses if they are enough, else between two bounds if those meet, else by
// cases.
#include <algorithm>

#include "pg_ontology/description/cases.hpp"
#include "pg_ontology/description/residue.hpp"
#include "pg_ontology/engine/source_step.hpp"
#include "pg_ontology/execute/executor.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/plan/planner.hpp"

namespace ontology {
namespace {

using description::Theory;

Undecided undecidedBecause(const std::string& reason) {
  return {{ErrorCode::LimitExceeded, "the cases that the rules leave open could not be decided",
           "Reasoning on types has stopped: " + reason + ".",
           "Raise pg_ontology.search_limit, or ask a query whose variables form a tree and that has no "
           "negation."}};
}

bool haveSameSizes(const Entailment& a, const Entailment& b) {
  return std::ranges::equal(a.facts, b.facts, {}, &Rows::size, &Rows::size);
}

class TypesRun {
 public:
  TypesRun(const node::Types& node, Executor& executor)
      : problem_(node.request.problem),
        settings_(node.request.settings),
        theory_(*node.theory),
        mayYield_(node.mayYield),
        executor_(executor),
        context_(executor.context()),
        facts_{.predicates = theory_.program.predicates,
               .origins = theory_.program.origins,
               .sources = theory_.program.sources} {
    if (settings_.method == Method::Types) settings_.method = Method::Auto;
    settings_.passes.relevance = true;
    freezeInputs(facts_, context_);
    hasUnknowns_ = context_.dictionary.hasNulls();
    blanks_ = stateBlanks(theory_, facts_, context_.dictionary);
  }

  Outcome run() {
    std::optional<Outcome> outcome = byBounds();
    if (!outcome) outcome = byCases();
    if (auto* result = std::get_if<Entailment>(&*outcome)) {
      const auto isBlank = [&](Value value) { return std::ranges::binary_search(blanks_, value); };
      for (Rows& rows : result->facts)
        rows.eraseIf([&](Row row) { return std::ranges::any_of(row, isBlank); });
    }
    return *std::move(outcome);
  }

 private:
  /// Whether more facts and merges can only give more answers.
  bool isMonotone() const {
    return problem_.mode == Mode::Certain && !theory_.negates &&
           !(theory_.separates && (hasUnknowns_ || theory_.derivesNames));
  }

  std::optional<Outcome> byBounds() {
    description::TypeGraph types(theory_.clauses);
    description::Roots roots(theory_, facts_, types, context_.dictionary);
    if (std::optional<Undecided> undecided = saturate(roots, types)) return *std::move(undecided);
    const description::Roots::Verdict verdict = roots.verdict();
    if (!verdict.conflicts.empty()) {
      context_.note("Types: exact because the Horn rules alone leave no model.");
      return withWitnesses(verdict.conflicts, roots, types);
    }
    if (!isMonotone() && (verdict.open || countsBeyondOne() || meetsChoice(roots, types)))
      return undecidedBecause("negation, != or the mode asks which models are minimal");
    Outcome lower = answer(roots, types);
    const auto* least = std::get_if<Entailment>(&lower);
    if (least != nullptr && (!verdict.open || !least->conflicts.empty())) {
      context_.note(
          "Types: exact because the Horn rules give a model of all the rules, which every model contains.");
      return least->conflicts.empty() ? std::move(lower) : withWitnesses(least->conflicts, roots, types);
    }
    if (!verdict.open) return lower;

    for (bool grew = true; grew;) {
      roots.choose();
      const std::variant<bool, Undecided> fed = feed(roots, types);
      if (std::holds_alternative<Undecided>(fed)) return std::nullopt;
      grew = std::get<bool>(fed);
    }
    if (const auto chosen = roots.verdict(); least == nullptr || chosen.open || !chosen.conflicts.empty())
      return std::nullopt;
    const Outcome upper = answer(roots, types);
    const auto* most = std::get_if<Entailment>(&upper);
    if (most == nullptr || !most->conflicts.empty() || !haveSameSizes(*least, *most) ||
        (problem_.keepUnknowns && hasUnknowns_))
      return std::nullopt;
    context_.note(
        "Types: exact because a model with chosen disjuncts has only the answers that the Horn rules prove.");
    return lower;
  }

  /// An `or` is inclusive, so it gives several models even where one disjunct holds anyway.
  bool meetsChoice(const description::Roots& roots, const description::TypeGraph& types) const {
    return std::ranges::any_of(types.below(roots.types()), [&](description::TypeId type) {
      return std::ranges::any_of(types[type].demands, [&](description::Concept c) {
        return theory_.clauses.demandOf<description::demand::OneOf>(c) != nullptr;
      });
    });
  }

  /// The rules invent more copies than the types have, and a minimal model may merge one with a root.
  bool countsBeyondOne() const {
    return std::ranges::any_of(theory_.clauses.concepts, [](const description::Clauses::OfConcept& each) {
      const auto* limit = std::get_if<description::demand::AtMost>(&each.demand);
      return limit != nullptr && limit->count > 1;
    });
  }

  Outcome byCases() {
    constexpr std::size_t kLargePart = 2000;
    description::Cases cases(theory_, facts_, context_);
    if (mayYield_ && cases.largestPart() > kLargePart && groundsWithoutSearch(problem_, settings_))
      return undecidedBecause("grounding suits so many connected facts better");
    auto outcome = cases.entail();
    if (const auto* obstacle = std::get_if<description::Cases::Obstacle>(&outcome))
      return undecidedBecause(*obstacle);
    context_.note(
        "Types, by cases: exact because each answer follows in every case, and each other has a model "
        "without it.");
    return std::get<Entailment>(std::move(outcome));
  }

  Outcome solveResidue(Goals goals, bool keepUnknowns, description::Roots& roots,
                       description::TypeGraph& types) {
    if (goals.empty()) return Entailment{};
    std::optional<Program> residue = residueOf(theory_, facts_, roots, types);
    if (!residue)
      return undecidedBecause("a chain of roles is too large to be followed through endless trees");
    return executor_.solve(
        {.program = *std::move(residue), .goals = std::move(goals), .keepUnknowns = keepUnknowns}, settings_);
  }

  /// Gives the clauses what the other rules derive. Returns whether that was news.
  std::variant<bool, Undecided> feed(description::Roots& roots, description::TypeGraph& types) {
    Goals goals;
    for (const Theory::Feed& each : theory_.feeds) goals.push_back(each.from);
    Outcome outcome = solveResidue(std::move(goals), true, roots, types);
    if (auto* undecided = std::get_if<Undecided>(&outcome)) return std::move(*undecided);
    const Entailment& derived = std::get<Entailment>(outcome);
    require(derived.conflicts.empty(), "rules without constraints to have a model");
    for (std::size_t f = 0; f < derived.facts.size(); ++f) {
      for (const Row row : derived.facts[f]) roots.add(theory_.feeds[f], row);
    }
    return roots.saturate();
  }

  std::optional<Undecided> saturate(description::Roots& roots, description::TypeGraph& types) {
    roots.saturate();
    for (std::uint64_t round = 0; round <= settings_.searchLimit / kStepsPerRound + kFreeRounds; ++round) {
      std::variant<bool, Undecided> fed = feed(roots, types);
      if (auto* undecided = std::get_if<Undecided>(&fed)) return std::move(*undecided);
      if (!std::get<bool>(fed)) return std::nullopt;
    }
    return undecidedBecause("the rules have gone on deriving new facts past pg_ontology.search_limit");
  }

  Outcome answer(description::Roots& roots, description::TypeGraph& types) {
    Goals goals = theory_.goals;
    for (const Theory::Check& check : theory_.checks) goals.push_back(check.broken);
    Outcome outcome = solveResidue(std::move(goals), problem_.keepUnknowns, roots, types);
    if (auto* result = std::get_if<Entailment>(&outcome)) {
      for (std::size_t c = 0; c < theory_.checks.size(); ++c) {
        if (!result->facts[theory_.goals.size() + c].empty())
          result->conflicts.push_back({theory_.checks[c].origin});
      }
      result->facts.resize(theory_.goals.size());
    }
    return outcome;
  }

  /// Matches the broken constraints against the facts of the roots. A conflict further down has no witness.
  Outcome withWitnesses(std::vector<Conflict> conflicts, description::Roots& roots,
                        description::TypeGraph& types) {
    if (!problem_.allConflicts) return Entailment{std::move(conflicts)};
    Theory checked{.clauses = theory_.clauses, .program = facts_};
    checked.reach.letters.resize(theory_.reach.letters.size());
    std::ranges::copy_if(problem_.program.rules, std::back_inserter(checked.program.rules),
                         [](const Rule& rule) { return rule.isConstraint() && !hasTests(rule.body); });
    Outcome outcome = executor_.solve(
        {.program = residueOf(checked, facts_, roots, types).value(), .allConflicts = true}, settings_);
    Entailment result = decided(std::move(outcome));
    const std::size_t witnessed = result.conflicts.size();
    for (Conflict& conflict : conflicts) {
      if (!conflict.equated.empty() || std::ranges::count(std::span(result.conflicts).first(witnessed),
                                                          conflict.origin, &Conflict::origin) == 0)
        result.conflicts.push_back(std::move(conflict));
    }
    return result;
  }

  static constexpr std::uint64_t kStepsPerRound = 200;
  static constexpr std::uint64_t kFreeRounds = 50;

  const Problem& problem_;
  Settings settings_;
  const Theory& theory_;
  bool mayYield_;
  Executor& executor_;
  Context& context_;
  Program facts_;
  std::vector<Value> blanks_;  // ascending
  bool hasUnknowns_ = false;
};

}  // namespace

Outcome runTypes(const node::Types& types, Executor& executor) {
  return TypesRun(types, executor).run();
}

}  // namespace ontology
