// The rules that span bags, as a nested monadically defined query (Rudolph and Krötzsch, "Flag & Check",
// Definition 6) with stratified negation. The arguments of a definition are its flags, and a flag is a mark
// on one value. Whatever else its rules derive is a colour: a fact whose values lie in one bag.
#pragma once

#include "pg_ontology/monadic/upper_rules.hpp"

namespace ontology {

struct NestedQuery {
  struct Literal {
    enum class Kind : std::uint8_t {
      Test,   // a condition of the rule that fails on a value of a bag; the atom only lists its variables
      Model,  // a fact of the lower rules
      Mark,
      Colour,
      Call,
      NegatedCall
    };
    Kind kind;
    Atom atom;
    std::size_t index = 0;  // the flag of a mark, or the definition that is called

    bool isCall() const { return kind >= Kind::Call; }
  };

  /// Its variables are numbered without gaps, and its literals join them all. One that nothing binds takes
  /// every value. If the head has several, a fact in the body has them too.
  struct Check {
    Rule rule;
    std::vector<Literal> literals;  // sorted by kind
  };

  /// It holds of the marked values if the checks derive `hit`.
  struct Definition {
    PredicateId predicate;
    PredicateId hit;
    std::vector<PredicateId> marks;
    std::vector<std::size_t> checks;
    std::vector<std::size_t> callees;
    bool positive = true;  // no negation is in it, at any depth
  };

  /// The predicates that it reads of the lower rules.
  Goals modelPredicates() const;
  std::vector<Rule> rules() const;

  std::vector<Check> checks;
  std::vector<Definition> definitions;  // each after those that it calls; the last is the question
};

/// Tests that one lower atom covers become new rules of the program. Nothing if two values that share no bag
/// change in one recursion, or if a computation spans atoms.
std::optional<NestedQuery> nest(Program& program, const UpperRules& upper, const UpperRules::Entry& question);

}  // namespace ontology
