#include <algorithm>
#include <iostream>
#include <unordered_set>
#include <utility>

#include "pg_ontology/cli/commands/commands.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/owl/kind_notes.hpp"
#include "pg_ontology/cli/owl/owl.hpp"
#include "pg_ontology/cli/store/exact_types.hpp"
#include "pg_ontology/cli/store/local_names.hpp"
#include "pg_ontology/cli/store/mixed_types.hpp"
#include "pg_ontology/cli/store/places.hpp"
#include "pg_ontology/cli/store/table_store.hpp"
#include "pg_ontology/language/limits.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

std::string schemaFor(const Catalog& catalog, const ImportOptions& options) {
  return options.schema.empty() ? std::string(clipped(catalog.name(), 57)) + "_facts" : options.schema;
}

/// Leaves only the bindings to tables that no import made. A table that is gone has lost its mark, so its
/// schema decides. The binding to any other stays broken: without it the predicate would read as empty.
SpareTables startAfresh(const Catalog& catalog, const std::string& schema) {
  catalog.removeStatements();
  const std::vector<std::string> imported = catalog.marked(Catalog::Purpose::Facts);
  const std::vector<Binding> former = catalog.bindings();
  std::vector<Binding> kept;
  std::set<std::string> unbound;
  for (const Binding& binding : former) {
    const bool marked = std::ranges::find(imported, binding.relation) != imported.end();
    const bool lost = !marked && binding.broken &&
                      catalog.connection().exists(
                          "SELECT WHERE (pg_catalog.parse_ident($1))[1] = $2::name::text "
                          "AND pg_catalog.to_regclass($1) IS NULL",
                          {binding.relation, schema});
    if (lost)
      tell("note", "the binding of " + printPredicate(binding.predicate) + " to " + binding.relation +
                       ", which is gone, is removed");
    if (!marked && !lost) {
      kept.push_back(binding);
    } else if (unbound.insert(binding.predicate).second) {
      catalog.call("ontology_unbind", {binding.predicate});
    }
  }
  for (const Binding& binding : kept)
    if (unbound.contains(binding.predicate)) catalog.bind(binding);
  return {catalog, former};
}

/// Those that `--type` and `%@types` name. An inferred type loses nothing.
void checkNamedTypes(Connection& connection, const InputFiles& files, const CsvOptions& options) {
  for (const FactTable& table : files.data.tables)
    for (std::size_t i = 0; i < table.columns.size(); ++i)
      if (table.inferred && options.types.contains(table.columns[i].name))
        within(table.origin + ": column " + cited(table.columns[i].name),
               [&] { checkTypeKeepsValues(connection, table, i); });
  for (const RuleFile& file : files.ruleFiles)
    for (const FactTable& table : file.contents.tables)
      for (std::size_t i = 0; i < table.columns.size(); ++i)
        within(file.path + ": the facts of " + printPredicate(table.predicate),
               [&] { checkTypeKeepsValues(connection, table, i); });
}

std::string describeColumns(const FactTable& table) {
  std::vector<std::string> columns;
  columns.reserve(table.columns.size());
  for (const Column& column : table.columns) columns.push_back(column.name + " " + column.type);
  return printPredicate(table.predicate) + "(" + joined(columns, ", ") + ")";
}

class Import {
 public:
  Import(const Catalog& catalog, const ImportOptions& options, SpareTables& spares)
      : catalog_(catalog),
        options_(options),
        tables_(catalog, schemaFor(catalog, options), options.skipNulls, spares) {}

  void run(InputFiles files) {
    const std::vector<ast::Statement> stored = catalog_.statements();
    for (const ast::Statement& statement : stored) {
      known_.insert(print(statement));
      labels_.insert(statement.label);
    }
    OwlContents translated =
        translateOwl(files.graph, stored, options_.noUniqueNames ? Names::MayCoincide : Names::Unique);
    for (const std::string& warning : translated.warnings) tell("warning", warning);
    for (const ast::Statement& statement : translated.obsolete) remove(statement);
    if (!files.graph.triples().empty() && statesNothing(translated))
      translated.notes.emplace_back("the RDF holds no axiom and no fact");
    files.data.absorb(std::move(translated), "");
    reportUnsupported(files.data.unsupported);
    for (RuleFile& file : files.ruleFiles) {
      Contents& contents = file.contents;
      files.data.absorb(
          {{}, std::exchange(contents.tables, {}), std::move(contents.iris), {}, std::move(contents.notes)},
          file.path);
    }
    store(files.data);
    if (!files.graph.triples().empty()) storeStatements(separateFamilies(catalog_, tables_));
    storeRuleFiles(files.ruleFiles);
    storeStatements(tables_.mentions());
  }

  void summarize() const {
    for (const std::string& line : summary_) std::cout << visible(line) << '\n';
    std::cout << "added " << counted(statements_, "statement") << " and " << counted(rows_, "row") << " to "
              << visible(catalog_.name());
    if (skipped_ > 0) std::cout << "; skipped " << counted(skipped_, "axiom");
    std::cout << '\n';
  }

 private:
  void reportUnsupported(const std::vector<std::string>& axioms) {
    for (const std::string& axiom : axioms) tell(options_.skipUnsupported ? "skipped" : "unsupported", axiom);
    skipped_ = axioms.size();
    if (skipped_ > 0 && !options_.skipUnsupported)
      throw Failure(
          counted(skipped_, "axiom") + " cannot be read as OWL 2 DL, so nothing was imported",
          "--skip-unsupported imports the rest. Answers that depend on those axioms will be missing.",
          Exit::Refused);
  }

  void remove(const ast::Statement& statement) {
    if (known_.erase(print(statement)) == 0) return;
    for (const Fields& row :
         catalog_.connection().run("SELECT label FROM ontology.rules WHERE ontology = $1 AND statement = $2",
                                   {catalog_.name(), print(statement)}))
      catalog_.call("ontology_remove", {row[0].value_or("")});
  }

  /// All at once, since the rules of one file show what the constants of another meet.
  void storeRuleFiles(std::vector<RuleFile>& files) {
    Contents named, exact, verbatim;
    std::set<Spot> quoted;
    for (RuleFile& file : files) {
      (file.verbatim     ? verbatim
       : file.localNames ? named
                         : exact)
          .absorb({std::move(file.contents.statements)}, "");
      quoted.merge(file.quoted);
    }
    store(verbatim);
    storeWithTables(exact);
    if (named.statements.empty()) return;
    tables_.forgetFormerNames();
    const std::map<std::string, std::string> replaced = resolveLocalNames(catalog_, named.statements, quoted);
    if (!replaced.empty())
      named.notes.push_back("read " + counted(replaced.size(), "local name") + " as in " +
                            printText(replaced.begin()->first) + " for <" + replaced.begin()->second + ">");
    storeWithTables(named);
  }

  /// A fact stays a statement if a table would change what it means.
  void storeWithTables(Contents& contents) {
    if (contents.statements.empty()) return;
    const Stored stored = catalog_.stored();
    const Places places(stored, contents.statements);
    std::map<std::pair<const Place*, ast::Term::Kind>, bool> settled;
    std::set<const ast::Term*> untyped;
    for (const auto& [term, place] : places.constants()) {
      const auto [entry, added] = settled.try_emplace({place, term->kind});
      if (added) entry->second = place->settlesType(*term);
      if (!entry->second) untyped.insert(term);
    }
    tabulate(contents, untyped);
    store(contents);
  }

  void store(Contents& contents) {
    for (const std::string& note : contents.notes) tell("note", note);
    tables_.limitTables(contents);
    storeStatements(contents.statements);
    std::size_t bytes = 0;
    for (const FactTable& table : contents.tables) bytes += table.rows.size();
    Progress progress("loading", bytes, !options_.quiet);
    for (FactTable& table : contents.tables) {
      const std::size_t rows =
          within(table.origin.empty() ? "the facts of " + printPredicate(table.predicate) : table.origin,
                 [&] { return tables_.load(table, progress); });
      if (table.predicate != kKindNotes) rows_ += rows;
      if (table.inferred)
        summary_.push_back(table.origin + ": " + counted(table.count, "row") + " of " +
                           describeColumns(table));
    }
    tables_.registerNames(contents.iris);
  }

  void storeStatements(const std::vector<ast::Statement>& statements) {
    std::string batch;
    for (const ast::Statement& statement : statements) {
      const auto [text, added] = known_.insert(print(statement));
      if (!added) continue;
      if (!statement.label.empty() && labels_.erase(statement.label) > 0)
        tell("note", "the label " + cited(statement.label) +
                         " names a stored statement too; both are kept, unless you say --replace");
      batch.append(*text).append("\n");
      ++statements_;
      if (batch.size() > limits::kTextBytes / 4) catalog_.call("ontology_add", {std::exchange(batch, {})});
    }
    if (!batch.empty()) catalog_.call("ontology_add", {batch});
  }

  const Catalog& catalog_;
  const ImportOptions& options_;
  TableStore tables_;
  std::unordered_set<std::string> known_;  // the text of each statement that the ontology has
  std::set<std::string> labels_;           // those that it had before
  std::vector<std::string> summary_;
  std::size_t statements_ = 0, rows_ = 0, skipped_ = 0;
};

}  // namespace

Exit runImport(const Target& target, const ImportOptions& options) {
  InputFiles files = readInputFiles(options.paths, options.read, !options.quiet);
  Connection connection(target.connection);
  connection.run("BEGIN");
  if (const DateOrder order = options.read.csv.dateOrder; order != DateOrder::Unknown)
    connection.run(order == DateOrder::DayFirst ? "SET LOCAL DateStyle = DMY" : "SET LOCAL DateStyle = MDY");
  checkNamedTypes(connection, files, options.read.csv);
  const Catalog catalog(connection, target.ontology, Catalog::IfMissing::Create);
  if (const std::size_t dropped = catalog.isNew() ? SpareTables(catalog, {}).dropRest() : 0;
      dropped > 0 && !options.replace)
    tell("note", "dropped " + counted(dropped, "table") + " imported for an earlier ontology of this name");
  SpareTables spares =
      options.replace ? startAfresh(catalog, schemaFor(catalog, options)) : SpareTables(connection);
  Import import(catalog, options, spares);
  import.run(std::move(files));
  spares.dropRest();
  connection.commit();
  if (!options.quiet) import.summarize();
  return Exit::Success;
}

}  // namespace ontology::cli
