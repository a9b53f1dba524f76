#include "pg_ontology/cli/store/mixed_types.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/store/places.hpp"

namespace ontology::cli {
namespace {

/// The predicates that a rule derives, or that have tables of different types. A slice of any other can stay.
std::set<std::string> fedOtherwise(const Stored& stored) {
  const Signature signature(stored);
  std::set<std::string> fed;
  for (const ast::Statement& statement : stored.statements)
    forEachClause(statement, [&](const std::vector<ast::Atom>& head, const ast::Body&) {
      for (const ast::Atom& atom : head) fed.insert(signature.resolve(atom.predicate));
    });
  std::map<std::string, std::string> types;
  for (const Binding& binding : stored.bindings) {
    const std::string &predicate = signature.resolve(binding.predicate), own = typedPart("", binding.columns);
    if (types.try_emplace(predicate, own).first->second != own) fed.insert(predicate);
  }
  return fed;
}

}  // namespace

ast::Statement copyRule(const std::string& from, const std::string& to, std::size_t arity) {
  std::vector<ast::Term> terms;
  while (terms.size() < arity) terms.push_back(variableTerm("X" + std::to_string(terms.size() + 1)));
  return {.content = ruleOf({{to, terms}}, {{from, terms}})};
}

std::string typedPart(const std::string& predicate, const std::vector<Column>& columns) {
  std::string name = "$" + predicate;
  for (const Column& column : columns) name += " " + column.type;
  return name;
}

std::string annotationPart(const std::string& property, const std::string& type) {
  return "$" + property + " " + type + " annotations";
}

bool isAnnotationPart(std::string_view predicate) {
  return predicate.ends_with(" annotations") && wholeOf(predicate) != predicate;
}

std::string_view wholeOf(std::string_view predicate) {
  if (!isAuxiliary(predicate)) return predicate;
  const std::string_view whole = predicate.substr(1, predicate.find(' ') - 1);
  return looksLikeIri(whole) ? whole : predicate;
}

std::vector<ast::Statement> separateFamilies(const Catalog& catalog, TableStore& store) {
  std::set<std::string> types;
  for (const Binding& binding : catalog.bindings())
    for (const Column& column : binding.columns) types.insert(column.type);
  if (types.size() < 2) return {};
  const Stored stored = catalog.stored();
  const std::vector<std::string> tables = catalog.marked(Catalog::Purpose::Facts);
  const auto imported = [&](const Binding& binding) {
    return std::find(tables.begin(), tables.end(), binding.relation) != tables.end();
  };
  std::vector<ast::Statement> none, rules;
  const Places places(stored, none);
  std::set<std::string> mixed;
  for (const auto& [node, place] : places.all()) {
    if (place.columnFamilies().size() < 2) continue;
    for (const auto& [binding, column] : place.columns)
      if (looksLikeIri(binding->predicate) && imported(*binding)) mixed.insert(binding->predicate);
  }
  const std::set<std::string> fed = mixed.empty() ? mixed : fedOtherwise(stored);
  std::set<std::string> unbound;
  for (Binding binding : stored.bindings) {
    if (!mixed.contains(binding.predicate)) continue;
    if (binding.code && !(imported(binding) && fed.contains(binding.predicate))) continue;
    if (!binding.code && unbound.insert(binding.predicate).second)
      catalog.call("ontology_unbind", {binding.predicate});
    if (imported(binding)) {
      const std::string part = typedPart(binding.predicate, binding.columns);
      rules.push_back(copyRule(part, binding.predicate, binding.columns.size()));
      binding.predicate = part;
    }
    if (binding.code)
      store.separate(binding);
    else
      catalog.bind(binding);
  }
  return rules;
}

}  // namespace ontology::cli
