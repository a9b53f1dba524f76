// A whole set of rules with its predicates and facts: what the passes take and return.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pg_ontology/logic/rule.hpp"
#include "pg_ontology/logic/source.hpp"

namespace ontology {

/// The statement that a rule came from, for messages.
struct Origin {
  std::string label;
  std::string text;
  /// A constraint that stands in for an axiom which rules cannot say. Where it is broken, nothing is known.
  bool undecided = false;
  bool inQuery = false;  // it stands in the text of the call, and is not stored
};

/// Facts that are known before any rule runs. Shared, because programs are copied freely.
struct Facts {
  std::size_t count = 0;
  std::vector<Value> values;      // row after row; repeats are allowed
  std::vector<OriginId> origins;  // one a row, or none if a pass computed the rows
};

/// Fills a predicate from a source.
struct Input {
  SourceId source;
  std::vector<unsigned> columns;  // the source's column for each argument
  /// If there are any, only rows are needed that have at `argument` a value of the unary `keys`.
  struct Demand {
    unsigned argument;
    PredicateId keys;
  };
  std::vector<Demand> demands;
};

struct Predicate {
  /// What an auxiliary predicate is for, where a later step has to know.
  enum class Role : std::uint8_t {
    None,
    Parameter,   // unary, with the one value that the call has for an occurrence of a parameter
    Path,        // the pairs that a path, or a part of one, connects
    Projection,  // a negated atom without its `_`
    FlagFilter,  // the values that a caller has for some flags. Leaving it out would change no answer
    Type,        // the values of one type, in the rules that spell out a model of a description logic
    EquatedSide  // what an equality reads, after separateEqualities()
  };

  std::string name;
  std::vector<Type> types;  // one an argument
  bool auxiliary = false;   // not one of the user's: never shown, and not part of the domain
  std::shared_ptr<const Facts> facts;
  std::vector<Input> inputs;
  Role role = Role::None;

  std::size_t arity() const { return types.size(); }
};

struct PathExpression {
  enum class Kind : std::uint8_t { Edge, Inverse, Sequence, Alternative, ZeroOrMore, OneOrMore, ZeroOrOne };
  Kind kind = Kind::Edge;
  PredicateId predicate;  // of an Edge
  std::vector<PathExpression> parts;
};

/// The meaning of the binary auxiliary predicate that stands for one path atom.
struct PathDefinition {
  PredicateId predicate;
  PathExpression expression;
  OriginId origin;
  bool observer = false;
};

/// A `define` block. In each rule the first variables are the flags, one for each argument of `predicate`;
/// the body need not bind them. Heads are unary `colours` or the nullary `hit`, all private to the block.
struct MonadicDefinition {
  PredicateId predicate;
  std::vector<PredicateId> colours;
  PredicateId hit;
  std::vector<Rule> rules;
  OriginId origin;
};

struct Aggregation;

/// The meaning of an auxiliary predicate that no rule derives: for each group that has a match, one value.
struct Aggregate {
  PredicateId result;   // the group, and then the value
  PredicateId matches;  // the group, and then the other variables of the braces. Each fact is one input
  std::shared_ptr<const Aggregation> aggregation;
  OriginId origin;
  bool observer = false;
};

struct Program {
  std::vector<Predicate> predicates;  // passes only add to these, so an id stays valid
  std::vector<Rule> rules;
  std::vector<PathDefinition> paths;
  std::vector<MonadicDefinition> definitions;  // each after those that it uses
  std::shared_ptr<const std::vector<Origin>> origins;
  std::shared_ptr<const std::vector<Source>> sources;
  std::vector<Aggregate> aggregates;

  PredicateId addAuxiliary(std::string name, std::vector<Type> types,
                           Predicate::Role role = Predicate::Role::None);
  /// With arguments of unknown type.
  PredicateId addAuxiliary(std::string name, std::size_t arity, Predicate::Role role = Predicate::Role::None);

  const Origin& originOf(const Rule& rule) const { return (*origins)[rule.origin]; }
  /// `[label] text`, shortened to fit a message.
  std::string describe(OriginId origin) const;
};

using Goals = std::vector<PredicateId>;

}  // namespace ontology
