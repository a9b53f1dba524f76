// Reads SPARQL's graph patterns as unions of native bodies.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "pg_ontology/cli/sparql/rdf_term.hpp"
#include "pg_ontology/cli/sparql/tokens.hpp"
#include "pg_ontology/language/ast.hpp"

namespace ontology::cli {

using Alternatives = std::vector<ast::Body>;
inline constexpr std::size_t kMostAlternatives = 1024;

/// `?s ?p ?o` is an atom of this with the terms s, o and p. `?s a ?c` is one of rdf:type, and a pattern on
/// the schema one of its IRI, with a path only if that may be empty.
inline constexpr const char* kAnyProperty = "$any property";

/// Whether an atom of the body has the variable.
bool binds(const ast::Body& body, const ast::Term& variable);

class PatternReader {
 public:
  explicit PatternReader(SparqlTokens& tokens);

  void readPrologue();
  Alternatives readGroup();

  /// The native variable for a SPARQL one.
  ast::Term variable(const std::string& name);

  std::vector<std::string> variables;  // those of the triple patterns, in order of appearance
  std::vector<RdfTerm> literals;       // `$n` stands for the nth

 private:
  class Nesting;

  Alternatives readUnion();
  Alternatives product(const Alternatives& first, const Alternatives& second) const;
  void unite(Alternatives& all, Alternatives more) const;
  void checkSize(const Alternatives& alternatives) const;

  Alternatives readDisjunction();
  Alternatives readComparison();

  bool atEndOfTriples() const;
  void readTriples(ast::Body& body);
  void readProperties(const ast::Term& subject, ast::Body& body);
  void addTriple(const ast::Term& subject, const ast::Path& path, const ast::Term& object, ast::Body& body);
  ast::Term freshVariable();
  ast::Term readNode(ast::Body& body);
  ast::Term readTerm();
  RdfTerm readLiteralTerm();
  std::string readIri();

  ast::Path readPath(ast::Path::Kind kind = ast::Path::Kind::Alternative);
  ast::Path readStep();

  SparqlTokens& in_;
  std::map<std::string, std::string> prefixes_;
  std::string base_;
  std::map<std::string, std::string> nativeNames_;
  unsigned depth_ = 0;
  unsigned blanks_ = 0;
};

}  // namespace ontology::cli
