// Which half of a predicate's meaning a question depends on.
//
// A stable model has the facts that the rules derive, and no others. If facts are read only positively, and
// only on the way to a constraint, surplus ones can discard a model but never make one. So the game need not
// prove them. In the same way a certain answer needs no proof, and a possible one need not be derived
// wherever it could be.
#pragma once

#include "pg_ontology/logic/problem.hpp"

namespace ontology::stable {

struct Polarity {
  bool complete = true;  // it must have each fact that the rules derive
  bool founded = true;   // each of its facts must have a proof
};

/// By predicate. Without a mode, the goals' facts in each model are wanted.
std::vector<Polarity> polaritiesOf(const Program& program, const Goals& goals, std::optional<Mode> mode);

}  // namespace ontology::stable
