#include "shapes.hpp"

#include <algorithm>
#include <set>

#include "folding.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology::description {
namespace {

bool forbidsLoops(const Rule& rule) {
  if (!rule.isConstraint() || !isSingleAtom(rule.body)) return false;
  const std::vector<Term>& terms = rule.body.positive[0].terms;
  return terms.size() == 2 && terms[0].isVariable() && terms[0] == terms[1];
}

bool equatesEnds(const Rule& rule) {
  if (rule.equalities.size() != 1 || !isSingleAtom(rule.body)) return false;
  const Atom& atom = rule.body.positive[0];
  const auto& [left, right] = rule.equalities[0];
  return hasDistinctVariables(atom) && std::ranges::is_permutation(atom.terms, std::vector{left, right});
}

}  // namespace

std::optional<Roles> chainOf(const Atom& head, const Body& body, RoleBox& roles) {
  const auto isEdge = [](const Atom& atom) { return atom.terms.size() == 2 && hasDistinctVariables(atom); };
  if (!isEdge(head) || hasTests(body) || !std::ranges::all_of(body.positive, isEdge) ||
      variablesOf(body).size() != body.positive.size() + 1)
    return std::nullopt;
  Roles links;
  Term end = head.terms[0];
  for (std::vector<Atom> left = body.positive; !left.empty();) {
    poll();
    const auto goesOn = [&](const Atom& atom) { return std::ranges::count(atom.terms, end) > 0; };
    if (std::ranges::count_if(left, goesOn) != 1) return std::nullopt;
    const auto next = std::ranges::find_if(left, goesOn);
    links.push_back(roleFrom(*next, end, roles));
    end = next->terms[next->terms[0] == end ? 1 : 0];
    left.erase(next);
  }
  return end == head.terms[1] ? std::optional(std::move(links)) : std::nullopt;
}

CardinalityHelpers::CardinalityHelpers(const Program& program, const Goals& goals) {
  for (const Rule& rule : program.rules) {
    poll();
    if (forbidsLoops(rule)) inequalities.try_emplace(rule.body.positive[0].predicate, rule.origin);
    if (!equatesEnds(rule)) continue;
    const auto [entry, isNew] =
        equalities.try_emplace(rule.body.positive[0].predicate, Merging{rule.origin, rule.mergesNames});
    entry->second.names = entry->second.names || rule.mergesNames;
  }
  const auto disqualify = [&](PredicateId predicate) {
    inequalities.erase(predicate);
    equalities.erase(predicate);
  };
  std::ranges::for_each(goals, disqualify);
  for (std::size_t p = 0; p < program.predicates.size(); ++p) {
    if (program.predicates[p].facts != nullptr || !program.predicates[p].inputs.empty())
      disqualify(PredicateId(p));
  }
  for (const Rule& rule : program.rules) {
    poll();
    forEachAtom(rule.body, [&](const Atom& atom) {
      if (!forbidsLoops(rule)) inequalities.erase(atom.predicate);
      if (!equatesEnds(rule)) equalities.erase(atom.predicate);
    });
    for (const Atom& head : rule.head) {
      if (!rule.disjunctive) equalities.erase(head.predicate);
      if (inequalities.contains(head.predicate) && (rule.disjunctive || !hasDistinctVariables(head) ||
                                                    !includes(existentials(rule), variablesOf(head))))
        inequalities.erase(head.predicate);
    }
  }
}

bool CardinalityHelpers::isTheirs(const Rule& rule) const {
  if (!isSingleAtom(rule.body)) return false;
  const PredicateId read = rule.body.positive[0].predicate;
  return inequalities.contains(read) || equalities.contains(read);
}

std::optional<Pigeonhole> pigeonholeOf(const Rule& rule, const CardinalityHelpers& helpers) {
  const Variables variables = headVariables(rule);
  if (invents(rule) || variables.size() < 2) return std::nullopt;
  if (equates(rule)) return Pigeonhole{variables, {rule.origin, rule.mergesNames}};
  const auto helper = helpers.equalities.find(rule.head.front().predicate);
  std::set<Variables> pairs;
  for (const Atom& head : rule.head) {
    if (helper == helpers.equalities.end() || head.predicate != helper->first || !hasDistinctVariables(head))
      return std::nullopt;
    pairs.insert(variablesOf(head));
  }
  if (2 * pairs.size() != variables.size() * (variables.size() - 1)) return std::nullopt;
  return Pigeonhole{variables, {rule.origin, helper->second.names}};
}

bool writeAtMost(Body body, const Pigeonhole& pigeonhole, const std::vector<bool>& opaque, Program& program,
                 ClauseWriter& writer) {
  const Variables& counted = pigeonhole.variables;
  std::erase_if(body.conditions, [&](const Condition& test) {  // it holds wherever the head does not
    return test.comparison == Comparison::NotEqual && test.left.isTerm() && test.right.isTerm() &&
           variablesOf(test) == counted;
  });
  Folding folding(body, opaque, writer);
  if (!folding.isTree()) return false;
  const std::map<Variable, Roles> candidates = folding.neighboursOf(counted[0]);
  const std::map<Variable, Roles> others = folding.neighboursOf(counted[1]);
  const auto found =
      std::ranges::find_if(candidates, [&](const auto& each) { return others.contains(each.first); });
  if (found == candidates.end() || contains(counted, found->first)) return false;
  const Variable centre = found->first;
  folding.fold(subtract(variablesOf(body), unite(counted, {centre})), program);

  std::set<std::pair<Role, Concept>> kinds;
  const std::map<Variable, Roles> neighbours = folding.neighboursOf(centre);
  for (const auto& [neighbour, roles] : neighbours) {
    if (!contains(counted, neighbour)) return false;
    kinds.emplace(writer.all(roles), folding.takeConcept(neighbour));
  }
  if (neighbours.size() != counted.size() || kinds.size() != 1 || !writer.isSimple(kinds.begin()->first))
    return false;
  writer.limit(folding.takeConcept(centre), {kinds.begin()->first, kinds.begin()->second,
                                             static_cast<unsigned>(counted.size() - 1), pigeonhole.merging});
  return true;
}

}  // namespace ontology::description
