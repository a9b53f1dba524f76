// What writing and running SQL needs of the server.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pg_ontology/base/type.hpp"
#include "pg_ontology/engine/outcome.hpp"
#include "pg_ontology/logic/source.hpp"

namespace ontology {

class SqlDialect {
 public:
  enum class Collation : std::uint8_t {
    Default,
    Other,    // equal only if the bytes are
    Inexact,  // non-deterministic
  };
  struct Column {
    Type type;  // what it is read as: all text is `text`, and a domain is its base type
    bool needsCast = false;
    Collation collation = Collation::Default;
    bool ofSource = false;
  };
  struct HostType {
    std::string operatorSchema;  // quoted
    bool collatable = false;
    bool collated = false;  // a cast to it gives a collation other than the default
  };

  virtual ~SqlDialect() = default;

  virtual std::string identifier(const std::string& name) = 0;
  /// Quoted, short enough and not repeated.
  virtual std::vector<std::string> columnNames(const std::vector<std::string>& wanted) = 0;
  virtual std::string textLiteral(const std::string& text) = 0;
  /// A quoted string that the type reads as the constant under any settings; nothing if it has no such value.
  virtual std::optional<std::string> literal(const Type& type, Value value, const Dictionary& dictionary) = 0;
  virtual std::string typeName(const Type& type, bool qualified) = 0;

  /// The type in which SQL compares or unites the two. Nothing if converting to it would change a value.
  virtual std::optional<Type> sharedType(const Type& a, const Type& b) = 0;
  /// Nothing if SQL cannot both sort and hash its values.
  virtual std::optional<HostType> hostType(const Type& type) = 0;
  /// Whether the server's encoding orders characters as UTF-8 does.
  virtual bool ordersAsUtf8() = 0;
  /// Whether texts that are equal in UTF-8 are equal in that encoding.
  virtual bool spellsTextOnce() = 0;

  /// Its name, once it is certain to stay as it is described. Throws if it has a fault.
  virtual std::string relation(SourceId source) = 0;
  virtual Column column(SourceId source, unsigned column) = 0;
  /// Whether no two of its rows agree in all these columns, but for those with a NULL there.
  virtual bool isKey(SourceId source, std::span<const unsigned> columns) = 0;

  /// As Routines::sql().
  virtual std::string call(const Routine& routine, std::span<const std::string> arguments,
                           std::string_view order) = 0;
};

/// Runs queries in the caller's snapshot, and keeps their rows in *stores*: temporary relations that later
/// queries can name, with the columns c1, c2 and so on. They spill to disk and end with the call.
class SqlHost : public SqlDialect {
 public:
  /// Throws unless the caller may read these columns.
  virtual void authorize(SourceId source, std::span<const unsigned> columns) = 0;
  /// Makes an empty store.
  virtual void create(const std::string& store, const std::vector<Type>& types) = 0;
  /// The query may read the rows that it replaces. Returns how many it gave.
  virtual std::uint64_t replace(const std::string& store, const std::string& query) = 0;
  virtual void append(const std::string& store, const std::string& from) = 0;
  /// The planner's estimate for a query that reads no store, in the time that it takes to read a page.
  virtual double cost(const std::string& query) = 0;
};

}  // namespace ontology
