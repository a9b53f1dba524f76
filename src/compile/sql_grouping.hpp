// One aggregate as one GROUP BY.
#pragma once

#include "pg_ontology/logic/aggregation.hpp"
#include "sql_select.hpp"

namespace ontology::sql {

class Grouping {
 public:
  /// Some of the matches: those of a rule that has each of them once, unless repeats do not matter.
  struct Part {
    Rule rule;
    bool skipped = false;  // of a count or sum: they have no arguments, whatever their values seem to be
  };

  /// The parts and the relations have to outlive it.
  Grouping(const Aggregation& aggregation, std::size_t groupArity, const std::vector<Part>& parts,
           const std::vector<Relation>& relations, const Operands& operands);

  Type valueType() const;
  /// `types` are those of the group, and then of the value.
  std::string text(const std::vector<Type>& types) const;

 private:
  struct Input {
    Select select;
    std::vector<Operand> group;
    std::vector<Operand> arguments;  // none if they are skipped
  };

  std::vector<std::string> outputsOf(const Input& input, const std::vector<Type>& types) const;
  Operand valueOf(const std::vector<Operand>& arguments) const;
  Operand extremum(const Operand& argument) const;

  const Aggregation& aggregation_;
  std::size_t groupArity_;
  const Operands& operands_;
  std::vector<Input> inputs_;
  std::vector<Type> argumentTypes_;
};

}  // namespace ontology::sql
