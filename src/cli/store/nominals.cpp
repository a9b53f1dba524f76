#include "pg_ontology/cli/store/nominals.hpp"

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"

namespace ontology::cli {

void Nominals::add(std::span<const ast::Statement> statements) {
  for (const ast::Statement& statement : statements) {
    const auto* rule = std::get_if<ast::Rule>(&statement.content);
    if (rule == nullptr) continue;
    const auto addTerm = [&](const ast::Term& term, bool inHead) {
      if (term.kind != ast::Term::Kind::Text || !looksLikeIri(term.text)) return;
      all.insert(term.text);
      if (inHead && !rule->body.positive.empty()) concluded.insert(term.text);
    };
    // The test of a datatype has the IRIs of a property and of that datatype after its individual.
    const auto addAtom = [&](const ast::Atom& atom, bool inHead) {
      if (isAuxiliary(atom.predicate) && atom.terms.size() > 2) return addTerm(atom.terms.front(), inHead);
      for (const ast::Term& term : atom.terms) addTerm(term, inHead);
    };
    for (const ast::Atom& atom : rule->head) addAtom(atom, true);
    for (const ast::Equality& equality : rule->equalities)
      for (const ast::Term* side : {&equality.left, &equality.right}) addTerm(*side, true);
    for (const ast::Atom& atom : rule->body.positive) {
      addAtom(atom, false);
      readsTopProperty |= reservedName(atom.predicate) == "owl:topObjectProperty";
    }
  }
}

}  // namespace ontology::cli
