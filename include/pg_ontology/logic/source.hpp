#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/base/id.hpp"
#include "pg_ontology/base/type.hpp"

namespace ontology {

using SourceId = Id<struct SourceTag>;

/// A binding: a relation of the host that supplies facts. It describes the schema, never the data.
struct Source {
  struct Column {
    std::string name;
    Type type;
    bool nullable = true;  // false if declared NOT NULL or if the binding skips such rows
    friend bool operator==(const Column&, const Column&) = default;
  };

  /// How the rows of a *coded table* name their predicates: by a prefix and the code in a column.
  struct Coding {
    Column column;
    std::string prefix;
    friend bool operator==(const Coding&, const Coding&) = default;
  };
  /// The rows of a coded table that have one code; or, without one, any code that no other slice has.
  struct Slice {
    SourceId table;
    std::optional<std::string> code;
  };

  std::string predicate;
  std::string relation;  // as SQL: qualified and quoted
  std::vector<Column> columns;
  bool skipsNulls = false;
  bool foreign = false;  // some of its rows are on another server
  /// Why it cannot be read, if its table or a column is gone. Only a call that needs it fails.
  std::optional<Error> fault;
  /// Its text columns may hold labelled nulls: unknown values that are the same wherever their label stands.
  bool labelsNulls = false;
  /// No input reads a coded table. lower() gives each predicate that it may name a slice of it.
  std::optional<Coding> coding;
  std::optional<Slice> slice;
  /// A statement whose aggregate counts its rows, if there is one. Rows that repeat then get a warning.
  std::string countedIn;

  /// Whether it is no relation of the host, but one that a plan computes.
  bool isComputed() const { return relation.empty(); }
};

}  // namespace ontology
