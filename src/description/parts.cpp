#include "parts.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>

#include "facts.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology::description {
namespace {

/// The constants count as one place, since they are all in the core.
bool isConnected(const Body& body) {
  std::vector<Atom> left = body.positive;
  if (left.size() < 2) return true;
  const auto hasConstant = [](const Atom& atom) {
    return !std::ranges::all_of(atom.terms, &Term::isVariable);
  };
  Variables reached = variablesOf(left.back());
  bool inCore = hasConstant(left.back());
  left.pop_back();
  const auto joins = [&](const Atom& atom) {
    poll();
    if (!(inCore && hasConstant(atom)) && intersect(reached, variablesOf(atom)).empty()) return false;
    reached = unite(reached, variablesOf(atom));
    inCore = inCore || hasConstant(atom);
    return true;
  };
  while (std::erase_if(left, joins) > 0) poll();
  return left.empty();
}

}  // namespace

bool keepsPartsApart(const Theory& theory) {
  const auto isLocal = [](const Rule& rule) {
    return isConnected(rule.body) && includes(variablesOf(rule.body.positive), variablesOf(rule.body));
  };
  return std::ranges::all_of(theory.program.rules, isLocal) && std::ranges::all_of(theory.closure, isLocal);
}

bool treatsValuesAlike(const Theory& theory) {
  return std::ranges::all_of(theory.program.rules, [](const Rule& rule) {
    return std::ranges::all_of(rule.body.conditions, [](const Condition& test) {
      return test.left.isTerm() && test.right.isTerm() &&
             (test.left == test.right || test.comparison == Comparison::NotEqual);
    });
  });
}

std::vector<bool> inertEdgesOf(const Clauses& clauses, const std::function<bool(PredicateId)>& isRead) {
  const RoleBox& roles = clauses.roles;
  std::vector<bool> isName(clauses.concepts.size());
  for (const auto& [value, only] : clauses.ofValue) isName[only] = true;
  std::vector<bool> active(roles.size());  // by forward role
  for (const auto& [crossing, reached] : clauses.crossings) {
    if (crossing.first != kTop && !isName[crossing.first]) active[forwards(crossing.second)] = true;
  }
  for (const Clauses::OfConcept& each : clauses.concepts) {
    if (const auto* limit = std::get_if<demand::AtMost>(&each.demand)) active[forwards(limit->role)] = true;
  }
  const auto isActive = [&](Role role) {
    const std::optional<PredicateId> predicate = roles.predicateOf(role);
    return active[forwards(role)] || !roles.joinsOf(role).empty() || (predicate && isRead(*predicate));
  };
  std::vector<bool> inert(clauses.concepts.size());
  for (std::size_t c = 0; c < inert.size(); ++c) {
    const auto* edge = clauses.demandOf<demand::EdgeTo>(Concept(c));
    inert[c] = edge != nullptr && std::ranges::none_of(roles.closureOf({edge->role}), isActive);
  }
  return inert;
}

std::vector<Part> partsOf(const Theory& theory, const Program& facts) {
  Part all;
  for (std::size_t p = 0; p < facts.predicates.size(); ++p)
    forEachFact(facts.predicates[p], [&](Row row) { all.push_back({PredicateId(p), row}); });
  if (!keepsPartsApart(theory)) return {std::move(all)};

  constexpr std::size_t kCore = 0;
  boost::unordered_flat_map<Value, std::size_t> holders;  // the first fact with the value, counted from 1
  for (const auto& [value, only] : theory.clauses.ofValue) holders[value] = kCore;
  for (const Rule& rule : theory.program.rules) {
    forEachTerm(rule, [&](Term term) {
      if (!term.isVariable()) holders[term.value()] = kCore;
    });
  }
  boost::disjoint_sets_with_storage<> sets(all.size() + 1);
  for (std::size_t f = 1; f <= all.size(); ++f) {
    poll();
    if (all[f - 1].values.empty()) sets.union_set(f, kCore);
    for (const Value value : all[f - 1].values)
      sets.union_set(f, holders.try_emplace(value, f).first->second);
  }
  std::vector<Part> parts(1);
  boost::unordered_flat_map<std::size_t, std::size_t> places{{sets.find_set(kCore), 0}};
  for (std::size_t f = 1; f <= all.size(); ++f) {
    poll();
    const auto [place, isNew] = places.try_emplace(sets.find_set(f), parts.size());
    (isNew ? parts.emplace_back() : parts[place->second]).push_back(all[f - 1]);
  }
  return parts;
}

}  // namespace ontology::description
