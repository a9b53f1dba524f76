// Makes two programs positive, so that one's answers can be proved from the other's. Each negation and
// comparison becomes an atom of a predicate that stands for that test and means nothing else. A group
// of an aggregate may have any value in one program, and has none in the other.
#pragma once

#include <vector>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

struct OpaqueTests {
  /// The predicates from this one on stand for tests. They have the same ids in both programs.
  PredicateId first;
  PredicateId end;
  bool narrowerIsExact = true;  // it had no test
  bool widerIsExact = true;     // nor had this
};

/// `narrower` can only gain answers, and `wider` only lose some: a rule of it goes if it has a test that
/// `narrower` lacks. A negation counts as the same test only on a predicate that is `shared`.
OpaqueTests makeTestsOpaque(Program& narrower, Program& wider, const std::vector<bool>& shared);

}  // namespace ontology
