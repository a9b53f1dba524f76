#include "pg_ontology/logic/dependencies.hpp"

#include <algorithm>
#include <functional>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {
namespace {

void addEdges(const PathExpression& path, std::vector<std::uint32_t>& successors) {
  if (path.kind == PathExpression::Kind::Edge) successors.push_back(path.predicate);
  for (const PathExpression& part : path.parts) addEdges(part, successors);
}

template <class Visitor>
void forEachRule(const Program& program, Visitor visit) {
  for (const Rule& rule : program.rules) visit(rule);
  for (const MonadicDefinition& definition : program.definitions) {
    for (const Rule& rule : definition.rules) visit(rule);
  }
}

}  // namespace

Graph dependencyGraph(const Program& program) {
  Graph graph(program.predicates.size());
  forEachRule(program, [&](const Rule& rule) {
    poll();
    for (const Atom& head : rule.head) {
      auto& successors = graph[head.predicate];
      forEachAtom(rule.body, [&](const Atom& atom) { successors.push_back(atom.predicate); });
      if (rule.unless) successors.push_back(*rule.unless);
      if (!rule.disjunctive) continue;
      for (const Atom& other : rule.head) successors.push_back(other.predicate);
    }
  });
  for (std::size_t p = 0; p < graph.size(); ++p) {
    for (const Input& input : program.predicates[p].inputs) {
      for (const Input::Demand& demand : input.demands) graph[p].push_back(demand.keys);
    }
  }
  for (const PathDefinition& path : program.paths) addEdges(path.expression, graph[path.predicate]);
  for (const MonadicDefinition& definition : program.definitions) {
    graph[definition.predicate].push_back(definition.hit);
  }
  for (const Aggregate& aggregate : program.aggregates) graph[aggregate.result].push_back(aggregate.matches);
  return graph;
}

Strata stratify(const Program& program) {
  const Graph graph = dependencyGraph(program);
  const Components components = stronglyConnected(graph);

  Strata strata;
  Graph negated(graph.size());
  std::vector<std::uint32_t> chosen;
  forEachRule(program, [&](const Rule& rule) {
    const std::size_t before = chosen.size();
    for (const Atom& head : rule.head) {
      if (rule.disjunctive) chosen.push_back(head.predicate);
      for (const Atom& atom : rule.body.negative) {
        negated[head.predicate].push_back(atom.predicate);
        if (components.of[atom.predicate] == components.of[head.predicate] &&
            aggregateWithNonEmpty(program, atom.predicate) == nullptr)
          chosen.push_back(head.predicate);
      }
    }
    if (chosen.size() > before) strata.choices.push_back(&rule);
  });
  strata.open = reachable(reversed(graph), std::move(chosen));

  std::vector<unsigned> levels(components.cyclic.size());
  for (const std::uint32_t predicate : components.order()) {
    unsigned& level = levels[components.of[predicate]];
    for (const std::uint32_t read : graph[predicate]) level = std::max(level, levels[components.of[read]]);
    for (const std::uint32_t read : negated[predicate])
      level = std::max(level, levels[components.of[read]] + 1);
  }
  for (const std::uint32_t component : components.of) strata.level.push_back(levels[component]);
  return strata;
}

std::vector<std::vector<std::size_t>> rulesByHead(const Program& program) {
  std::vector<std::vector<std::size_t>> rules(program.predicates.size());
  for (std::size_t r = 0; r < program.rules.size(); ++r)
    rules[program.rules[r].head[0].predicate].push_back(r);
  return rules;
}

const Rule* onlyRuleFor(const Program& program, PredicateId predicate) {
  const auto derives = [&](const Rule& rule) {
    return std::ranges::count(rule.head, predicate, &Atom::predicate) > 0;
  };
  return std::ranges::count_if(program.rules, derives) == 1 ? &*std::ranges::find_if(program.rules, derives)
                                                            : nullptr;
}

bool readsOneAtom(const Rule& rule) {
  return isSingleAtom(rule.body) && hasDistinctVariables(rule.body.positive[0]) && rule.head.size() == 1 &&
         std::ranges::all_of(rule.head[0].terms, &Term::isVariable) && !invents(rule);
}

bool readsAny(const Body& body, const std::vector<bool>& predicates) {
  bool found = false;
  forEachAtom(body, [&](const Atom& atom) { found = found || predicates[atom.predicate]; });
  return found;
}

std::vector<Goals> recursionsOf(const Program& program) {
  const Components components = stronglyConnected(dependencyGraph(program));
  std::vector<Goals> members(components.cyclic.size());
  for (std::size_t p = 0; p < components.of.size(); ++p) {
    if (components.cyclic[components.of[p]]) members[components.of[p]].emplace_back(p);
  }
  std::erase_if(members, std::mem_fn(&Goals::empty));
  return members;
}

}  // namespace ontology
