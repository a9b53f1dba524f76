#include "pg_ontology/stable/failures.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/engine/join_order.hpp"
#include "pg_ontology/stable/consequences.hpp"
#include "pg_ontology/stable/game.hpp"

namespace ontology::stable {
namespace {

/// A computation that may fail, and the predicate that collects the operands for which it does.
struct Probe {
  Condition computation;
  PredicateId failures;
  std::string statement;
};

// An `=` or `!=` cannot fail by itself, and one of its sides may be unbound or invented.
std::vector<Condition> computationsOf(const Condition& condition) {
  if (condition.comparison != Comparison::Equal && condition.comparison != Comparison::NotEqual)
    return {condition};
  std::vector<Condition> computations;
  for (const Expression* side : {&condition.left, &condition.right}) {
    if (!side->isTerm()) computations.push_back({Comparison::NotEqual, *side, *side});
  }
  return computations;
}

// Goes through the computations of a body in the engine's order. Each holds or fails, so the matches fall
// into cases. A case with a failure gives a rule for the probe of its first, whose body has all that does not
// need the result of a failed computation.
class ProbeWriter {
 public:
  ProbeWriter(Program& program, const Rule& rule, std::vector<Probe>& probes)
      : program_(program), rule_(rule), probes_(probes) {}

  void run() {
    constexpr std::ptrdiff_t kMostBranching = 8;
    branches_ =
        std::ranges::count_if(rule_.body.conditions, std::not_fn(Calculator::isPure)) <= kMostBranching;
    Case start{.rest = rule_.body, .bound = std::vector<bool>(rule_.variables.size())};
    start.before.positive = std::exchange(start.rest.positive, {});
    start.bind(variablesOf(start.before.positive));
    follow(std::move(start));
  }

 private:
  struct Case {
    Body before;
    Body rest;
    std::vector<bool> bound;
    std::optional<Atom> probe;  // once a computation has failed

    void bind(const Variables& variables) {
      for (const Variable variable : variables) bound[variable] = true;
    }

    bool isBound(const Variables& variables) const {
      return std::ranges::all_of(variables, [&](Variable variable) { return bound[variable]; });
    }

    /// Takes the tests that cannot fail and have their values.
    void advance() {
      const auto take = [&](auto member, auto isReady) {
        std::ranges::copy_if(rest.*member, std::back_inserter(before.*member), isReady);
        std::erase_if(rest.*member, isReady);
      };
      take(&Body::negative, [&](const Atom& atom) { return isBound(variablesOf(atom)); });
      take(&Body::restrictions, [&](const Restriction& each) { return isBound({each.variable}); });
      take(&Body::conditions,
           [&](const Condition& c) { return Calculator::isPure(c) && isBound(variablesOf(c)); });
    }

    std::optional<Condition> takeComputation() {
      const std::vector<const Condition*> ordered = divisionsLast(rest.conditions);
      const auto found = std::ranges::find_if(
          ordered, [&](const Condition* c) { return isBound(variablesOf(*c)) || assignedBy(*c, bound); });
      if (found == ordered.end()) return std::nullopt;
      Condition next = **found;
      std::erase(rest.conditions, next);
      return next;
    }
  };

  /// The cases double with each computation. Where those are many, only the ones before a failure count.
  void follow(Case current) {
    for (current.advance(); branches_ || !current.probe; current.advance()) {
      poll();
      std::optional<Condition> next = current.takeComputation();
      if (!next) break;
      if (next->onFailure == OnFailure::Raise) {
        for (const Condition& computation : computationsOf(*next)) follow(failing(current, computation));
        next->onFailure = OnFailure::Reject;
      }
      current.bind(variablesOf(*next));
      current.before.conditions.push_back(*std::move(next));
    }
    if (current.probe)
      program_.rules.push_back(derivedRule(rule_, *current.probe, std::move(current.before)));
  }

  Case failing(Case failed, const Condition& computation) {
    failed.before.conditions.emplace_back(computation).onFailure = OnFailure::Detect;
    if (failed.probe) return failed;
    const Variables operands = variablesOf(computation);
    const PredicateId failures = program_.addAuxiliary("failure", operands.size());
    for (const Variable operand : operands)
      failed.before.restrictions.push_back({operand, Restriction::Sort::NotInvented});
    failed.probe = atomOver(failures, operands);
    probes_.push_back({computation, failures, program_.describe(rule_.origin)});
    return failed;
  }

  Program& program_;
  const Rule& rule_;
  std::vector<Probe>& probes_;
  bool branches_ = true;
};

// The probes' rules are read by no other, so they change no model (Lifschitz and Turner, "Splitting a Logic
// Program").
std::vector<Probe> turnFailuresIntoFacts(Program& program) {
  std::vector<Probe> probes;
  for (Rule& rule : std::exchange(program.rules, {})) {
    ProbeWriter(program, rule, probes).run();
    for (Condition& condition : rule.body.conditions) condition.onFailure = OnFailure::Reject;
    program.rules.push_back(std::move(rule));
  }
  return probes;
}

[[noreturn]] void raiseFailure(const Probe& probe, Row operands, Context& context) {
  const Variables variables = variablesOf(probe.computation);
  std::vector<Value> values(variables.empty() ? 0 : variables.back() + 1);
  for (std::size_t k = 0; k < variables.size(); ++k) values[variables[k]] = operands[k];
  try {
    Calculator(context).holds(probe.computation, values.data());
  } catch (const Error& error) {
    if (!isArithmeticFailure(error)) throw;
    throw inStatement(error, probe.statement);
  }
  throw Error(ErrorCode::Internal, "internal error: expected a computation to fail again");
}

void raiseFailureOfAnyModel(const Grounding& grounding, const std::vector<Probe>& probes, Context& context) {
  const std::span<const GroundFacts> failures = std::span(grounding.goals).last(probes.size());
  AtomSet asked(grounding.root.atomCount());
  for (const GroundFacts& facts : failures) {
    for (std::size_t row = facts.certain; row < facts.rows.size(); ++row) asked[facts.atomOf(row)] = true;
  }
  Game game(grounding.forest);
  const std::optional<AtomSet> possible = consequences(grounding.root, asked, Quantifier::Some, &game);
  for (std::size_t p = 0; p < probes.size(); ++p) {
    for (std::size_t row = 0; row < failures[p].rows.size(); ++row) {
      poll();
      if (row < failures[p].certain || (possible && (*possible)[failures[p].atomOf(row)]))
        raiseFailure(probes[p], failures[p].rows[row], context);
    }
  }
}

}  // namespace

Grounding groundDespiteFailures(const GroundingPlan& plan, Problem open, Context& context) {
  // Failures are rare, so only a call that meets one pays for the probes.
  try {
    return groundAsPlanned(plan, open, context);
  } catch (const Error& error) {
    if (!isArithmeticFailure(error)) throw;
  }
  context.note("Arithmetic failed on facts that may be in no model, so the rules are grounded again.");
  const std::vector<Probe> probes = turnFailuresIntoFacts(open.program);
  for (const Probe& probe : probes) open.goals.push_back(probe.failures);
  Grounding grounding =
      groundAsPlanned(planGrounding(open, context.settings, Purpose::Models), open, context);
  raiseFailureOfAnyModel(grounding, probes, context);
  grounding.goals.erase(grounding.goals.end() - std::ssize(probes), grounding.goals.end());
  return grounding;
}

}  // namespace ontology::stable
