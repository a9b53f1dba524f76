// The one translation from class expressions to rules. A format derives from it to name the predicates.
#pragma once

#include <set>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/language/class_expression.hpp"

namespace ontology::description {

enum class Side : bool { Premise, Conclusion };

/// Never holds of a value and itself.
inline constexpr const char* kDifferent = "$different";
/// A greater cardinality has more pairs of neighbours than a head has room for.
inline constexpr unsigned kGreatestCount = 100;

/// Whole puts all that an axiom concludes into one head, so that each `some` invents one value for each
/// individual: default negation can tell that from more. Split gives each conjunct a rule.
enum class Heads : bool { Split, Whole };

/// The rules of one axiom, after section 7 of Gottlob et al., "Stable Model Semantics for Guarded Existential
/// Rules and Description Logics". A body has one edge at most, its guard, wherever the axiom allows. What
/// does not fit gets a helper predicate, which the expression implies in a premise and which implies it in a
/// conclusion. A model extends to the helper by the members of the expression, so no answer changes. Each
/// axiom has its own copy of a helper's rules, so that removing one leaves the others whole.
///
/// What no body can match moves to the head as its complement, and each disjunct that a body can refute moves
/// to the body: the structural transformation of Motik, Shearer and Horrocks, "Hypertableau Reasoning for
/// Description Logics". So only an axiom that is not Horn keeps an `or`.
class AxiomRules {
 public:
  AxiomRules(Heads heads, ast::Position at) : heads_(heads), at_(at) {}
  virtual ~AxiomRules() = default;

  void subClassOf(const ClassExpression& sub, const ClassExpression& super);
  void functional(const Role& role);
  void chain(const std::vector<Role>& links, const Role& super);
  void key(const ClassExpression& expression, const std::vector<Role>& roles);
  /// An atom that stands for the expression on that side of a rule.
  ast::Atom atomFor(const ClassExpression& expression, const ast::Term& term, Side side);

  std::vector<ast::Rule> rules;

 protected:
  /// Catalogs store it, so it must be the same in every text and release, and have one meaning.
  virtual std::string predicateFor(const ClassExpression& expression, Side side) const = 0;
  /// Called before `part` extends a head.
  virtual void checkHead(const ClassExpression& /*part*/, std::size_t /*length*/) const {}

  // Only a format with more than names, `and`, `some` and `not` needs the rest.
  /// Whether no rule can have the restriction on that side, for what its datatype is.
  virtual bool isOpaque(const ClassExpression& /*restriction*/, Side) const { return false; }
  /// Makes a constraint stand for the part of the axiom that rules cannot say.
  virtual ast::Atom undecided() { throw unforeseen(); }
  /// Whether equal values of the role, or with no role equal individuals, may have different names.
  virtual bool mergesNames(const Role&) const { return false; }
  virtual ClassExpression otherValues(const ClassExpression& /*datatype*/) { throw unforeseen(); }
  /// The part of the role whose values are in the datatype.
  virtual Role valuesIn(const Role&, const ClassExpression& /*datatype*/) { throw unforeseen(); }
  virtual ast::Term constant(const Role& /*valueOf*/, const Constant&) { throw unforeseen(); }
  /// Holds if the term has a value within the datatype of a Some, or outside that of an Only.
  virtual ast::Atom testValues(const ClassExpression&, const ast::Term&) { throw unforeseen(); }
  /// May say more in a head that gives the term the value of a Some.
  virtual void noteValue(const ClassExpression&, const ast::Term&, std::vector<ast::Atom>& /*head*/) {}

  ast::Term variable(std::string name) const { return {ast::Term::Kind::Variable, std::move(name), at_}; }
  ast::Position position() const { return at_; }

 private:
  /// A body that is being built.
  struct Premise {
    ast::Body body;
    unsigned variables = 1;  // X is the first
    bool takesEdge = true;
  };
  /// An expression that a body can match, and that holds wherever some other one does.
  struct Bound {
    ClassExpression expression;
    bool exact = false;  // and nowhere else
  };
  /// A union, as what must hold for its `open` disjuncts to be needed.
  struct Clause {
    std::vector<ClassExpression> assumed, guards, open;
  };

  ast::Term fresh(Premise& premise) const;
  static Error unforeseen() {
    return {ErrorCode::Internal, "internal error: a class expression has no rule"};
  }

  bool isMatchable(const ClassExpression& expression) const;
  Bound upperBound(const ClassExpression& expression, bool complemented);
  /// The complement, moved one level inwards if it can be.
  ClassExpression opposite(const ClassExpression& expression);
  /// For a term with an edge of the role: an equivalent that a body can match.
  ClassExpression matchableWith(const Role& role, const ClassExpression& expression);
  ClassExpression helperFor(const ClassExpression& expression, Side side);

  /// Extends the premise so that it holds only of a `term` in the expression.
  void match(const ClassExpression& expression, const ast::Term& term, Premise& premise);
  void matchAll(const ClassExpression& all, const ast::Term& term, Premise& premise);
  void matchSome(const ClassExpression& some, const ast::Term& term, Premise& premise);

  /// Adds rules that put `term` in the expression wherever the premise holds.
  void derive(Premise premise, const ast::Term& term, const ClassExpression& expression);
  void addDisjunct(const ClassExpression& disjunct, Clause& clause);
  void deriveEither(Premise premise, const ast::Term& term, const ClassExpression& either);
  void deriveUndecided(Premise premise, const ast::Term& term, const ClassExpression& restriction);
  void deriveAtLeast(Premise premise, const ast::Term& term, const ClassExpression& atLeast);
  void deriveOnly(Premise premise, const ast::Term& term, const ClassExpression& only);
  void deriveAtMost(Premise premise, const ast::Term& term, const ClassExpression& atMost);
  void addToHead(const ClassExpression& expression, const ast::Term& term, std::vector<ast::Atom>& head);
  void addSuccessor(const ClassExpression& some, const ast::Term& term, std::vector<ast::Atom>& head);

  /// Binds `term` by Thing if the premise does not.
  void emit(Premise premise, const ast::Term& term, ast::Rule rule);

  Heads heads_;
  ast::Position at_;
  std::set<std::pair<std::string, Side>> helpers_;  // those that have their rules
};

}  // namespace ontology::description
