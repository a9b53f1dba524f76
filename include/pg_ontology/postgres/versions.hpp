// All that differs between the supported versions of the server; no other file tests PG_VERSION_NUM. These
// functions are the server's in all but name: call them within pg(). Include server.hpp, which includes this.
#pragma once

extern "C" {
#include "postgres.h"
}

#if PG_VERSION_NUM < 150000 || PG_VERSION_NUM >= 190000
#error "pg_ontology needs PostgreSQL 15 to 18"
#endif

extern "C" {
#include "access/htup_details.h"
#include "catalog/index.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/pathnodes.h"
#include "parser/parse_type.h"
#include "utils/acl.h"
#include "utils/backend_status.h"
#include "utils/relcache.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif
}

namespace ontology::postgres::compat {

// Changed in 16.

/// Fails unless the current user may SET ROLE to that role. Before 16 every member may.
inline void requireSetRole(Oid role) {
#if PG_VERSION_NUM >= 160000
  check_can_set_role(GetUserId(), role);
#else
  check_is_member_of_role(GetUserId(), role);
#endif
}

inline AclResult checkSchemaPrivilege(Oid schema, AclMode privilege) {
#if PG_VERSION_NUM >= 160000
  return object_aclcheck(NamespaceRelationId, schema, GetUserId(), privilege);
#else
  return pg_namespace_aclcheck(schema, GetUserId(), privilege);
#endif
}

inline AclResult checkFunctionPrivilege(Oid function, AclMode privilege, Oid role = GetUserId()) {
#if PG_VERSION_NUM >= 160000
  return object_aclcheck(ProcedureRelationId, function, role, privilege);
#else
  return pg_proc_aclcheck(function, role, privilege);
#endif
}

inline TypeName* parseTypeName(const char* name) {
#if PG_VERSION_NUM >= 160000
  return typeStringToTypeName(name, nullptr);
#else
  return typeStringToTypeName(name);
#endif
}

/// For an index from 1 to pgstat_fetch_stat_numbackends().
inline const PgBackendStatus* backendStatus(int index) {
#if PG_VERSION_NUM >= 160000
  return &pgstat_get_local_beentry_by_index(index)->backendStatus;
#else
  return pgstat_fetch_stat_beentry(index);
#endif
}

/// A callback for one of the server's tree walkers, which took them without a prototype before 16.
template <class Node>
auto asWalker(bool (*callback)(Node*, void*)) {
#if PG_VERSION_NUM >= 160000
  return callback;
#else
  return reinterpret_cast<bool (*)()>(reinterpret_cast<void (*)()>(callback));
#endif
}

// Changed in 17.

inline void reindexTable(Oid table, int flags) {
  ReindexParams parameters{};
#if PG_VERSION_NUM >= 170000
  reindex_relation(nullptr, table, flags, &parameters);
#else
  reindex_relation(table, flags, &parameters);
#endif
}

/// Keeps the planner from dropping a test for NULL on a column that is declared NOT NULL. It does so
/// since 17.
inline void forgetNotNull([[maybe_unused]] RelOptInfo* relation) {
#if PG_VERSION_NUM >= 170000
  relation->notnullattnums = nullptr;
#endif
}

// Changed in 18.

inline Oid primaryKeyIndex(::Relation table) {
#if PG_VERSION_NUM >= 180000
  return RelationGetPrimaryKeyIndex(table, false);
#else
  return RelationGetPrimaryKeyIndex(table);
#endif
}

inline void runToCompletion(QueryDesc* query) {
#if PG_VERSION_NUM >= 180000
  ExecutorRun(query, ForwardScanDirection, 0);
#else
  ExecutorRun(query, ForwardScanDirection, 0, true);
#endif
}

/// Since 18 a column's NOT NULL has a row in pg_constraint, and may be NOT VALID although attnotnull is set.
inline constexpr bool kNotNullIsConstraint = PG_VERSION_NUM >= 180000;

/// A copy of that row, or null.
inline HeapTuple notNullConstraint([[maybe_unused]] Oid table, [[maybe_unused]] AttrNumber column) {
#if PG_VERSION_NUM >= 180000
  return findNotNullConstraintAttnum(table, column);
#else
  return nullptr;
#endif
}

}  // namespace ontology::postgres::compat
