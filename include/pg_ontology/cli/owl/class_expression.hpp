// What OWL adds to class expressions: IRIs for names, and literals with their values.
#pragma once

#include "pg_ontology/cli/rdf/datatypes.hpp"
#include "pg_ontology/language/class_expression.hpp"

namespace ontology::cli {

using description::ClassExpression;
using description::Role;

/// Thrown for an axiom that has no translation.
struct Inexpressible {
  std::string reason;
};

/// A named individual, whose value is its IRI, or a literal.
struct Member {
  Literal literal;
  bool individual = false;
};

/// Throws Inexpressible for a literal that is not of its datatype.
Member memberOf(const description::Constant& constant);

/// Thing, Nothing, or else a Named.
ClassExpression namedClass(const std::string& iri);
bool isNamedClass(const ClassExpression& expression);
/// Also of rdfs:Literal, which is a Thing.
bool isDatatype(const ClassExpression& expression);

/// In the Manchester syntax, with local names.
extern const description::Spelling describe;

/// The auxiliary predicate that stands for the expression, whichever file or axiom has it.
std::string helperName(const ClassExpression& expression);

/// The name of a data range that has no IRI. `identity` tells it from others with the same words.
std::string rangeName(const std::string& words, std::string_view identity);
bool isRangeName(std::string_view name);

/// A stored name for something that `identity` stands for, which is the same in every build.
std::string fingerprint(std::string_view identity);

inline constexpr const char* kUndecided = "$undecided";
/// Makes a constraint stand for an axiom that rules cannot say, wherever the rest of its body holds.
ast::Atom undecidedMark(const std::string& words);

}  // namespace ontology::cli
