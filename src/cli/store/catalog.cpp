#include "pg_ontology/cli/store/catalog.hpp"

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/language/overloading.hpp"
#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

constexpr const char* kExtensionSchema =
    "SELECT extnamespace::pg_catalog.regnamespace FROM pg_catalog.pg_extension WHERE extname = 'pg_ontology'";

bool isGeneratedLabel(std::string_view label) {
  return consume(label, "#") && allDigits(label);
}

}  // namespace

Catalog::Catalog(Connection& connection, std::string ontology, IfMissing ifMissing)
    : connection_(connection), name_(std::move(ontology)) {
  if (ifMissing == IfMissing::Create) {
    connection.run("SELECT pg_catalog.pg_advisory_xact_lock(pg_catalog.hashtextextended($1, 0))",
                   {comment(Purpose::Facts)});
    if (!connection.exists(kExtensionSchema)) connection.run("CREATE EXTENSION pg_ontology");
  }
  const std::vector<std::string> schemas = connection.column(kExtensionSchema);
  if (schemas.empty())
    throw Failure("this database lacks the extension pg_ontology",
                  "Run CREATE EXTENSION pg_ontology, or name another database with -d.");
  schema_ = schemas.front();
  isNew_ = !connection.exists("SELECT FROM ontology.ontologies WHERE name = $1", {name_});
  if (isNew_ && ifMissing == IfMissing::Fail)
    throw Failure("ontology " + cited(name_) + " does not exist, or you may not read it",
                  "ontology.ontologies lists those that you may.");
  if (isNew_) call("ontology_create");
}

std::vector<Fields> Catalog::call(const std::string& function, std::vector<std::string> arguments,
                                  const std::string& what) const {
  arguments.insert(arguments.begin(), name_);
  std::vector<std::string> placeholders;
  while (placeholders.size() < arguments.size())
    placeholders.push_back("$" + std::to_string(placeholders.size() + 1));
  return connection_.run(
      "SELECT " + what + " FROM " + schema_ + "." + function + "(" + joined(placeholders, ", ") + ")",
      arguments);
}

std::vector<ast::Statement> Catalog::statements() const {
  std::vector<ast::Statement> statements;
  for (const Fields& row : connection_.run(
           "SELECT label, statement FROM ontology.rules WHERE ontology = $1 ORDER BY ordinal", {name_})) {
    const std::string label = row[0].value_or("");
    for (ast::Statement& statement :
         within("the stored statement " + cited(label), [&] { return parse(row[1].value_or("")); })) {
      statement.label = isGeneratedLabel(label) ? "" : label;
      statements.push_back(std::move(statement));
    }
  }
  return statements;
}

std::vector<Binding> Catalog::bindings() const {
  constexpr const char* kColumns = R"(
    SELECT coalesce(bound.place, 1) = 1, predicate, coalesce(source::text, source_name), nulls = 'skip',
           bound.name, pg_catalog.format_type(atttypid, -1), NOT attnotnull, source IS NULL, nulls = 'labelled',
           pg_catalog.to_jsonb(binding) ->> 'predicate_column'  -- which 0.1.0 lacks
    FROM ontology.bindings AS binding
    LEFT JOIN LATERAL pg_catalog.unnest(columns) WITH ORDINALITY AS bound (name, place) ON true
    LEFT JOIN pg_catalog.pg_attribute ON attrelid = source AND attname = bound.name
    WHERE ontology = $1 ORDER BY ordinal, bound.place)";
  std::vector<Binding> bindings;
  for (const Fields& row : connection_.run(kColumns, {name_})) {
    if (row[0] == "t")
      bindings.push_back({row[1].value_or(""),
                          row[2].value_or(""),
                          {},
                          row[3] == "t",
                          row[7] == "t",
                          row[8] == "t",
                          row[9].value_or(""),
                          std::nullopt,
                          bindings.size()});
    if (!row[4]) continue;
    bindings.back().columns.push_back({row[4].value_or(""), row[5].value_or(""), row[6] == "t"});
    bindings.back().broken |= !row[5];
  }
  return bindings;
}

Stored Catalog::stored(Slices slices) const {
  Stored result{statements()};
  for (Binding& binding : bindings())
    (binding.codeColumn.empty() ? result.bindings : result.codedTables).push_back(std::move(binding));
  result.hasAllSlices = result.codedTables.empty() || slices == Slices::Yes;
  if (!result.codedTables.empty() && slices == Slices::Yes) addSlices(result);
  return result;
}

// As on the server, a name that has another arity, or would be an auxiliary one, becomes an overload.
void Catalog::addSlices(Stored& stored) const {
  const Signature signature(stored);
  std::map<std::string, std::size_t> arities;
  for (const Binding& table : stored.codedTables) {
    if (table.broken ||
        !connection_.exists(
            "SELECT FROM pg_catalog.pg_attribute WHERE attrelid = $1::pg_catalog.regclass AND "
            "attname = $2 AND pg_catalog.has_column_privilege(attrelid, attnum, 'SELECT')",
            {table.relation, table.codeColumn})) {
      stored.hasAllSlices = false;
      continue;
    }
    const std::size_t arity = table.columns.size();
    for (std::string& code :
         connection_.column("SELECT DISTINCT " + codeIn(table) + " FROM " + rowsOf(table) + " ORDER BY 1")) {
      Binding& slice = stored.bindings.emplace_back(table);
      std::string& name = slice.predicate = std::string(table.prefix()) + code;
      slice.code = std::move(code);
      if (isAuxiliary(name) || overloadNamed(name) ||
          arities.try_emplace(name, signature.arityOf(name).value_or(arity)).first->second != arity)
        name = overloadedName(name, arity);
    }
  }
}

void Catalog::bind(const Binding& binding) const {
  if (binding.broken)
    throw Failure("the table " + binding.relation + " of " + printPredicate(binding.predicate) +
                      ", or a column of it, is gone",
                  "Use ontology_unbind, and bind the tables that the predicate still has.");
  std::vector<std::string> columns;
  columns.reserve(binding.columns.size());
  for (const Column& column : binding.columns) columns.push_back(column.name);
  const char* nulls = binding.labelled ? "labelled" : binding.skipsNulls ? "skip" : "unknown";
  if (binding.codeColumn.empty())
    call("ontology_bind", {binding.predicate, binding.relation, sqlArray(columns), nulls});
  else
    call("ontology_bind_by",
         {binding.relation, binding.codeColumn, sqlArray(columns), std::string(binding.prefix()), nulls});
}

bool Catalog::has(const std::string& function) const {
  return connection_.exists("SELECT WHERE pg_catalog.to_regproc($1) IS NOT NULL", {schema_ + "." + function});
}

void Catalog::require(const std::string& function) const {
  if (!has(function))
    throw Failure("the extension in this database is older than the client",
                  "Run ALTER EXTENSION pg_ontology UPDATE.");
}

void Catalog::removeStatements() const {
  if (has("ontology_clear")) {
    call("ontology_clear");
    return;
  }
  // The extension is still at 0.1.0. This takes quadratic time.
  for (const std::string& label :
       connection_.column("SELECT DISTINCT label FROM ontology.rules WHERE ontology = $1", {name_}))
    call("ontology_remove", {label});
}

std::string Catalog::comment(Purpose purpose) const {
  return (purpose == Purpose::Facts ? "Facts" : "Local names") +
         (" that pg_ontology imported into the ontology " + name_);
}

void Catalog::mark(const std::string& table, Purpose purpose) const {
  connection_.run("COMMENT ON TABLE " + table + " IS " + sqlLiteral(comment(purpose)));
}

std::vector<std::string> Catalog::marked(Purpose purpose) const {
  // Anybody can comment on a table of their own, so the owner counts too.
  return connection_.column(R"(
    SELECT class.oid::pg_catalog.regclass
    FROM pg_catalog.pg_description
    JOIN pg_catalog.pg_class AS class ON classoid = class.tableoid AND objoid = class.oid AND objsubid = 0
    JOIN pg_catalog.pg_roles AS role ON role.oid = relowner
    JOIN ontology.ontologies ON name = $1
    WHERE description = $2 AND relkind = 'r' AND pg_catalog.pg_has_role(role.oid, owner::oid, 'USAGE')
    ORDER BY class.oid)",
                            {name_, comment(purpose)});
}

std::string codeIn(const Binding& table) {
  const std::string column = sqlIdentifier(table.codeColumn);
  // A number names its predicate without trailing zeros.
  return "(CASE WHEN pg_catalog.pg_typeof(" + column +
         ") = 'pg_catalog.numeric'::pg_catalog.regtype THEN pg_catalog.trim_scale(" + column +
         "::text::numeric)::text ELSE " + column + "::text END) COLLATE pg_catalog.\"C\"";
}

std::string rowsOf(const Binding& binding) {
  if (binding.code) return binding.relation + " WHERE " + codeIn(binding) + " = " + sqlLiteral(*binding.code);
  return binding.relation + " WHERE " +
         (binding.codeColumn.empty() ? "true" : sqlIdentifier(binding.codeColumn) + " IS NOT NULL");
}

}  // namespace ontology::cli
