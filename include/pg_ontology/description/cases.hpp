// Decides by cases what holds in all models of a theory without negation.
//
// A first model gives the candidates. The SAT solver then proposes choices under which some candidate does
// not follow from what has been learned. The attempt with those choices is a model without the candidate, or
// teaches a new clause. When the solver has no more to propose, the candidates that are left follow from the
// clauses, which every model satisfies.
#pragma once

#include <memory>

#include "pg_ontology/description/theory.hpp"
#include "pg_ontology/engine/context.hpp"
#include "pg_ontology/engine/outcome.hpp"

namespace ontology::description {

class Cases {
 public:
  /// Why it is not decided.
  using Obstacle = std::string;

  /// The program has the facts. All must outlive it.
  Cases(const Theory& theory, const Program& facts, Context& context);
  ~Cases();

  /// How many facts the largest part of the data has. Each part is searched by itself.
  std::size_t largestPart() const;
  /// The facts of the theory's goals.
  std::variant<Entailment, Obstacle> entail();
  /// The predicates that have every member of this one. Nothing if it can have none. The facts have a model.
  std::variant<std::optional<Goals>, Obstacle> predicatesAround(PredicateId sub);

 private:
  class Search;
  std::unique_ptr<Search> search_;
};

}  // namespace ontology::description
