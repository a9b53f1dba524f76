#include "pg_ontology/cli/store/local_names.hpp"

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/store/places.hpp"

namespace ontology::cli {
namespace {

using IrisByName = std::map<std::string, std::vector<std::string>>;

IrisByName lookUpNames(Connection& connection, const std::string& table,
                       std::vector<ast::Statement>& statements) {
  std::set<std::string> names;
  const Places places({}, statements);
  for (const auto& [term, place] : places.constants())
    if (isPlainText(*term)) names.insert(term->text);
  IrisByName iris;
  if (names.empty()) return iris;
  for (const Fields& row :
       connection.run("SELECT name, iri FROM " + table + " WHERE name = ANY ($1) ORDER BY iri",
                      {sqlArray({names.begin(), names.end()})}))
    iris[row[0].value_or("")].push_back(row[1].value_or(""));
  return iris;
}

/// What the stored statements and the bound columns put in a place.
struct Population {
  bool hasIris = false;
  bool hasValues = false;
  std::set<std::string> names;  // those of the candidates that occur as plain text

  Population(Connection& connection, const Place& place, const std::string& candidates)
      : hasIris(place.hasIris),
        hasValues(place.hasNumbers || !place.texts.empty() || !place.columns.empty()),
        names(place.texts) {
    std::set<std::pair<std::string, std::string>> searched;
    for (const auto& [binding, column] : place.columns) {
      if (binding->broken || !searched.emplace(binding->relation, column->name).second) continue;
      const std::string value = sqlIdentifier(column->name) + "::text";
      const std::string rows = value + " FROM " + binding->relation + " WHERE " + value;
      if (!connection.exists("SELECT WHERE pg_catalog.has_column_privilege($1, $2::text, 'SELECT')",
                             {binding->relation, column->name}))
        continue;
      for (const std::string& first : connection.column("SELECT " + rows + " IS NOT NULL LIMIT 1"))
        hasIris |= looksLikeIri(first);
      for (std::string& name : connection.column("SELECT DISTINCT " + rows + " = ANY ($1)", {candidates}))
        names.insert(std::move(name));
    }
  }
};

}  // namespace

std::map<std::string, std::string> resolveLocalNames(const Catalog& catalog,
                                                     std::vector<ast::Statement>& statements,
                                                     const std::set<Spot>& quoted, const Stored* known) {
  const std::vector<std::string> tables = catalog.marked(Catalog::Purpose::Names);
  const IrisByName iris =
      tables.empty() ? IrisByName() : lookUpNames(catalog.connection(), tables.front(), statements);
  if (iris.empty()) return {};
  std::vector<std::string> names;
  for (const auto& [name, candidates] : iris) names.push_back(name);
  const std::string nameArray = sqlArray(names);

  const Stored read = known == nullptr ? catalog.stored() : Stored();
  const Places places(known == nullptr ? read : *known, statements);
  std::map<const Place*, Population> populations;
  std::map<std::string, std::string> replaced;
  for (const auto& [term, place] : places.constants()) {
    const auto found = iris.find(term->text);
    if (found == iris.end() || !isPlainText(*term)) continue;
    const auto& [name, candidates] = *found;
    const Population& population =
        populations.try_emplace(place, catalog.connection(), *place, nameArray).first->second;
    const bool isQuoted = quoted.contains({term->position.line, term->position.column, name});
    if (population.names.contains(name) || (!population.hasIris && (population.hasValues || isQuoted)))
      continue;
    if (candidates.size() > 1)
      throw Failure("the name " + cited(name) + " is ambiguous", "Write the full IRI.", Exit::Failed,
                    "It is the local name of <" + candidates[0] + "> and <" + candidates[1] + ">" +
                        (candidates.size() > 2 ? ", among " + counted(candidates.size(), "IRI") + "." : "."));
    term->text = replaced[name] = candidates.front();
  }
  return replaced;
}

}  // namespace ontology::cli
