#include "pg_ontology/postgres/catalog.hpp"

#include <algorithm>
#include <cstring>
#include <functional>
#include <set>
#include <unordered_map>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/postgres/guard.hpp"
#include "pg_ontology/postgres/relation_type.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/namespace.h"
#include "commands/trigger.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
}

namespace ontology::postgres {
namespace {

// The columns, as sql/parts/10_catalog.sql has them.
enum OntologiesColumn { kOwner = 2, kReaders, kRevision, kRuleCount, kBindingCount };
enum RulesColumn { kLabel = 3, kStatement, kSettings };
enum BindingsColumn {
  kOrdinal = 2,
  kPredicate,
  kSource,
  kColumns,
  kNulls,
  kSourceName,
  kTemporarySource,
  kTemporarySession,
  kOtherNames,
  kPredicateColumn
};
enum MissedChangesColumn { kMissedOrdinal = 2, kMissedSourceName };

struct {
  std::uint64_t schemaEpoch = 0;
  std::uint64_t triggerEpoch = 0;
  std::array<Oid, 2> triggeredTables{};
} invalidations;

void onRelationChange(Datum /*state*/, Oid relation) {
  ++invalidations.schemaEpoch;
  if (relation == InvalidOid || std::ranges::count(invalidations.triggeredTables, relation) > 0) {
    ++invalidations.triggerEpoch;
  }
}

Oid catalogTable(const char* name) {
  const Oid table = get_relname_relid(name, get_namespace_oid("ontology", false));
  if (table == InvalidOid)
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE), errmsg("ontology.%s is missing", name));
  return table;
}

constexpr auto kNullsNames = std::to_array<std::string_view>({"unknown", "skip", "labelled"});

constexpr const char* kUnexpectedNull = "the catalog of pg_ontology has an unexpected NULL";

class CatalogRow {
 public:
  CatalogRow(HeapTuple tuple, TupleDesc descriptor) : tuple_(tuple), descriptor_(descriptor) {}

  /// Nothing if it is NULL, or if the catalog is of an earlier version that lacks the column.
  std::optional<Datum> find(int column) const {
    if (column > descriptor_->natts) return std::nullopt;
    bool null = false;
    const Datum datum = heap_getattr(tuple_, column, descriptor_, &null);
    return null ? std::nullopt : std::optional(datum);
  }
  Datum datum(int column) const {
    const std::optional<Datum> found = find(column);
    if (!found) throw SqlError{ERRCODE_DATA_CORRUPTED, kUnexpectedNull};
    return *found;
  }
  std::string text(int column) const { return textOf(datum(column)); }
  std::vector<std::string> texts(int column) const {
    std::optional<std::vector<std::string>> elements = textsOf(datum(column));
    if (!elements) throw SqlError{ERRCODE_DATA_CORRUPTED, kUnexpectedNull};
    return std::move(*elements);
  }
  std::int64_t integer(int column) const { return DatumGetInt64(find(column).value_or(0)); }
  Oid type(int column) const { return TupleDescAttr(descriptor_, column - 1)->atttypid; }
  TransactionId writer() const { return HeapTupleHeaderGetRawXmin(tuple_->t_data); }

 private:
  HeapTuple tuple_;
  TupleDesc descriptor_;
};

struct CatalogScan {
  const char* table;
  /// Nothing for all that has been committed, at any isolation level.
  std::optional<AsOf> asOf;
  /// The rows in their latest versions, though the snapshot decides which.
  bool followsUpdates = false;
  /// For bindings only.
  const std::string* predicate = nullptr;
};

/// A later one belongs to `slot`.
HeapTuple latestVersion(HeapTuple tuple, TableScanDesc versions, TupleTableSlot* slot) {
  ItemPointerData place = tuple->t_self;
  table_tuple_get_latest_tid(versions, &place);
  if (ItemPointerEquals(&place, &tuple->t_self) ||
      !table_tuple_fetch_row_version(versions->rs_rd, &place, SnapshotAny, slot))
    return tuple;
  return ExecFetchSlotHeapTuple(slot, false, nullptr);
}

/// The rows of one ontology; in the order of the primary key, unless there is a predicate.
void forEachCatalogRow(const CatalogScan& wanted, const std::string& ontology,
                       const std::function<void(const CatalogRow&)>& visit) {
  const Datum name = textDatum(ontology);
  const Datum predicate = wanted.predicate != nullptr ? textDatum(*wanted.predicate) : 0;
  Scratch scratch;
  std::exception_ptr thrown;
  pg([&] {
    ::Relation table = table_open(catalogTable(wanted.table), AccessShareLock);
    ::Relation index = index_open(
        predicate != 0 ? catalogTable("bindings_ontology_predicate_idx") : compat::primaryKeyIndex(table),
        AccessShareLock);
    if (wanted.asOf == AsOf::Now) CommandCounterIncrement();
    Snapshot snapshot = RegisterSnapshot(!wanted.asOf               ? GetLatestSnapshot()
                                         : wanted.asOf == AsOf::Now ? GetTransactionSnapshot()
                                                                    : GetActiveSnapshot());
    std::array<ScanKeyData, 2> keys;
    ScanKeyInit(keys.data(), 1, BTEqualStrategyNumber, F_TEXTEQ, name);
    ScanKeyInit(&keys[1], kPredicate, BTEqualStrategyNumber, F_TEXTEQ, predicate);
    SysScanDesc scan =
        systable_beginscan_ordered(table, index, snapshot, predicate != 0 ? 2 : 1, keys.data());
    TableScanDesc versions = wanted.followsUpdates ? table_beginscan_tid(table, SnapshotSelf) : nullptr;
    TupleTableSlot* slot = wanted.followsUpdates ? table_slot_create(table, nullptr) : nullptr;
    while (HeapTuple tuple = systable_getnext_ordered(scan, ForwardScanDirection)) {
      if (wanted.followsUpdates) tuple = latestVersion(tuple, versions, slot);
      const bool visited = calledBack(thrown, [&] {
        poll();
        const Scratch::Use use(scratch);
        visit({tuple, RelationGetDescr(table)});
      });
      if (!visited) break;
    }
    if (wanted.followsUpdates) {
      ExecDropSingleTupleTableSlot(slot);
      table_endscan(versions);
    }
    systable_endscan_ordered(scan);
    UnregisterSnapshot(snapshot);
    index_close(index, NoLock);
    table_close(table, NoLock);
  });
  if (thrown) std::rethrow_exception(thrown);
}

/// pg_restore --disable-triggers, for one, changes rules without a new uuid.
void noteDisabledTriggers() {
  invalidations.triggeredTables = {catalogTable("rules"), catalogTable("bindings")};
  for (const Oid oid : invalidations.triggeredTables) {
    ::Relation table = table_open(oid, AccessShareLock);
    const TriggerDesc* triggers = table->trigdesc;
    for (int i = 0; triggers != nullptr && i < triggers->numtriggers; ++i) {
      if (triggers->triggers[i].tgenabled == TRIGGER_DISABLED) ++invalidations.triggerEpoch;
    }
    table_close(table, NoLock);
  }
}

std::vector<Oid> oidsOf(Datum datum) {
  ArrayType* array = pg([&] { return DatumGetArrayTypeP(datum); });
  Datum* elements = nullptr;
  int count = 0;
  pg([&] {
    deconstruct_array(array, ARR_ELEMTYPE(array), sizeof(Oid), true, TYPALIGN_INT, &elements, nullptr,
                      &count);
  });
  return {elements, elements + count};
}

Binding bindingOf(const CatalogRow& row) {
  Binding binding{.predicate = row.text(kPredicate),
                  .relationName = row.text(kSourceName),
                  .columns = row.texts(kColumns),
                  .nulls = nullsNamed(row.text(kNulls)),
                  .ordinal = row.integer(kOrdinal)};
  if (row.find(kOtherNames)) binding.otherNames = row.texts(kOtherNames);
  if (const std::optional<Datum> column = row.find(kPredicateColumn))
    binding.predicateColumn = fromServer(NameStr(*DatumGetName(*column)));
  const std::optional<Datum> source = row.find(kSource);
  if (source && row.type(kSource) == REGCLASSOID) {  // as in 0.1.0
    binding.relation = DatumGetObjectId(*source);
  } else if (source) {
    const RelationReference reference = pg([&] { return relationReferenceOf(*source); });
    binding.relation = reference.oid;
    if (*reference.awaitedName != '\0')
      binding.otherNames.push_back(std::exchange(binding.relationName, fromServer(reference.awaitedName)));
  }
  if (const std::optional<Datum> session = row.find(kTemporarySession)) {
    binding.temporary = true;
    if (textOf(*session) == sessionIdentity()) {
      binding.relation = DatumGetObjectId(row.find(kTemporarySource).value_or(InvalidOid));
    }
  }
  return binding;
}

std::vector<Binding> scanBindings(const std::string& name, AsOf asOf, const std::string* predicate) {
  std::set<std::pair<std::int64_t, std::string>> missed;
  if (catalogIsUpdated()) {
    forEachCatalogRow({"missed_changes"}, name, [&](const CatalogRow& row) {
      missed.emplace(row.integer(kMissedOrdinal), row.text(kMissedSourceName));
    });
  }
  std::vector<Binding> bindings;
  forEachCatalogRow({"bindings", asOf, true, predicate}, name, [&](const CatalogRow& row) {
    Binding& binding = bindings.emplace_back(bindingOf(row));
    if (missed.contains({binding.ordinal, row.text(kSourceName)})) binding.relation = InvalidOid;
  });
  return bindings;
}

void checkCount(const CatalogEntry& entry, const std::string& what, std::int64_t expected,
                std::int64_t found) {
  if (found >= expected) return;
  throw Error(
      ErrorCode::Undefined,
      "ontology " + inQuotes(entry.name) + " has only " + std::to_string(found) + " of its " +
          std::to_string(expected) + " " + what + "s",
      "A restore or a subscription has not brought all its rows of ontology." + what + "s.",
      "Restore them, or drop the ontology and create it again. To go on without them, a superuser sets its " +
          what + "_count in ontology.ontologies to 0.");
}

}  // namespace

Nulls nullsNamed(const std::string& name) {
  const auto* found = std::ranges::find(kNullsNames, name);
  if (found != kNullsNames.end()) return static_cast<Nulls>(found - kNullsNames.begin());
  throw Error(ErrorCode::InvalidParameter, "invalid value for nulls: " + inQuotes(name), {},
              "Use 'unknown', 'skip' or 'labelled'.");
}

std::string nameOfNulls(Nulls nulls) {
  return std::string(kNullsNames.at(static_cast<std::size_t>(nulls)));
}

CatalogEntry readEntry(const std::string& name, AsOf asOf) {
  pg([] {
    AcceptInvalidationMessages();
    noteDisabledTriggers();
  });
  std::optional<CatalogEntry> entry;
  forEachCatalogRow({"ontologies", asOf}, name, [&](const CatalogRow& row) {
    Revision revision{.writer = row.writer(), .epoch = invalidations.triggerEpoch};
    std::memcpy(revision.uuid.data(), DatumGetPointer(row.datum(kRevision)), revision.uuid.size());
    entry = {name,
             DatumGetObjectId(row.datum(kOwner)),
             oidsOf(row.datum(kReaders)),
             revision,
             row.integer(kRuleCount),
             row.integer(kBindingCount)};
  });
  if (!entry) {
    throw Error(
        ErrorCode::Undefined, "ontology " + inQuotes(name) + " does not exist", {},
        "Create it with ontology_create(). The table ontology.ontologies lists those that you may read.");
  }
  if (entry->bindingCount < 0) {  // the update rewrote the bindings, so an earlier snapshot sees none
    throw SqlError{ERRCODE_T_R_SERIALIZATION_FAILURE,
                   "pg_ontology was updated after this snapshot was taken",
                   {},
                   "Try again."};
  }
  return std::move(*entry);
}

StoredRules readRules(const std::string& name, AsOf asOf) {
  StoredRules rules;
  std::unordered_map<std::string, std::uint32_t> places;  // by the bytes of the array
  forEachCatalogRow({"rules", asOf}, name, [&](const CatalogRow& row) {
    rules.statements.push_back({row.text(kLabel), row.text(kStatement)});
    const std::optional<Datum> settings = row.find(kSettings);
    const auto [place, added] =
        places.try_emplace(std::string(settings ? payloadOf(*settings) : ""), rules.settings.size());
    if (added) rules.settings.push_back(settings ? row.texts(kSettings) : std::vector<std::string>());
    rules.settingsOf.push_back(place->second);
  });
  return rules;
}

std::vector<Binding> readBindings(const std::string& name, AsOf asOf) {
  return scanBindings(name, asOf, nullptr);
}

std::vector<Binding> readBindingsOf(const std::string& name, const std::string& predicate) {
  return scanBindings(name, AsOf::Now, &predicate);
}

void checkComplete(const CatalogEntry& entry, const StoredRules& rules,
                   const std::vector<Binding>& bindings) {
  checkCount(entry, "rule", entry.ruleCount, std::ssize(rules.statements));
  checkCount(entry, "binding", entry.bindingCount, std::ssize(bindings));
}

bool actsAs(Oid role) {
  return pg([&] { return has_privs_of_role(GetUserId(), role); });
}

void checkAccess(const CatalogEntry& entry, Access access) {
  if (actsAs(entry.owner)) return;
  if (access == Access::Edit) {
    throw SqlError{ERRCODE_INSUFFICIENT_PRIVILEGE, "must be owner of ontology " + inQuotes(entry.name)};
  }
  if (std::ranges::none_of(entry.readers, actsAs)) {
    throw SqlError{ERRCODE_INSUFFICIENT_PRIVILEGE,
                   "permission denied for ontology " + inQuotes(entry.name),
                   {},
                   "Its owner can let you read it with ontology_grant()."};
  }
}

Oid catalogOwner() {
  return pg([] {
    ::Relation table = table_open(catalogTable("ontologies"), AccessShareLock);
    const Oid owner = table->rd_rel->relowner;
    table_close(table, NoLock);
    return owner;
  });
}

SqlResult editCatalog(std::string_view sql, std::initializer_list<SqlParameter> parameters) {
  return executeSqlAs(catalogOwner(), sql, parameters);
}

bool catalogIsUpdated() {
  return pg([] {
    ::Relation table = table_open(catalogTable("ontologies"), AccessShareLock);
    const bool updated = RelationGetNumberOfAttributes(table) >= kBindingCount;
    table_close(table, NoLock);
    return updated;
  });
}

void flushCaches() {
  pg([] { CacheInvalidateRelcacheByRelid(catalogTable("rules")); });
}

std::string sessionIdentity() {
  return std::to_string(MyStartTimestamp) + "." + std::to_string(MyProcPid);
}

std::uint64_t schemaEpoch() {
  return invalidations.schemaEpoch;
}

void advanceSchemaEpoch() {
  ++invalidations.schemaEpoch;
}

void watchInvalidations() {
  CacheRegisterRelcacheCallback(onRelationChange, 0);
  CacheRegisterSyscacheCallback(
      NAMESPACEOID, [](Datum, int, uint32) { ++invalidations.schemaEpoch; }, 0);
}

}  // namespace ontology::postgres
