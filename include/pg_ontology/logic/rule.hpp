// Rules as the passes and the engine see them: names resolved, constants typed and interned.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pg_ontology/base/comparison.hpp"
#include "pg_ontology/base/id.hpp"
#include "pg_ontology/base/number.hpp"
#include "pg_ontology/base/type.hpp"
#include "pg_ontology/base/value.hpp"

namespace ontology {

using PredicateId = Id<struct PredicateTag>;
using Variable = Id<struct VariableTag>;  // within one rule
using OriginId = Id<struct OriginTag>;

class Term {
 public:
  constexpr Term() = default;
  constexpr Term(Variable variable) : variable_(variable) {}
  constexpr Term(Value value) : value_(value) {}

  bool isVariable() const { return value_ == Value::none(); }
  Variable variable() const { return variable_; }
  Value value() const { return value_; }

  friend auto operator<=>(const Term&, const Term&) = default;

 private:
  Value value_ = Value::none();
  Variable variable_;
};

struct Atom {
  PredicateId predicate;
  std::vector<Term> terms;
  friend auto operator<=>(const Atom&, const Atom&) = default;
};

/// A term, an operator with two operands, or a call. It has no value if an operand is not a constant.
struct Expression {
  Term term;
  Type type;  // of the result: it decides how to compute, and how `||` shows an operand
  Operator op = Operator::Add;
  std::vector<Expression> operands;
  /// A function, operator or cast of the host, which takes the place of `op`. Equal ones are shared.
  std::shared_ptr<const Routine> routine;

  bool isTerm() const { return operands.empty() && routine == nullptr; }
  friend bool operator==(const Expression&, const Expression&) = default;
};

/// What a condition does when it cannot be computed, as on a division by zero.
enum class OnFailure : std::uint8_t {
  Raise,
  Reject,  // it does not match
  Detect,  // it matches then, and only then
};

/// An `=` with a lone variable on one side binds it if nothing else does.
struct Condition {
  Comparison comparison = Comparison::Equal;
  Expression left;
  Expression right;
  OnFailure onFailure = OnFailure::Raise;
  friend bool operator==(const Condition&, const Condition&) = default;
};

/// Limits a variable to one sort of value. Only passes write these.
struct Restriction {
  enum class Sort : std::uint8_t { Constant, NotConstant, Invented, NotInvented, Local, NotLocal };
  Variable variable;
  Sort sort = Sort::Constant;

  bool admits(Value value) const {
    switch (sort) {
      case Sort::Constant:
        return value.isConstant();
      case Sort::NotConstant:
        return !value.isConstant();
      case Sort::Invented:
        return value.isInvented();
      case Sort::NotInvented:
        return !value.isInvented();
      case Sort::Local:
        return value.isLocal();
      case Sort::NotLocal:
        break;
    }
    return !value.isLocal();
  }
  friend bool operator==(const Restriction&, const Restriction&) = default;
};

/// Its literals, by kind. See literals.hpp for the ways to visit them.
struct Body {
  std::vector<Atom> positive;
  std::vector<Atom> negative;  // all their variables are bound by the rest
  std::vector<Condition> conditions;
  std::vector<Restriction> restrictions;
  friend bool operator==(const Body&, const Body&) = default;
};

struct Equality {
  Term left;
  Term right;
  friend bool operator==(const Equality&, const Equality&) = default;
};

/// Its head is atoms, or equalities, or (for a constraint) nothing.
/// A head variable that the body lacks is existential.
struct Rule {
  std::vector<Atom> head;
  std::vector<Equality> equalities;
  Body body;
  std::vector<std::string> variables;  // their names, by Variable; some may be unused
  OriginId origin;
  bool disjunctive = false;
  /// Its equalities are `==`: they also merge two text constants.
  bool mergesNames = false;
  /// Part of a query or a constraint: it looks at the finished, merged model and adds nothing to it.
  bool observer = false;

  /// A hint on a rule `asked(X) :- wanted(X)` of magic sets: an X that this predicate has may be left out.
  std::optional<PredicateId> unless;

  bool isConstraint() const { return head.empty() && equalities.empty(); }
  Variable addVariable(std::string name) {
    variables.push_back(std::move(name));
    return Variable(variables.size() - 1);
  }
};

/// Each list is sorted and has no repeats.
using Variables = std::vector<Variable>;
Variables variablesOf(const Atom& atom);
Variables variablesOf(const std::vector<Atom>& atoms);
Variables variablesOf(const Expression& expression);
Variables variablesOf(const Condition& condition);
Variables variablesOf(const Restriction& restriction);
Variables variablesOf(const Body& body);
/// Those in the head atoms and the equalities.
Variables headVariables(const Rule& rule);
/// Those that the head shares with the body.
Variables frontier(const Rule& rule);
Variables existentials(const Rule& rule);
bool invents(const Rule& rule);
inline bool equates(const Rule& rule) {
  return !rule.equalities.empty();
}
/// Whether the body is one positive atom and nothing else.
bool isSingleAtom(const Body& body);
bool hasDistinctVariables(const Atom& atom);

bool contains(const Variables& set, Variable variable);
bool includes(const Variables& set, const Variables& subset);
Variables unite(const Variables& a, const Variables& b);
Variables intersect(const Variables& a, const Variables& b);
Variables subtract(const Variables& a, const Variables& b);

Atom atomOver(PredicateId predicate, const Variables& variables);

/// Replaces a variable everywhere. A restriction on it needs the replacement to be a variable.
void substitute(Rule& rule, Variable variable, Term replacement);

/// A rule with the variable names, origin and stage of `model`.
Rule derivedRule(const Rule& model, Atom head, Body body);

}  // namespace ontology
