// One SQL statement: the WITH queries that some rules need, and then a SELECT.
#pragma once

#include <set>

#include "sql_schema.hpp"

namespace ontology::sql {

class Writer {
 public:
  /// It defines what `predicates` read, down to the tables and the predicates that are `stored`.
  Writer(Schema& schema, const Goals& predicates, const std::set<PredicateId>& stored = {});

  /// A SELECT whose columns have the types of the rule's head.
  std::string select(const Rule& rule, bool distinct = false, const std::vector<std::string>& names = {});
  /// The distinct facts of a predicate outside any recursion.
  std::string factsOf(PredicateId predicate, const std::vector<std::string>& names = {});
  /// The facts of the query, in the form in which the user gets them.
  std::string answers(const std::vector<std::string>& names = {});
  /// A WITH query for the predicate, under its own name.
  void define(PredicateId predicate);
  /// A WITH query for the linear recursion of `members`. It starts from `start`, or else from their own
  /// rules.
  void defineRecursion(const Goals& members, const std::string& name,
                       const std::optional<std::string>& start = {});

  std::string finish(const std::string& select) const;

 private:
  using Outputs = std::function<std::vector<std::string>(std::vector<std::string>)>;

  void add(const std::string& name, std::size_t width, const std::string& query, bool materialized = false);
  std::string select(const Rule& rule, bool distinct, const Outputs& outputs);
  Select::KeyTest keyTestFor(const Rule& rule);
  std::string statedFacts(PredicateId predicate) const;
  std::string numberedRows(PredicateId predicate) const;
  std::string groupsOf(PredicateId result);
  PredicateId withoutRepeats(PredicateId table);
  bool hasNoRepeats(const Rule& rule) const;

  Schema& schema_;
  const Operands& operands_;
  std::vector<std::string> definitions_;
  bool recursive_ = false;
};

}  // namespace ontology::sql
