#include "pg_ontology/postgres/mentions.hpp"

#include <algorithm>
#include <span>

#include "pg_ontology/language/braces.hpp"

namespace ontology::postgres {
namespace {

std::span<const ast::Rule> rulesIn(const ast::Statement& statement) {
  if (const auto* rule = std::get_if<ast::Rule>(&statement.content)) return {rule, 1};
  if (const auto* definition = std::get_if<ast::Definition>(&statement.content)) return definition->rules;
  return {};
}

template <class Visit>
void forEachAtomIn(const ast::Statement& statement, const Visit& visit) {
  for (const ast::Rule& rule : rulesIn(statement)) {
    std::ranges::for_each(rule.head, visit);
    ast::forEachAtom(rule.body, visit);
  }
}

void collectEdges(const ast::Path& path, std::vector<std::string_view>& predicates) {
  if (path.kind == ast::Path::Kind::Edge) predicates.push_back(path.predicate);
  for (const ast::Path& part : path.parts) collectEdges(part, predicates);
}

}  // namespace

std::vector<std::string_view> predicatesIn(const ast::Atom& atom) {
  if (!atom.path) return {atom.predicate};
  std::vector<std::string_view> predicates;
  collectEdges(*atom.path, predicates);
  return predicates;
}

std::vector<std::string_view> predicatesIn(const ast::Statement& statement) {
  std::vector<std::string_view> predicates;
  if (const auto* definition = std::get_if<ast::Definition>(&statement.content))
    predicates.push_back(definition->name);
  forEachAtomIn(statement, [&](const ast::Atom& atom) {
    std::ranges::copy(predicatesIn(atom), std::back_inserter(predicates));
  });
  return predicates;
}

std::size_t arityIn(const ast::Statement& statement, std::string_view predicate) {
  const auto* definition = std::get_if<ast::Definition>(&statement.content);
  if (definition != nullptr && definition->name == predicate) return definition->flags.size();
  std::optional<std::size_t> arity;
  forEachAtomIn(statement, [&](const ast::Atom& atom) {
    if (!arity && !atom.path && atom.predicate == predicate) arity = atom.terms.size();
  });
  return arity.value_or(2);  // or else it is an edge of a path
}

}  // namespace ontology::postgres
