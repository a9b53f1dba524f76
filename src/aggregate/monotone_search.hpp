// The least fixpoint of a monotone recursion.
//
// The engine runs the rules. Each aggregate takes the new matches, and publishes a fact for a group whose
// value has got better. The fact with the former value stays, which does no harm: whatever follows from it,
// something at least as good follows from the new one (monotonicity.hpp). So when nothing gets better, the
// values are the final ones, and so are the facts in which nothing moves. The others are derived again from
// the final values.
#pragma once

#include "monotonicity.hpp"

namespace ontology {

/// Values that are corrected again and again, as with the longest paths of a deep graph, take quadratic time.
enum class Patience : bool { Limited, Endless };
struct Slow {};

using MonotoneOutcome = std::variant<std::vector<Rows>, Obstacle, Slow>;

/// The facts of the goals. Throws LimitExceeded if a cycle improves for ever.
MonotoneOutcome searchMonotone(const Recursion& recursion, LowerFacts& lower, Patience patience,
                               Context& context);

}  // namespace ontology
