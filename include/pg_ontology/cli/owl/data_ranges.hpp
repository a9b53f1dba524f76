// Gives each data range a name, by which class expressions and stored rules refer to its values.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "pg_ontology/cli/owl/class_expression.hpp"
#include "pg_ontology/cli/rdf/value_set.hpp"

namespace ontology::cli {

struct DataRange {
  std::optional<ValueSet> values;  // nothing if a datatype or a facet is not known
  bool compares = false;  // a facet or an enumeration made it, so a value with no datatype can be in it
};

class DataRanges {
 public:
  /// A property, cut down to the values of a range so that a cardinality can count them.
  struct Part {
    std::string property, range;
  };

  /// By a datatype's IRI, or by the name of an expression that this class made.
  const DataRange& operator[](const std::string& name);

  ClassExpression define(const std::string& words, DataRange range);
  ClassExpression enumeration(const std::vector<description::Constant>& literals);
  /// An And or an Or of data ranges.
  ClassExpression combination(const ClassExpression& expression);
  ClassExpression complement(const ClassExpression& range);
  /// Each facet is a reserved name with its value.
  ClassExpression restriction(const ClassExpression& range,
                              const std::vector<std::pair<std::string, description::Constant>>& facets);

  std::string partOf(const std::string& property, const std::string& range);
  const std::map<std::string, Part>& parts() const { return parts_; }

  /// Rules that derive nothing, and tell a later import what those ranges and the parts for them are.
  std::vector<ast::Rule> definitions(const std::set<std::string>& names);
  /// Returns whether the rule is one of those.
  bool recall(const ast::Rule& rule);

 private:
  /// `identity` tells it from other ranges whose values are not known.
  ClassExpression add(const std::string& words, const std::string& identity, DataRange range);

  std::map<std::string, DataRange> ranges_;
  std::map<std::string, Part> parts_;  // by predicate
};

}  // namespace ontology::cli
