// Runs the engine to find the facts that are certain, those that are possible, and the rule instances that
// lead to the latter.
#pragma once

#include <memory>
#include <optional>

#include "pg_ontology/engine/fixpoint.hpp"
#include "pg_ontology/stable/bagging.hpp"
#include "pg_ontology/stable/tally.hpp"

namespace ontology::stable {

struct FactId {
  PredicateId predicate;
  RowNumber row = 0;
  friend bool operator==(const FactId&, const FactId&) = default;
  friend std::size_t hash_value(FactId fact) { return std::uint64_t{fact.predicate} << 32 | fact.row; }
};

/// A rule whose instances are recorded, as facts of `predicate` over `variables`.
struct Template {
  std::size_t index;  // of the rule in the blueprint
  /// The rule with only the literals that may differ between models or between bags.
  Rule rule;
  PredicateId predicate;
  Variables variables;
  bool inBags = false;

  Value valueOf(Term term, Row instance) const;
  void instantiate(const Atom& atom, Row instance, std::vector<Value>& fact) const;
};

class Instances {
 public:
  /// The blueprint must outlive it.
  Instances(const Blueprint& blueprint, Context& context, Metered metered);

  /// Evaluates what needs no choice.
  void findCertain();
  /// Evaluates the rest, taking each negation as true unless it is certainly false.
  void findPossible(std::unique_ptr<Step> bags);

  const Blueprint& blueprint() const { return blueprint_; }
  const std::vector<Template>& templates() const { return templates_; }
  /// The aggregates whose values may differ between models.
  const std::vector<Tally>& tallies() const { return tallies_; }
  Store& store() { return *store_; }
  /// Whether facts of the predicate can be atoms of the ground program.
  bool isTracked(PredicateId predicate) const { return tracked_[predicate]; }
  /// The certain facts are the first rows of a relation.
  RowNumber certainRows(PredicateId predicate) const { return certainRows_[predicate]; }
  bool isCertain(FactId fact) const { return fact.row < certainRows_[fact.predicate]; }
  std::optional<FactId> find(PredicateId predicate, Row values);

 private:
  struct Finder {
    RowNumber last = 0;
    std::uint32_t scans = 0;
  };

  void classifyPredicates();
  void addTemplate(std::size_t index);
  Rule recorderFor(const Template& pattern);
  std::optional<Atom> certainly(const Atom& atom);

  const Blueprint& blueprint_;
  Metered metered_;
  Program program_;  // the blueprint's predicates, and more
  std::optional<Store> store_;
  std::vector<bool> varies_;  // by predicate: depends on a choice or on a bag
  std::vector<bool> tracked_;
  std::vector<PredicateId> certainTwin_;
  std::vector<RowNumber> certainRows_;
  std::vector<Finder> finders_;
  std::vector<Template> templates_;
  std::vector<Tally> tallies_;
  std::vector<Columns> allColumns_;  // by arity
};

}  // namespace ontology::stable
