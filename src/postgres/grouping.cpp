// Lets the executor aggregate a table, in parallel if it likes. That is exact where SQL counts the same rows,
// tells the same values apart, and does not round.
#include <algorithm>
#include <numeric>

#include "pg_ontology/aggregate/grouped_scan.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/postgres/database.hpp"
#include "pg_ontology/postgres/keys.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "executor/tstoreReceiver.h"
#include "executor/tuptable.h"
#include "mb/pg_wchar.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
#include "utils/tuplestore.h"
#include "utils/typcache.h"
}

namespace ontology::postgres {
namespace {

/// Whether SQL's equality of the column, as plainColumn() writes it, is that of its constants.
bool groupsAlike(const Type& type) {
  if (type.kind == Type::Kind::Text) return GetDatabaseEncoding() == PG_UTF8;
  const Oid oid = oidOf(type);
  return type.isNumber() || oid == BOOLOID || oid == DATEOID || oid == TIMESTAMPOID ||
         oid == TIMESTAMPTZOID || oid == UUIDOID;
}

bool computesAlike(const Aggregation& aggregation, const Type& argument) {
  using enum Aggregation::Function;
  if (aggregation.function == Count) return !aggregation.distinct || groupsAlike(argument);
  const bool adds = aggregation.function == Sum || aggregation.function == Avg;
  return argument.isNumber() && !(adds && argument.kind == Type::Kind::Float);
}

Type plainType(const Type& type) {
  return type.kind == Type::Kind::Text ? Type::text() : Type{type.kind, type.family, type.oid};
}

std::string plainColumn(const Source::Column& column) {
  return quoteIdentifier(column.name) + "::" + qualifiedTypeName(plainType(column.type)) +
         (column.type.kind == Type::Kind::Text ? " COLLATE pg_catalog.\"C\"" : "");
}

struct BoundColumn {
  const char* name;
  Oid type;  // of its keys
};

bool isUniqueWithin(::Relation index, std::span<const BoundColumn> columns) {
  const FormData_pg_index& described = *index->rd_index;
  if (!described.indisunique || !described.indisvalid || !described.indimmediate ||
      !heap_attisnull(index->rd_indextuple, Anum_pg_index_indpred, nullptr))
    return false;
  for (int k = 0; k < described.indnkeyatts; ++k) {
    const auto isKey = [&](const BoundColumn& column) {
      return get_attnum(described.indrelid, column.name) == described.indkey.values[k] &&
             op_in_opfamily(lookup_type_cache(column.type, TYPECACHE_EQ_OPR)->eq_opr, index->rd_opfamily[k]);
    };
    if (std::ranges::none_of(columns, isKey)) return false;
  }
  HeapTuple declaration = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(described.indexrelid));
  if (declaration == nullptr) return false;
  const bool holds = wasValidatedFor(declaration, GetActiveSnapshot());
  ReleaseSysCache(declaration);
  return holds;
}

/// A key may have NULLs, since rows with one are different facts anyway. It does not cover inheriting tables.
bool hasKeyWithin(Oid relation, std::span<const BoundColumn> columns) {
  ::Relation table = table_open(relation, NoLock);
  const bool covered = table->rd_rel->relkind == RELKIND_PARTITIONED_TABLE || !table->rd_rel->relhassubclass;
  const List* indexes = covered ? RelationGetIndexList(table) : NIL;
  bool found = false;
  for (int i = 0; i < list_length(indexes) && !found; ++i) {
    ::Relation index = index_open(list_nth_oid(indexes, i), AccessShareLock);
    found = isUniqueWithin(index, columns);
    index_close(index, AccessShareLock);
  }
  table_close(table, NoLock);
  return found;
}

/// The query, and the types of its columns.
std::pair<std::string, std::vector<Type>> selectGroups(const GroupedScan& scan, const Source& source) {
  using enum Aggregation::Function;
  const Aggregation& aggregation = *scan.aggregation;
  std::string select;
  std::vector<Type> types;
  const auto add = [&](const std::string& expression, const Type& type) {
    select += (types.empty() ? "SELECT " : ", ") + expression;
    types.push_back(type);
  };
  std::string groupBy;
  for (const unsigned column : scan.group) {
    add(plainColumn(source.columns[column]), plainType(source.columns[column].type));
    groupBy += (groupBy.empty() ? " GROUP BY " : ", ") + std::to_string(types.size());
  }
  const auto addCall = [&](const std::string& name, const Type& type) {
    const std::string argument = scan.argument ? plainColumn(source.columns[*scan.argument]) : "*";
    add("pg_catalog." + name + "(" + (aggregation.distinct ? "DISTINCT " : "") + argument + ")", type);
  };
  if (aggregation.function != Count) {
    const Type argument = plainType(source.columns[scan.argument.value()].type);
    const bool narrow = oidOf(argument) == INT2OID || oidOf(argument) == INT4OID;
    if (aggregation.function == Min || aggregation.function == Max) {
      addCall(aggregation.function == Min ? "min" : "max", argument);
    } else {
      addCall("sum", narrow ? Type::integer() : Type::decimal());
    }
  }
  if (aggregation.function == Count || aggregation.function == Avg) addCall("count", Type::integer());

  select += " FROM " + source.relation;
  for (std::size_t k = 0; source.skipsNulls && k < source.columns.size(); ++k)
    select +=
        (k == 0 ? " WHERE " : " AND ") + quoteIdentifier(source.columns[k].name) + " IS DISTINCT FROM NULL";
  // Without a row there is no group, not even the one that has no columns.
  return {select + (groupBy.empty() ? " HAVING pg_catalog.count(*) OPERATOR(pg_catalog.>) 0" : groupBy),
          types};
}

}  // namespace

bool ServerDatabase::canGroup(const GroupedScan& scan) {
  const Scratch::Use use(scratch_);
  const Source& source = lock(scan.source);
  const auto typeOf = [&](unsigned column) { return source.columns[column].type; };
  if (source.foreign || scan.schema != source.columns ||
      !std::ranges::all_of(scan.group, groupsAlike, typeOf) ||
      (scan.argument && !computesAlike(*scan.aggregation, typeOf(*scan.argument))))
    return false;
  std::vector<unsigned> all(source.columns.size());
  std::iota(all.begin(), all.end(), 0);
  return scan.aggregation->ignoresRepeats() || isKey(scan.source, all);
}

bool ServerDatabase::isKey(SourceId source, std::span<const unsigned> columns) {
  const Source& table = lock(source);
  std::vector<BoundColumn> bound;
  for (const unsigned k : columns)
    bound.push_back({toServer(table.columns[k].name), keyTypeOf(table.columns[k].type)});
  return !table.foreign &&
         pg([&] { return hasKeyWithin(loaded_.bindings[tableOf(source)].relation, bound); });
}

Rows ServerDatabase::group(const GroupedScan& scan, Dictionary& dictionary) {
  std::vector<unsigned> read = scan.group;
  if (scan.argument) read.push_back(*scan.argument);
  for (unsigned k = 0; !scan.aggregation->ignoresRepeats() && k < scan.schema.size(); ++k) read.push_back(k);
  authorize(scan.source, read);

  Scratch whole;
  const Scratch::Use use(whole);
  const auto query = selectGroups(scan, lock(scan.source));
  const std::vector<Type>& types = query.second;
  Tuplestorestate* store = pg([] { return tuplestore_begin_heap(false, false, work_mem); });
  TupleDesc descriptor = pg([&] {
    TupleDesc made = CreateTemplateTupleDesc(static_cast<int>(types.size()));
    for (int k = 0; k < made->natts; ++k) TupleDescInitEntry(made, k + 1, nullptr, oidOf(types[k]), -1, 0);
    return made;
  });
  DestReceiver* receiver = pg([&] {
    DestReceiver* made = CreateDestReceiver(DestTuplestore);
    SetTuplestoreDestReceiverParams(made, store, CurrentMemoryContext, false, descriptor,
                                    "a generated query has columns of the wrong types");
    return made;
  });
  {
    const ReadGuard::Watch watch(guard_);
    selectInto(query.first, nullptr, receiver);
  }

  TupleTableSlot* slot = pg([&] { return MakeSingleTupleTableSlot(descriptor, &TTSOpsMinimalTuple); });
  const auto fetch = [&] {
    const bool found = tuplestore_gettupleslot(store, true, false, slot);
    if (found) slot_getallattrs(slot);
    return found;
  };
  Rows rows(types.size());
  while (pg(fetch)) {
    poll();
    const Scratch::Use cells(scratch_);
    Value* row = rows.extend(1);
    for (std::size_t k = 0; k < types.size(); ++k)
      row[k] =
          slot->tts_isnull[k] ? Value::none() : values_.valueOf(types[k], slot->tts_values[k], dictionary);
  }
  pg([&] {
    ExecDropSingleTupleTableSlot(slot);
    tuplestore_end(store);
  });
  return rows;
}

}  // namespace ontology::postgres
