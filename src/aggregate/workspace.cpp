#include "workspace.hpp"

#include <algorithm>

#include "pg_ontology/engine/join_order.hpp"
#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {

Workspace::Workspace(const Program& program, const Recursion& recursion, LowerFacts& lower, Context& context)
    : Store(program, context), recursion_(recursion), lower_(lower) {
  for (const Relation& relation : lower) countInput(relation.size());
  exchange();
}

void Workspace::exchange() {
  for (std::size_t p = 0; p < lower_.size(); ++p)
    std::swap(lower_[p], (*this)[PredicateId(recursion_.members + p)]);
}

std::vector<Rows> Workspace::takeGoals() {
  std::vector<Rows> facts;
  facts.reserve(recursion_.goals.size());
  for (const PredicateId goal : recursion_.goals) facts.push_back((*this)[goal].takeRows());
  return facts;
}

const Expression& Assignment::value() const {
  return condition->left.isTerm() && condition->left.term == Term(variable) ? condition->right
                                                                            : condition->left;
}

std::vector<Assignment> assignmentsOf(const Body& body, std::vector<bool>& bound) {
  std::vector<Assignment> assignments;
  for (bool grew = true; std::exchange(grew, false);) {
    poll();
    for (const Condition& condition : body.conditions) {
      const std::optional<Variable> variable = assignedBy(condition, bound);
      if (!variable) continue;
      assignments.push_back({*variable, &condition});
      bound[*variable] = grew = true;
    }
  }
  return assignments;
}

std::vector<bool> boundByAtoms(const Rule& rule) {
  std::vector<bool> bound(rule.variables.size());
  for (const Variable variable : variablesOf(rule.body.positive)) bound[variable] = true;
  return bound;
}

bool computesGroups(const Recursion& recursion) {
  const Program& program = recursion.program;
  std::vector<std::vector<bool>> computed;
  for (const Predicate& predicate : program.predicates) computed.emplace_back(predicate.arity());
  for (const Aggregate& aggregate : program.aggregates) computed[aggregate.result].back() = true;
  const auto isCopied = [&](const Rule& rule, Term term) {
    return !term.isVariable() || std::ranges::any_of(rule.body.positive, [&](const Atom& atom) {
      for (std::size_t k = 0; k < atom.terms.size(); ++k) {
        if (atom.terms[k] == term && !computed[atom.predicate][k]) return true;
      }
      return false;
    });
  };
  for (bool grew = true; std::exchange(grew, false);) {
    for (const Rule& rule : program.rules) {
      poll();
      const Atom& head = rule.head[0];
      for (std::size_t k = 0; k < head.terms.size(); ++k) {
        if (!computed[head.predicate][k] && !isCopied(rule, head.terms[k]))
          computed[head.predicate][k] = grew = true;
      }
    }
  }
  return std::ranges::any_of(
             program.aggregates,
             [&](const Aggregate& aggregate) {
               const auto first = computed[aggregate.matches].begin();
               return std::count(first, first + static_cast<std::ptrdiff_t>(groupArity(program, aggregate)),
                                 true) > 0;
             }) ||
         std::ranges::any_of(program.rules, [&](const Rule& rule) {
           // To the ordered method a negated fact is a group.
           return std::ranges::any_of(rule.body.negative, [&](const Atom& atom) {
             return recursion.has(atom.predicate) &&
                    !std::ranges::all_of(atom.terms, [&](Term term) { return isCopied(rule, term); });
           });
         });
}

}  // namespace ontology
