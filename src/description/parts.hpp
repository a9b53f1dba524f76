// The facts, split into parts that share no value.
//
// If each rule's body is connected, a match lies within one part. Models of the parts then unite into a model
// of all, so the parts have the same answers alone as together, and one has no model if all have none. A
// value that a rule names could join any two. Those values are all in one part, the core, and so is each part
// that turns out to need one.
#pragma once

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

/// The core comes first, and has everything unless the theory keeps parts apart. The rows are the program's.
std::vector<Part> partsOf(const Theory& theory, const Program& facts);

}  // namespace ontology::description
