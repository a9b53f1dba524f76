// The SQL functions that change an ontology.
#include <algorithm>

#include "pg_ontology/language/limits.hpp"
#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/postgres/editor.hpp"
#include "pg_ontology/postgres/function.hpp"
#include "pg_ontology/postgres/rebinding.hpp"
#include "pg_ontology/postgres/sources.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "access/relation.h"
#include "catalog/pg_authid.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/rel.h"
}

namespace ontology::postgres {
namespace {

/// Keeps it from being dropped until the transaction ends.
Oid lockedRole(Oid role) {
  pg([&] {
    LockSharedObject(AuthIdRelationId, role, 0, AccessShareLock);
    GetUserNameFromId(role, false);
  });
  return role;
}

/// An IRI may come with the brackets that it has in a rule.
std::string predicateNamed(std::string name) {
  if (name.size() > 2 && name.starts_with('<') && name.ends_with('>')) name = name.substr(1, name.size() - 2);
  if (name.empty() || name.size() > limits::kNameBytes) {
    throw Error(name.empty() ? ErrorCode::InvalidParameter : ErrorCode::LimitExceeded,
                "the name of a predicate must have 1 to " + std::to_string(limits::kNameBytes) + " bytes");
  }
  return name;
}

/// Of all its columns. The relation stays locked, so whoever drops it later sees the binding.
Binding bindingOfRelation(Oid oid) {
  Binding binding{.relation = oid};
  TupleDesc descriptor = pg([&] {
    ::Relation relation = try_relation_open(oid, AccessShareLock);
    if (relation == nullptr)
      ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE), errmsg("there is no relation with OID %u", oid));
    const char kind = relation->rd_rel->relkind;
    if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_VIEW &&
        kind != RELKIND_MATVIEW && kind != RELKIND_FOREIGN_TABLE) {
      ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
              errmsg("\"%s\" is not a table or a view", RelationGetRelationName(relation)));
    }
    if (RELATION_IS_OTHER_TEMP(relation)) {
      ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
              errmsg("cannot bind a temporary table of another session"));
    }
    binding.temporary = RelationUsesLocalBuffers(relation);
    TupleDesc copy = CreateTupleDescCopy(RelationGetDescr(relation));
    relation_close(relation, NoLock);
    return copy;
  });
  binding.relationName = qualifiedName(oid);
  for (int i = 0; i < descriptor->natts; ++i) {
    const FormData_pg_attribute* column = TupleDescAttr(descriptor, i);
    if (!column->attisdropped) binding.columns.push_back(fromServer(NameStr(column->attname)));
  }
  return binding;
}

void requireColumn(const Binding& binding, const std::string& column) {
  if (std::ranges::count(binding.columns, column) > 0) return;
  throw SqlError{ERRCODE_UNDEFINED_COLUMN,
                 "column " + inQuotes(column) + " of " + binding.relationName + " does not exist"};
}

void requireUpdatedCatalog() {
  if (catalogIsUpdated()) return;
  throw Error(ErrorCode::Unsupported, "the catalog of pg_ontology is too old for this binding", {},
              "Run ALTER EXTENSION pg_ontology UPDATE.");
}

void chooseColumns(Binding& binding, std::vector<std::string> chosen) {
  if (chosen.size() > limits::kArity) {
    throw Error(ErrorCode::LimitExceeded,
                "a predicate can have at most " + std::to_string(limits::kArity) + " arguments");
  }
  for (const std::string& column : chosen) requireColumn(binding, column);
  binding.columns = std::move(chosen);
}

}  // namespace

ONTOLOGY_FUNCTION(ontology_create) {
  lockedRole(GetUserId());
  createOntology(arguments.text(0));
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_drop) {
  Editor(arguments.text(0)).drop();
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_add) {
  Editor editor(arguments.text(0));
  const std::string_view source = viewAsUtf8(payloadOf(arguments.datum(1)));
  return Int32GetDatum(static_cast<int32>(editor.add(source, formatNamed(arguments.text(2)))));
}

ONTOLOGY_FUNCTION(ontology_remove) {
  return Int32GetDatum(static_cast<int32>(Editor(arguments.text(0)).remove(arguments.text(1))));
}

ONTOLOGY_FUNCTION(ontology_clear) {
  Editor(arguments.text(0)).clear();
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_bind) {
  // The relation is locked first: whoever drops it holds that lock when the catalog is updated.
  checkAccess(readEntry(arguments.text(0), AsOf::Now), Access::Edit);
  Binding binding = bindingOfRelation(arguments.oid(2));
  binding.predicate = predicateNamed(arguments.text(1));
  binding.nulls = nullsNamed(arguments.text(4));
  if (binding.nulls == Nulls::Labelled) requireUpdatedCatalog();
  if (!arguments.isNull(3)) chooseColumns(binding, arguments.texts(3));
  unlockIfUnreadable(arguments.text(0), binding);
  Editor(arguments.text(0)).bind(binding);
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_bind_by) {
  checkAccess(readEntry(arguments.text(0), AsOf::Now), Access::Edit);
  Binding binding = bindingOfRelation(arguments.oid(1));
  binding.predicateColumn = arguments.name(2);
  requireColumn(binding, *binding.predicateColumn);
  chooseColumns(binding, arguments.texts(3));
  binding.predicate = predicateNamed(arguments.text(4) + '*');
  if (binding.predicate.starts_with('$')) {
    throw Error(ErrorCode::InvalidParameter, "a prefix must not start with $",
                "Such names are those of auxiliary predicates.");
  }
  binding.nulls = nullsNamed(arguments.text(5));
  if (const std::optional<Error> fault = describeSource(binding).fault) throw Error(*fault);
  unlockIfUnreadable(arguments.text(0), binding);
  Editor(arguments.text(0)).bind(binding);
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_unbind_by) {
  Editor(arguments.text(0)).unbindBy(arguments.oid(1), arguments.name(2));
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_unbind) {
  Editor(arguments.text(0)).unbind(predicateNamed(arguments.text(1)));
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_grant) {
  Editor(arguments.text(0)).grant(lockedRole(arguments.oid(1)));
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_revoke) {
  Editor(arguments.text(0)).revoke(arguments.oid(1));
  return kVoid;
}

ONTOLOGY_FUNCTION(ontology_set_owner) {
  Editor editor(arguments.text(0));
  const Oid role = lockedRole(arguments.oid(1));
  pg([&] { compat::requireSetRole(role); });
  editor.setOwner(role);
  return kVoid;
}

}  // namespace ontology::postgres
