#include "pg_ontology/monadic/behaviours.hpp"

#include <algorithm>
#include <utility>

#include "composition.hpp"
#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

ResidualId withoutFlags(Composition& composition, std::size_t definition) {
  const std::size_t flags = composition.tables().query.definitions[definition].marks.size();
  return composition.ofDefinition(definition, std::vector(flags, Value::none()),
                                  composition.unmarked(definition));
}

}  // namespace

Behaviours::Behaviours(TreeGrammar& grammar, const NestedQuery& query, Theory everywhere)
    : grammar_(grammar),
      query_(query),
      residuals_(query),
      everywhere_(std::move(everywhere)),
      tables_(std::make_unique<Tables>(Tables{grammar, query, residuals_})) {
  const auto isFact = [](const NestedQuery::Literal& literal) {
    return literal.kind != NestedQuery::Literal::Kind::Test && !literal.isCall();
  };
  for (const NestedQuery::Definition& definition : query.definitions) {
    Theory& ground = tables_->ground.emplace_back();
    for (const std::size_t number : definition.checks) {
      const NestedQuery::Check& check = query.checks[number];
      if (check.rule.variables.empty() && std::ranges::all_of(check.literals, isFact))
        ground.push_back(grammar.facts.implication(check.rule));
    }
  }
}

Behaviours::~Behaviours() = default;

// The least fixpoint, from the inside out. All that a derivation uses lies at a finite depth, and the
// callees' residuals are exact by then, so they may be negated.
std::vector<Behaviour> Behaviours::ofEndlessTrees(ShapeId first) {
  Graph children(grammar_.shapes);
  std::vector<std::size_t> nodeOf(grammar_.shapes);
  for (std::size_t n = 0; n < grammar_.nodes.size(); ++n) {
    const TreeGrammar::Node& node = grammar_.nodes[n];
    if (node.shape < first) continue;
    nodeOf[node.shape] = n;
    for (const TreeGrammar::Child& child : node.children) children[node.shape].push_back(child.shape);
  }
  const Graph parents = reversed(children);
  const Components components = stronglyConnected(children);
  std::vector behaviours(grammar_.shapes, Behaviour{Residuals::kEmpty, std::vector(query_.definitions.size(),
                                                                                   Residuals::kEmpty)});

  const auto saturate = [&](const auto& partOf, const auto& compose) {
    std::set<std::pair<std::uint32_t, std::uint32_t>> pending;  // children first
    for (auto shape = static_cast<std::uint32_t>(first); shape < grammar_.shapes; ++shape)
      pending.emplace(components.of[shape], shape);
    while (!pending.empty()) {
      poll();
      const std::uint32_t shape = pending.extract(pending.begin()).value().second;
      std::vector<const Behaviour*> below;
      for (const std::uint32_t child : children[shape]) below.push_back(&behaviours[child]);
      Composition composition(*tables_, nodeOf[shape], below);
      ResidualId next = compose(composition);
      ResidualId& known = partOf(behaviours[shape]);
      if (residuals_.entails(known, next)) continue;
      if (!residuals_.entails(next, known)) {
        Theory both = residuals_.clauses(known);
        std::ranges::copy(residuals_.clauses(next), std::back_inserter(both));
        next = residuals_.intern(residuals_.minimized(std::move(both)));
      }
      known = next;
      for (const std::uint32_t parent : parents[shape]) pending.emplace(components.of[parent], parent);
    }
  };
  saturate([](Behaviour& behaviour) -> ResidualId& { return behaviour.model; },
           [](const Composition& composition) { return composition.ofModel(); });
  for (std::size_t d = 0; d < query_.definitions.size(); ++d) {
    saturate([&](Behaviour& behaviour) -> ResidualId& { return behaviour.definitions[d]; },
             [&](Composition& composition) { return withoutFlags(composition, d); });
  }
  return behaviours;
}

Behaviour Behaviours::compose(std::size_t node, std::span<const Behaviour* const> children) {
  Composition composition(*tables_, node, children);
  Behaviour result{composition.ofModel()};
  for (std::size_t d = 0; d < query_.definitions.size(); ++d)
    result.definitions.push_back(withoutFlags(composition, d));
  return result;
}

bool Behaviours::outdoes(const Behaviour& stronger, const Behaviour& weaker) {
  poll();
  const auto entails = [&](ResidualId one, ResidualId other) { return residuals_.entails(one, other); };
  return entails(stronger.model, weaker.model) &&
         std::ranges::equal(stronger.definitions, weaker.definitions, entails);
}

bool Behaviours::hits(const Behaviour& behaviour) {
  if (behaviour.definitions.back() == Residuals::kHolds) return true;
  Theory all = everywhere_;
  for (const Theory* part :
       std::initializer_list<const Theory*>{&tables_->ground.back(), &residuals_.clauses(behaviour.model),
                                            &residuals_.clauses(behaviour.definitions.back())})
    all.insert(all.end(), part->begin(), part->end());
  std::sort(all.begin(), all.end());
  return residuals_.follows(all, {grammar_.facts.number(query_.definitions.back().hit, {})});
}

}  // namespace ontology
