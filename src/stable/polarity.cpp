#include "pg_ontology/stable/polarity.hpp"

#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology::stable {

std::vector<Polarity> polaritiesOf(const Program& program, const Goals& goals, std::optional<Mode> mode) {
  std::vector<std::uint32_t> complete;
  std::vector<std::uint32_t> founded;
  const auto needExactly = [&](PredicateId predicate) {
    complete.push_back(predicate);
    founded.push_back(predicate);
  };
  for (const PredicateId goal : goals) {
    if (mode != Mode::Possible) complete.push_back(goal);
    if (mode != Mode::Certain) founded.push_back(goal);
  }
  for (const Rule& rule : program.rules) {
    for (const Atom& atom : rule.body.negative) needExactly(atom.predicate);
    if (rule.disjunctive || invents(rule))
      forEachAtom(rule, [&](const Atom& atom) { needExactly(atom.predicate); });
    if (rule.head.empty()) forEachAtom(rule, [&](const Atom& atom) { complete.push_back(atom.predicate); });
  }

  const Graph premises = dependencyGraph(program);
  const std::vector<bool> isComplete = reachable(premises, std::move(complete));
  const std::vector<bool> isFounded = reachable(premises, std::move(founded));
  std::vector<Polarity> polarities;
  for (std::size_t p = 0; p < program.predicates.size(); ++p)
    polarities.push_back({isComplete[p], isFounded[p]});
  return polarities;
}

}  // namespace ontology::stable
