// The rules of a theory that are no clauses, as a program for the other methods, on the facts that the
// clauses give.
#pragma once

#include "pg_ontology/description/roots.hpp"

namespace ontology::description {

/// The program of the theory, with its facts. Where a rule can see the trees below the roots, linear rules
/// spell them out. Nothing if a complex role's language is too large to be written as a path.
std::optional<Program> residueOf(const Theory& theory, Program facts, Roots& roots, TypeGraph& types);

/// Makes facts of the theory's blanks, with unknown values for the invented ones. Returns those values.
std::vector<Value> stateBlanks(const Theory& theory, Program& facts, Dictionary& dictionary);

}  // namespace ontology::description
