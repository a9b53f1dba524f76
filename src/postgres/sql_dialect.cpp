// What the catalogs say about how to write SQL.
#include <set>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/postgres/constants.hpp"
#include "pg_ontology/postgres/database.hpp"
#include "pg_ontology/postgres/encoding.hpp"
#include "pg_ontology/postgres/output.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "catalog/pg_collation.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/typcache.h"
}

namespace ontology::postgres {
namespace {

/// Null unless the operator has this name.
const char* schemaOfOperator(Oid oid, const char* name) {
  HeapTuple tuple = SearchSysCacheCopy1(OPEROID, ObjectIdGetDatum(oid));
  if (tuple == nullptr) return nullptr;
  const auto* op = reinterpret_cast<Form_pg_operator>(GETSTRUCT(tuple));
  return std::strcmp(NameStr(op->oprname), name) == 0 ? quote_identifier(get_namespace_name(op->oprnamespace))
                                                      : nullptr;
}

}  // namespace

std::string ServerSql::identifier(const std::string& name) {
  return quoteIdentifier(name);
}

std::vector<std::string> ServerSql::columnNames(const std::vector<std::string>& wanted) {
  std::vector<std::string> names =
      distinctColumnNames({{}, wanted, std::vector<Type>(wanted.size()), Rows()});
  for (std::string& name : names) name = quoteIdentifier(name);
  return names;
}

std::string ServerSql::textLiteral(const std::string& text) {
  return quoteLiteral(text);
}

std::optional<std::string> ServerSql::literal(const Type& type, Value value, const Dictionary& dictionary) {
  if (type.kind == Type::Kind::Text) {
    if (!serverHolds(dictionary.bytes(value))) return std::nullopt;
    return quoteLiteral(dictionary.bytes(value));
  }
  // A type that borrows its operators may not read all values of its family, as cidr does not, or may need
  // privileges to, as regclass does.
  const auto general = static_cast<Oid>(type.family);
  if (type.kind == Type::Kind::Host && oidOf(type) != general &&
      pg([&] { return IsBinaryCoercible(oidOf(type), general); }))
    return std::nullopt;
  const std::optional<Datum> datum = database_.values().datumOf(type, value, dictionary);
  if (!datum) return std::nullopt;
  if (type.isNumber()) return quoteLiteral(dictionary.spelling(value));
  return quoteLiteral(fromServer(pg([&] { return portableText(oidOf(type), *datum); })));
}

std::string ServerSql::typeName(const Type& type, bool qualified) {
  constexpr std::string_view kCatalog = "pg_catalog.";
  const std::string name = qualifiedTypeName(type);
  return !qualified && name.starts_with(kCatalog) ? name.substr(kCatalog.size()) : name;
}

std::optional<Type> ServerSql::sharedType(const Type& a, const Type& b) {
  // A float stands for its shortest decimal, which no cast gives.
  const auto holds = [](const Type& wide, const Type& narrow) {
    return oidOf(wide) == FLOAT8OID && (oidOf(narrow) == INT2OID || oidOf(narrow) == INT4OID);
  };
  const bool floats = a.kind == Type::Kind::Float || b.kind == Type::Kind::Float;
  if (floats && oidOf(a) != oidOf(b) && !holds(a, b) && !holds(b, a)) return std::nullopt;
  return commonType(a, b);
}

std::optional<SqlDialect::HostType> ServerSql::hostType(const Type& type) {
  const Oid oid = static_cast<Oid>(type.family);
  const char* schema = pg([&]() -> const char* {
    const TypeCacheEntry* entry =
        lookup_type_cache(oid, TYPECACHE_EQ_OPR | TYPECACHE_LT_OPR | TYPECACHE_HASH_PROC);
    if (!OidIsValid(entry->hash_proc) || schemaOfOperator(entry->lt_opr, "<") == nullptr) return nullptr;
    return schemaOfOperator(entry->eq_opr, "=");
  });
  if (schema == nullptr) return std::nullopt;
  const Oid collation = pg([&] { return get_typcollation(oid); });
  return HostType{fromServer(schema), OidIsValid(collation),
                  OidIsValid(collation) && collation != DEFAULT_COLLATION_OID};
}

bool ServerSql::ordersAsUtf8() {
  const int encoding = GetDatabaseEncoding();
  return encoding == PG_UTF8 || encoding == PG_LATIN1 || encoding == PG_SQL_ASCII;
}

bool ServerSql::spellsTextOnce() {
  return postgres::spellsTextOnce();
}

std::string ServerSql::relation(SourceId source) {
  const Source& table = database_.lock(source);
  if (table.labelsNulls) {
    throw Error(ErrorCode::Unsupported,
                "the query has no SQL rewriting: " + table.relation + " may hold labelled nulls",
                "It is bound with nulls => 'labelled'.",
                "Use the target 'datalog', or leave the query to the engine.");
  }
  if (!table.coding) return table.relation;
  std::string sql = "(SELECT";
  std::set<std::string> selected;
  for (const Source::Column& column : table.columns) {
    if (selected.insert(column.name).second)
      sql += (selected.size() == 1 ? " " : ", ") + quoteIdentifier(column.name);
  }
  return sql + " FROM " + table.relation + " WHERE " + sliceCondition(source) + ")";
}

std::string ServerSql::sliceCondition(SourceId slice) {
  const Source& table = database_.lock(slice);
  const Source::Column& coded = table.coding.value().column;
  // An enum is compared by its labels, so that the statement stays right if more are added.
  const Type type =
      coded.type.isNumber() ? Type{coded.type.kind, Family::Number, coded.type.oid} : Type::text();
  const std::string name = quoteIdentifier(coded.name);
  std::string cell = name + "::" + qualifiedTypeName(type);
  if (traitsOf(slice, coded).collation == Collation::Inexact) cell += " COLLATE pg_catalog.\"C\"";
  std::string list;
  for (const std::string& code : database_.codesOf(slice)) {
    poll();
    if (hasOtherSpellings(code)) {
      throw Error(ErrorCode::Unsupported,
                  "the query has no SQL rewriting: the database's encoding has several spellings of " +
                      inQuotes(code),
                  {}, "Use the target 'datalog', or leave the query to the engine.");
    }
    Dictionary dictionary;
    const Value value = type.isNumber() ? dictionary.number(code) : dictionary.text(code);
    if (const auto quoted = literal(type, value, dictionary))
      list += (list.empty() ? "" : ", ") + *quoted + "::" + qualifiedTypeName(type);
  }
  if (database_.sliceOf(slice).value().code)
    return list.empty() ? "false" : cell + " OPERATOR(pg_catalog.=) " + list;
  return list.empty() ? name + " IS NOT NULL" : cell + " OPERATOR(pg_catalog.<>) ALL (ARRAY[" + list + "])";
}

SqlDialect::Column ServerSql::column(SourceId source, unsigned column) {
  return traitsOf(source, database_.lock(source).columns[column]);
}

bool ServerSql::isKey(SourceId source, std::span<const unsigned> columns) {
  return database_.isKey(source, columns);
}

std::string ServerSql::call(const Routine& routine, std::span<const std::string> arguments,
                            std::string_view order) {
  return database_.routines()->sql(routine, arguments, order);
}

SqlDialect::Column ServerSql::traitsOf(SourceId source, const Source::Column& described) {
  const Oid table = loaded_.bindings[database_.tableOf(source)].relation;
  const char* name = toServer(described.name);
  Column traits{described.type.kind == Type::Kind::Text ? Type::text() : described.type};
  traits.ofSource = true;
  pg([&] {
    Oid type = InvalidOid;
    int32 modifier = -1;
    Oid collation = InvalidOid;
    get_atttypetypmodcoll(table, get_attnum(table, name), &type, &modifier, &collation);
    traits.needsCast = type != oidOf(traits.type);
    if (OidIsValid(collation) && collation != DEFAULT_COLLATION_OID)
      traits.collation = get_collation_isdeterministic(collation) ? Collation::Other : Collation::Inexact;
  });
  return traits;
}

}  // namespace ontology::postgres
