// Compiles the invented values away: a query and its rules as plain Datalog with stratified negation.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "pg_ontology/logic/program.hpp"
#include "pg_ontology/logic/settings.hpp"
#include "pg_ontology/lowering/lowering.hpp"

namespace ontology {

/// A program with a query. It has the original's answers on any data, and fails where that has no model.
struct DatalogQuery {
  /// A constraint, which is broken if the nullary predicate holds.
  struct Check {
    PredicateId violation;
    OriginId origin;
  };

  Program program;  // each rule has one head atom; no rule reads a goal
  PredicateId answer;
  std::vector<Check> checks;
  std::vector<std::string> columnNames;
  /// The ontology has no bindings, so its data is stated, and may be about any predicate. The sources of the
  /// program stand for that.
  bool open = false;
  /// By result. The program has no aggregates, but their group rules: see rewrite/group_rules.hpp.
  std::map<PredicateId, std::shared_ptr<const Aggregation>> aggregations;

  Goals goals() const;
  bool isGroupRule(const Rule& rule) const {
    return !rule.head.empty() && aggregations.contains(rule.head[0].predicate);
  }
};

enum class DatalogUse {
  Sql,
  Text,           // the user's predicates keep all their arguments
  TextAsWritten,  // and nothing is simplified
};

/// Throws Unsupported if the rules have no such program, and LimitExceeded if it is too large.
DatalogQuery toDatalog(Lowered lowered, DatalogUse use, const Passes& passes);

/// The same with definitions and paths for all rules but those of the goals.
DatalogQuery toModeq(const Lowered& lowered, const Passes& passes);

/// Whether toDatalog() or a later step gave up, as opposed to failing.
inline bool isRefusal(const Error& error) {
  return error.code() == ErrorCode::Unsupported || error.code() == ErrorCode::LimitExceeded;
}

}  // namespace ontology
