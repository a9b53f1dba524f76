// The facts, split into parts that share no value.
//
// If each rule's body is connected, a match lies within one part. Models of the parts then unite into a model
// of all, so the parts have the same answers alone as together, and one has no model if all have none. A
// value that a rule names could join any two. Those values are all in one part, the core, and so is each part
// that turns out to need one.
//
// An edge to a named value is *inert* if its roles carry only what every such edge carries, and nothing
// counts or reads them. A part can then do without the value. The core may hear of such edges or not, and the
// split is exact if that makes no difference to it.
#pragma once

#include <functional>

#include "pg_ontology/description/theory.hpp"

namespace ontology::description {

struct Stated {
  PredicateId predicate;
  Row values;
};
using Part = std::vector<Stated>;

/// Whether each body is connected, and computes no value.
bool keepsPartsApart(const Theory& theory);
/// Whether no rule can tell two constants of one family apart, unless it names them.
bool treatsValuesAlike(const Theory& theory);

/// By concept: whether it demands an inert edge. `isRead` says whether a rule reads a predicate.
std::vector<bool> inertEdgesOf(const Clauses& clauses, const std::function<bool(PredicateId)>& isRead);

/// The core comes first, and has everything unless the theory keeps parts apart. The rows are the program's.
std::vector<Part> partsOf(const Theory& theory, const Program& facts);

}  // namespace ontology::description
