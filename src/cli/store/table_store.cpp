#include "pg_ontology/cli/store/table_store.hpp"

#include <algorithm>
#include <tuple>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/assertions.hpp"
#include "pg_ontology/cli/store/mixed_types.hpp"
#include "pg_ontology/language/overloading.hpp"

namespace ontology::cli {
namespace {

/// The first of `name`, `name_2`, ... that is free. PostgreSQL's names have at most 63 bytes.
template <typename IsTaken>
std::string freeName(std::string_view wanted, IsTaken isTaken) {
  std::string name(clipped(wanted, 63));
  for (unsigned suffix = 2; isTaken(name); ++suffix)
    name = std::string(clipped(wanted, 55)) + "_" + std::to_string(suffix);
  return name;
}

constexpr const char* kCodeColumn = "predicate";

/// With its colon. It is the prefix of a coded table, which without one would also claim each native
/// name: a typo would be an empty predicate, and a table of numbers would clash with it.
std::string_view schemeOf(std::string_view iri) {
  return iri.substr(0, iri.find(':') + 1);
}

std::string tableNameFor(const FactTable& table) {
  if (table.coded) return table.columns.size() == 2 ? "all_classes" : "all_properties";
  std::string_view predicate = table.predicate;
  if (consume(predicate, "$")) predicate = predicate.substr(0, predicate.find(' '));
  return std::string(predicate.empty() ? "auxiliary" : localName(predicate));
}

bool hasOnly(const FactTable& table, std::initializer_list<std::string_view> types) {
  return std::ranges::all_of(table.columns,
                             [&](const Column& column) { return isAmong(column.type, types); });
}

/// Whether the facts mean the same as statements, and nothing looks for their table.
bool canBeStated(const FactTable& table) {
  constexpr std::size_t kMostStatedRows = 10'000;
  return !table.labelled && table.count > 0 && table.count <= kMostStatedRows &&
         hasOnly(table, {"text", "bigint"}) && !isAnnotationPart(table.predicate) &&
         !isAmong(table.predicate, {kKindNotes, kIndividual});
}

void addStatements(const FactTable& table, std::vector<ast::Statement>& statements) {
  for (const std::string_view line : table.lines()) {
    ast::Atom atom{table.predicate};
    for (const Field& field : fieldsOf(line))
      atom.terms.push_back(constantTerm({table.columns[atom.terms.size()].type, field.value_or("")}));
    statements.push_back({.content = ruleOf({std::move(atom)}, {})});
  }
}

class CodedFacts {
 public:
  void add(const FactTable& table) {
    const std::optional<Overload> overload = overloadNamed(table.predicate);
    const std::string_view iri = overload ? overload->name : std::string_view(table.predicate),
                           scheme = schemeOf(iri);
    // The server gives a predicate the types of a coded table unless they clash. With one of text beside
    // the others they always do, and the rows decide.
    tableFor(scheme, std::vector<std::string>(table.columns.size(), "text"), false);
    std::vector<std::string> types;
    for (const Column& column : table.columns) types.push_back(column.type);
    FactTable& coded = tableFor(scheme, types, table.labelled);
    for (const std::string_view line : table.lines()) {
      Fields row = fieldsOf(line);
      row.emplace(row.begin(), iri.substr(scheme.size()));
      coded.add(row);
    }
  }

  void moveInto(std::vector<FactTable>& tables) && {
    for (auto& [key, table] : tables_) tables.push_back(std::move(table));
  }

 private:
  FactTable& tableFor(std::string_view scheme, const std::vector<std::string>& types, bool labelled) {
    const auto [entry, added] = tables_.try_emplace({std::string(scheme), labelled, types});
    FactTable& table = entry->second;
    if (!added) return table;
    table = {.predicate = std::string(scheme) + "*",
             .columns = {{kCodeColumn, "text"}},
             .labelled = labelled,
             .coded = true};
    for (const std::string& type : types)
      table.columns.push_back({"c" + std::to_string(table.columns.size()), type});
    return table;
  }

  std::map<std::tuple<std::string, bool, std::vector<std::string>>, FactTable> tables_;
};

void makeNamesUnique(std::vector<Column>& columns) {
  std::set<std::string> taken{"tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"};
  for (std::size_t i = 0; i < columns.size(); ++i) {
    std::string& name = columns[i].name;
    name = freeName(name.empty() ? "c" + std::to_string(i + 1) : name,
                    [&](const std::string& candidate) { return !taken.insert(candidate).second; });
  }
}

std::string columnList(const std::vector<Column>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const Column& column : columns) names.push_back(sqlIdentifier(column.name));
  return joined(names, ", ");
}

}  // namespace

TableStore::TableStore(const Catalog& catalog, std::string schema, bool skipNulls, SpareTables& spares)
    : catalog_(catalog),
      connection_(catalog.connection()),
      schema_(std::move(schema)),
      skipNulls_(skipNulls),
      spares_(spares) {
  for (const std::string& table : catalog.marked(Catalog::Purpose::Names))
    if (!names_ && !spares.contains(table)) names_ = table;
  const std::vector<std::string> marked = catalog.marked(Catalog::Purpose::Facts);
  const std::set<std::string> ours(marked.begin(), marked.end());
  for (const Binding& binding : catalog.bindings())
    if (!binding.broken && ours.contains(binding.relation)) made_.emplace(binding.predicate, binding);
}

void TableStore::limitTables(Contents& contents) {
  // Coded tables of several types make each plan depend on the rows, so only those of text come early.
  constexpr std::size_t kMostTextTables = 200, kMostTables = 600;
  if (made_.size() + contents.tables.size() <= kMostTextTables) return;
  const bool canCode = catalog_.has("ontology_bind_by");
  std::set<std::string> codedBefore;
  if (std::ranges::any_of(made_, [](const auto& entry) { return !entry.second.codeColumn.empty(); }))
    for (const Binding& binding : catalog_.stored().bindings)
      if (binding.code) codedBefore.insert(binding.predicate);
  const auto hasTable = [&](const FactTable& table) {
    return findTarget(table) != nullptr || spares_.holds(table);
  };
  for (FactTable& table : contents.tables)
    for (Column& column : table.columns)
      if (!column.type.empty()) column.type = canonicalType(column.type);

  std::size_t count = made_.size() + std::ranges::count_if(contents.tables, [&](const FactTable& table) {
                        return spares_.holds(table);
                      });
  std::vector<FactTable> kept;
  CodedFacts coded;
  for (FactTable& table : contents.tables) {
    const bool plain =
        !table.inferred && !table.columns.empty() && std::ranges::none_of(table.columns, &Column::nullable);
    const bool codable =
        plain && canCode && table.count > 0 && looksLikeIri(table.predicate) && table.columns.size() <= 2;
    const bool full = count >= (codable && hasOnly(table, {"text"}) ? kMostTextTables : kMostTables);
    if (hasTable(table)) {
      kept.push_back(std::move(table));
    } else if (codable && (full || codedBefore.contains(table.predicate))) {
      coded.add(table);
      coded_.emplace(table.predicate, table.columns.size());
    } else if (plain && full && canBeStated(table)) {
      addStatements(table, contents.statements);
    } else {
      kept.push_back(std::move(table));
      ++count;
    }
  }
  std::move(coded).moveInto(kept);
  contents.tables = std::move(kept);
}

std::vector<ast::Statement> TableStore::mentions() const {
  if (coded_.empty()) return {};
  const Signature signature({.statements = catalog_.statements()});
  std::vector<ast::Statement> rules;
  for (const auto& [predicate, arity] : coded_)
    if (signature.arityOf(predicate) != arity) rules.push_back(copyRule(predicate, predicate, arity));
  return rules;
}

void TableStore::separate(const Binding& slice) {
  FactTable table{.predicate = slice.predicate, .columns = slice.columns, .labelled = slice.labelled};
  for (const Fields& row : connection_.run("DELETE FROM " + slice.relation + " WHERE " + kCodeColumn +
                                               " = $1 RETURNING " + columnList(slice.columns),
                                           {slice.code.value_or("")}))
    table.add(row);
  Progress unseen("", 0, false);
  load(table, unseen);
}

std::size_t TableStore::load(FactTable& table, Progress& progress) {
  for (Column& column : table.columns)
    if (!column.type.empty()) column.type = canonicalType(column.type);
  if (table.coded) return loadCoded(table, progress);
  if (Binding* target = findTarget(table)) {
    accommodate(*target, table);
    return append(*target, table.rows, &progress);
  }
  Binding binding{table.predicate, emptyTable(table, Catalog::Purpose::Facts), table.columns, skipNulls_};
  binding.labelled = table.labelled;
  if (table.labelled) catalog_.require("ontology_bind_by");  // labels came with it
  connection_.copyInto(binding.relation, table.rows, &progress);
  connection_.run("ANALYZE " + binding.relation);
  catalog_.bind(binding);
  made_.emplace(table.predicate, std::move(binding));
  return table.count;
}

std::size_t TableStore::loadCoded(FactTable& table, Progress& progress) {
  const std::vector<Column> arguments(table.columns.begin() + 1, table.columns.end());
  for (auto [entry, end] = made_.equal_range(table.predicate); entry != end; ++entry) {
    Binding target = entry->second;
    if (target.codeColumn.empty() || target.labelled != table.labelled ||
        !std::ranges::equal(target.columns, arguments, {}, &Column::type, &Column::type))
      continue;
    target.columns.insert(target.columns.begin(), {target.codeColumn});
    return append(target, table.rows, &progress);
  }
  Binding binding{.predicate = table.predicate,
                  .relation = emptyTable(table, Catalog::Purpose::Facts),
                  .columns = arguments,
                  .labelled = table.labelled,
                  .codeColumn = kCodeColumn};
  connection_.copyInto(binding.relation, table.rows, &progress);
  index(binding.relation, kCodeColumn);
  connection_.run("ANALYZE " + binding.relation);
  catalog_.bind(binding);
  made_.emplace(table.predicate, std::move(binding));
  return table.count;
}

/// Unless the table is a spare one that has an index.
void TableStore::index(const std::string& table, const std::string& column) {
  if (!connection_.exists("SELECT FROM pg_catalog.pg_index WHERE indrelid = $1::pg_catalog.regclass",
                          {table}))
    connection_.run("CREATE INDEX ON " + table + " (" + sqlIdentifier(column) + ")");
}

void TableStore::registerNames(const std::set<std::string>& iris) {
  FactTable names{.columns = {{"name", "text"}, {"iri", "text"}}};
  constexpr std::size_t kLongestIndexed = 1000;
  for (const std::string& iri : iris)
    if (const std::string_view name = localName(iri); name != iri && name.size() <= kLongestIndexed)
      names.add({std::string(name), iri});
  if (names.count == 0) return;
  if (names_) {
    append({.relation = *names_, .columns = names.columns}, names.rows, nullptr);
    return;
  }
  const std::string table = emptyTable(names, Catalog::Purpose::Names);
  connection_.copyInto(table, names.rows);
  index(table, "name");
  names_ = table;
}

void TableStore::forgetFormerNames() {
  for (const std::string& table : catalog_.marked(Catalog::Purpose::Names))
    if (spares_.contains(table)) connection_.run("TRUNCATE ONLY " + table);
}

/// A spare one, or else a new one.
std::string TableStore::emptyTable(FactTable& facts, Catalog::Purpose purpose) {
  std::vector<Column>& columns = facts.columns;
  const std::string schema = sqlIdentifier(schema_);
  makeNamesUnique(columns);
  if (std::optional<std::string> spare = spares_.reuse(schema, facts)) return std::move(*spare);
  if (!connection_.exists("SELECT WHERE pg_catalog.to_regnamespace($1) IS NOT NULL", {schema})) {
    try {
      connection_.run("CREATE SCHEMA " + schema);
    } catch (Failure& failure) {
      failure.hint = "Name a schema for the imported tables with --schema.";
      throw;
    }
  }
  const auto qualified = [&](const std::string& name) { return schema + "." + sqlIdentifier(name); };
  std::string wantedName = purpose == Catalog::Purpose::Names ? "local_names" : tableNameFor(facts);
  if (facts.labelled && facts.predicate != kBlank)
    wantedName = std::string(clipped(wantedName, 57)) + "_blank";
  std::string table = qualified(freeName(wantedName, [&](const std::string& name) {
    spares_.vacate(qualified(name));
    return connection_.exists(
        "SELECT WHERE pg_catalog.to_regclass($1) IS NOT NULL OR pg_catalog.to_regtype($1) IS NOT NULL",
        {qualified(name)});
  }));
  std::vector<std::string> definitions;
  for (Column& column : columns) {
    if (column.type.empty()) column.type = "text";
    definitions.push_back(sqlIdentifier(column.name) + " " + column.type +
                          (column.nullable ? "" : " NOT NULL"));
  }
  connection_.run("CREATE TABLE " + table + " (" + joined(definitions, ", ") + ")");
  catalog_.mark(table, purpose);
  return table;
}

/// The table with the same types. Inferred types go into a table with others rather than beside it, since
/// the number 7 of one file would never meet the text 7 of the next.
Binding* TableStore::findTarget(const FactTable& table) {
  for (auto [entry, end] = made_.equal_range(typedPart(table.predicate, table.columns)); entry != end;
       ++entry)
    if (entry->second.labelled == table.labelled) return &entry->second;
  Binding* fallback = nullptr;
  for (auto [entry, end] = made_.equal_range(table.predicate); entry != end; ++entry) {
    Binding& binding = entry->second;
    if (binding.columns.size() != table.columns.size() || binding.labelled != table.labelled ||
        !binding.codeColumn.empty() || (!table.labelled && binding.skipsNulls != skipNulls_))
      continue;
    if (std::equal(table.columns.begin(), table.columns.end(), binding.columns.begin(),
                   [](const Column& a, const Column& b) { return a.type == b.type; }))
      return &binding;
    if (table.inferred) fallback = &binding;
  }
  return fallback;
}

void TableStore::accommodate(Binding& target, FactTable& table) {
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    Column &column = table.columns[i], &stored = target.columns[i];
    const auto alter = [&](const std::string& action) {
      connection_.run("ALTER TABLE " + target.relation + " ALTER " + sqlIdentifier(stored.name) + " " +
                      action);
    };
    const auto sameName = [&](const Column& other) { return other.name == column.name; };
    if (table.inferred && !sameName(stored) &&
        std::any_of(target.columns.begin(), target.columns.end(), sameName) &&
        std::count_if(table.columns.begin(), table.columns.end(), sameName) == 1)
      throw Failure("column " + cited(column.name) + " has another place in the table " + target.relation,
                    "Put the columns in the same order, or start afresh with --replace.");
    if (stored.type == "bigint" && column.type == "numeric") alter("TYPE " + (stored.type = "numeric"));
    if (column.type.empty() || (stored.type == "numeric" && column.type == "bigint"))
      column.type = stored.type;
    if (column.type != stored.type)
      throw Failure(
          "column " + cited(column.name) + " is of type " + column.type + " here, but of type " +
              stored.type + " in the table " + target.relation,
          "Give it one type with --type, and start afresh with --replace if that table's is the wrong one.");
    if (column.nullable && !stored.nullable) alter("DROP NOT NULL");
    stored.nullable |= column.nullable;
  }
}

// Two equal rows with a NULL are two facts, hence EXCEPT ALL.
std::size_t TableStore::append(const Binding& target, std::string_view rows, Progress* progress) {
  const std::string columns = columnList(target.columns), staging = "pg_temp.pg_ontology_staging";
  const std::string present = "SELECT " + columns + " FROM " + target.relation;
  connection_.run("CREATE TABLE " + staging + " AS " + present + " WITH NO DATA");
  connection_.copyInto(staging, rows, progress);
  const std::vector<std::string> added =
      connection_.column("WITH added AS (INSERT INTO " + target.relation + " (" + columns + ") TABLE " +
                         staging + " EXCEPT ALL " + present + " RETURNING 1) SELECT count(*) FROM added");
  connection_.run("DROP TABLE " + staging);
  connection_.run("ANALYZE " + target.relation);
  return std::stoull(added.front());
}

/// As the server spells it, which also keeps a file's text out of the SQL.
const std::string& TableStore::canonicalType(const std::string& type) {
  if (!types_.contains(type))
    types_[type] = within("the type " + cited(type), [&] {
      return connection_.column("SELECT pg_catalog.format_type($1::pg_catalog.regtype, -1)", {type}).front();
    });
  return types_[type];
}

}  // namespace ontology::cli
