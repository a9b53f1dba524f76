#include "pg_ontology/cli/store/spare_tables.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/store/mixed_types.hpp"

namespace ontology::cli {

SpareTables::SpareTables(const Catalog& catalog, const std::vector<Binding>& former)
    : connection_(catalog.connection()) {
  for (const std::string& table : catalog.marked(Catalog::Purpose::Names)) spares_.push_back({table, ""});
  for (const std::string& table : catalog.marked(Catalog::Purpose::Facts)) {
    const auto binding = std::ranges::find(former, table, &Binding::relation);
    spares_.push_back(binding == former.end() ? Spare{table}
                                              : Spare{table, binding->predicate, binding->labelled});
  }
  std::erase_if(spares_, [&](const Spare& spare) {
    return connection_.exists("SELECT FROM ontology.bindings WHERE source = $1::pg_catalog.regclass",
                              {spare.table});
  });
}

bool SpareTables::contains(const std::string& table) const {
  return std::ranges::find(spares_, table, &Spare::table) != spares_.end();
}

bool SpareTables::Spare::held(const FactTable& facts, const std::string& part) const {
  return labelled == facts.labelled && (predicate == facts.predicate || predicate == part);
}

bool SpareTables::holds(const FactTable& facts) const {
  const std::string part = typedPart(facts.predicate, facts.columns);
  return std::ranges::any_of(spares_, [&](const Spare& spare) { return spare.held(facts, part); });
}

std::optional<std::string> SpareTables::reuse(const std::string& schema, FactTable& facts) {
  std::vector<Column>& columns = facts.columns;
  const auto fits = [](const Column& wanted, const Column& present) {
    return wanted.name == present.name && (wanted.type.empty() || wanted.type == present.type);
  };
  const std::string part = typedPart(facts.predicate, columns);
  for (auto spare = spares_.begin(); spare != spares_.end(); ++spare) {
    if (!spare->held(facts, part)) continue;
    const std::vector<Column> present = columnsIn(schema, spare->table);
    if (!std::ranges::equal(columns, present, fits)) continue;
    std::string table = std::move(spare->table);
    spares_.erase(spare);
    // DELETE would follow a foreign key into the user's own tables.
    try {
      connection_.run("TRUNCATE ONLY " + table);
    } catch (const Failure& failure) {
      throw Failure(failure.what(), "Remove what keeps " + table + " from being emptied.",
                    failure.exit == Exit::NoConnection ? failure.exit : Exit::Failed, failure.detail);
    }
    for (std::size_t i = 0; i < columns.size(); ++i) {
      columns[i].type = present[i].type;
      if (columns[i].nullable != present[i].nullable)
        connection_.run("ALTER TABLE " + table + " ALTER " + sqlIdentifier(columns[i].name) +
                        (columns[i].nullable ? " DROP" : " SET") + " NOT NULL");
    }
    return table;
  }
  return std::nullopt;
}

void SpareTables::vacate(const std::string& table) {
  if (spares_.empty()) return;
  const auto spare = std::ranges::find(
      spares_, connection_.column("SELECT pg_catalog.to_regclass($1)", {table}).front(), &Spare::table);
  if (spare == spares_.end()) return;
  connection_.run("SAVEPOINT vacate");
  try {
    connection_.run("DROP TABLE " + spare->table);
    spares_.erase(spare);
  } catch (const Failure&) {
    connection_.run("ROLLBACK TO vacate");  // it may yet be reused; if not, dropRest() says why it stays
  }
  connection_.run("RELEASE vacate");
}

std::size_t SpareTables::dropRest() {
  for (const Spare& spare : spares_) {
    try {
      connection_.run("DROP TABLE " + spare.table);
    } catch (Failure& failure) {
      if (!failure.detail.empty())
        failure.hint =
            "An imported table stays only if --replace brings its predicate again, with the same schema and "
            "the "
            "same names and types of columns. Keep those with --schema and --type, or drop what depends on "
            "it.";
      throw;
    }
  }
  return std::exchange(spares_, {}).size();
}

/// None if the table is in another schema.
std::vector<Column> SpareTables::columnsIn(const std::string& schema, const std::string& table) const {
  constexpr const char* kColumns = R"(
    SELECT attname, pg_catalog.format_type(atttypid, atttypmod), NOT attnotnull
    FROM pg_catalog.pg_attribute JOIN pg_catalog.pg_class ON oid = attrelid
    WHERE attrelid = $1::pg_catalog.regclass AND relnamespace = pg_catalog.to_regnamespace($2)
      AND attnum > 0 AND NOT attisdropped
    ORDER BY attnum)";
  std::vector<Column> columns;
  for (const Fields& row : connection_.run(kColumns, {table, schema}))
    columns.push_back({row[0].value_or(""), row[1].value_or(""), row[2] == "t"});
  return columns;
}

}  // namespace ontology::cli
