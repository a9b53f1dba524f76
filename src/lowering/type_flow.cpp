#include "type_flow.hpp"

#include <algorithm>

#include "call_typing.hpp"

namespace ontology {

TypeFlow::TypeFlow(const Skeleton& skeleton, TypeSystem& types, Merges merges)
    : skeleton_(skeleton),
      types_(types),
      merges_(merges),
      sorts_(skeleton.slots().size()),
      merged_(merges == Merges::Yes ? sorts_.size() : 0),
      suggested_(sorts_.size()),
      queued_(skeleton.clauses().size(), true) {
  const std::vector<Clause>& clauses = skeleton.clauses();
  for (std::uint32_t c = 0; c < clauses.size(); ++c) {
    pending_.push_back(c);
    const auto hasParameters = [&](const Atom& atom) { return skeleton.hasParameters(atom); };
    if (std::ranges::any_of(clauses[c].rule->body.positive, hasParameters)) domainReaders_.push_back(c);
  }
  for (std::size_t s = 0; s < sorts_.size(); ++s) grow(SlotId(s), skeleton.slots()[s].stated);
  skeleton.forEachFactArgument([&](SlotId slot, const Literal& literal) { put(slot, Sorts::of(literal)); });
  run(Suggestions::No);

  for (std::size_t s = 0; s < sorts_.size(); ++s) {
    suggested_[s] = sorts_[s].empty();
    if (suggested_[s] && !domain_.empty()) enqueue(skeleton.writers()[skeleton.slots()[s].predicate]);
  }
  run(Suggestions::Yes);
}

void TypeFlow::run(Suggestions suggestions) {
  for (; !pending_.empty(); pending_.pop_front()) {
    poll();
    queued_[pending_.front()] = false;
    const Clause& clause = skeleton_.clauses()[pending_.front()];
    enter(clause, suggestions);
    fire(clause);
    if (merges_ == Merges::Yes && suggestions == Suggestions::No) carryMergesBack(clause);
  }
}

void TypeFlow::enqueue(const std::vector<std::uint32_t>& clauses) {
  for (const std::uint32_t clause : clauses) {
    if (!queued_[clause]) pending_.push_back(clause);
    queued_[clause] = true;
  }
}

void TypeFlow::grow(SlotId slot, const Sorts& sorts) {
  if (!absorb(sorts_[slot], sorts, types_)) return;
  const Slot& grown = skeleton_.slots()[slot];
  enqueue(skeleton_.readers()[grown.predicate]);
  if (grown.inDomain && !suggested_[slot] && absorb(domain_, sorts, types_)) enqueue(domainReaders_);
}

// A bound slot keeps its family, so that the statement which brings another is the one that is blamed.
void TypeFlow::put(SlotId slot, const Sorts& sorts) {
  const Slot& target = skeleton_.slots()[slot];
  if (!target.bound) return grow(slot, sorts);
  const Family family = target.stated.typed[0].type.family;
  Sorts fitting{.untyped = family == Family::Text ? sorts.untyped : std::nullopt, .nulls = sorts.nulls};
  if (const Sort* sort = sorts.find(family)) fitting.typed.push_back(*sort);
  grow(slot, fitting);
}

void TypeFlow::fire(const Clause& clause) {
  const std::vector<Atom>& head = clause.rule->head;
  skeleton_.forEachArgument(head, [&](SlotId slot, Term term) {
    if (isResolved(term)) return;
    Sorts& invented = variables_[term.variable()];
    invented.nulls = true;
    if (merges_ == Merges::Yes) absorb(invented, merged_[slot], types_);
  });
  skeleton_.forEachArgument(head, [&](SlotId slot, Term term) {
    if (suggestions_ == Suggestions::Yes && !suggested_[slot]) return;
    if (!isResolved(term)) return grow(slot, variables_[term.variable()]);
    if (!term.isVariable()) return put(slot, of(term));
    const Sorts& sorts = variables_[term.variable()];
    put(slot, sorts);
    // What an unknown value becomes is no statement's doing, and follows it into a bound slot.
    if (merges_ == Merges::Yes && sorts.nulls && skeleton_.slots()[slot].bound) grow(slot, sorts);
  });
}

// An unknown value is replaced wherever it stands, so its new constants go back to where it came from.
void TypeFlow::carryMergesBack(const Clause& clause) {
  const Rule& rule = *clause.rule;
  std::vector<Sorts> becomes;
  const auto add = [&](Term term, const Sorts& constants) {
    if (!term.isVariable() || constants.empty() || !variables_[term.variable()].nulls) return;
    becomes.resize(variables_.size());
    absorb(becomes[term.variable()], constants, types_);
  };
  for (const auto& [left, right] : rule.equalities) {
    add(left, of(right));
    add(right, of(left));
  }
  skeleton_.forEachArgument(rule.head, [&](SlotId slot, Term term) { add(term, merged_[slot]); });
  if (becomes.empty()) return;
  // A loose argument leads back to every term, so it is followed only where nothing else leads to the source.
  std::vector<bool> anchored(becomes.size());
  skeleton_.forEachArgument(rule.body.positive, [&](SlotId slot, Term term) {
    if (term.isVariable() && !isLoose(slot)) anchored[term.variable()] = true;
  });
  skeleton_.forEachArgument(rule.body.positive, [&](SlotId slot, Term term) {
    if (!term.isVariable() || becomes[term.variable()].empty()) return;
    if (!isLoose(slot) || !anchored[term.variable()]) mergeInto(slot, becomes[term.variable()]);
  });
}

void TypeFlow::mergeInto(SlotId slot, const Sorts& constants) {
  if (!absorb(merged_[slot], constants, types_)) return;
  const Slot& target = skeleton_.slots()[slot];
  enqueue(skeleton_.writers()[target.predicate]);
  if (target.stated.nulls) grow(slot, constants);
  if (!isLoose(slot)) return;
  for (std::size_t s = 0; s < sorts_.size(); ++s) {
    if (skeleton_.slots()[s].inDomain) mergeInto(SlotId(s), constants);
  }
}

void TypeFlow::enter(const Clause& clause, Suggestions suggestions) {
  const Body& body = clause.rule->body;
  clause_ = &clause;
  suggestions_ = suggestions;
  variables_.clear();
  variables_.resize(clause.rule->variables.size());
  resolved_.assign(variables_.size(), false);
  bool anyLoose = false;
  skeleton_.forEachArgument(body.positive, [&](SlotId slot, Term term) {
    if (isLoose(slot)) {
      anyLoose = true;
    } else if (term.isVariable() && suggested_[slot] && suggestions == Suggestions::No) {
      constrain(term.variable(), {.nulls = sorts_[slot].nulls});
    } else if (term.isVariable()) {
      constrain(term.variable(), sorts_[slot]);
    }
  });
  for (std::size_t f = 0; f < clause.flags; ++f) {
    if (!resolved_[f]) variables_[f] = {.flags = Sorts::flag(f), .nulls = true};
    resolved_[f] = true;
  }
  const auto resolveAnyLoose = [&](bool fromDomain) {
    return anyLoose && std::ranges::any_of(body.positive,
                                           [&](const Atom& atom) { return resolveLoose(atom, fromDomain); });
  };
  for (bool progress = anyLoose || !body.conditions.empty(); progress;) {
    poll();
    progress = false;
    for (const auto& [comparison, left, right, onFailure] : body.conditions) {
      if (comparison == Comparison::Equal && (assign(left, right) || assign(right, left))) progress = true;
    }
    progress = progress || resolveAnyLoose(false) || resolveAnyLoose(true);
  }
}

void TypeFlow::constrain(Variable variable, const Sorts& sorts) {
  if (variable < clause_->flags && (sorts.flags & Sorts::flag(variable)) != 0) return;  // equal to itself
  Sorts& known = variables_[variable];
  const bool suggesting = suggestions_ == Suggestions::Yes;
  if (!resolved_[variable] || (suggesting && known.empty())) {
    known = sorts;
  } else if (!suggesting || !sorts.empty()) {
    known = overlap(known, sorts, types_);
  }
  resolved_[variable] = true;
}

bool TypeFlow::isResolved(const Expression& expression) const {
  if (expression.isTerm()) return isResolved(expression.term);
  return std::ranges::all_of(expression.operands, [&](const Expression& each) { return isResolved(each); });
}

bool TypeFlow::assign(const Expression& target, const Expression& source) {
  if (!target.isTerm() || !target.term.isVariable() || !isResolved(source)) return false;
  const Variable variable = target.term.variable();
  if (!resolved_[variable]) {
    constrain(variable, of(source));
    return true;
  }
  if (variables_[variable].flags == 0) return false;
  Sorts sorts = of(source);
  if (sorts.flags != 0) return false;
  variables_[variable] = std::move(sorts);
  return true;
}

// A loose argument holds what the predicate puts there, or what another argument holds. If nothing binds
// that one, it is any term.
bool TypeFlow::resolveLoose(const Atom& atom, bool fromDomain) {
  if (!skeleton_.hasParameters(atom)) return false;
  for (std::size_t k = 0; k < atom.terms.size(); ++k) {
    if (isResolved(atom.terms[k])) continue;
    Sorts sorts = sorts_[skeleton_.slot(atom.predicate, k)];
    const Sorts::Flags ties = std::exchange(sorts.flags, 0);
    bool complete = true;
    for (std::size_t j = 0; j < atom.terms.size(); ++j) {
      if ((ties & Sorts::flag(j)) == 0) continue;
      complete = complete && isResolved(atom.terms[j]);
      absorb(sorts, of(atom.terms[j]), types_);
    }
    if (!complete && !fromDomain) continue;
    if (!complete) absorb(sorts, domain_, types_);
    tookDomain_ = tookDomain_ || !complete;
    variables_[atom.terms[k].variable()] = std::move(sorts);
    resolved_[atom.terms[k].variable()] = true;
    return true;
  }
  return false;
}

void TypeFlow::enterWithWildcards(const Clause& clause) {
  enter(clause);
  for (const Atom& atom : clause.rule->body.negative) {
    while (resolveLoose(atom, false) || resolveLoose(atom, true)) poll();
  }
}

bool TypeFlow::rangesOverDomain(const Clause& clause) {
  tookDomain_ = false;
  enterWithWildcards(clause);
  return tookDomain_;
}

Sorts TypeFlow::of(Term term) const {
  return term.isVariable() ? variables_[term.variable()] : Sorts::of(skeleton_.draft().literal(term));
}

Sorts TypeFlow::of(const Expression& expression) const {
  if (expression.isTerm()) return of(expression.term);
  const std::vector<Sorts> operands = ofOperands(expression);
  const OriginId origin = clause_->rule->origin;
  // With nothing to add up there is still a 0.
  if (suggestions_ == Suggestions::Yes && isAggregate(expression, "sum") && operands[0].empty())
    return Sorts::of(Sort{Type::decimal(), Place::of(origin)});
  if (std::optional<Sorts> result =
          CallTyper(skeleton_.draft(), types_, origin).resultOf(expression, operands))
    return *std::move(result);
  return compute(expression.op, operands[0], operands[1], Place::of(origin));
}

std::vector<Sorts> TypeFlow::ofOperands(const Expression& expression) const {
  std::vector<Sorts> operands;
  operands.reserve(expression.operands.size());
  for (const Expression& operand : expression.operands) operands.push_back(of(operand));
  return operands;
}

}  // namespace ontology
