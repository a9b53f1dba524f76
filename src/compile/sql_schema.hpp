// The names and column types that the predicates of a plan have in SQL.
#pragma once

#include "names.hpp"
#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/compile/sql_plan.hpp"
#include "sql_grouping.hpp"

namespace ontology::sql {

class Schema {
 public:
  Schema(const SqlPlan& plan, const Operands& operands);

  const SqlPlan& plan() const { return plan_; }
  const Program& program() const { return plan_.query.program; }
  const Operands& operands() const { return operands_; }
  const std::vector<Relation>& relations() const { return relations_; }
  /// By predicate: whether a constant leads to it, so that it is likely to be small.
  const std::vector<bool>& seeded() const { return seeded_; }

  /// The predicates that have facts, by recursion, each after those that it reads.
  const std::vector<Goals>& groups() const { return groups_; }
  bool isRecursive(PredicateId predicate) const { return components_.cyclic[components_.of[predicate]]; }
  /// Whether the atom reads the recursion that the rule belongs to.
  bool recurs(const Rule& rule, const Atom& atom) const {
    return components_.of[atom.predicate] == components_.of[rule.head[0].predicate];
  }
  const std::vector<const Rule*>& rulesFor(PredicateId predicate) const { return rules_[predicate]; }
  /// Whether it is read straight from a source.
  bool isTable(PredicateId predicate) const;
  /// A predicate without arguments has one column, which is 1.
  std::vector<Type> typesOf(PredicateId predicate) const;

  const Aggregation* aggregationOf(PredicateId predicate) const;
  /// For a group rule: the one rule of its matches, if the aggregate can read that in their place.
  const Rule* inlinedBy(const Rule& groupRule) const;
  std::vector<Grouping::Part> partsOf(PredicateId result) const;

  std::string newName(const std::string& wanted) { return names_.add(plainName(wanted)); }
  /// A further predicate, like `model` but with the columns c1, c2 and so on.
  PredicateId addCopy(PredicateId model, std::string name, bool working = false);
  /// From now on the table is read from the store of this name.
  void moveToStore(PredicateId table, std::string name);
  Relation tableOf(const Input& input) const;

  /// Runs `write`, and blames the rule if that meets something Inexact.
  template <class Write>
  auto forRule(const Rule& rule, Write write) const {
    try {
      return write();
    } catch (const Inexact& inexact) {
      throw refusal(inexact, "In: " + program().describe(rule.origin));
    }
  }
  static Error refusal(const Inexact& inexact, std::string detail);

 private:
  void describe(PredicateId predicate);
  void inferTypes(const Goals& group);
  bool widen(PredicateId predicate, std::size_t argument, const Operand& operand);

  const SqlPlan& plan_;
  const Operands& operands_;
  Components components_;
  std::vector<std::vector<const Rule*>> rules_;
  std::vector<Goals> groups_;
  std::vector<Relation> relations_;
  std::vector<bool> seeded_;
  std::vector<bool> typed_;
  UniqueNames names_;
};

}  // namespace ontology::sql
