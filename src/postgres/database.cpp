#include "pg_ontology/postgres/database.hpp"

#include <algorithm>
#include <cmath>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/postgres/keys.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xlog.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_am.h"
#include "catalog/pg_operator.h"
#include "optimizer/plancat.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/syscache.h"
#include "utils/typcache.h"
}

namespace ontology::postgres {
namespace {

/// With more keys, planning for their values pays: the planner may then scan once and hash them.
constexpr std::size_t kFewKeys = 200;
/// With more rows than this for each key, an index beats a scan.
constexpr double kRowsPerKey = 50;
constexpr double kMuchOfTable = 0.2;
/// A filter alone adds to the cost of a whole scan. Below this share of it, the planner has found an index.
constexpr double kCheapLookup = 0.8;
/// So little effort, in rows read, is not worth comparing with that of a scan.
constexpr double kTrifle = 1000;

Oid equalityOf(Oid type) {
  return lookup_type_cache(type, TYPECACHE_EQ_OPR)->eq_opr;
}

/// The column in the type of its keys.
std::string asKey(const Source::Column& column) {
  return quoteIdentifier(column.name) + "::" + fromServer(pg([&] {
           return format_type_extended(keyTypeOf(column.type), -1,
                                       FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
         }));
}

/// `column = ANY ($n)`, spelled so that no search_path can change its meaning.
std::string keyCondition(const Source::Column& column, int parameter) {
  const Oid type = keyTypeOf(column.type);
  const char* equals = pg([&] {
    HeapTuple tuple = SearchSysCacheCopy1(OPEROID, ObjectIdGetDatum(equalityOf(type)));
    if (tuple == nullptr) elog(ERROR, "cache lookup failed for the equality of type %u", type);
    const auto* op = reinterpret_cast<Form_pg_operator>(GETSTRUCT(tuple));
    return psprintf(" OPERATOR(%s.%s) ANY ($%d)", quote_identifier(get_namespace_name(op->oprnamespace)),
                    NameStr(op->oprname), parameter);
  });
  return asKey(column) + fromServer(equals);
}

/// The column of codes is numbered after the others.
unsigned codeColumnOf(const Source& source) {
  return source.columns.size();
}

const Source::Column& columnOf(const Source& source, unsigned column) {
  return column == codeColumnOf(source) ? source.coding.value().column : source.columns[column];
}

/// Each of the key columns has a parameter, which is an array.
std::string selectFrom(const Source& source, std::span<const unsigned> columns,
                       std::span<const unsigned> keyColumns = {}) {
  std::string sql = "SELECT";
  const char* separator = " ";
  for (const unsigned column : columns)
    sql.append(std::exchange(separator, ", ")).append(quoteIdentifier(columnOf(source, column).name));
  sql.append(" FROM ").append(source.relation);
  separator = " WHERE ";
  for (int parameter = 0; const unsigned column : keyColumns)
    sql.append(std::exchange(separator, " AND ")).append(keyCondition(columnOf(source, column), ++parameter));
  if (!source.skipsNulls) return sql;
  for (const Source::Column& column : source.columns) {
    // IS NOT NULL would look inside a composite value.
    sql.append(std::exchange(separator, " AND "))
        .append(quoteIdentifier(column.name))
        .append(" IS DISTINCT FROM NULL");
  }
  return sql;
}

std::shared_ptr<const PreparedQuery> prepareSelect(const Source& source, std::span<const unsigned> columns,
                                                   std::span<const unsigned> keyColumns, Planning planning) {
  std::vector<Oid> arrays;
  for (const unsigned column : keyColumns) arrays.push_back(keyArrayTypeOf(columnOf(source, column).type));
  return PreparedQuery::of(selectFrom(source, columns, keyColumns), arrays, planning);
}

/// The codes of a table: all, or those in $1. Without DISTINCT's help, each takes one descent of an index.
std::string selectCodes(const Source& source, bool among, bool byIndex) {
  const Source::Column& column = source.coding.value().column;
  const std::string code = asKey(column);
  const std::string from = " FROM " + source.relation + " AS t";
  if (!byIndex) {
    return "SELECT DISTINCT " + code +
           (column.type.kind == Type::Kind::Text ? " COLLATE pg_catalog.\"C\"" : "") + from +
           (among ? " WHERE " + keyCondition(column, 1) : "");
  }
  if (among) {
    return "SELECT found.* FROM pg_catalog.unnest($1) AS wanted (code), LATERAL (SELECT t." + code + from +
           " WHERE t." + code + " OPERATOR(pg_catalog.=) wanted.code LIMIT 1) AS found";
  }
  const auto least = [&](const std::string& test) {
    return "(SELECT t." + code + from + " WHERE t." + code + test + " ORDER BY 1 LIMIT 1)";
  };
  return "WITH RECURSIVE codes (code) AS (" + least(" IS NOT NULL") + " UNION ALL SELECT " +
         least(" OPERATOR(pg_catalog.>) codes.code") + " FROM codes WHERE code IS NOT NULL) TABLE codes";
}

struct IndexUse {
  const char* column;
  Oid equality;
  const char* after = nullptr;  // a column that may come before it in the index, since it has keys too
  bool ordered = false;         // and only the same bytes are equal
};

bool hasLookupIndex(Oid relation, const IndexUse& use) {
  const AttrNumber number = get_attnum(relation, use.column);
  const AttrNumber before = use.after != nullptr ? get_attnum(relation, use.after) : InvalidAttrNumber;
  ::Relation table = table_open(relation, NoLock);
  const Oid collation = TupleDescAttr(RelationGetDescr(table), number - 1)->attcollation;
  const bool exact = collation == InvalidOid || get_collation_isdeterministic(collation);
  const List* indexes = use.ordered && !exact ? NIL : RelationGetIndexList(table);
  bool found = false;
  for (int i = 0; i < list_length(indexes) && !found; ++i) {
    ::Relation index = index_open(list_nth_oid(indexes, i), AccessShareLock);
    const FormData_pg_index& described = *index->rd_index;
    const int k =
        before != InvalidAttrNumber && described.indnkeyatts > 1 && described.indkey.values[0] == before;
    found = described.indisvalid && described.indkey.values[k] == number &&
            (index->rd_rel->relam == BTREE_AM_OID || (index->rd_rel->relam == HASH_AM_OID && !use.ordered)) &&
            index->rd_indcollation[k] == collation && op_in_opfamily(use.equality, index->rd_opfamily[k]) &&
            heap_attisnull(index->rd_indextuple, Anum_pg_index_indpred, nullptr);
    index_close(index, AccessShareLock);
  }
  table_close(table, NoLock);
  return found;
}

bool leadsIndex(Oid relation, const Source::Column& column) {
  const char* name = toServer(column.name);
  return pg([&] { return hasLookupIndex(relation, {name, equalityOf(keyTypeOf(column.type))}); });
}

/// With a dictionary of their own, so that the caller's is not touched. The codes must outlive it.
class CodeKeys {
 public:
  CodeKeys(const Source& table, std::vector<std::string_view> codes, Values& values)
      : codes_(std::move(codes)) {
    Type type = table.coding.value().column.type;
    type.modifier = 0;  // so that no scale of theirs is remembered
    if (type.kind == Type::Kind::Text) {
      keys_.emplace(codes_, type, values, dictionary_);
      return;
    }
    std::vector<Value> keys;
    for (const std::string_view code : codes_) {
      poll();
      keys.push_back(valueOfCode(type, code, values, dictionary_));
    }
    keys_.emplace(std::move(keys), type, values, dictionary_);
  }

  Keys& keys() { return keys_.value(); }

 private:
  std::vector<std::string_view> codes_;
  Dictionary dictionary_;
  std::optional<Keys> keys_;
};

std::vector<std::string_view> viewsOf(const std::vector<std::string>& codes) {
  return {codes.begin(), codes.end()};
}

std::vector<std::string_view> codesOfSlices(std::span<const SourceId> slices,
                                            const std::vector<Source>& sources) {
  std::vector<std::string_view> codes;
  codes.reserve(slices.size());
  for (const SourceId slice : slices) codes.emplace_back(sources.at(slice).slice.value().code.value());
  return codes;
}

/// Whether all its rows are in its own storage.
bool isPlainTable(Oid relation) {
  ::Relation table = table_open(relation, NoLock);
  const bool plain = RELKIND_HAS_STORAGE(table->rd_rel->relkind) && !table->rd_rel->relhassubclass;
  table_close(table, NoLock);
  return plain;
}

/// Whether the privileges on the relation itself decide if it can be read. A view or a policy may need
/// others, a materialized view may not be populated, and a standby lacks unlogged tables.
bool speaksForItself(Oid relation) {
  const char kind = get_rel_relkind(relation);
  if (kind == RELKIND_VIEW || kind == RELKIND_MATVIEW) return false;
  if (RecoveryInProgress() && get_rel_persistence(relation) != RELPERSISTENCE_PERMANENT) return false;
  return check_enable_rls(relation, InvalidOid, false) != RLS_ENABLED;
}

double estimateTuples(Oid relation) {
  ::Relation table = table_open(relation, NoLock);
  BlockNumber pages = 0;
  double tuples = 0;
  double allVisible = 0;
  // A standby lacks the files of an unlogged table. The planner says so, if it comes to reading it.
  if (RelationIsPermanent(table) || !RecoveryInProgress())
    estimate_rel_size(table, nullptr, &pages, &tuples, &allVisible);
  table_close(table, NoLock);
  return tuples;
}

/// A policy is tested before any operator that could leak what it hides, and so before an index on that.
bool policyHidesIndexes(Oid relation, Oid equality) {
  return check_enable_rls(relation, InvalidOid, true) == RLS_ENABLED &&
         !get_func_leakproof(get_opcode(equality));
}

bool mayCall(Oid op) {
  return compat::checkFunctionPrivilege(get_opcode(op), ACL_EXECUTE) == ACLCHECK_OK;
}

/// The server checks this when it parses a name, and so not for a later user of a cached plan.
void requireSchemaUsage(Oid relation) {
  const Oid schema = get_rel_namespace(relation);
  const AclResult result = compat::checkSchemaPrivilege(schema, ACL_USAGE);
  if (result != ACLCHECK_OK) aclcheck_error(result, OBJECT_SCHEMA, get_namespace_name(schema));
}

/// As the executor checks it: to select no column at all, one needs the privilege on any.
void requireSelect(Oid relation, std::span<const char* const> columns) {
  if (pg_class_aclcheck(relation, GetUserId(), ACL_SELECT) == ACLCHECK_OK) return;
  const auto granted = [&](const char* column) {
    return pg_attribute_aclcheck(relation, get_attnum(relation, column), GetUserId(), ACL_SELECT) ==
           ACLCHECK_OK;
  };
  if (pg_attribute_aclcheck_all(relation, GetUserId(), ACL_SELECT, ACLMASK_ANY) != ACLCHECK_OK ||
      !std::ranges::all_of(columns, granted))
    aclcheck_error(ACLCHECK_NO_PRIV, get_relkind_objtype(get_rel_relkind(relation)), get_rel_name(relation));
}

[[noreturn]] void refuseNull(const Source& source, unsigned column) {
  throw SqlError{ERRCODE_T_R_SERIALIZATION_FAILURE,
                 "the snapshot sees a NULL in column " + inQuotes(source.columns[column].name) + " of " +
                     source.relation + ", which is declared NOT NULL",
                 {},
                 "Try the transaction again."};
}

}  // namespace

ServerRoutines* ServerDatabase::routines() {
  if (!routines_) {
    MemoryContext outer = MemoryContextSwitchTo(context_);
    routines_.emplace(loaded_, values_, guard_);
    MemoryContextSwitchTo(outer);
  }
  return &*routines_;
}

const Source& ServerDatabase::lock(SourceId source) {
  source = tableOf(source);
  const Source& described = (*loaded_.ontology.sources())[source];
  if (described.fault) throw Error(*described.fault);
  if (readings_.contains(source)) return described;
  const Binding& binding = loaded_.bindings[source];
  pg([&] { LockRelationOid(binding.relation, AccessShareLock); });
  if ((loaded_.describedAt != schemaEpoch() && !sameSource(described, describeSource(binding))) ||
      !snapshotKnowsColumns(binding)) {
    throw SqlError{ERRCODE_T_R_SERIALIZATION_FAILURE,
                   "the source " + described.relation + " was altered or dropped during the call",
                   {},
                   "Try again."};
  }
  readings_[source];
  return described;
}

void ServerDatabase::authorize(SourceId source, std::span<const unsigned> columns) {
  const Scratch::Use use(scratch_);
  const Source& described = lock(source);
  const Oid relation = loaded_.bindings[tableOf(source)].relation;
  std::vector<const char*> names;
  if (described.coding) names.push_back(toServer(described.coding->column.name));
  for (unsigned column = 0; column < described.columns.size(); ++column) {
    if (described.skipsNulls || described.coding || std::ranges::count(columns, column) > 0)
      names.push_back(toServer(described.columns[column].name));
  }
  pg([&] {
    requireSchemaUsage(relation);
    requireSelect(relation, names);
  });
}

ServerDatabase::Lookup ServerDatabase::lookupOn(SourceId source, unsigned column) {
  source = tableOf(source);
  const Source& described = lock(source);
  std::map<unsigned, Lookup>& lookups = readings_[source].lookups;
  if (const auto known = lookups.find(column); known != lookups.end()) return known->second;
  const Oid relation = loaded_.bindings[source].relation;
  const Source::Column& keyed = columnOf(described, column);
  IndexUse use{toServer(keyed.name), pg([&] { return equalityOf(keyTypeOf(keyed.type)); })};
  std::vector<unsigned> given;
  if (described.coding && column != codeColumnOf(described)) {
    use.after = toServer(described.coding->column.name);
    given.push_back(codeColumnOf(described));
  }

  const auto choose = [&] {
    if (keyArrayTypeOf(keyed.type) == InvalidOid || use.equality == InvalidOid ||
        !pg([&] { return mayCall(use.equality); }))
      return Lookup::None;
    if (pg([&] { return policyHidesIndexes(relation, use.equality); })) return Lookup::Filter;
    if (described.foreign) return Lookup::Planner;
    if (pg([&] { return hasLookupIndex(relation, use); })) return Lookup::Index;
    if (pg([&] { return isPlainTable(relation); })) return Lookup::Filter;
    const auto cost = [&] {
      return prepareSelect(described, {&column, 1}, given, Planning::Once)->estimate().cost;
    };
    const double whole = cost();
    given.push_back(column);
    return cost() < kCheapLookup * whole ? Lookup::Planner : Lookup::Filter;
  };
  return lookups[column] = choose();
}

bool ServerDatabase::canLookUp(SourceId source, unsigned column) {
  source = tableOf(source);
  if ((*loaded_.ontology.sources())[source].fault) return false;
  const Scratch::Use use(scratch_);
  if (const Lookup lookup = lookupOn(source, column); lookup == Lookup::None || lookup == Lookup::Filter)
    return false;
  // An index may cover only some children or branches, and the executor has counted what the others cost.
  // Giving up once that is half a scan keeps the total within a small multiple of the better choice.
  const double wasted = readings_[source].wasted;
  return wasted < kTrifle || wasted < rowCount(source) / 2;
}

double ServerDatabase::rowCount(SourceId source) {
  const SourceId table = tableOf(source);
  if ((*loaded_.ontology.sources())[table].fault) return 0;
  const Scratch::Use use(scratch_);
  const Source& described = lock(table);
  if (const auto& slice = sliceOf(source); slice && slice->code) {
    constexpr double kAssumedElements = 10;  // of an array that the planner does not know
    const unsigned column = codeColumnOf(described);
    std::optional<double>& rows = readings_[table].rowsPerCode;
    if (!rows)
      rows = prepareSelect(described, {}, {&column, 1}, Planning::Once)->estimate().rows / kAssumedElements;
    return *rows;
  }
  const Oid relation = loaded_.bindings[table].relation;
  if (pg([&] { return isPlainTable(relation); })) return pg([&] { return estimateTuples(relation); });
  return prepareSelect(described, {}, {}, Planning::Once)->estimate().rows;
}

double ServerDatabase::rowsInSlices(std::span<const SourceId> slices) {
  const Scratch::Use use(scratch_);
  const Source& table = lock(slices.front());
  const std::optional<Datum> array =
      CodeKeys(table, codesOfSlices(slices, *sources_), values_).keys().array();
  if (!array) return rowCount(tableOf(slices.front()));
  const unsigned column = codeColumnOf(table);
  return prepareSelect(table, {}, {&column, 1}, Planning::EachTime)->estimate({&*array, 1}).rows;
}

std::vector<std::string> ServerDatabase::codesOf(SourceId slice) const {
  const auto& [table, code] = sliceOf(slice).value();
  if (code) return {*code};
  std::vector<std::string> codes;
  for (const Source& other : *sources_) {
    poll();
    if (other.slice && other.slice->table == table && other.slice->code) codes.push_back(*other.slice->code);
  }
  return codes;
}

bool ServerDatabase::canSkipAlongCodes(SourceId table) {
  const Source& source = lock(table);
  if (lookupOn(table, codeColumnOf(source)) != Lookup::Index) return false;
  const Source::Column& column = source.coding.value().column;
  const char* name = toServer(column.name);
  const Oid relation = loaded_.bindings[table].relation;
  // A child may lack its parent's index.
  return pg([&] {
    return (isPlainTable(relation) || get_rel_relkind(relation) == RELKIND_PARTITIONED_TABLE) &&
           hasLookupIndex(relation, {name, equalityOf(keyTypeOf(column.type)), nullptr, true});
  });
}

std::vector<std::string> ServerDatabase::codesIn(SourceId table, const std::vector<std::string>* among) {
  authorize(table, {});
  const Scratch::Use use(scratch_);
  const Source& source = lock(table);
  const Type& type = source.coding.value().column.type;
  std::optional<CodeKeys> wanted;
  std::vector<Datum> parameters;
  if (among != nullptr) wanted.emplace(source, viewsOf(*among), values_);
  if (wanted && lookupOn(table, codeColumnOf(source)) != Lookup::None) {
    if (const std::optional<Datum> array = wanted->keys().array()) parameters.push_back(*array);
  }
  std::vector<std::string> codes;
  const auto handle = [&](const Datum* datums, const bool* nulls) {
    poll();
    if (!nulls[0] && (!wanted || wanted->keys().find(datums[0])))
      codes.push_back(codeOfCell(type, datums[0], values_));
    return true;
  };
  const bool byIndex = canSkipAlongCodes(table);
  const PreparedQuery::Expected expected{loaded_.bindings[table].relation, {keyTypeOf(type)}};
  const ReadGuard::Watch watch(guard_);
  PreparedQuery::of(selectCodes(source, !parameters.empty(), byIndex),
                    std::vector(parameters.size(), keyArrayTypeOf(type)),
                    byIndex ? Planning::OnceForIndex : Planning::EachTime)
      ->run(parameters, handle, &expected);
  return codes;
}

void ServerDatabase::scan(const Scan& scan, RowSink& sink) {
  poll();
  authorize(scan.source, scan.columns);
  const bool coversMuch = scan.keyColumn && scan.together.size() > kFewKeys &&
                          rowCount(scan.source) * static_cast<double>(scan.together.size()) >
                              kMuchOfTable * rowCount(tableOf(scan.source));
  const Scratch::Use use(scratch_);
  const SourceId table = tableOf(scan.source);
  const Source& source = lock(table);
  // With no keys, it only has to fail where a scan would.
  const Oid relation = loaded_.bindings[table].relation;
  if (scan.keyColumn && scan.keys.empty() && pg([&] { return speaksForItself(relation); })) return;

  // The columns with keys are selected too, for the filters.
  std::vector<unsigned> selected(scan.columns.begin(), scan.columns.end());
  const std::size_t keyAt = std::ranges::find(selected, scan.keyColumn) - selected.begin();
  if (scan.keyColumn && keyAt == selected.size()) selected.push_back(*scan.keyColumn);
  const std::size_t codeAt = selected.size();
  if (source.coding) selected.push_back(codeColumnOf(source));
  PreparedQuery::Expected expected{relation};
  for (const unsigned column : selected) expected.types.push_back(oidOf(columnOf(source, column).type));
  std::vector<ColumnReader> readers;
  readers.reserve(scan.columns.size());
  for (const unsigned column : scan.columns) readers.emplace_back(values_, scan.schema[column].type);

  std::vector<unsigned> keyColumns;
  std::vector<Datum> arrays;
  const auto send = [&](unsigned column, const Keys& keys) {
    const std::optional<Datum> array = lookupOn(table, column) == Lookup::None ? std::nullopt : keys.array();
    if (!array) return false;
    keyColumns.push_back(column);
    arrays.push_back(*array);
    return true;
  };
  std::optional<Keys> keys;
  bool sendsKeys = false;
  if (scan.keyColumn) {
    std::vector<Value> stored(scan.keys.begin(), scan.keys.end());
    for (std::size_t k = 0; source.labelsNulls && k < stored.size(); ++k)
      stored[k] = storedForm(stored[k], sink.dictionary());
    keys.emplace(std::move(stored), scan.schema[*scan.keyColumn].type, values_, sink.dictionary());
    sendsKeys = send(*scan.keyColumn, *keys);
  }
  // Planning for many codes costs more than they save where an index finds the keys without them.
  const bool keysSuffice = sendsKeys && scan.together.size() > kFewKeys &&
                           lookupOn(table, *scan.keyColumn) == Lookup::Index &&
                           leadsIndex(relation, source.columns[*scan.keyColumn]);
  const std::vector<std::string> ownCodes = source.coding ? codesOf(scan.source) : std::vector<std::string>();
  std::optional<CodeKeys> codes;
  const bool others = source.coding && !sliceOf(scan.source).value().code;
  if (source.coding) {
    codes.emplace(source, scan.together.empty() ? viewsOf(ownCodes) : codesOfSlices(scan.together, *sources_),
                  values_);
    // Without an index on the keys, a scan that tests only them beats visiting most rows by their codes.
    const bool scans = sendsKeys && coversMuch && lookupOn(table, *scan.keyColumn) == Lookup::Filter;
    if (!others && !keysSuffice && !scans) send(codeColumnOf(source), codes->keys());
  }

  LabelReader labels(sink);
  RowSink& cells = source.labelsNulls ? labels : sink;
  const auto handle = [&](const Datum* datums, const bool* nulls) {
    if (keys && (nulls[keyAt] || !keys->find(datums[keyAt]))) return true;
    if (codes) {
      const auto place = nulls[codeAt] ? std::nullopt : codes->keys().find(datums[codeAt]);
      if (nulls[codeAt] || place.has_value() == others) return true;
      if (!scan.together.empty()) sink.value(Value::small(place.value_or(0)));
    }
    for (std::size_t i = 0; i < readers.size(); ++i) {
      if (nulls[i]) {
        if (!source.columns[selected[i]].nullable) refuseNull(source, selected[i]);
        sink.null();
      } else {
        readers[i].read(datums[i], cells);
      }
    }
    sink.endRow();
    poll();
    return !readers.empty() || !scan.together.empty();
  };

  // How many rows a code has differs widely, so only a lookup by key can do with a generic plan.
  Planning planning = arrays.empty() ? Planning::Once : Planning::EachTime;
  const double fewKeys = std::max<double>(
      kFewKeys, keysSuffice ? pg([&] { return estimateTuples(relation); }) / kRowsPerKey : 0);
  if (sendsKeys && static_cast<double>(scan.keys.size()) <= fewKeys &&
      (keysSuffice || scan.together.size() <= kFewKeys))
    planning = lookupOn(table, *scan.keyColumn) == Lookup::Index ? Planning::OnceForIndex : Planning::Once;
  const ReadGuard::Watch watch(guard_);
  const double wasted = prepareSelect(source, selected, keyColumns, planning)->run(arrays, handle, &expected);
  if (keys) readings_[table].wasted += sendsKeys ? wasted : HUGE_VAL;
}

}  // namespace ontology::postgres
