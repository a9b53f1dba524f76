#include "remainder.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "clause_writer.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology::description {
namespace {

void addFeeds(Theory& theory, const std::vector<bool>& opaque) {
  Program& program = theory.program;
  std::map<PredicateId, PredicateId> feeds;
  std::vector<Rule> copies;
  for (Rule& rule : program.rules) {
    poll();
    const PredicateId head = rule.head[0].predicate;
    const auto unary = theory.clauses.ofPredicate.find(head);
    const std::optional<Role> binary = theory.clauses.roles.find(head);
    if ((unary == theory.clauses.ofPredicate.end() && !binary) || (head < opaque.size() && opaque[head]))
      continue;
    const auto [feed, isNew] = feeds.try_emplace(head);
    if (isNew) {
      feed->second = program.addAuxiliary(program.predicates[head].name, program.predicates[head].types);
      theory.feeds.push_back(binary ? Theory::Feed{feed->second, *binary}
                                    : Theory::Feed{feed->second, unary->second});
      copies.push_back(copyRule(head, feed->second, rule.head[0].terms.size(), rule.origin));
    }
    rule.head[0].predicate = feed->second;
  }
  // So that a recursion among these rules needs no round of the clauses for each step.
  std::ranges::move(copies, std::back_inserter(program.rules));
}

void addClosure(Theory& theory, std::vector<Rule> roleAxioms) {
  const RoleBox& roles = theory.clauses.roles;
  const auto isComplex = [&](const Atom& atom) {
    const std::optional<Role> role = roles.find(atom.predicate);
    return role && roles.languageOf(*role) != nullptr;
  };
  std::set<PredicateId> read;
  for (const Rule& rule : theory.program.rules) {
    forEachAtom(rule.body, [&](const Atom& atom) {
      if (!isComplex(atom)) return;
      read.insert(atom.predicate);
      if (!includes(constantVariables(rule.body), variablesOf(atom)))
        theory.reach.detoursJoinConstants = false;
    });
  }
  for (const PredicateId predicate : read)
    theory.reach.detours.push_back(roles.lettersOf(*roles.find(predicate)));

  // An edge has the roles above its simple ones already.
  std::erase_if(roleAxioms, [&](const Rule& rule) {
    return isSingleAtom(rule.body) && !isComplex(rule.body.positive[0]);
  });
  const std::vector<bool> needed =
      reachable(dependencyGraph({.predicates = std::vector<Predicate>(theory.program.predicates.size()),
                                 .rules = roleAxioms}),
                {read.begin(), read.end()});
  std::erase_if(roleAxioms, [&](const Rule& rule) { return !needed[rule.head[0].predicate]; });
  theory.closure = std::move(roleAxioms);
}

void requireMonotoneFeeds(const Theory& theory) {
  const Program& program = theory.program;
  const Graph graph = dependencyGraph(program);
  std::vector<std::uint32_t> fed;
  for (const Theory::Feed& feed : theory.feeds) fed.push_back(feed.from);
  std::vector<std::uint32_t> growing;
  for (std::uint32_t p = 0; p < graph.size(); ++p) {
    if (theory.clauses.ofPredicate.contains(PredicateId(p)) || theory.clauses.roles.find(PredicateId(p)))
      growing.push_back(p);
  }
  for (const Clauses::OfConcept& each : theory.clauses.concepts) {
    if (const auto* signal = std::get_if<demand::Signal>(&each.demand)) growing.push_back(signal->predicate);
  }
  const std::vector<bool> feeds = reachable(graph, std::move(fed));
  const std::vector<bool> grows = reachable(reversed(graph), std::move(growing));
  for (const Rule& rule : program.rules) {
    poll();
    const bool separates =
        std::ranges::count(rule.body.conditions, Comparison::NotEqual, &Condition::comparison) > 0;
    const auto changes = [&](const Atom& atom) { return theory.derivesNames || grows[atom.predicate]; };
    if (feeds[rule.head[0].predicate] &&
        (std::ranges::any_of(rule.body.negative, changes) || (separates && theory.derivesNames)))
      throw Unfit{"other rules depend on the negation in " + program.describe(rule.origin)};
  }
}

}  // namespace

void extendReach(Theory& theory, const Rule& rule, const Variables& harmful) {
  Reach& reach = theory.reach;
  RoleBox& roles = theory.clauses.roles;
  reach.spans = true;
  Variables adrift = harmful;
  for (std::size_t before = 0; std::exchange(before, adrift.size()) != adrift.size();) {
    poll();
    for (const Atom& atom : rule.body.positive) {
      const auto isAdrift = [&](Term term) { return term.isVariable() && contains(adrift, term.variable()); };
      if (atom.terms.size() == 2 && !std::ranges::all_of(atom.terms, isAdrift))
        adrift = subtract(adrift, variablesOf(atom));
    }
  }
  reach.anchored = reach.anchored && adrift.empty() && intersect(harmful, headVariables(rule)).empty();
  if (reach.radius) reach.radius = std::max(*reach.radius, harmful.size());
  for (const Atom& atom : rule.body.positive) {
    if (atom.terms.size() != 2 || intersect(harmful, variablesOf(atom)).empty()) continue;
    const Role role = roles.roleOf(atom.predicate);
    if (roles.languageOf(role) != nullptr) reach.radius.reset();
    const std::vector<bool> letters = roles.lettersOf(role);
    reach.letters.resize(letters.size());
    for (std::size_t r = 0; r < letters.size(); ++r)
      reach.letters[r] = reach.letters[r] || letters[r] || letters[inverse(Role(r))];
  }
}

void connectRemainder(Theory& theory, std::vector<Rule> roleAxioms, const std::vector<bool>& opaque) {
  addFeeds(theory, opaque);
  addClosure(theory, std::move(roleAxioms));
  theory.reach.letters.resize(theory.clauses.roles.size());
  for (const Rule& rule : theory.program.rules) {
    theory.negates = theory.negates || !rule.body.negative.empty();
    theory.separates = theory.separates || std::ranges::count(rule.body.conditions, Comparison::NotEqual,
                                                              &Condition::comparison) > 0;
  }
  if (theory.negates || theory.separates) requireMonotoneFeeds(theory);
}

}  // namespace ontology::description
