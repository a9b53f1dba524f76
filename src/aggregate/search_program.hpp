// The rules that a monotone search runs.
#pragma once

#include "monotonicity.hpp"

namespace ontology {

struct SearchProgram {
  /// Collects the values of an operand on which it depends whether an operation keeps the order.
  struct Watch {
    PredicateId values;
    RuleTrends::Proviso proviso;
    OriginId origin;
  };
  /// Facts with a further argument: the number of a group that *drives* them. If its value gets better by
  /// some amount, theirs does so by at least as much; or, where nothing is added, by the same factor.
  struct Drive {
    PredicateId values;  // as `result`: for the search to fill, with each group driving itself
    PredicateId offers;  // the group, what a match offers it, and the driver
  };
  enum class Storage : std::uint8_t {
    Set,
    List,    // repeats cannot come, or do no harm
    Stream,  // the same, and each row is read only once
  };

  /// Its rules give the 0 of a group whether or not it is empty, and fill the watches.
  Program program;
  std::vector<Watch> watches;
  std::vector<Storage> storage;  // by member of the recursion
  std::vector<Drive> drives;     // by aggregate
  std::vector<Rule> driveRules;
  Goals driven;  // the predicates of those
};

SearchProgram searchProgramFor(const Recursion& recursion, const Monotonicity& monotonicity);

}  // namespace ontology
