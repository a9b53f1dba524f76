// Reads the tables of the schema `ontology`. It goes through their indexes without SQL, which is quick and
// depends on neither the search_path nor the caller's privileges; checkAccess() is what protects an ontology.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pg_ontology/logic/program.hpp"
#include "pg_ontology/postgres/spi.hpp"

namespace ontology::postgres {

/// Equal revisions have the same rules and bindings.
struct Revision {
  std::array<unsigned char, 16> uuid{};
  TransactionId writer = 0;  // a restored row has its old uuid before it has its rules
  std::uint64_t epoch = 0;   // moves when the triggers that renew the uuid may have been off
  friend bool operator==(const Revision&, const Revision&) = default;
};

struct CatalogEntry {
  std::string name;
  Oid owner = InvalidOid;
  std::vector<Oid> readers;
  Revision revision;
  std::int64_t ruleCount = 0;  // at least; and so the next
  std::int64_t bindingCount = 0;
};

struct StoredRules {
  std::vector<Origin> statements;
  /// The distinct lists of `name=value` that statements were added under. Before the catalog is updated from
  /// 0.1.0 there is one, which is empty.
  std::vector<std::vector<std::string>> settings;
  std::vector<std::uint32_t> settingsOf;  // by statement
};

/// The values of the argument `nulls`.
enum class Nulls : std::uint8_t { Unknown, Skip, Labelled };
Nulls nullsNamed(const std::string& name);
std::string nameOfNulls(Nulls nulls);

struct Binding {
  /// If a column names the predicates: their prefix and a star.
  std::string predicate;
  Oid relation = InvalidOid;  // invalid if it is gone
  bool temporary = false;
  std::string relationName;  // as last known
  std::vector<std::string> columns;
  Nulls nulls = Nulls::Unknown;
  std::int64_t ordinal = 0;
  std::vector<std::string> otherNames;  // that its relation has had
  std::optional<std::string> predicateColumn;

  std::string prefix() const { return predicate.substr(0, predicate.size() - 1); }
  /// With the predicate column last.
  std::vector<std::string> allColumns() const {
    std::vector<std::string> all = columns;
    if (predicateColumn) all.push_back(*predicateColumn);
    return all;
  }
};

enum class AsOf {
  Statement,  // the calling statement's snapshot
  Now,        // with this transaction's edits and, in READ COMMITTED, all that has been committed
};

/// Throws Undefined if there is none.
CatalogEntry readEntry(const std::string& name, AsOf asOf);
StoredRules readRules(const std::string& name, AsOf asOf);
/// `asOf` decides which there are. Their relations and columns are as of now, like the system catalogs.
std::vector<Binding> readBindings(const std::string& name, AsOf asOf);
/// Those of one predicate, as of now.
std::vector<Binding> readBindingsOf(const std::string& name, const std::string& predicate);
/// Throws Undefined if a restore has left some of them out.
void checkComplete(const CatalogEntry& entry, const StoredRules& rules, const std::vector<Binding>& bindings);

enum class Access { Read, Edit };
void checkAccess(const CatalogEntry& entry, Access access);
/// Whether the current user has the privileges of that role. Only a superuser has those of InvalidOid.
bool actsAs(Oid role);

Oid catalogOwner();
SqlResult editCatalog(std::string_view sql, std::initializer_list<SqlParameter> parameters);
/// False while the catalog is that of 0.1.0, before ALTER EXTENSION UPDATE. The answer holds until the
/// transaction ends.
bool catalogIsUpdated();
/// Makes every backend read its ontologies again.
void flushCaches();
/// Differs from that of every other session, of any cluster.
std::string sessionIdentity();

/// Moves whenever the definition or the statistics of some relation may have changed.
std::uint64_t schemaEpoch();
/// For a change that the server sends no message about.
void advanceSchemaEpoch();
void watchInvalidations();

}  // namespace ontology::postgres
