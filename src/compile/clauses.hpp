// Unification, resolution and subsumption of rules.
//
// A *slot* is a Local value in a rule. It stands for an invented value, and different slots for different
// ones.
#pragma once

#include <algorithm>
#include <bitset>
#include <cstdint>
#include <optional>
#include <vector>

#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/program.hpp"
#include "pg_ontology/logic/routine.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {

/// Bounds work that may be exponential or endless. It counts steps, so the outcome never depends on timing.
class RewriteBudget {
 public:
  struct Exhausted {};

  explicit RewriteBudget(std::size_t steps) : left_(steps) {}

  void spend(std::size_t steps) {
    poll();
    if (steps > left_) throw Exhausted{};
    left_ -= steps;
  }
  /// The cost of making this rule.
  void spend(const Rule& rule) { spend(4 + rule.body.positive.size() + rule.variables.size()); }

 private:
  std::size_t left_;
};

inline Term slotTerm(std::size_t index) {
  return Value(Value::Tag::Local, index);
}

inline bool isSlot(Term term) {
  return !term.isVariable() && term.value().isLocal();
}

inline bool hasSlot(const Atom& atom) {
  return std::ranges::any_of(atom.terms, isSlot);
}

/// Each variable of the rule, as a term.
std::vector<Term> identityImages(const Rule& rule);

/// Replaces the variables by their images. False if a restriction rules that out.
bool applyImages(Rule& rule, const std::vector<Term>& images);

/// Replaces a positive atom by the body of a definition, which goes to the end. A second head atom of the
/// definition is unified with that of the rule, or becomes it. Nothing if they do not unify.
std::optional<Rule> resolveAtom(const Rule& rule, std::size_t atom, const Rule& definition);

/// Decides the conditions that need no data, taking it that no variable holds a slot, and drops repeats.
/// False if the body can never hold, or has the head.
bool settleBody(Rule& rule);

/// Thrown for a rule that negates a fact about an invented value.
struct NegatesInvented {
  OriginId origin;
};

/// Drops each negated atom that has a slot where no invented value can stand. Throws for any other slot.
void settleNegations(Rule& rule, const NullFlow& flow);

/// Reads the restrictions for variables that hold no invented value. False if one asks for that.
bool holdsWithoutInvention(Rule& rule);

/// Drops the variables that are not used, and numbers the others as they occur.
void compactVariables(Rule& rule);

/// Drops each positive atom without which the body says the same.
void condenseBody(Rule& rule, RewriteBudget& budget);

/// A rule, ready for tests of subsumption.
class RulePattern {
 public:
  /// Without its first `skipped` positive atoms and, if there are any such, without its tests.
  explicit RulePattern(const Rule& rule, std::size_t skipped = 0);

  /// Whether a substitution takes its head to the other's and its body into the other's. It gives up on a
  /// hard case, and says no.
  bool subsumes(const RulePattern& other, RewriteBudget& budget) const;

 private:
  struct Literal {
    std::uint64_t key;
    std::vector<Term> terms;
  };
  class Search;

  void add(unsigned kind, std::size_t name, std::vector<Term> terms);

  std::vector<Literal> literals_;
  std::bitset<256> features_;  // a Bloom filter of the keys, and of the constants at each of their arguments
  std::size_t variables_;
};

/// Whether a source or a stated fact fills it.
inline bool isStored(const Predicate& predicate) {
  return !predicate.inputs.empty() || (predicate.facts != nullptr && predicate.facts->count > 0);
}

}  // namespace ontology
