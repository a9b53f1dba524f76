// The individuals that statements name. Where a rule concludes something with one, as for `{a}` or
// `r value a`, the facts about it can put one class within another.
#pragma once

#include <set>
#include <span>
#include <string>

#include "pg_ontology/language/ast.hpp"

namespace ontology::cli {

struct Nominals {
  std::set<std::string> concluded;  // in the head of a rule that has a body
  std::set<std::string> all;
  bool readsTopProperty = false;  // which leads to every individual

  void add(std::span<const ast::Statement> statements);
};

}  // namespace ontology::cli
