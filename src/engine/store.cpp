#include "pg_ontology/engine/store.hpp"

namespace ontology {

Store::Store(const Program& program, Context& context)
    : program_(program), context_(context), budget_(context.settings.searchLimit) {
  context.facts->slices().expect(program);
  relations_.reserve(program.predicates.size());
  for (const Predicate& predicate : program.predicates) {
    Relation& relation = relations_.emplace_back(predicate.arity());
    if (predicate.facts == nullptr) continue;
    relation.insert(predicate.facts->values.data(), predicate.facts->count);
    countInput(relation.size());
  }
}

void Store::countInput(std::size_t facts) {
  constexpr std::size_t kStepsPerFact = 8;
  budget_.grant(facts * kStepsPerFact);
}

}  // namespace ontology
