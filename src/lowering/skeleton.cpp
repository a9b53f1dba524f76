#include "skeleton.hpp"

#include <algorithm>

#include "call_typing.hpp"
#include "flag_links.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/domain.hpp"

namespace ontology {
namespace {

constexpr Variable kPathStart(0);
constexpr Variable kPathMiddle(1);
constexpr Variable kPathEnd(2);

void linkNumbers(const Expression& expression, bool isNumber, FlagLinks& links) {
  if (expression.isTerm() && isNumber) links.linkToArithmetic(expression.term);
  for (const Expression& operand : expression.operands) linkNumbers(operand, isArithmetic(expression), links);
}

}  // namespace

Skeleton::Skeleton(Draft& draft, TypeSystem& types)
    : draft_(draft), ownPredicates_(draft.program().predicates.size()), isColour_(ownPredicates_) {
  Program& program = draft.program();
  clauses_.reserve(program.rules.size());
  for (Rule& rule : program.rules) clauses_.push_back({&rule});
  for (MonadicDefinition& definition : program.definitions) passFlags(definition);
  std::vector<PredicateId> mayBeEmpty;
  for (const PathDefinition& path : program.paths) {
    const Walks walks = addWalks(path.expression, path.origin);
    addStandIn({path.predicate, {kPathStart, kPathEnd}}, {walks.between(kPathStart, kPathEnd)}, path.origin);
    if (walks.mayBeEmpty) mayBeEmpty.push_back(path.predicate);
  }

  addSlots();
  addColumns(types);
  for (const PredicateId path : mayBeEmpty) {
    for (const unsigned end : {0, 1}) {
      slots_[slot(path, end)].parameter = true;
      slots_[slot(path, end)].linked = {1 - end};
      slots_[slot(path, end)].stated.flags = Sorts::flag(1 - end);
    }
  }
  for (MonadicDefinition& definition : program.definitions) traceFlags(definition);

  readers_.resize(program.predicates.size());
  writers_.resize(program.predicates.size());
  for (std::uint32_t c = 0; c < clauses_.size(); ++c) {
    poll();
    for (const Atom& atom : clauses_[c].rule->body.positive) readers_[atom.predicate].push_back(c);
    for (const Atom& atom : clauses_[c].rule->head) writers_[atom.predicate].push_back(c);
  }
}

void Skeleton::dismantle() {
  Program& program = draft_.program();
  program.predicates.resize(ownPredicates_);
  for (MonadicDefinition& definition : program.definitions) {
    program.predicates[definition.hit].types.clear();
    for (const PredicateId colour : definition.colours) program.predicates[colour].types.resize(1);
    for (Rule& rule : definition.rules) {
      forEachAtom(rule, [&](Atom& atom) { atom.terms.resize(program.predicates[atom.predicate].arity()); });
    }
  }
}

std::string Skeleton::describe(SlotId slot) const {
  const PredicateId id = slots_[slot].predicate;
  const std::string& name = draft_.program().predicates[id].name;
  const std::size_t argument = slot - firstSlot_[id];
  if (draft_.program().predicates[id].role == Predicate::Role::Path)
    return argument == 0 ? "the start of a path" : "the end of a path";
  if (id < ownPredicates_ && isColour_[id]) return (argument == 0 ? "the argument of " : "a flag of ") + name;
  return "argument " + std::to_string(argument + 1) + " of " + printPredicate(name);
}

Atom Skeleton::Walks::between(Variable from, Variable to) const {
  return {predicate, {inverse ? to : from, inverse ? from : to}};
}

Skeleton::Walks Skeleton::addWalks(const PathExpression& path, OriginId origin) {
  using Kind = PathExpression::Kind;
  poll();
  if (path.kind == Kind::Edge) return {path.predicate};
  if (path.kind == Kind::Alternative) {
    Walks any{draft_.program().addAuxiliary("$path", 2, Predicate::Role::Path)};
    for (const PathExpression& part : path.parts) {
      const Walks walks = addWalks(part, origin);
      addStandIn(any.between(kPathStart, kPathEnd), {walks.between(kPathStart, kPathEnd)}, origin);
      any.mayBeEmpty = any.mayBeEmpty || walks.mayBeEmpty;
    }
    return any;
  }
  // Repeating a path gives it no new starts or ends.
  Walks walks = addWalks(path.parts.at(0), origin);
  for (std::size_t i = 1; i < path.parts.size(); ++i) {
    walks = addSequence(walks, addWalks(path.parts[i], origin), origin);
  }
  if (path.kind == Kind::ZeroOrMore || path.kind == Kind::OneOrMore)
    repetitions_.push_back({walks.predicate, origin});
  if (path.kind == Kind::Inverse) walks.inverse = !walks.inverse;
  if (path.kind == Kind::ZeroOrMore || path.kind == Kind::ZeroOrOne) walks.mayBeEmpty = true;
  return walks;
}

Skeleton::Walks Skeleton::addSequence(Walks first, Walks second, OriginId origin) {
  const Walks both{draft_.program().addAuxiliary("$path", 2, Predicate::Role::Path), false,
                   first.mayBeEmpty && second.mayBeEmpty};
  const Atom head = both.between(kPathStart, kPathEnd);
  addStandIn(head, {first.between(kPathStart, kPathMiddle), second.between(kPathMiddle, kPathEnd)}, origin,
             first.mayBeEmpty || second.mayBeEmpty);
  if (first.mayBeEmpty) addStandIn(head, {second.between(kPathStart, kPathEnd)}, origin);
  if (second.mayBeEmpty) addStandIn(head, {first.between(kPathStart, kPathEnd)}, origin);
  return both;
}

void Skeleton::addStandIn(Atom head, std::vector<Atom> body, OriginId origin, bool optional) {
  standIns_.push_back({.head = {std::move(head)},
                       .body = {.positive = std::move(body)},
                       .variables = {"a path", "a path", "a path"},
                       .origin = origin});
  clauses_.push_back({.rule = &standIns_.back(), .optional = optional});
}

void Skeleton::passFlags(MonadicDefinition& definition) {
  std::vector<Predicate>& predicates = draft_.program().predicates;
  const std::size_t count = predicates[definition.predicate].arity();
  std::vector<Term> flags;
  while (flags.size() < count) flags.emplace_back(Variable(flags.size()));
  const auto widen = [&](PredicateId colour) {
    isColour_[colour] = true;
    predicates[colour].types.resize(predicates[colour].arity() + count);
  };
  std::ranges::for_each(definition.colours, widen);
  widen(definition.hit);
  for (Rule& rule : definition.rules) {
    poll();
    forEachAtom(rule, [&](Atom& atom) {
      if (isColour_[atom.predicate]) atom.terms.insert(atom.terms.end(), flags.begin(), flags.end());
    });
    clauses_.push_back({&rule, count, definition.predicate});
  }
  standIns_.push_back({.head = {{definition.predicate, flags}},
                       .body = {.positive = {{definition.hit, flags}}},
                       .variables = std::vector<std::string>(count),
                       .origin = definition.origin});
  clauses_.push_back({&standIns_.back(), count, definition.predicate});
}

void Skeleton::addSlots() {
  const std::vector<Predicate>& predicates = draft_.program().predicates;
  const std::vector<bool> inDomain = domainPredicates(draft_.program());
  std::size_t count = 0;
  for (const Predicate& predicate : predicates) {
    firstSlot_.push_back(std::exchange(count, count + predicate.arity()));
  }
  slots_.reserve(count);
  for (std::size_t p = 0; p < predicates.size(); ++p) {
    poll();
    slots_.insert(slots_.end(), predicates[p].arity(),
                  {.predicate = PredicateId(p), .inDomain = inDomain[p]});
  }
}

void Skeleton::addColumns(TypeSystem& types) {
  forEachColumn([&](SlotId slot, const Source::Column& column, Place place) {
    Slot& target = slots_[slot];
    Sorts sorts = Sorts::of(Sort{column.type, place});
    sorts.nulls = column.nullable;
    target.bound = true;
    if (!clash(target.stated, sorts)) {
      absorb(target.stated, sorts, types);
      return;
    }
    const Sort& earlier = target.stated.typed[0];
    const Error error(ErrorCode::Clash, "the sources of " + describe(slot) + " have types that do not match",
                      "It is " + types.name(earlier.type) + " in " + draft_.describe(earlier.place) +
                          ", and " + types.name(column.type) + " in " + draft_.describe(place) + ".",
                      "Bind a view that casts one of the columns.");
    draft_.clashes.push_back({place, error});
  });
}

// A value passed for a flag reaches columns, constants and other flags through variables, comparisons,
// colours and nested calls.
void Skeleton::traceFlags(MonadicDefinition& definition) {
  const std::size_t flags = draft_.program().predicates[definition.predicate].arity();
  FlagLinks links(flags);
  for (Rule& rule : definition.rules) {
    poll();
    links.enter(rule);
    forEachAtom(rule, [&](const Atom& atom) {
      if (isColour_[atom.predicate]) {
        if (atom.terms.size() > flags) links.linkToColour(atom.terms[0], atom.predicate);
        return;
      }
      for (std::size_t k = 0; k < atom.terms.size(); ++k) {
        const Slot& argument = slots_[slot(atom.predicate, k)];
        links.linkToSlot(atom.terms[k], slot(atom.predicate, k));
        for (const SlotId met : argument.meets) links.linkToSlot(atom.terms[k], met);
        for (const unsigned other : argument.linked) links.link(atom.terms[k], atom.terms[other]);
        for (const Term constant : argument.constants) links.link(atom.terms[k], constant);
        if (argument.arithmetic) links.linkToArithmetic(atom.terms[k]);
      }
    });
    for (const auto& [comparison, left, right, onFailure] : rule.body.conditions) {
      if (left.isTerm() && right.isTerm()) links.link(left.term, right.term);
      linkNumbers(left, isArithmetic(right), links);
      linkNumbers(right, isArithmetic(left), links);
    }
  }
  links.describeFlags(std::span(slots_).subspan(slot(definition.predicate, 0), flags));
}

}  // namespace ontology
