#include "pg_ontology/postgres/sources.hpp"

#include <algorithm>
#include <cstring>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/postgres/snapshot.hpp"
#include "pg_ontology/postgres/text.hpp"
#include "pg_ontology/postgres/types.hpp"

extern "C" {
#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_rewrite.h"
#include "optimizer/optimizer.h"
#include "rewrite/rewriteSupport.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
}

namespace ontology::postgres {
namespace {

List* relationsInView(Oid view) {
  HeapTuple rule = SearchSysCache2(RULERELNAME, ObjectIdGetDatum(view), CStringGetDatum(ViewSelectRuleName));
  if (rule == nullptr) return NIL;
  bool null = false;
  const char* action =
      TextDatumGetCString(SysCacheGetAttr(RULERELNAME, rule, Anum_pg_rewrite_ev_action, &null));
  ReleaseSysCache(rule);
  List* relations = NIL;
  List* functions = NIL;
  bool rowSecurity = false;
  extract_query_dependencies(static_cast<::Node*>(stringToNode(action)), &relations, &functions,
                             &rowSecurity);
  return relations;
}

bool reachesForeignTable(Oid relation) {
  List* reached = lappend_oid(NIL, relation);
  for (int i = 0; i < list_length(reached); ++i) {
    const Oid next = list_nth_oid(reached, i);
    const char kind = get_rel_relkind(next);
    if (kind == RELKIND_FOREIGN_TABLE) return true;
    if (kind == RELKIND_VIEW) {
      reached = list_concat_unique_oid(reached, relationsInView(next));
    } else if (kind != '\0') {
      reached = list_concat(reached, find_inheritance_children(next, NoLock));
    }
  }
  return false;
}

/// A foreign table does not enforce NOT NULL, and an inheritance child may drop it.
bool enforcesNotNull(Oid relation) {
  const char kind = get_rel_relkind(relation);
  return kind == RELKIND_PARTITIONED_TABLE || (kind == RELKIND_RELATION && !has_subclass(relation));
}

/// Orders the snapshots of this backend, also by what they see of its own transaction.
struct Moment {
  explicit Moment(Snapshot snapshot)
      : age(snapshot), transaction(GetTopTransactionIdIfAny()), command(snapshot->curcid) {}
  bool isBefore(const Moment& other) const {
    return age.isBefore(other.age) ||
           (TransactionIdIsValid(transaction) && transaction == other.transaction && command < other.command);
  }

  SnapshotAge age;
  TransactionId transaction;
  CommandId command;
};

/// How the descriptions that may be cached depend on their snapshots.
struct {
  std::optional<Moment> newest;  // at which a NOT NULL held, as it may not have before
  bool doubted = false;          // a NOT NULL did not hold, as it may later
} reliance;

Form_pg_attribute attributeOf(HeapTuple row) {
  return reinterpret_cast<Form_pg_attribute>(GETSTRUCT(row));
}

/// The column as other transactions had left it when the snapshot was taken, or null.
Form_pg_attribute attributeAt(HeapTuple column, Snapshot snapshot) {
  HeapTuple version =
      versionAt(attributeVersions(attributeOf(column)->attrelid, attributeOf(column)->attnum), snapshot);
  return version != nullptr ? attributeOf(version) : nullptr;
}

/// For a column that is declared NOT NULL now.
bool showsNoNull(HeapTuple column, Snapshot snapshot) {
  const Oid relation = attributeOf(column)->attrelid;
  const auto isOwnTable = [&] { return versionAt(classVersions(relation), snapshot) == nullptr; };
  if constexpr (compat::kNotNullIsConstraint) {
    // The column is marked from the start, and only the constraint tells whether and when it was validated.
    HeapTuple constraint = compat::notNullConstraint(relation, attributeOf(column)->attnum);
    if (constraint == nullptr || !reinterpret_cast<Form_pg_constraint>(GETSTRUCT(constraint))->convalidated ||
        !(wasValidatedFor(constraint, snapshot) || isOwnTable()))
      return false;
  }
  if (wasValidatedFor(column, snapshot)) return true;
  if (authorOf(column, snapshot) == Author::OwnLater) return false;
  const FormData_pg_attribute* earlier = attributeAt(column, snapshot);
  return earlier != nullptr ? earlier->attnotnull : isOwnTable();
}

bool isNeverNull(HeapTuple column) {
  if (!attributeOf(column)->attnotnull) return false;
  Snapshot snapshot = ActiveSnapshotSet() ? GetActiveSnapshot() : nullptr;
  if (snapshot == nullptr || !showsNoNull(column, snapshot)) {
    reliance.doubted = true;
    return false;
  }
  if (const Moment now(snapshot); !reliance.newest || !now.isBefore(*reliance.newest)) reliance.newest = now;
  return true;
}

std::optional<Source::Column> describeColumn(Oid relation, const std::string& name, bool trustNotNull) {
  const char* serverName = toServer(name);
  HeapTuple tuple = pg([&] { return SearchSysCacheCopyAttName(relation, serverName); });
  if (tuple == nullptr) return std::nullopt;
  const FormData_pg_attribute* attribute = attributeOf(tuple);
  return Source::Column{name, typeOf(attribute->atttypid, attribute->atttypmod),
                        !(trustNotNull && pg([&] { return isNeverNull(tuple); }))};
}

/// Without the types of its columns.
Source outlineOf(const Binding& binding, std::string relation) {
  Source source{.predicate = binding.predicate,
                .relation = std::move(relation),
                .skipsNulls = binding.nulls == Nulls::Skip};
  if (!binding.predicateColumn) return source;
  source.predicate = "$rows of " + std::to_string(binding.columns.size());
  source.coding = {{*binding.predicateColumn}, binding.prefix()};
  return source;
}

Source faultySource(const Binding& binding, const std::string& detail) {
  Source source = outlineOf(binding, binding.relationName);
  for (const std::string& column : binding.columns) source.columns.push_back({column});
  source.fault.emplace(ErrorCode::Undefined,
                       "the source " + binding.relationName + " of predicate " + inQuotes(binding.predicate) +
                           " is no longer there",
                       detail, "Bind it again, or remove the predicate's bindings with ontology_unbind().");
  return source;
}

}  // namespace

std::string qualifiedName(Oid relation) {
  return fromServer(pg([&]() -> const char* {
    const char* name = get_rel_name(relation);
    if (name == nullptr) return "";
    return quote_qualified_identifier(get_namespace_name_or_temp(get_rel_namespace(relation)), name);
  }));
}

Source describeSource(const Binding& binding) {
  const Oid relation = binding.relation;
  if (binding.temporary && !pg([&] { return isTempNamespace(get_rel_namespace(relation)); })) {
    return faultySource(binding, "It was a temporary relation, which is gone or belongs to another session.");
  }
  Source source = outlineOf(binding, qualifiedName(relation));
  if (source.relation.empty())
    return faultySource(binding, "The relation or one of its bound columns was dropped.");

  source.foreign = pg([&] { return reachesForeignTable(relation); });
  const bool trustNotNull = !source.foreign && pg([&] { return enforcesNotNull(relation); });
  for (const std::string& name : binding.columns) {
    std::optional<Source::Column> column = describeColumn(relation, name, trustNotNull);
    if (!column) return faultySource(binding, "It has no column " + inQuotes(name) + ".");
    if (source.skipsNulls) column->nullable = false;
    if (binding.nulls == Nulls::Labelled && column->type.kind == Type::Kind::Text)
      column->nullable = source.labelsNulls = true;
    source.columns.push_back(std::move(*column));
  }
  if (!source.coding) return source;
  const std::string name = source.coding->column.name;
  const std::optional<Source::Column> column = describeColumn(relation, name, false);
  if (!column) return faultySource(binding, "It has no column " + inQuotes(name) + ".");
  source.coding->column = *column;
  const Type& type = column->type;
  if (type.kind == Type::Kind::Host && !pg([&] { return type_is_enum(oidOf(type)); })) {
    source.fault.emplace(ErrorCode::Clash,
                         "column " + inQuotes(name) + " of " + source.relation + " cannot name predicates",
                         "Its type is " + typeName(type) + ", which is neither text, an enum nor a number.",
                         "Bind a view that casts the column.");
  }
  return source;
}

std::vector<Source> describeSources(std::span<const Binding> bindings) {
  std::vector<Source> sources;
  Scratch scratch;
  for (const Binding& binding : bindings) {
    poll();
    const Scratch::Use use(scratch);
    sources.push_back(describeSource(binding));
  }
  return sources;
}

void outdateDescriptions() {
  const bool wentBack = reliance.newest && Moment(GetActiveSnapshot()).isBefore(*reliance.newest);
  if (!wentBack && !reliance.doubted) return;
  reliance = {};
  advanceSchemaEpoch();
}

bool snapshotKnowsColumns(const Binding& binding) {
  return std::ranges::all_of(binding.allColumns(), [&](const std::string& name) {
    const char* serverName = toServer(name);
    return pg([&] {
      HeapTuple column = SearchSysCacheCopyAttName(binding.relation, serverName);
      if (column == nullptr) return false;
      if (isSeen(authorOf(column, GetActiveSnapshot()))) return true;
      const FormData_pg_attribute* earlier = attributeAt(column, GetActiveSnapshot());
      return earlier != nullptr && std::strcmp(NameStr(earlier->attname), serverName) == 0;
    });
  });
}

bool sameSource(const Source& a, const Source& b) {
  return a.predicate == b.predicate && a.relation == b.relation && a.columns == b.columns &&
         a.skipsNulls == b.skipsNulls && a.labelsNulls == b.labelsNulls && a.coding == b.coding &&
         a.foreign == b.foreign && a.fault.has_value() == b.fault.has_value();
}

}  // namespace ontology::postgres
