// Where a probe of a data property can miss something. Its invented value stands for a literal that no axiom
// names and that passes only the tests which the whole range passes. There may be no such literal: several
// tests can cover the range, or the axioms can name all of a small one.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <span>
#include <string>

#include "pg_ontology/language/ast.hpp"

namespace ontology::cli {

class ValueUses {
 public:
  explicit ValueUses(std::span<const ast::Statement> statements);

  /// Whether an axiom gives a value to some property with literals.
  bool giveValues(const std::function<bool(const std::string&)>& hasLiterals) const;
  /// Whether what follows from a fact of the property may depend on which literal it has. With `sought`, the
  /// question is whether that literal is among those that axioms give to other properties.
  bool needCases(const std::string& property, bool sought) const;

 private:
  struct Uses {
    std::set<std::string> above;  // the predicates that a rule copies its values to
    std::set<std::string> tests;  // the data ranges that an axiom asks for, other than its range
    bool mayBeFew = false;        // some range or test leaves few values
    bool given = false;           // an axiom gives it a value
    bool matched = false;         // an axiom compares its value with a literal or with another value
  };

  void noteTest(const ast::Rule& rule, const ast::Atom& test);
  void noteRead(const ast::Rule& rule, const ast::Atom& read);
  const Uses& usesOf(const std::string& property) const;

  std::map<std::string, Uses> uses_;
};

}  // namespace ontology::cli
