#pragma once

#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/description/theory.hpp"

namespace ontology::description {

template <class Visitor>
void forEachFact(const Predicate& predicate, Visitor visit) {
  for (std::size_t r = 0; predicate.facts != nullptr && r < predicate.facts->count; ++r) {
    poll();
    visit(Row(predicate.facts->values).subspan(r * predicate.arity(), predicate.arity()));
  }
}

/// Where the facts of a predicate go, if the clauses know it.
inline std::optional<Theory::Feed> feedOf(PredicateId predicate, const Clauses& clauses) {
  if (const auto found = clauses.ofPredicate.find(predicate); found != clauses.ofPredicate.end())
    return Theory::Feed{predicate, found->second};
  if (const std::optional<Role> role = clauses.roles.find(predicate)) return Theory::Feed{predicate, *role};
  return std::nullopt;
}

inline bool areTexts(Value a, Value b, const Dictionary& dictionary) {
  return dictionary.family(a) == Family::Text && dictionary.family(b) == Family::Text;
}

}  // namespace ontology::description
