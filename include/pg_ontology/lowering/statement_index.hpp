// Finds the stored statements that a query reaches, so that lowering it costs nothing for the others.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/lowering/lowering.hpp"

namespace ontology {

/// Some of the stored statements. With them a query has the answers and types that it has with all.
struct Excerpt {
  std::vector<std::uint32_t> statements;  // in their order
  /// Mentions their predicates and the query's by their full names, so that each name means what it does
  /// among all statements. See LoweringInput::declares.
  ast::Statement declaration;
};

class StatementIndex {
 public:
  /// Throws as lower() does if the names or arities of the statements clash.
  StatementIndex(std::span<const ast::Statement> stored, std::shared_ptr<const std::vector<Source>> sources);

  /// Nothing if the query needs most of the statements, or adds facts to a stored predicate.
  std::optional<Excerpt> excerptFor(std::span<const ast::Statement> local) const;

 private:
  class Builder;
  class Search;

  struct IndexedPredicate {
    std::string name;  // empty if it is auxiliary
    std::uint32_t arity = 0;
    std::uint32_t firstArgument = 0;
    std::vector<std::uint32_t> writers;  // that are not inert
  };
  struct IndexedStatement {
    std::vector<std::uint32_t> needs;  // predicates
    std::vector<std::uint32_t> fills;
    bool needsAll = false;
  };
  /// What the arguments have that rules connect with one, directly or not.
  struct Company {
    bool hostColumn = false;
    bool untypedConstant = false;

    void add(const Company& other) {
      hostColumn = hostColumn || other.hostColumn;
      untypedConstant = untypedConstant || other.untypedConstant;
    }
    /// Then a statement that the query does not need may give a constant its type.
    bool typesBackwards() const { return hostColumn && untypedConstant; }
  };

  std::vector<IndexedPredicate> predicates_;
  std::vector<IndexedStatement> statements_;
  /// By each name that may stand for them.
  boost::unordered_flat_map<std::string, std::vector<std::uint32_t>, std::hash<std::string>> named_;
  std::vector<std::uint32_t> live_;   // the statements that are not inert
  std::vector<std::uint32_t> roots_;  // those of them that matter to every query
  std::vector<Company> companies_;    // by argument; empty if no column has a host type
  bool codesHostColumn_ = false;      // whether a coded table has one
};

}  // namespace ontology
