#include "folding.hpp"

#include <algorithm>
#include <set>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology::description {
namespace {

bool mentions(const Atom& atom, Variable variable) {
  return std::ranges::count(atom.terms, Term(variable)) > 0;
}

bool isEdge(const Atom& atom) {
  return atom.terms.size() == 2 && hasDistinctVariables(atom);
}

}  // namespace

Role roleFrom(const Atom& atom, Term from, RoleBox& roles) {
  const Role role = roles.roleOf(atom.predicate);
  return atom.terms[0] == from ? role : inverse(role);
}

Folding::Folding(const Body& body, const std::vector<bool>& opaque, ClauseWriter& writer)
    : body_(body), opaque_(opaque), writer_(writer) {}

// Complex roles cannot be joined on one edge, and a loop is such a join.
bool Folding::isPlain(const Atom& atom) const {
  const std::vector<Term>& terms = atom.terms;
  if (terms.size() > 2 || std::ranges::none_of(terms, &Term::isVariable)) return false;
  if (atom.predicate < opaque_.size() && opaque_[atom.predicate]) return false;
  const std::optional<Role> role = writer_.roles().find(atom.predicate);
  if (!role || writer_.isSimple(*role) || !terms[0].isVariable() || !terms[1].isVariable()) return true;
  const auto isParallel = [&](const Atom& other) { return std::ranges::is_permutation(other.terms, terms); };
  return terms[0] != terms[1] && std::ranges::count_if(body_.positive, isParallel) == 1;
}

bool Folding::isPinned(Variable variable) const {
  if (hasTests(body_) && (contains(testedVariables(body_), variable) ||
                          std::ranges::count(body_.restrictions, variable, &Restriction::variable) > 0))
    return true;
  return std::ranges::any_of(body_.positive,
                             [&](const Atom& atom) { return mentions(atom, variable) && !isPlain(atom); });
}

bool Folding::isTree() const {
  if (hasTests(body_) ||
      !std::ranges::all_of(body_.positive, [&](const Atom& atom) { return isPlain(atom); }))
    return false;
  std::set<Variables> edges;
  for (const Atom& atom : body_.positive) {
    if (isEdge(atom)) edges.insert(variablesOf(atom));
  }
  Variables variables = variablesOf(body_);
  for (const auto& [variable, concepts] : folded_) variables = unite(variables, {variable});
  if (edges.size() + 1 != variables.size()) return false;
  Variables reached{variables.front()};
  while (std::erase_if(edges, [&](const Variables& ends) {
           if (intersect(ends, reached).empty()) return false;
           reached = unite(reached, ends);
           return true;
         }) > 0) {
    poll();
  }
  return edges.empty();
}

std::map<Variable, Roles> Folding::neighboursOf(Variable variable) {
  std::map<Variable, Roles> neighbours;
  for (const Atom& atom : body_.positive) {
    if (!isEdge(atom) || !mentions(atom, variable)) continue;
    const Term other = atom.terms[atom.terms[0] == Term(variable) ? 1 : 0];
    neighbours[other.variable()].push_back(roleFrom(atom, variable, writer_.roles()));
  }
  return neighbours;
}

Concept Folding::takeConcept(Variable variable) {
  Concepts parts = std::move(folded_[variable]);
  folded_.erase(variable);
  std::erase_if(body_.positive, [&](const Atom& atom) {
    if (isEdge(atom) || !mentions(atom, variable)) return false;
    const auto constant = std::ranges::find_if_not(atom.terms, &Term::isVariable);
    if (atom.terms.size() == 1) {
      parts.push_back(writer_.of(atom.predicate));
    } else if (const Role role = roleFrom(atom, variable, writer_.roles()); constant == atom.terms.end()) {
      parts.push_back(writer_.loop(role));
    } else {
      parts.push_back(writer_.some(role, writer_.only(constant->value())));
    }
    return true;
  });
  return writer_.all(std::move(parts));
}

bool Folding::foldLeaf(Variable variable, Program& program) {
  poll();
  if (isPinned(variable)) return false;
  const std::map<Variable, Roles> neighbours = neighboursOf(variable);
  if (neighbours.size() > 1) return false;
  const Concept leaf = takeConcept(variable);
  if (neighbours.empty()) {
    body_.positive.push_back({program.addAuxiliary("somewhere", 0)});
    writer_.imply(leaf, writer_.fresh(demand::Signal{body_.positive.back().predicate}));
    return true;
  }
  const auto& [neighbour, roles] = *neighbours.begin();
  folded_[neighbour].push_back(writer_.some(inverse(writer_.all(roles)), leaf));
  std::erase_if(body_.positive, [&](const Atom& atom) { return mentions(atom, variable); });
  return true;
}

void Folding::fold(const Variables& variables, Program& program) {
  Variables left = variables;
  while (std::erase_if(left, [&](Variable variable) { return foldLeaf(variable, program); }) > 0) poll();
}

Body Folding::rest(Program& program) && {
  for (auto& [variable, concepts] : folded_)
    body_.positive.push_back({writer_.predicateFor(writer_.all(std::move(concepts)), program), {variable}});
  return std::move(body_);
}

}  // namespace ontology::description
