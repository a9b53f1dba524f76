#pragma once

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/engine/relation.hpp"
#include "pg_ontology/monadic/behaviours.hpp"
#include "pg_ontology/monadic/marks.hpp"

namespace ontology {

/// Writes what a nested query leaves at the root as definitions that the engine runs, so that the data is
/// joined as usual. The behaviours of the children become rows of tables.
///
/// All the hidden variables of a piece take one token. Each literal that the piece has matched gets a row
/// with that token, which holds the piece together, since it is connected. A call gets a second token for its
/// flags, on which the clauses of its residual depend.
class RootWriter {
 public:
  RootWriter(const Program& lower, const NestedQuery& query, const Residuals& residuals,
             const FactTable& facts, OriginId origin, Dictionary& dictionary);

  void addValue(Value value) { values_.insert({&value, 1}); }
  /// Those that have no local value.
  void addFacts(PredicateId predicate, const Relation& relation);
  void addChild(const TreeGrammar::Child& child, const Behaviour& behaviour);
  RootProgram finish();

 private:
  struct Table {
    PredicateId predicate;
    Rows rows;
  };
  /// The rows for each child of one shape. Its variables are the shared values, and then tokens.
  struct Layout {
    std::size_t variables = 0;
    Term home;  // the token of the child itself
    std::vector<std::pair<Rows*, std::vector<Term>>> rows;

    Term addToken() { return Variable(variables++); }
  };
  /// What the pieces of one check have needed.
  struct CheckTables {
    Variables hidden;
    std::optional<PredicateId> live;  // the colour of the values, and of the tokens whose piece holds
    bool hasConclusions = false;
    std::map<std::size_t, Table> facts;  // by literal
    /// By call and variable: its value, that of the flag, and one or two columns for each other variable.
    std::map<std::pair<std::size_t, Variable>, Table> arguments;
  };
  struct DefinitionTables {
    PredicateId met;                             // the colour of the tokens whose match is completed
    std::map<std::vector<Atom>, Table> clauses;  // by form
    std::vector<Rule> rules;
  };

  Table makeTable(const std::string& name, std::size_t arity);
  void layOut(Layout& layout, const Behaviour& behaviour, std::size_t definition, ResidualId residual,
              const std::vector<Atom>& marks);
  void addClause(Layout& layout, std::size_t definition, std::vector<Atom> atoms);
  Term layOutPiece(Layout& layout, const Behaviour& behaviour, const Piece& piece);
  Table& argumentsFor(std::size_t check, std::size_t literal, Variable variable);
  std::vector<Term> argumentRow(const NestedQuery::Literal& call, Variable variable, Term value, Term flag,
                                const Piece* piece, Term home) const;
  void writeCheck(std::size_t definition, std::size_t check);
  Atom withPieces(std::size_t definition, const Rule& model, const NestedQuery::Literal& literal,
                  Table& table);
  Atom throughArguments(Rule& rule, std::size_t check, std::size_t literal);
  void addRule(std::size_t definition, const Rule& marked);

  const NestedQuery& query_;
  const Residuals& residuals_;
  const FactTable& facts_;
  Dictionary& dictionary_;
  OriginId origin_;
  Program program_;
  Relation values_{1};
  PredicateId isValue_;
  Table premises_;  // the tokens of those pieces
  std::vector<CheckTables> checks_;
  std::vector<DefinitionTables> definitions_;
  std::map<ShapeId, Layout> layouts_;
};

}  // namespace ontology
