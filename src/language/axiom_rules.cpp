#include "pg_ontology/language/axiom_rules.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/limits.hpp"

namespace ontology::description {

using enum ClassExpression::Kind;

namespace {

/// More operands than this go through helpers.
constexpr std::size_t kWidest = 100;

ClassExpression complementOf(const ClassExpression& expression) {
  if (expression.kind == Complement) return expression.parts[0];
  if (expression.kind == Thing || expression.kind == Nothing)
    return {expression.kind == Thing ? Nothing : Thing};
  return {Complement, {expression}};
}

/// An And or an Or.
ClassExpression joinedBy(ClassExpression::Kind kind, std::vector<ClassExpression> parts) {
  if (parts.empty()) return {kind == And ? Thing : Nothing};
  return parts.size() == 1 ? std::move(parts[0]) : ClassExpression{kind, std::move(parts)};
}

/// The operands of an And or an Or, regrouped into kWidest at most.
std::vector<ClassExpression> regrouped(ClassExpression::Kind kind, std::vector<ClassExpression> parts) {
  if (parts.size() <= kWidest) return parts;
  const std::size_t each = std::max(kWidest, (parts.size() + kWidest - 1) / kWidest);
  std::vector<ClassExpression> groups;
  for (auto from = std::make_move_iterator(parts.begin()); from.base() != parts.end();) {
    const auto to = from + std::min<std::ptrdiff_t>(each, parts.end() - from.base());
    groups.push_back(joinedBy(kind, {std::exchange(from, to), to}));
  }
  return groups;
}

/// Calls `visit(a, b)` for each term and each later one.
template <typename Visit>
void forEachPair(const std::vector<ast::Term>& terms, Visit visit) {
  for (std::size_t i = 0; i < terms.size(); ++i)
    for (std::size_t j = i + 1; j < terms.size(); ++j) visit(terms[i], terms[j]);
}

}  // namespace

void AxiomRules::subClassOf(const ClassExpression& sub, const ClassExpression& super) {
  // Each part of one side would repeat all of the other.
  if (heads_ == Heads::Split && !sub.parts.empty() && !super.parts.empty() &&
      ((sub.kind == Or && sub.parts.size() > kWidest) || super.conjuncts().size() > kWidest))
    return subClassOf(helperFor(sub, Side::Premise), super);
  if (sub.kind == Or) {
    for (const ClassExpression& part : sub.parts)
      if (part.kind != Nothing) subClassOf(part, super);
    return;
  }
  if (!isMatchable(sub)) {
    for (const ClassExpression* part : super.conjuncts())
      deriveEither({}, variable("X"), {Or, {complementOf(sub), *part}});
    return;
  }
  const ast::Term x = variable("X");
  const auto matching = [&](Premise premise) {
    match(sub, x, premise);
    return premise;
  };
  std::vector<ast::Atom> head;
  bool invents = false;
  for (const ClassExpression* part : super.conjuncts()) {
    if (heads_ == Heads::Whole && (part->kind == Named || part->kind == Thing || part->kind == Some)) {
      addToHead(*part, x, head);
      invents |= part->kind == Some;
    } else {
      derive(matching({}), x, *part);
    }
  }
  // Skolem functions take all body variables, so a guard would invent a value for each of its edges.
  if (!head.empty()) emit(matching({.takesEdge = !invents}), x, {std::move(head)});
}

void AxiomRules::functional(const Role& role) {
  deriveAtMost({}, variable("X"), {AtMost, {{Thing}}, {}, role, 1});
}

void AxiomRules::chain(const std::vector<Role>& links, const Role& super) {
  Premise premise;
  ast::Term end = variable("X");
  for (const Role& link : links) {
    const ast::Term from = std::exchange(end, fresh(premise));
    premise.body.positive.push_back(link.atom(from, end));
  }
  emit(std::move(premise), end, {{super.atom(variable("X"), end)}});
}

// A key binds only named individuals. Order comparisons match nothing else.
void AxiomRules::key(const ClassExpression& expression, const std::vector<Role>& roles) {
  Premise premise;
  ast::Rule rule;
  const ast::Term x = variable("X"), y = fresh(premise);
  std::vector<ast::Condition>& conditions = premise.body.conditions;
  if (mergesNames({})) {
    for (const ast::Term& owner : {x, y}) conditions.push_back({Comparison::LessOrEqual, {owner}, {owner}});
    rule.equalities.push_back({x, y, true});
  } else {
    conditions.push_back({Comparison::Less, {x}, {y}});
  }
  const ClassExpression keyed = matchableWith(roles.front(), expression);
  for (const ast::Term& owner : {x, y}) match(keyed, owner, premise);
  for (const Role& role : roles) {
    const ast::Term value = fresh(premise);
    for (const ast::Term& owner : {x, y}) premise.body.positive.push_back(role.atom(owner, value));
    conditions.push_back({Comparison::LessOrEqual, {value}, {value}});
  }
  emit(std::move(premise), x, std::move(rule));
}

ast::Atom AxiomRules::atomFor(const ClassExpression& expression, const ast::Term& term, Side side) {
  const ClassExpression helper{.name = predicateFor(expression, side), .position = at_};
  // A name stands for itself. In a premise, Thing and Nothing need no rules either.
  const bool builtIn = side == Side::Premise && (expression.kind == Thing || expression.kind == Nothing);
  if (!builtIn && helper.name != expression.name && helpers_.emplace(helper.name, side).second) {
    if (side == Side::Conclusion) {
      subClassOf(helper, expression);
    } else if (expression.kind == OneOf) {
      for (const Constant& member : expression.members)
        rules.push_back({{{helper.name, {constant({}, member)}}}});
    } else {
      subClassOf(expression, helper);
    }
  }
  return {helper.name, {term}, {}, expression.kind == Named ? expression.position : at_};
}

ast::Term AxiomRules::fresh(Premise& premise) const {
  premise.takesEdge = false;
  const unsigned index = premise.variables++;
  return variable(index < 3 ? std::string(1, "XYZ"[index]) : "Z" + std::to_string(index - 1));
}

bool AxiomRules::isMatchable(const ClassExpression& expression) const {
  poll();
  const ClassExpression::Kind kind = expression.kind;
  if (kind == Complement || kind == Only || kind == AtLeast || kind == AtMost) return false;
  return !(kind == Some && isOpaque(expression, Side::Premise)) &&
         std::ranges::all_of(expression.parts,
                             [&](const ClassExpression& part) { return isMatchable(part); });
}

AxiomRules::Bound AxiomRules::upperBound(const ClassExpression& expression, bool complemented) {
  if (!complemented && isMatchable(expression)) return {expression, true};
  const ClassExpression::Kind kind = expression.kind;
  if (kind == Complement) return upperBound(expression.parts[0], !complemented);
  if (kind == Thing || kind == Nothing) return {complementOf(expression), true};
  if (kind == And || kind == Or) {
    const bool all = (kind == And) != complemented;
    std::vector<ClassExpression> parts;
    bool exact = true;
    for (const ClassExpression& part : expression.parts) {
      Bound bound = upperBound(part, complemented);
      if (bound.expression.kind == Thing && !all) return bound;
      exact &= bound.exact;
      if (bound.expression.kind != Thing) parts.push_back(std::move(bound.expression));
    }
    return {joinedBy(all ? And : Or, std::move(parts)), exact};
  }
  if (complemented ? kind != Only && kind != AtMost : kind != Some && kind != AtLeast) return {{Thing}};
  // There is a neighbour, and only a cardinality says more.
  const ClassExpression& filler = expression.parts[0];
  Bound bound = filler.kind != Datatype ? upperBound(filler, kind == Only)
                                        : Bound{kind == Only ? otherValues(filler) : filler, true};
  ClassExpression some{Some, {std::move(bound.expression)}, {}, expression.role};
  if (isOpaque(some, Side::Premise)) return {{Some, {{Thing}}, {}, expression.role}};
  return {std::move(some), bound.exact && (kind == Some || kind == Only)};
}

ClassExpression AxiomRules::opposite(const ClassExpression& expression) {
  ClassExpression result = expression;
  switch (expression.kind) {
    case And:
    case Or:
      result.kind = expression.kind == And ? Or : And;
      break;
    case Some:
    case Only:
      result.kind = expression.kind == Some ? Only : Some;
      break;
    case AtLeast:
      return {AtMost, expression.parts, {}, expression.role, expression.count - 1};
    case AtMost:
      return {AtLeast, expression.parts, {}, expression.role, expression.count + 1};
    default:
      return complementOf(expression);
  }
  for (ClassExpression& part : result.parts)
    part = part.kind == Datatype ? otherValues(part) : complementOf(part);
  return result;
}

// The edge keeps the helper's choice from being made for every individual.
ClassExpression AxiomRules::matchableWith(const Role& role, const ClassExpression& expression) {
  if (isMatchable(expression)) return expression;
  return helperFor({And, {{Some, {{Thing}}, {}, role}, expression}}, Side::Premise);
}

ClassExpression AxiomRules::helperFor(const ClassExpression& expression, Side side) {
  return {.name = atomFor(expression, {}, side).predicate, .position = at_};
}

void AxiomRules::match(const ClassExpression& expression, const ast::Term& term, Premise& premise) {
  poll();
  switch (expression.kind) {
    case Thing:
      return;
    case Named:
    case Nothing:
    case Or:
    case OneOf:
      return premise.body.positive.push_back(atomFor(expression, term, Side::Premise));
    case And:
      return matchAll(expression, term, premise);
    case Unless: {
      const ClassExpression& absent = expression.parts[0];
      const bool anyEdge = absent.kind == Some && absent.parts[0].kind == Thing;
      return premise.body.negative.push_back(
          anyEdge ? absent.role.atom(term, {ast::Term::Kind::Anonymous, {}, at_})
                  : atomFor(absent, term, Side::Premise));
    }
    case Self:
      return premise.body.positive.push_back(expression.role.atom(term, term));
    case Some:
      return matchSome(expression, term, premise);
    default:
      throw unforeseen();
  }
}

void AxiomRules::matchAll(const ClassExpression& all, const ast::Term& term, Premise& premise) {
  constexpr std::size_t kRoom = limits::kBodyLength / 2 - kWidest;  // a filler among them may take as much
  const std::vector<const ClassExpression*> conjuncts = all.conjuncts();
  std::vector<ast::Atom>& atoms = premise.body.positive;
  if (heads_ == Heads::Whole || atoms.size() + conjuncts.size() <= kRoom) {
    for (const ClassExpression* part : conjuncts) match(*part, term, premise);
    return;
  }
  if (!atoms.empty()) return atoms.push_back(atomFor(all, term, Side::Premise));
  std::vector<ClassExpression> parts;
  parts.reserve(conjuncts.size());
  for (const ClassExpression* part : conjuncts) parts.push_back(*part);
  for (const ClassExpression& group : regrouped(And, std::move(parts)))
    atoms.push_back(atomFor(group, term, Side::Premise));
}

void AxiomRules::matchSome(const ClassExpression& some, const ast::Term& term, Premise& premise) {
  const ClassExpression& filler = some.parts[0];
  std::vector<ast::Atom>& atoms = premise.body.positive;
  if (filler.isSingleton())
    return atoms.push_back(some.role.atom(term, constant(some.role, filler.members[0])));
  if (filler.kind == Datatype) return atoms.push_back(testValues(some, term));
  if (!premise.takesEdge) return atoms.push_back(atomFor(some, term, Side::Premise));
  const ast::Term successor = fresh(premise);
  atoms.push_back(some.role.atom(term, successor));
  match(filler, successor, premise);
}

void AxiomRules::derive(Premise premise, const ast::Term& term, const ClassExpression& expression) {
  ast::Rule rule;
  if (expression.kind == Only && expression.parts[0].kind == Thing) return;
  if ((expression.kind == Only || expression.kind == AtMost || expression.kind == AtLeast) &&
      !premise.takesEdge)
    return emit(std::move(premise), term, {{atomFor(expression, term, Side::Conclusion)}});
  if (expression.count > kGreatestCount || isOpaque(expression, Side::Conclusion))
    return deriveUndecided(std::move(premise), term, expression);
  switch (expression.kind) {
    case Thing:
      return;
    case And:
      for (const ClassExpression& part : expression.parts) derive(premise, term, part);
      return;
    case Only:
      return deriveOnly(std::move(premise), term, expression);
    case AtMost:
      return deriveAtMost(std::move(premise), term, expression);
    case AtLeast:
      return deriveAtLeast(std::move(premise), term, expression);
    case Or:
    case Complement:
      return deriveEither(std::move(premise), term, expression);
    case Nothing:
      break;
    case Named:
      rule.head.push_back(atomFor(expression, term, Side::Conclusion));
      break;
    case Self:
      rule.head.push_back(expression.role.atom(term, term));
      break;
    case Some:
      addSuccessor(expression, term, rule.head);
      break;
    case OneOf:
      if (!expression.isSingleton()) return deriveEither(std::move(premise), term, expression);
      rule.equalities.push_back({term, constant({}, expression.members[0]), mergesNames({})});
      break;
    default:
      throw unforeseen();
  }
  emit(std::move(premise), term, std::move(rule));
}

void AxiomRules::addDisjunct(const ClassExpression& disjunct, Clause& clause) {
  poll();
  if (disjunct.kind == Or) {
    for (const ClassExpression& part : disjunct.parts) addDisjunct(part, clause);
  } else if (disjunct.members.size() > 1) {
    for (const Constant& member : disjunct.members)
      clause.open.push_back({.kind = OneOf, .members = {member}});
  } else if (Bound fails = upperBound(disjunct, true); fails.exact) {
    clause.assumed.push_back(std::move(fails.expression));
  } else if (disjunct.kind == Complement) {
    addDisjunct(opposite(disjunct.parts[0]), clause);
  } else {
    clause.guards.push_back(std::move(fails.expression));
    clause.open.push_back(disjunct);
  }
}

// Where the guard of a disjunct fails, that disjunct holds already. So the choice can wait for all guards.
void AxiomRules::deriveEither(Premise premise, const ast::Term& term, const ClassExpression& either) {
  Clause clause;
  addDisjunct(either, clause);
  auto& [assumed, guards, open] = clause;
  if (std::ranges::any_of(assumed, [](const ClassExpression& part) { return part.kind == Nothing; })) return;
  if (open.size() > 1) std::ranges::move(guards, std::back_inserter(assumed));
  std::erase_if(assumed, [](const ClassExpression& part) { return part.kind == Thing; });
  match(joinedBy(And, std::move(assumed)), term, premise);
  if (open.size() == 1) return derive(std::move(premise), term, open[0]);
  ast::Rule rule{.disjunctive = !open.empty()};
  for (const ClassExpression& part : regrouped(Or, std::move(open)))
    rule.head.push_back(atomFor(part, term, Side::Conclusion));
  emit(std::move(premise), term, std::move(rule));
}

// A restriction that asks for neighbours gets one. Any other has no effect without one.
void AxiomRules::deriveUndecided(Premise premise, const ast::Term& term, const ClassExpression& restriction) {
  const bool opaque = isOpaque(restriction, Side::Conclusion);
  const ClassExpression some{
      Some, {opaque ? ClassExpression{Thing} : restriction.parts[0]}, {}, restriction.role};
  if (restriction.kind == Some || restriction.kind == AtLeast) {
    derive(premise, term, some);
    if (premise.body.positive.empty()) premise.body.positive.push_back(atomFor({Thing}, term, Side::Premise));
  } else {
    match(upperBound(some, false).expression, term, premise);
  }
  premise.body.positive.push_back(undecided());
  emit(std::move(premise), term, {});
}

void AxiomRules::deriveAtLeast(Premise premise, const ast::Term& term, const ClassExpression& atLeast) {
  const ClassExpression& filler = atLeast.parts[0];
  const bool qualified = filler.kind != Thing && filler.kind != Datatype;
  const std::string predicate = qualified ? helperFor(filler, Side::Conclusion).name : "";
  ast::Rule rule;
  std::vector<ast::Term> successors;
  while (successors.size() < atLeast.count) {
    successors.push_back({ast::Term::Kind::Invented, "Y" + std::to_string(successors.size() + 1), at_});
    rule.head.push_back(atLeast.role.atom(term, successors.back()));
    if (qualified) rule.head.push_back({predicate, {successors.back()}});
  }
  forEachPair(successors, [&](const ast::Term& a, const ast::Term& b) {
    rule.head.push_back({kDifferent, {a, b}});
  });
  if (filler.kind == Datatype) noteValue(atLeast, term, rule.head);
  emit(std::move(premise), term, std::move(rule));
  rules.push_back({.body = {{{kDifferent, {variable("X"), variable("X")}}}}});
}

void AxiomRules::deriveOnly(Premise premise, const ast::Term& term, const ClassExpression& only) {
  if (only.parts[0].kind == Datatype) {
    premise.body.positive.push_back(testValues(only, term));
    return emit(std::move(premise), term, {});
  }
  const ast::Term successor = fresh(premise);
  premise.body.positive.push_back(only.role.atom(term, successor));
  derive(std::move(premise), successor, only.parts[0]);
}

void AxiomRules::deriveAtMost(Premise premise, const ast::Term& term, const ClassExpression& atMost) {
  Role role = atMost.role;
  const bool merges = mergesNames(role);
  ClassExpression filler = atMost.parts[0];
  if (filler.kind == Datatype) role = valuesIn(role, std::exchange(filler, {Thing}));
  filler = matchableWith({role.name, !role.inverse}, filler);
  if (atMost.count > 1 && filler.kind != Thing) filler = helperFor(filler, Side::Premise);
  std::vector<ast::Term> successors;
  while (successors.size() <= atMost.count) {
    successors.push_back(fresh(premise));
    premise.body.positive.push_back(role.atom(term, successors.back()));
    match(filler, successors.back(), premise);
  }
  if (atMost.count == 1)
    return emit(std::move(premise), term, {.equalities = {{successors[0], successors[1], merges}}});
  // A head has no `or` between equalities.
  const char* same = merges ? "$alias" : "$same";
  ast::Rule rule{.disjunctive = true};
  forEachPair(successors, [&](const ast::Term& a, const ast::Term& b) {
    rule.head.push_back({same, {a, b}});
  });
  emit(std::move(premise), term, std::move(rule));
  const ast::Term x = variable("X"), y = variable("Y");
  rules.push_back({.equalities = {{x, y, merges}}, .body = {{{same, {x, y}}}}});
}

void AxiomRules::addToHead(const ClassExpression& expression, const ast::Term& term,
                           std::vector<ast::Atom>& head) {
  for (const ClassExpression* part : expression.conjuncts()) {
    checkHead(*part, head.size());
    if (part->kind == Some && heads_ == Heads::Whole) {
      addSuccessor(*part, term, head);
    } else if (part->kind != Thing) {
      head.push_back(atomFor(*part, term, Side::Conclusion));
    }
  }
}

void AxiomRules::addSuccessor(const ClassExpression& some, const ast::Term& term,
                              std::vector<ast::Atom>& head) {
  const ClassExpression& filler = some.parts[0];
  const std::string name = heads_ == Heads::Whole ? "Y" + std::to_string(head.size() + 1) : "V";
  const ast::Term successor = filler.isSingleton() ? constant(some.role, filler.members[0])
                                                   : ast::Term{ast::Term::Kind::Invented, name, at_};
  head.push_back(some.role.atom(term, successor));
  noteValue(some, term, head);
  if (!filler.isSingleton() && filler.kind != Datatype) addToHead(filler, successor, head);
}

void AxiomRules::emit(Premise premise, const ast::Term& term, ast::Rule rule) {
  poll();
  if (premise.body.positive.empty()) premise.body.positive.push_back(atomFor({Thing}, term, Side::Premise));
  rule.body = std::move(premise.body);
  rules.push_back(std::move(rule));
}

}  // namespace ontology::description
