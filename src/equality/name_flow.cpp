#include "pg_ontology/equality/name_flow.hpp"

#include <algorithm>
#include <numeric>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/equality/merge_visibility.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology {
namespace {

/// Whether a merge of names can give the body a match that is not the image of one it had.
bool firesOnNames(const Rule& rule, const NameFlow& flow) {
  poll();
  std::vector<unsigned> uses(rule.variables.size());
  bool fires = false;
  forEachTerm(rule.body, [&](Term term) {
    if (!term.isVariable() || ++uses[term.variable()] == 2) fires = fires || flow.holds(rule, term);
  });
  return fires || std::ranges::any_of(rule.body.conditions, [&](const Condition& condition) {
           return flow.holds(rule, condition.left) || flow.holds(rule, condition.right);
         });
}

}  // namespace

NameFlow::NameFlow(const Program& program, Seeds seeds)
    : seeds_(std::move(seeds)), positions_(program), reached_(positions_.size()) {
  seed(program);
  Graph readers(program.predicates.size());
  for (std::uint32_t r = 0; r < program.rules.size(); ++r) {
    for (const Atom& atom : program.rules[r].body.positive) readers[atom.predicate].push_back(r);
  }
  std::vector<std::uint32_t> pending(program.rules.size());
  std::iota(pending.begin(), pending.end(), 0);
  for (bool grew = true; std::exchange(grew, false);) {
    propagate(program, std::exchange(pending, {}), readers);
    for (const Aggregate& aggregate : program.aggregates) {
      const unsigned last = groupArity(program, aggregate);
      for (unsigned k = 0; k <= last; ++k) {
        const bool arrives = k < last ? at({aggregate.matches, k}) : admits(aggregate.aggregation->type);
        if (!arrives || at({aggregate.result, k})) continue;
        grew = true;
        reached_[positions_.of({aggregate.result, k})] = true;
        std::ranges::copy(readers[aggregate.result], std::back_inserter(pending));
      }
    }
  }
}

void NameFlow::propagate(const Program& program, std::vector<std::uint32_t> pending, const Graph& readers) {
  while (!pending.empty()) {
    poll();
    const Rule& rule = program.rules[pending.back()];
    pending.pop_back();
    for (const Atom& head : rule.head) {
      for (unsigned k = 0; k < head.terms.size(); ++k) {
        if (at({head.predicate, k}) || !holds(rule, head.terms[k])) continue;
        reached_[positions_.of({head.predicate, k})] = true;
        std::ranges::copy(readers[head.predicate], std::back_inserter(pending));
      }
    }
  }
}

void NameFlow::seed(const Program& program) {
  std::optional<NullFlow> nulls;
  if (seeds_.withNulls) nulls.emplace(program, unknownPositions(program), NullFlow::Merging::Follow);
  for (std::size_t p = 0; p < program.predicates.size(); ++p) {
    const Predicate& predicate = program.predicates[p];
    for (unsigned k = 0; k < predicate.arity(); ++k) {
      poll();
      const Position position{PredicateId(p), k};
      bool found = (nulls && nulls->at(position).intersects(nulls->mergeable())) ||
                   std::ranges::any_of(predicate.inputs, [&](const Input& input) {
                     return admits((*program.sources)[input.source].columns[input.columns[k]].type);
                   });
      for (std::size_t row = 0; predicate.facts != nullptr && row < predicate.facts->count && !found; ++row) {
        poll();
        found = seeds_.isOne(predicate.facts->values[row * predicate.arity() + k]);
      }
      reached_[positions_.of(position)] = found;
    }
  }
}

bool NameFlow::admits(const Type& type) const {
  return type.kind == Type::Kind::Mixed || (type.kind == Type::Kind::Text) == seeds_.text;
}

bool NameFlow::holds(const Rule& rule, Term term) const {
  if (!term.isVariable()) return seeds_.isOne(term.value());
  bool matched = false;
  bool everywhere = true;
  forEachOccurrence(rule.body.positive, [&](Position position, Variable variable) {
    if (variable != term.variable()) return;
    matched = true;
    everywhere = everywhere && at(position);
  });
  if (matched) return everywhere;
  if (!contains(variablesOf(rule.body), term.variable())) return seeds_.withNulls && matchesOne(rule);
  return std::ranges::any_of(rule.body.conditions, [&](const Condition& condition) {
    const auto gives = [&](const Expression& target, const Expression& value) {
      return target.isTerm() && target.term == term && (value.isTerm() || holds(rule, value));
    };
    return condition.comparison == Comparison::Equal &&
           (gives(condition.left, condition.right) || gives(condition.right, condition.left));
  });
}

bool NameFlow::holds(const Rule& rule, const Expression& expression) const {
  if (expression.isTerm()) return holds(rule, expression.term);
  return computesText(expression) == seeds_.text;
}

bool NameFlow::matchesOne(const Rule& rule) const {
  return std::ranges::any_of(variablesOf(rule.body), [&](Variable each) { return holds(rule, Term(each)); });
}

std::vector<bool> aggregatesThatSeeNames(const Program& program, const NameFlow& flow) {
  std::vector<std::uint32_t> changed;
  for (const Rule& rule : program.rules) {
    if (!firesOnNames(rule, flow)) continue;
    for (const Atom& head : rule.head) changed.push_back(head.predicate);
  }
  for (const Aggregate& aggregate : program.aggregates) {
    for (unsigned k = 0; k < program.predicates[aggregate.matches].arity(); ++k) {
      if (flow.at({aggregate.matches, k})) changed.push_back(aggregate.matches);
    }
  }
  return aggregatesAbove(program, std::move(changed));
}

std::vector<bool> aggregatesThatSeeNames(const Program& program) {
  if (std::ranges::none_of(program.rules, &Rule::mergesNames))
    return std::vector<bool>(program.aggregates.size());
  return aggregatesThatSeeNames(program,
                                {program, {[](Value value) { return value.tag() == Value::Tag::Interned; }}});
}

std::optional<std::string> whereNamesAreSeen(const Program& program, const NameFlow& flow) {
  if (std::ranges::none_of(program.rules, isNonMonotone)) return std::nullopt;
  std::vector<std::uint32_t> fired;
  for (const Rule& rule : program.rules) {
    if (!firesOnNames(rule, flow)) continue;
    for (const Atom& head : rule.head) fired.push_back(head.predicate);
  }
  const std::vector<bool> affected = reachable(reversed(dependencyGraph(program)), std::move(fired));
  for (const Rule& rule : program.rules) {
    poll();
    if (!isNonMonotone(rule)) continue;
    const std::string where = "In " + program.describe(rule.origin);
    for (const Atom& atom : rule.body.negative) {
      if (affected[atom.predicate]) return where + " a negated atom depends on a rule that a merge may fire.";
      for (unsigned k = 0; k < atom.terms.size(); ++k) {
        if (flow.at({atom.predicate, k}) && flow.holds(rule, atom.terms[k]))
          return where + " a negated atom can hold a name that is merged.";
      }
    }
    for (const Condition& condition : rule.body.conditions) {
      if (condition.comparison == Comparison::NotEqual && !isIdleInequality(rule, condition) &&
          flow.holds(rule, condition.left) && flow.holds(rule, condition.right))
        return where + " != can compare two names that are merged.";
    }
  }
  return std::nullopt;
}

}  // namespace ontology
