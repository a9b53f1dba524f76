#include "pg_ontology/classes/classes.hpp"

#include <algorithm>
#include <array>

#include "pg_ontology/analysis/acyclicity.hpp"
#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/analysis/breach.hpp"
#include "pg_ontology/analysis/orientation.hpp"
#include "pg_ontology/analysis/shyness.hpp"
#include "pg_ontology/analysis/stickiness.hpp"
#include "pg_ontology/analysis/unfolding.hpp"
#include "pg_ontology/equality/keys.hpp"
#include "pg_ontology/equality/taint.hpp"
#include "pg_ontology/logic/dependencies.hpp"

namespace ontology {
namespace {

constexpr std::array<std::string_view, 17> kClassNames = {"datalog",        "linear",
                                                          "guarded",        "frontier_guarded",
                                                          "nearly_guarded", "nearly_frontier_guarded",
                                                          "weakly_guarded", "weakly_frontier_guarded",
                                                          "warded",         "shy",
                                                          "weakly_acyclic", "jointly_acyclic",
                                                          "stratified",     "fully_oriented",
                                                          "safely_tainted", "strongly_non_conflicting",
                                                          "sticky"};

std::string listVariables(const Rule& rule, const Variables& variables) {
  constexpr std::size_t kListed = 6;
  std::string list;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (i == kListed) return list + " and " + std::to_string(variables.size() - i) + " more";
    list += (i == 0 ? "" : i + 1 == variables.size() ? " and " : ", ") + rule.variables[variables[i]];
  }
  return list;
}

/// The frontier, with each computed variable replaced by those that it is computed from.
Variables matchedFrontier(const Rule& rule) {
  const Variables matched = variablesOf(rule.body.positive);
  Variables needed = frontier(rule);
  for (std::size_t before = 0; before != needed.size();) {
    before = needed.size();
    for (const Condition& condition : rule.body.conditions) {
      poll();
      const auto isComputed = [&](const Expression& side) {
        return side.isTerm() && side.term.isVariable() && contains(needed, side.term.variable()) &&
               !contains(matched, side.term.variable());
      };
      if (condition.comparison == Comparison::Equal &&
          (isComputed(condition.left) || isComputed(condition.right))) {
        needed = unite(needed, variablesOf(condition));
      }
    }
  }
  return intersect(needed, matched);
}

Breach whyNoGuard(const Rule& rule, const Variables& variables, std::string_view role) {
  const auto guards = [&](const Atom& atom) { return includes(variablesOf(atom), variables); };
  if (variables.empty() || std::ranges::any_of(rule.body.positive, guards)) return std::nullopt;
  return "no body atom holds " + listVariables(rule, variables) + std::string(role);
}

Breach whyNotLinear(const Rule& rule) {
  const std::vector<Atom>& atoms = rule.body.positive;
  if (atoms.size() <= 1) return std::nullopt;
  const Variables variables = variablesOf(atoms);
  return "the body has " + std::to_string(atoms.size()) + " atoms" +
         (variables.empty() ? "" : ", over " + listVariables(rule, variables));
}

Breach whyNotGuarded(const Rule& rule) {
  return whyNoGuard(rule, variablesOf(rule.body.positive), "");
}

Breach whyNotFrontierGuarded(const Rule& rule) {
  return whyNoGuard(rule, matchedFrontier(rule), ", which the head needs");
}

/// An unguarded rule is excused if it only ever sees and makes constants.
Breach whyNotNearly(const Breach& unguarded, const Rule& rule, const AffectedPositions& affected) {
  if (!unguarded) return std::nullopt;
  if (const Variables invented = existentials(rule); !invented.empty()) {
    return *unguarded + ", and !" + rule.variables[invented[0]] + " is invented";
  }
  const Variables harmful = affected.harmful(rule);
  if (harmful.empty()) return std::nullopt;
  return *unguarded + ", and " + rule.variables[harmful[0]] + " can be an invented value";
}

Breach whyNotWeaklyFrontierGuarded(const Rule& rule, const AffectedPositions& affected) {
  return whyNoGuard(rule, affected.dangerous(rule), ", which can take invented values to the head");
}

Breach whyNotWarded(const Rule& rule, const AffectedPositions& affected) {
  if (Breach unguarded = whyNotWeaklyFrontierGuarded(rule, affected)) return unguarded;
  const Variables dangerous = affected.dangerous(rule);
  if (dangerous.empty()) return std::nullopt;
  const Variables harmful = affected.harmful(rule);
  std::vector<unsigned> atomsWith(rule.variables.size());
  for (const Atom& atom : rule.body.positive) {
    for (const Variable variable : variablesOf(atom)) ++atomsWith[variable];
  }
  Variables shared;
  for (const Atom& atom : rule.body.positive) {
    if (!includes(variablesOf(atom), dangerous)) continue;
    shared = intersect(variablesOf(atom), harmful);
    std::erase_if(shared, [&](Variable variable) { return atomsWith[variable] == 1; });
    if (shared.empty()) return std::nullopt;
  }
  return "the atom that takes " + listVariables(rule, dangerous) + " to the head is joined on " +
         listVariables(rule, shared) + ", which can be invented";
}

Breach whyNotStratified(const Program& program) {
  const Components components = stronglyConnected(dependencyGraph(program));
  const Strata strata = stratify(program);
  for (const Rule* rule : strata.choices) {
    poll();
    std::vector<std::uint32_t> derived;
    for (const Atom& head : rule->head) derived.push_back(components.of[head.predicate]);
    for (const Atom& negated : rule->body.negative) {
      if (std::ranges::find(derived, components.of[negated.predicate]) == derived.end()) continue;
      return blame(program, *rule,
                   describeNegation(program, *rule, negated) + " with a predicate that depends on the head");
    }
  }
  return std::nullopt;
}

/// Shares the work between the classes of one program.
class Classifier {
 public:
  explicit Classifier(const Program& program)
      : written_(program),
        unfolded_(unfolded(program)),
        plain_(unfolded_ ? *unfolded_ : program),
        affected_(plain_) {}

  Breach whyNot(RuleClass ruleClass) const {
    if (ruleClass == RuleClass::SafelyTainted || ruleClass == RuleClass::StronglyNonConflicting) {
      const auto names = std::ranges::find_if(written_.rules, &Rule::mergesNames);
      if (names != written_.rules.end())
        return blame(written_, *names, "== can merge two constants, and so fire a rule");
    }
    switch (ruleClass) {
      case RuleClass::Shy:
        return whyNotShy(plain_);
      case RuleClass::Sticky:
        return whyNotSticky(plain_);
      case RuleClass::WeaklyAcyclic:
        return whyNotWeaklyAcyclic(plain_);
      case RuleClass::JointlyAcyclic:
        return whyNotJointlyAcyclic(plain_);
      case RuleClass::Stratified:
        return whyNotStratified(written_);
      case RuleClass::FullyOriented:
        return whyNotFullyOriented(written_);
      case RuleClass::SafelyTainted:
        return std::ranges::all_of(plain_.rules, [](const Rule& rule) { return rule.equalities.empty(); })
                   ? std::nullopt
                   : Taint(plain_).whyUnsafe();
      case RuleClass::StronglyNonConflicting:
        return whyNotStronglyNonConflicting(plain_);
      default:
        return firstBreach(plain_, [&](const Rule& rule) { return whyNot(ruleClass, rule); });
    }
  }

 private:
  Breach whyNot(RuleClass ruleClass, const Rule& rule) const {
    switch (ruleClass) {
      case RuleClass::Datalog:
        return whyNotDatalog(rule);
      case RuleClass::Linear:
        return whyNotLinear(rule);
      case RuleClass::Guarded:
        return whyNotGuarded(rule);
      case RuleClass::FrontierGuarded:
        return whyNotFrontierGuarded(rule);
      case RuleClass::NearlyGuarded:
        return whyNotNearly(whyNotGuarded(rule), rule, affected_);
      case RuleClass::NearlyFrontierGuarded:
        return whyNotNearly(whyNotFrontierGuarded(rule), rule, affected_);
      case RuleClass::WeaklyGuarded:
        return whyNoGuard(rule, affected_.harmful(rule), ", which can be invented values");
      case RuleClass::WeaklyFrontierGuarded:
        return whyNotWeaklyFrontierGuarded(rule, affected_);
      default:
        require(ruleClass == RuleClass::Warded, "a class that is judged rule by rule");
        return whyNotWarded(rule, affected_);
    }
  }

  const Program& written_;
  std::optional<Program> unfolded_;
  const Program& plain_;
  AffectedPositions affected_;
};

}  // namespace

std::string_view nameOf(RuleClass ruleClass) {
  return kClassNames.at(static_cast<std::size_t>(ruleClass));
}

std::optional<std::string> whyNot(RuleClass ruleClass, const Program& program) {
  return Classifier(program).whyNot(ruleClass);
}

std::vector<Membership> classify(const Program& program) {
  const Classifier classifier(program);
  std::vector<Membership> memberships;
  for (std::size_t c = 0; c < kClassNames.size(); ++c) {
    const auto ruleClass = static_cast<RuleClass>(c);
    memberships.push_back({ruleClass, classifier.whyNot(ruleClass)});
  }
  return memberships;
}

}  // namespace ontology
