// The server's executor, as the reasoner uses it.
#pragma once

#include <functional>
#include <map>

#include "pg_ontology/compile/sql_host.hpp"
#include "pg_ontology/postgres/ontology_cache.hpp"
#include "pg_ontology/postgres/types.hpp"
#include "pg_ontology/reasoner/reasoner.hpp"

struct Tuplestorestate;
struct TupleDescData;

namespace ontology::postgres {

class ServerDatabase;

/// Serves one call. Its stores are tuplestores, so they need no catalog entry, no privilege and no writable
/// transaction, and an abort removes their files.
class ServerSql final : public SqlHost {
 public:
  ServerSql(const LoadedOntology& loaded, ServerDatabase& database) : loaded_(loaded), database_(database) {}

  std::string identifier(const std::string& name) override;
  std::vector<std::string> columnNames(const std::vector<std::string>& wanted) override;
  std::string textLiteral(const std::string& text) override;
  std::optional<std::string> literal(const Type& type, Value value, const Dictionary& dictionary) override;
  std::string typeName(const Type& type, bool qualified) override;
  std::optional<Type> sharedType(const Type& a, const Type& b) override;
  std::optional<HostType> hostType(const Type& type) override;
  bool ordersAsUtf8() override;
  bool spellsTextOnce() override;
  std::string relation(SourceId source) override;
  Column column(SourceId source, unsigned column) override;
  bool isKey(SourceId source, std::span<const unsigned> columns) override;
  std::string call(const Routine& routine, std::span<const std::string> arguments,
                   std::string_view order) override;

  void authorize(SourceId source, std::span<const unsigned> columns) override;
  void create(const std::string& store, const std::vector<Type>& types) override;
  std::uint64_t replace(const std::string& store, const std::string& query) override;
  void append(const std::string& store, const std::string& from) override;
  double cost(const std::string& query) override;

  using Consumer = std::function<void(const Table& table, Dictionary& dictionary, Values& values)>;
  /// Passes on the answers of a question, in small batches if they are in a store. There is at least one.
  void deliver(Tables& answers, const Consumer& consumer);

  /// Removes the stores.
  void close();

 private:
  struct Store {
    std::vector<Type> types;
    char* name = nullptr;
    TupleDescData* descriptor = nullptr;
    Tuplestorestate* rows = nullptr;
  };

  Tuplestorestate* newTuplestore() const;
  Column traitsOf(SourceId source, const Source::Column& described);
  /// What the rows of the table pass that belong to the slice.
  std::string sliceCondition(SourceId slice);

  const LoadedOntology& loaded_;
  ServerDatabase& database_;
  MemoryContext context_ = CurrentMemoryContext;
  std::map<std::string, Store> stores_;
};

}  // namespace ontology::postgres
