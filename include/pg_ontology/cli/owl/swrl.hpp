// Translates a SWRL rule under the DL-safe reading: its variables stand for named individuals and for
// literals.
#pragma once

#include "pg_ontology/cli/owl/owl_rules.hpp"
#include "pg_ontology/cli/owl/reader.hpp"

namespace ontology::cli {

/// One atom of a body or a head.
struct SwrlAtom {
  enum class Kind : std::uint8_t { Class, Property, Range, Same, Different, BuiltIn };
  Kind kind;
  ClassExpression expression;  // of a Class or a Range
  Role role;                   // of a Property, or the name of a BuiltIn
  std::vector<const RdfNode*> arguments;
};

struct SwrlRule {
  std::vector<SwrlAtom> body, head;
  std::set<const RdfNode*> variables;

  /// Throws Inexpressible if the rule is malformed.
  SwrlRule(OwlReader& reader, const RdfNode& node);
  std::string words() const;
};

/// Adds its rules to `out`. Returns the data properties that it gives the value of a variable, with the body.
std::vector<std::pair<std::string, ast::Body>> translateSwrl(const SwrlRule& rule, const OwlContext& context,
                                                             OwlRules& out);

}  // namespace ontology::cli
