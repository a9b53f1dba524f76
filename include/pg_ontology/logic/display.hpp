#pragma once

#include <string>

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/logic/program.hpp"

namespace ontology {

/// Shows facts and rules to people, in native syntax as far as it has a way to say them.
class Display {
 public:
  Display(const Program& program, TypeSystem& types, const Dictionary& dictionary)
      : program_(program), types_(types), dictionary_(dictionary) {}

  /// A null is `_:n`, and none() is `_`.
  std::string value(Value value, const Type& type = {}) const;
  std::string fact(PredicateId predicate, Row row) const;
  std::string atom(const Rule& rule, const Atom& atom) const;
  std::string rule(const Rule& rule) const;
  std::string expression(const Rule& rule, const Expression& expression, bool nested) const;
  /// Without its braces, as `count(distinct X)`.
  std::string aggregate(const Aggregate& aggregate) const;

 private:
  std::string term(const Rule& rule, Term term, const Type& type = {}) const;
  std::string body(const Rule& rule) const;

  const Program& program_;
  TypeSystem& types_;
  const Dictionary& dictionary_;
};

}  // namespace ontology
