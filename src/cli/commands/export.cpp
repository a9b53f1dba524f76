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

struct BlankRow {
  ast::Atom atom;  // an invented value is named by its label
  const Binding* binding;
};

/// Connected rows as one statement, below a comment from which an import restores the same rows. Nothing
/// unless one import has labelled them.
std::optional<std::string> restorableText(const std::vector<const BlankRow*>& rows) {
  ast::Atom declaration;
  std::vector<ast::Atom> atoms;
  for (const BlankRow* row : rows) {
    std::vector<ast::Term>& terms = atoms.emplace_back(row->atom).terms;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      if (isConstant(terms[i])) {
        declaration.terms.push_back(textTerm(row->binding->columns[i].type));
        continue;
      }
      const std::optional<BlankLabel> label = BlankLabel::read(terms[i].text);
      if (!label || (!declaration.predicate.empty() && declaration.predicate != label->digest))
        return std::nullopt;
      declaration.predicate = label->digest;
      terms[i].text = label->name;
    }
  }
  const ast::Statement statement{.content = ruleOf(std::move(atoms), {})};
  if (!fitsOneStatement(statement)) return std::nullopt;
  return std::string(kRowsPragma) + print(declaration) + ".\n" + print(statement);
}

/// The rows of the bound tables as facts, sorted so that the same facts always give the same text.
class ExportedFacts {
 public:
  std::map<std::string, std::set<std::string>> byTypes;  // keyed by the text of a `%@types` comment
  std::set<std::string> withUnknowns;                    // a NULL is an invented value, which no table holds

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
    std::vector<Fields> rows =
        connection.run("SELECT " + joined(selected, ", ") + " FROM " + rowsOf(binding));
    if (!coded && rows.empty()) declare(binding);
    for (Fields& row : rows) {
      const Binding& its = coded ? *slices.at(row.back().value_or("")) : binding;
      row.resize(binding.columns.size());
      addRow(its, row);
    }
  }

  /// The statements for the rows with blank nodes. Those that an import keeps as statements come first, as
  /// they will in its export, and add to `byTypes` for the sake of their constants.
  std::vector<std::string> blankTexts() {
    std::vector<const BlankRow*> rows;
    std::vector<ast::Atom> atoms, stated;
    for (const auto& [text, row] : withBlanks_) {
      rows.push_back(&row);
      atoms.push_back(row.atom);
    }
    std::vector<std::string> texts, restorable;
    for (const BlankComponent& component : blankComponents(std::move(atoms))) {
      std::vector<const BlankRow*> its;
      its.reserve(component.atoms.size());
      for (const std::size_t place : component.atoms) its.push_back(rows[place]);
      if (std::optional<std::string> text = restorableText(its)) {
        restorable.push_back(std::move(*text));
        continue;
      }
      for (const BlankRow* row : its) {
        stated.push_back(row->atom);
        declare(*row->binding);
      }
    }
    for (const ast::Statement& statement : blankStatements(std::move(stated)))
      texts.push_back(print(statement));
    std::ranges::move(restorable, std::back_inserter(texts));
    return texts;
  }

 private:
  /// Returns the facts below the binding's `%@types`.
  std::set<std::string>& declare(const Binding& binding) {
    std::set<std::string>*& facts = declared_[&binding];
    if (facts != nullptr) return *facts;
    ast::Atom types{binding.predicate};
    for (const Column& column : binding.columns) types.terms.push_back(textTerm(column.type));
    facts = types.terms.empty() ? &withUnknowns : &byTypes[print(types)];
    return *facts;
  }

  void addRow(const Binding& binding, const Fields& row) {
    const bool hasNull = std::ranges::any_of(row, std::logical_not());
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
      std::set<std::string>& complete = declare(binding);
      if (!hasNull || !binding.skipsNulls) (hasNull ? withUnknowns : complete).insert(std::move(text));
      return;
    }
    for (std::size_t i = 0; i < row.size(); ++i)
      if (!row[i]) atom.terms[i].text += " of " + text;
    withBlanks_.emplace(std::move(text), BlankRow{std::move(atom), &binding});
  }

  std::map<std::string, BlankRow> withBlanks_;  // by their text
  std::map<const Binding*, std::set<std::string>*> declared_;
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
  std::ranges::for_each(facts.blankTexts(), writeOnce);
  for (const auto& [types, rows] : facts.byTypes) {
    std::cout << '\n' << kTypesPragma << types << ".\n";
    for (const std::string& fact : rows) std::cout << fact << '\n';
  }
  return Exit::Success;
}

}  // namespace ontology::cli
