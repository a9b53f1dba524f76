#include "pg_ontology/postgres/rebinding.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/postgres/function.hpp"
#include "pg_ontology/postgres/sources.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
}

namespace ontology::postgres {
namespace {

void warnOfBinding(const std::string& message, const std::string& hint) {
  const char* serverMessage = toServer(message);
  const char* serverHint = toServer(hint);
  pg([&] { ereport(WARNING, errmsg_internal("%s", serverMessage), errhint("%s", serverHint)); });
}

std::string withColumns(const std::string& relation, const Binding& binding) {
  std::string text = relation + " (";
  const char* separator = "";
  for (const std::string& column : binding.allColumns())
    text.append(std::exchange(separator, ", ")).append(quoteIdentifier(column));
  return text + ")";
}

/// InvalidAttrNumber for each that the relation lacks.
std::vector<AttrNumber> columnNumbers(Oid relation, const std::vector<std::string>& columns) {
  std::vector<AttrNumber> numbers;
  for (const std::string& column : columns) {
    const char* name = toServer(column);
    numbers.push_back(pg([&] { return get_attnum(relation, name); }));
  }
  return numbers;
}

bool couldBeBoundLike(const Binding& lost, const Binding& added) {
  return lost.columns.size() == added.columns.size() &&
         std::ranges::count(columnNumbers(added.relation, lost.allColumns()), InvalidAttrNumber) == 0;
}

struct UnlockedBinding {
  std::string ontology;
  std::string predicate;
  Oid relation;
  std::vector<std::string> columns;
  std::vector<AttrNumber> numbers;
};

/// Those of this transaction. Never destroyed, since an exit need not free it.
std::vector<UnlockedBinding>& unlockedBindings() {
  static auto& bindings = *new std::vector<UnlockedBinding>;
  return bindings;
}

Datum relockBindings(const Arguments& /*arguments*/) {
  for (const UnlockedBinding& unlocked : unlockedBindings()) {
    pg([&] { LockRelationOid(unlocked.relation, AccessShareLock); });
    const std::string name = qualifiedName(unlocked.relation);
    if (!name.empty() && columnNumbers(unlocked.relation, unlocked.columns) == unlocked.numbers) continue;
    // It may have been removed again, or have followed DDL of this transaction.
    for (const Binding& binding : readBindingsOf(unlocked.ontology, unlocked.predicate)) {
      if (binding.relation != unlocked.relation || binding.allColumns() != unlocked.columns) continue;
      throw SqlError{ERRCODE_T_R_SERIALIZATION_FAILURE,
                     "the source " + binding.relationName + " was altered or dropped after it was bound",
                     {},
                     "Try again."};
    }
  }
  return kVoid;
}

void onTransactionEvent(XactEvent event, void* /*state*/) {
  if (unlockedBindings().empty()) return;
  if (event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE) enter(nullptr, relockBindings);
  unlockedBindings().clear();
}

}  // namespace

std::vector<std::int64_t> replacedBindings(const Binding& added, const std::vector<Binding>& stored) {
  const std::string predicate = "predicate " + inQuotes(added.predicate);
  std::vector<std::int64_t> replaced;
  std::vector<const Binding*> lost;  // of other columns of a relation that had this name
  for (const Binding& binding : stored) {
    if (binding.predicateColumn.has_value() != added.predicateColumn.has_value()) continue;
    const bool namesake = binding.relationName == added.relationName ||
                          std::ranges::count(binding.otherNames, added.relationName) > 0;
    if (!namesake && binding.relation != added.relation) continue;
    const Source source = describeSource(binding);
    if (!source.fault && binding.relation != added.relation) {
      warnOfBinding(
          predicate + " is still bound to " + source.relation + ", which had the name " + added.relationName,
          "It now has the rows of both. To keep only the new source, call ontology_unbind() and bind it "
          "again.");
    } else if (binding.allColumns() == added.allColumns()) {
      replaced.push_back(binding.ordinal);
    } else if (source.fault) {
      lost.push_back(&binding);
    }
  }

  const bool onlyCandidate = replaced.empty() && lost.size() == 1;
  for (const Binding* binding : lost) {
    const std::string source = withColumns(binding->relationName, *binding);
    if (onlyCandidate || !couldBeBoundLike(*binding, added)) {
      replaced.push_back(binding->ordinal);
      warnOfBinding(std::string(predicate).append(" is no longer bound to the lost source ").append(source),
                    "The new binding, of other columns, takes its place.");
    } else {
      warnOfBinding(std::string(predicate).append(" is still bound to the lost source ").append(source),
                    "Calls that need it fail until you bind those columns again, or call ontology_unbind().");
    }
  }
  return replaced;
}

void unlockIfUnreadable(const std::string& ontology, const Binding& binding) {
  const bool readable = pg([&] {
    return pg_class_aclcheck(binding.relation, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
           pg_attribute_aclcheck_all(binding.relation, GetUserId(), ACL_SELECT, ACLMASK_ANY) == ACLCHECK_OK;
  });
  if (readable || binding.temporary) return;
  unlockedBindings().push_back({ontology, binding.predicate, binding.relation, binding.allColumns(),
                                columnNumbers(binding.relation, binding.allColumns())});
  pg([&] { UnlockRelationOid(binding.relation, AccessShareLock); });
}

void watchCommits() {
  RegisterXactCallback(onTransactionEvent, nullptr);
}

}  // namespace ontology::postgres
