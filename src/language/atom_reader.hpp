// The terms and atoms of the native language, which the `dl` format shares.
#pragma once

#include <string>
#include <vector>

#include "iri.hpp"
#include "scanner.hpp"

namespace ontology::syntax {

class AtomReader {
 public:
  explicit AtomReader(Scanner& in) : in_(in) {}

  /// Reads an `@prefix` declaration if one comes next.
  bool acceptPrefix();
  /// Empty if none comes next.
  std::string label();

  /// Whether a name, a prefixed name or an IRI comes next.
  bool atSymbol() const;
  std::string predicate();
  bool atTerm() const;
  ast::Term term();
  /// In parentheses; none if no parenthesis comes next.
  std::vector<ast::Term> arguments();
  ast::Atom atom();
  /// Nothing if it gets to an argument that is not a term.
  std::optional<ast::Atom> plainAtom();

 private:
  std::string symbol();
  std::string variableName();
  std::string parameterNumber();

  Scanner& in_;
  Prefixes prefixes_;
};

/// Reads the rest of `(a, b)` or `()` after the opening parenthesis.
template <class ReadTerm>
std::vector<ast::Term> readTermList(Scanner& in, ReadTerm readTerm, std::string_view hint) {
  std::vector<ast::Term> terms;
  if (in.accept(")")) return terms;
  do {
    terms.push_back(readTerm());
    checkArity(in, terms.back().position, terms.size());
  } while (in.accept(","));
  if (!in.accept(")")) in.expected("\",\" or \")\"", hint);
  return terms;
}

}  // namespace ontology::syntax
