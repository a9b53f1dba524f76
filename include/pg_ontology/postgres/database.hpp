// The bound relations, read through the executor.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "pg_ontology/engine/database.hpp"
#include "pg_ontology/postgres/ontology_cache.hpp"
#include "pg_ontology/postgres/read_guard.hpp"
#include "pg_ontology/postgres/routines.hpp"
#include "pg_ontology/postgres/settings.hpp"
#include "pg_ontology/postgres/sources.hpp"
#include "pg_ontology/postgres/sql_host.hpp"
#include "pg_ontology/postgres/statement.hpp"
#include "pg_ontology/postgres/types.hpp"

namespace ontology::postgres {

/// Serves one call.
class ServerDatabase final : public Database {
 public:
  explicit ServerDatabase(const LoadedOntology& loaded)
      : loaded_(loaded), sources_(loaded.ontology.sources()) {}

  void scan(const Scan& scan, RowSink& sink) override;
  double rowCount(SourceId source) override;
  bool canLookUp(SourceId source, unsigned column) override;
  /// As SqlDialect::isKey().
  bool isKey(SourceId source, std::span<const unsigned> columns);
  bool canGroup(const GroupedScan& scan) override;
  Rows group(const GroupedScan& scan, Dictionary& dictionary) override;
  void use(const std::shared_ptr<const std::vector<Source>>& sources) override { sources_ = sources; }
  std::vector<std::string> codesIn(SourceId table, const std::vector<std::string>* among) override;
  double rowsInSlices(std::span<const SourceId> slices) override;

  std::string name(const Type& type) override { return typeName(type); }
  Type common(const Type& a, const Type& b) override { return commonType(a, b); }
  std::optional<Type> converted(const Type& type, Family family) override {
    return convertedType(type, family);
  }
  Constant read(const Type& type, std::string_view text, std::optional<std::size_t> statement,
                Dictionary& dictionary) override {
    if (!statement) return values_.parse(type, text, dictionary);
    return values_.parse(type, text, dictionary, loaded_.settings[loaded_.settingsOf[*statement]]);
  }
  std::string show(const Type& type, Value value, const Dictionary& dictionary) override {
    return values_.show(type, value, dictionary);
  }
  int compare(Family family, std::string_view a, std::string_view b) override {
    return values_.compare(family, a, b);
  }
  ServerRoutines* routines() override;

  Values& values() { return values_; }
  ReadGuard& guard() { return guard_; }
  /// The binding that the source is, or is a slice of.
  SourceId tableOf(SourceId source) const { return sliceOf(source) ? sliceOf(source)->table : source; }
  const std::optional<Source::Slice>& sliceOf(SourceId source) const { return sources_->at(source).slice; }
  /// The codes that the rows of a slice have; or, if it is that of the other rows, do not have.
  std::vector<std::string> codesOf(SourceId slice) const;
  /// Locks the source's relation until the transaction ends, so that its description stays true.
  /// Throws if it has a fault or has changed during the call. Do this before naming it in any SQL.
  /// For a slice, the result is its table.
  const Source& lock(SourceId source);
  /// Throws unless the current user may select these columns, whether or not they will be read.
  void authorize(SourceId source, std::span<const unsigned> columns);

 private:
  enum class Lookup : std::uint8_t {
    None,     // keys cannot be sent
    Filter,   // they can, but every row is read
    Index,    // an index has them
    Planner,  // the planner has found some way
  };
  /// What the call has learned of a source that it has locked.
  struct Reading {
    std::map<unsigned, Lookup> lookups;  // by column
    double wasted = 0;                   // the effort of its lookups that gave no row, in rows read
    std::optional<double> rowsPerCode;
  };

  Lookup lookupOn(SourceId source, unsigned column);
  /// Whether the codes can be listed by skipping along an index.
  bool canSkipAlongCodes(SourceId table);

  const LoadedOntology& loaded_;
  std::shared_ptr<const std::vector<Source>> sources_;
  Values values_;
  Scratch scratch_;
  ReadGuard guard_;
  std::map<SourceId, Reading> readings_;
  MemoryContext context_ = CurrentMemoryContext;
  std::optional<ServerRoutines> routines_;  // made at the first use
};

/// An ontology that the current user may read, ready for the reasoner.
class OpenOntology {
 public:
  explicit OpenOntology(const std::string& name) : loaded_(load(name)), database_(*loaded_) {}
  /// After an exception, it is the abort that cleans up.
  ~OpenOntology() noexcept(false) {
    if (std::uncaught_exceptions() == exceptions_) sql_.close();
  }
  OpenOntology(const OpenOntology&) = delete;
  OpenOntology& operator=(const OpenOntology&) = delete;

  Call call(Scope scope = Scope::Query) {
    Settings settings = currentSettings();
    settings.scope = scope;
    return {loaded_->ontology, database_, settings, nullptr, &sql_};
  }
  ServerDatabase& database() { return database_; }
  Values& values() { return database_.values(); }
  ServerSql& sql() { return sql_; }

 private:
  static std::shared_ptr<const LoadedOntology> load(const std::string& name) {
    outdateDescriptions();
    return loadOntology(name);
  }

  std::shared_ptr<const LoadedOntology> loaded_;
  ServerDatabase database_;
  ServerSql sql_{*loaded_, database_};
  int exceptions_ = std::uncaught_exceptions();
};

}  // namespace ontology::postgres
