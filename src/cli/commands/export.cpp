#include <algorithm>
#include <functional>
#include <iostream>

#include "pg_ontology/cli/commands/commands.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/store/blank_nodes.hpp"
#include "pg_ontology/cli/store/catalog.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

/// The rows of the bound tables as facts, sorted so that the same facts always give the same text.
struct ExportedFacts {
  std::map<std::string, std::set<std::string>> byTypes;  // keyed by the text of a `%@types` comment
  std::set<std::string> withUnknowns;                    // a NULL is an invented value, which no table holds
  std::map<std::string, ast::Atom> withBlanks;           // by their text

  /// `slices` has the binding of each code, if the table is a coded one.
  void add(Connection& connection, const Binding& binding,
           const std::map<std::string, const Binding*>& slices) {
    if (binding.broken)
      throw Failure("the table " + binding.relation + " of " + printPredicate(binding.predicate) +
                        ", or a column of it, is gone",
                    "Use ontology_unbind, or export with --rules-only.");
    const bool coded = !binding.codeColumn.empty();
    std::vector<std::string> selected;
    for (const Column& column : binding.columns) selected.push_back(sqlIdentifier(column.name) + "::text");
    if (coded) selected.push_back(codeIn(binding));
    std::set<std::string>* complete = coded ? nullptr : &factsLike(binding);
    for (Fields& row : connection.run("SELECT " + joined(selected, ", ") + " FROM " + rowsOf(binding))) {
      const Binding& its = coded ? *slices.at(row.back().value_or("")) : binding;
      row.resize(binding.columns.size());
      addRow(its, row, complete != nullptr ? *complete : factsLike(its));
    }
  }

  std::vector<ast::Statement> takeBlanks() {
    std::vector<ast::Atom> atoms;
    atoms.reserve(withBlanks.size());
    for (auto& [text, atom] : withBlanks) atoms.push_back(std::move(atom));
    return blankStatements(std::move(atoms));
  }

 private:
  std::set<std::string>& factsLike(const Binding& binding) {
    ast::Atom types{binding.predicate};
    for (const Column& column : binding.columns) types.terms.push_back(textTerm(column.type));
    return types.terms.empty() ? withUnknowns : byTypes[print(types)];
  }

  void addRow(const Binding& binding, const Fields& row, std::set<std::string>& complete) {
    const bool hasNull = std::ranges::any_of(row, std::logical_not());
    if (hasNull && binding.skipsNulls) return;
    ast::Atom atom{binding.predicate};
    bool hasBlank = false;
    for (const Field& field : row) {
      const std::size_t i = atom.terms.size();
      const TypedValue value{binding.columns[i].type, field.value_or("")};
      atom.terms.push_back(!field             ? inventedTerm("N" + std::to_string(i + 1))
                           : binding.labelled ? termInLabelled(value)
                                              : constantTerm(value));
      hasBlank |= field && !isConstant(atom.terms.back());
    }
    std::string text = print(atom) + ".";
    if (!hasBlank) {
      (hasNull ? withUnknowns : complete).insert(std::move(text));
      return;
    }
    for (std::size_t i = 0; i < row.size(); ++i)
      if (!row[i]) atom.terms[i].text += " of " + text;
    withBlanks.emplace(std::move(text), std::move(atom));
  }
};

std::map<std::string, const Binding*> slicesOf(const Stored& stored, const Binding& table) {
  std::map<std::string, const Binding*> slices;
  for (const Binding& slice : stored.bindings)
    if (slice.code && slice.ordinal == table.ordinal) slices.emplace(*slice.code, &slice);
  return slices;
}

/// A table that was truncated, rewritten or made after the snapshot shows it no rows. Whatever was read is
/// still locked, also the partitions and the tables under views.
void checkNoTableWasReloaded(Connection& connection) {
  for (const std::string& table : connection.column(R"(
      SELECT relation::pg_catalog.regclass
      FROM pg_catalog.pg_locks LEFT JOIN pg_catalog.pg_class ON oid = relation
      WHERE pid = pg_catalog.pg_backend_pid() AND locktype = 'relation'
        AND (oid IS NULL
             OR relkind IN ('r', 'm') AND relfilenode NOT IN (0, pg_catalog.pg_relation_filenode(oid))))"))
    throw Failure("the table " + table + " was reloaded during the export", "Run it again.");
}

}  // namespace

Exit runExport(const Target& target, bool rulesOnly) {
  Connection connection(target.connection);
  connection.beginReading();
  // Values are written so that any server reads them back, whatever its settings.
  for (const char* setting : {"DateStyle = ISO", "IntervalStyle = iso_8601", "TimeZone = UTC",
                              "extra_float_digits = 3", "bytea_output = hex"})
    connection.run(std::string("SET LOCAL ") + setting);
  const Catalog catalog(connection, target.ontology);
  const Stored stored = catalog.stored(rulesOnly ? Catalog::Slices::No : Catalog::Slices::Yes);
  ExportedFacts facts;
  if (!rulesOnly) {
    for (const Binding& binding : stored.bindings)
      if (!binding.code) facts.add(connection, binding, {});
    for (const Binding& table : stored.codedTables) facts.add(connection, table, slicesOf(stored, table));
  }
  checkNoTableWasReloaded(connection);

  std::cout << kVerbatimPragma << '\n';
  std::set<std::string> written;
  const auto writeOnce = [&](const std::string& statement) {
    if (written.insert(statement).second) std::cout << statement << '\n';
  };
  for (const ast::Statement& statement : stored.statements) writeOnce(print(statement));
  std::for_each(facts.withUnknowns.begin(), facts.withUnknowns.end(), writeOnce);
  for (const ast::Statement& statement : facts.takeBlanks()) writeOnce(print(statement));
  for (const auto& [types, rows] : facts.byTypes) {
    std::cout << '\n' << kTypesPragma << types << ".\n";
    for (const std::string& fact : rows) std::cout << fact << '\n';
  }
  return Exit::Success;
}

}  // namespace ontology::cli
