// The clauses of a theory as implications among the concepts of one value, for data that has no edges.
//
// A value is then alone with its tree. If nothing but the role tells a successor anything, as in EL with
// ranges, the tree below a Successors demand is the same for every value. So what it sends up is implied by
// the demand itself, and the concepts of a value are the closure of those that it is given, under
// propositional Horn rules. See Baader, Brandt and Lutz, "Pushing the EL Envelope".
#pragma once

#include "pg_ontology/description/theory.hpp"

namespace ontology::description {

class ClassRules {
 public:
  /// Nothing if the clauses choose, count, name values, or tell a successor about its parent. A value has
  /// each Fault and each Signal that its tree has.
  static std::optional<ClassRules> of(Clauses clauses);

  const Clauses& clauses() const { return clauses_; }
  /// Every Fault implies it.
  Concept broken() const { return broken_; }

 private:
  ClassRules(Clauses clauses, Concept broken) : clauses_(std::move(clauses)), broken_(broken) {}

  Clauses clauses_;
  Concept broken_;
};

/// The concepts of one value at a time.
class Label {
 public:
  explicit Label(const ClassRules& rules) : rules_(rules), members_(rules.clauses().concepts.size()) {}

  /// Makes it that of a value which is given these.
  void reset(std::span<const Concept> given);
  const Concepts& concepts() const { return concepts_; }
  bool has(Concept c) const { return members_[c]; }
  std::optional<OriginId> fault() const;

 private:
  void add(Concept c);

  const ClassRules& rules_;
  Concepts concepts_;
  std::vector<bool> members_;
};

/// Finds concepts of which a value has to be given one, if it is to get into a goal.
class Gateways {
 public:
  /// A concept that the data can give.
  struct Given {
    Concept given;
    Concepts label;        // of a value that is given nothing else
    std::uint64_t weight;  // what it costs to read its members
  };

  Gateways(const ClassRules& rules, std::span<const Given> givens);

  /// By place among the givens. They are few, but need not be the fewest.
  std::vector<bool> to(Concept goal) const;

 private:
  class Search;

  std::span<const Given> givens_;
  Graph impliers_;
  std::vector<std::optional<std::pair<Concept, Concept>>> parts_;  // of a conjunction
  std::vector<std::optional<std::uint32_t>> places_;               // of a concept among the givens
};

}  // namespace ontology::description
