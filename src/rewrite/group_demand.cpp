#include "pg_ontology/rewrite/group_demand.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/rewrite/sideways.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

/// The variables that a chain of atoms and conditions links to the first.
Variables linkedTo(Variable first, const Body& body) {
  Variables linked{first};
  for (std::size_t before = 0; std::exchange(before, linked.size()) != linked.size();) {
    poll();
    const auto link = [&](const auto& literal) {
      const Variables own = variablesOf(literal);
      if (!intersect(own, linked).empty()) linked = unite(linked, own);
    };
    std::ranges::for_each(body.positive, link);
    std::ranges::for_each(body.conditions, link);
  }
  return linked;
}

}  // namespace

GroupDemand::GroupDemand(const Program& whole, const Goals& goals, std::vector<bool> usable, Program& lower)
    : whole_(whole),
      goals_(goals),
      usable_(std::move(usable)),
      lower_(lower),
      seeded_(seededPredicates(lower)),
      open_(stratify(whole).open),
      readers_(whole.predicates.size()) {
  for (const Rule& rule : whole.rules) {
    poll();
    forEachAtom(rule.body, [&](const Atom& atom) { readers_[atom.predicate].push_back({&rule, &atom}); });
  }
}

bool GroupDemand::restrict(const Aggregate& aggregate) {
  const auto derivesMatches = [&](const Rule& rule) { return rule.head[0].predicate == aggregate.matches; };
  const bool risky =
      std::ranges::any_of(aggregate.aggregation->arguments, [](const Expression& e) { return mayFail(e); }) ||
      std::ranges::any_of(lower_.rules, [&](const Rule& r) { return derivesMatches(r) && mayFail(r.body); });
  bool restricted = false;
  for (unsigned k = 0; k < groupArity(whole_, aggregate); ++k) {
    const std::optional<Wanted> asked = wanted(aggregate.result, k);
    if (!asked || (!asked->few && !risky)) continue;
    restricted = true;
    for (Rule& rule : lower_.rules) {
      if (derivesMatches(rule)) rule.body.positive.push_back({asked->values, {rule.head[0].terms[k]}});
    }
  }
  return restricted;
}

// To know nothing is always right. That is the answer for an argument that a recursion leads back to.
std::optional<GroupDemand::Wanted> GroupDemand::wanted(PredicateId predicate, unsigned argument) {
  constexpr unsigned kDeepest = 50;
  const auto [entry, isNew] = known_.try_emplace({predicate, argument});
  if (!isNew || depth_ == kDeepest || std::ranges::count(goals_, predicate) > 0) return entry->second;
  ++depth_;
  entry->second = collect(predicate, argument);
  --depth_;
  return entry->second;
}

std::optional<GroupDemand::Wanted> GroupDemand::collect(PredicateId predicate, unsigned argument) {
  if (const auto above = std::ranges::find(whole_.aggregates, predicate, &Aggregate::matches);
      above != whole_.aggregates.end())
    return argument < groupArity(whole_, *above) ? wanted(above->result, argument) : std::nullopt;

  const Predicate& declared = whole_.predicates[predicate];
  Wanted all{lower_.addAuxiliary("wanted_" + declared.name + "_" + std::to_string(argument + 1),
                                 {declared.types[argument]})};
  for (const auto& [rule, atom] : readers_[predicate]) {
    poll();
    const Term term = atom->terms[argument];
    bool few = !term.isVariable();
    std::optional<Body> body = few ? Body{} : narrowing(*rule, term.variable(), few);
    if (!body) return std::nullopt;
    all.few = all.few && few;
    lower_.rules.push_back(derivedRule(*rule, {all.values, {term}}, *std::move(body)));
    lower_.rules.back().observer = false;
  }
  return all;
}

/// A body that holds for each value of the variable with which the rule has to be tried.
std::optional<Body> GroupDemand::narrowing(const Rule& rule, Variable variable, bool& few) {
  const auto isUnusable = [&](const Atom& atom) { return !usable_[atom.predicate]; };
  Body body = rule.body;
  body.restrictions.clear();
  std::erase_if(body.positive, isUnusable);
  std::erase_if(body.negative, isUnusable);
  const Variables linked = linkedTo(variable, body);
  std::erase_if(body.positive,
                [&](const Atom& atom) { return intersect(linked, variablesOf(atom)).empty(); });
  few = isSelective(whole_, body) ||
        std::ranges::any_of(body.positive, [&](const Atom& atom) { return seeded_[atom.predicate]; });

  if (rule.head.size() == 1 && !open_[rule.head[0].predicate] && !invents(rule)) {
    const Atom& head = rule.head[0];
    for (unsigned k = 0; k < head.terms.size(); ++k) {
      if (!head.terms[k].isVariable() || !contains(linked, head.terms[k].variable())) continue;
      const std::optional<Wanted> asked = wanted(head.predicate, k);
      if (!asked || (few && !asked->few && contains(boundVariables(body), variable))) continue;
      body.positive.push_back({asked->values, {head.terms[k]}});
      few = few || asked->few;
    }
  }
  const Variables bound = boundVariables(body);
  if (!contains(bound, variable)) return std::nullopt;
  const auto isUnbound = [&](const auto& literal) { return !includes(bound, variablesOf(literal)); };
  std::erase_if(body.negative, isUnbound);
  std::erase_if(body.conditions, isUnbound);
  // What keeps one from failing may have been left out.
  for (Condition& condition : body.conditions) condition.onFailure = OnFailure::Reject;
  return body;
}

}  // namespace ontology
