#include <algorithm>
#include <optional>
#include <set>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/printer.hpp"
#include "scopes.hpp"
#include "shape.hpp"

namespace ontology::syntax {
namespace {

using NameSet = std::set<std::string_view>;

class SafetyCheck {
 public:
  SafetyCheck(const Scanner& in, ast::Position at) : in_(in), at_(at) {}

  void operator()(const ast::Rule& rule) {
    std::vector<const ast::Term*> outside;
    if (!rule.body.conditions.empty()) {
      forEachTerm(rule.head, [&](const ast::Term& term) { outside.push_back(&term); });
      for (const ast::Equality& equality : rule.equalities)
        outside.insert(outside.end(), {&equality.left, &equality.right});
    }
    enter(rule.body, outside);
    checkMarks(rule.head, false);
    checkMarks(rule.body.positive, rule.head.empty() && rule.equalities.empty());
    forEachTerm(rule.head, [&](const ast::Term& term) { headTerm(term); });
    for (const ast::Equality& equality : rule.equalities) {
      if (rule.disjunctive) {
        in_.fail(equality.left.position, "\"or\" cannot join an equality",
                 "Derive a predicate instead, and give the equality a rule of its own.");
      }
      needValue(equality.left, "in an equality");
      needValue(equality.right, "in an equality");
    }
  }

  void operator()(const ast::Query& query) {
    std::vector<const ast::Term*> outside;
    outside.reserve(query.answer.size());
    for (const ast::Term& term : query.answer) outside.push_back(&term);
    enter(query.body, outside);
    checkMarks(query.body.positive, false);
    for (const ast::Term& term : query.answer) needValue(term, "in the answer");
  }

  void operator()(const ast::Definition& definition) {
    for (const ast::Term& flag : definition.flags) {
      if (flag.kind != Kind::Flag || !flags_.insert(flag.text).second) {
        in_.fail(flag.position, cite(print(flag)) + " is not a new flag",
                 "The arguments of a definition are distinct flags, as in define chain(@From, @To).");
      }
    }
    NameSet own;
    for (const ast::Rule& rule : definition.rules) {
      monadicHead(rule);
      for (const ast::Atom& atom : rule.head) own.insert(atom.predicate);
    }
    if (!own.contains("hit")) {
      in_.fail(at_, "the definition of " + cite(definition.name) + " has no rule for \"hit\"",
               "Add hit :- ... to say when the predicate holds of its flags.");
    }
    for (const ast::Rule& rule : definition.rules) {
      monadicBody(definition, rule.body, own);
      (*this)(rule);
    }
  }

 private:
  using Kind = ast::Term::Kind;

  void enter(const ast::Body& whole, const std::vector<const ast::Term*>& outside) {
    scope_ = &whole;
    scopes_.reset();
    bound_.clear();
    if (whole.conditions.empty()) {
      forEachTerm(whole.positive, [&](const ast::Term& term) {
        poll();
        if (isPlainVariable(term)) bound_.insert(term.text);
      });
    } else {
      scopes_.emplace(whole, outside);
    }
    body(whole);
  }

  void aggregate(const ast::Expression& aggregate) {
    const ast::Body& braces = aggregate.body.front();
    const ast::Body* outer = std::exchange(scope_, &braces);
    checkMarks(braces.positive, false);
    body(braces);
    for (const ast::Expression& argument : aggregate.operands) needValues(argument, "in an aggregate");
    scope_ = outer;
  }

  void needValues(const ast::Expression& expression, const char* place) {
    forEachAggregate(expression, [&](const ast::Expression& each) { aggregate(each); });
    forEachLeaf(expression, [&](const ast::Term& term) { needValue(term, place); });
  }

  void body(const ast::Body& body) {
    checkMarks(body.negative, false);
    forEachTerm(body, [&](const ast::Term& term) {
      checkFlag(term);
      if (term.kind == Kind::Invented) misplaced(term, "in a body");
    });
    for (const ast::Condition& condition : body.conditions) {
      // In `Y = X + 1` the variable to blame is X.
      for (const auto* side : {&condition.right, &condition.left}) needValues(*side, "in a comparison");
    }
    forEachTerm(body.negative, [&](const ast::Term& term) {
      if (!isUnbound(term)) return;
      in_.failUnsafe(term.position, "variable " + cite(print(term)) + " occurs only under \"not\"",
                     "Bind it in a positive atom too, or write _ to say that there is no such value.");
    });
  }

  /// Anywhere else the mark of an undecided axiom would match nothing, and the axiom would be lost.
  void checkMarks(const std::vector<ast::Atom>& atoms, bool inConstraint) const {
    for (const ast::Atom& atom : atoms) {
      if (atom.predicate != "$undecided") continue;
      if (inConstraint && atom.terms.size() == 1 && atom.terms[0].kind == Kind::Text) continue;
      in_.fail(atom.position, cite(print(atom)) + " does not mark an undecided axiom",
               "The mark has one text and stands in a constraint: :- p(X), <$undecided>('in words').");
    }
  }

  void headTerm(const ast::Term& term) const {
    checkFlag(term);
    if (term.kind == Kind::Anonymous) misplaced(term, "in a head");
    if (term.kind == Kind::Invented && isBound(term.text)) {
      in_.failUnsafe(term.position, "invented variable " + cite(print(term)) + " also occurs in the body",
                     "Drop the ! to use the body's value, or rename the variable to invent one.");
    }
    if (isUnbound(term)) {
      in_.failUnsafe(term.position, "head variable " + cite(print(term)) + " does not occur in the body",
                     "Bind it in the body, mark it with ! throughout the head to invent a value, or quote it "
                     "if it is a constant.");
    }
  }

  void needValue(const ast::Term& term, const char* place) const {
    checkFlag(term);
    if (term.kind == Kind::Anonymous || term.kind == Kind::Invented) misplaced(term, place);
    if (isUnbound(term)) {
      in_.failUnsafe(term.position, "variable " + cite(print(term)) + " " + place + " is not bound",
                     "Bind it in a positive atom of the body, or quote it if it is a constant.");
    }
  }

  bool isBound(std::string_view name) const {
    return scopes_ ? scopes_->binds(*scope_, name) : bound_.contains(name);
  }
  bool isUnbound(const ast::Term& term) const { return isPlainVariable(term) && !isBound(term.text); }

  [[noreturn]] void misplaced(const ast::Term& term, const char* place) const {
    in_.failUnsafe(term.position, cite(print(term)) + " cannot stand " + place,
                   term.kind == Kind::Anonymous ? "_ belongs in the atoms of a body. Name the variable."
                                                : "Only an atom of a head can invent a value.");
  }

  void checkFlag(const ast::Term& term) const {
    poll();
    if (term.kind == Kind::Flag && !flags_.contains(term.text)) {
      in_.fail(term.position, "unknown flag " + cite(print(term)),
               "A flag is an argument of the enclosing definition, as in define name(@Flag) { ... }.");
    }
    if (isPlainVariable(term) && flags_.contains(term.text)) {
      in_.fail(term.position, "variable " + cite(print(term)) + " has the name of a flag",
               "Put @ before it to mean the flag, or rename it.");
    }
  }

  static bool isMonadic(const ast::Atom& atom) {
    return atom.terms.size() == (atom.predicate == "hit" ? 0 : 1);
  }

  [[noreturn]] void notMonadic(ast::Position at, const std::string& problem) const {
    in_.fail(at, problem + " in a definition",
             "The rules of a definition derive only its own unary predicates and hit, with no \"or\", no "
             "invented values and no negation of either. Write anything else as ordinary rules.");
  }

  void monadicHead(const ast::Rule& rule) const {
    poll();
    if (!rule.equalities.empty()) notMonadic(rule.equalities[0].left.position, "an equality cannot stand");
    if (rule.head.empty()) notMonadic(at_, "a constraint cannot stand");
    if (rule.disjunctive) notMonadic(rule.head[0].position, "\"or\" cannot stand");
    for (const ast::Atom& atom : rule.head) {
      if (!isMonadic(atom)) notMonadic(atom.position, cite(print(atom)) + " cannot be derived");
    }
    forEachTerm(rule.head, [&](const ast::Term& term) {
      if (term.kind == Kind::Invented) notMonadic(term.position, cite(print(term)) + " cannot be invented");
    });
  }

  void monadicBody(const ast::Definition& definition, const ast::Body& body, const NameSet& own) const {
    for (const ast::Condition& condition : body.conditions) {
      for (const auto* side : {&condition.left, &condition.right}) {
        forEachAggregate(*side, [&](const ast::Expression& aggregate) {
          notMonadic(aggregate.term.position, "an aggregate cannot stand");
        });
      }
    }
    const auto check = [&](const std::string& predicate, ast::Position at, bool monadic, bool negated) {
      if (!own.contains(predicate)) {
        if (predicate != definition.name) return;
        in_.fail(at, cite(predicate) + " is used in its own definition",
                 "Recurse through one of the definition's unary predicates instead.");
      }
      if (negated) notMonadic(at, cite(predicate) + " cannot be negated");
      if (!monadic) notMonadic(at, cite(predicate) + " is used with the wrong number of arguments");
    };
    for (const auto* atoms : {&body.positive, &body.negative}) {
      for (const ast::Atom& atom : *atoms) {
        if (atom.path) {
          forEachEdge(*atom.path,
                      [&](const ast::Path& edge) { check(edge.predicate, edge.position, false, false); });
        } else {
          check(atom.predicate, atom.position, isMonadic(atom), atoms == &body.negative);
        }
      }
    }
  }

  const Scanner& in_;
  ast::Position at_;
  NameSet flags_;
  NameSet bound_;  // of a body without conditions, which needs no scopes
  std::optional<Scopes> scopes_;
  const ast::Body* scope_ = nullptr;
};

}  // namespace

void checkSafety(const Scanner& in, const ast::Statement& statement) {
  std::visit(SafetyCheck(in, statement.position), statement.content);
}

}  // namespace ontology::syntax
