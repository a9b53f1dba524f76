// Whether better values of a recursion's aggregates can only lead to more facts, and to better ones.
//
// An argument *moves* if the value of an aggregate can get to it. A fact is *at least as good* as another if
// they agree where nothing moves, and it is no further back anywhere else. The recursion is monotone if a
// rule that derives a fact from some premises derives one at least as good from any that are at least as
// good. See Ross and Sagiv, "Monotonic Aggregation in Deductive Databases".
#pragma once

#include <variant>

#include "workspace.hpp"

namespace ontology {

enum class Motion : std::uint8_t { Fixed, Falls, Rises };

struct Trend {
  Motion motion = Motion::Fixed;
  bool isTally = false;  // it comes from a count or a sum

  bool moves() const { return motion != Motion::Fixed; }
  friend bool operator==(const Trend&, const Trend&) = default;
};

/// Why a recursion is not monotone.
struct Obstacle {
  OriginId origin;
  std::string reason;  // follows "because"
};

/// What an operation does to a moving operand.
enum class Effect : std::uint8_t {
  Unknown,
  Shift,   // + and -
  Scale,   // * and /
  Choose,  // least and greatest
  Round,   // a cast between numbers
};
Effect effectOf(const Expression& operation);
/// For least or greatest: whether it picks the operand that is further in this direction.
bool favours(const Expression& choice, Motion motion);

/// How values move through one rule.
struct RuleTrends {
  /// An operation that keeps the order only for some values of one operand.
  struct Proviso {
    const Expression* operation;
    std::size_t operand;
  };

  const Rule* rule = nullptr;
  std::vector<Trend> variables;
  std::vector<Assignment> assignments;
  std::vector<const Condition*> movingTests;
  std::vector<Proviso> provisos;

  /// The expression is one of the rule's.
  Motion motionOf(const Expression& expression) const;
  const Expression* definitionOf(Variable variable) const;
};

struct Monotonicity {
  std::vector<std::vector<Trend>> arguments;  // by predicate
  /// By aggregate: `result(G, V) :- matches(G, ...), V = argument`.
  std::vector<Rule> offers;
  /// For each rule of the recursion, and then for each of `offers`.
  std::vector<RuleTrends> rules;
  bool shifts = false;
  bool scales = false;
  /// Whether a value can get better without effect, and later with one: at a test, a bound or a rounding.
  bool hasThresholds = false;

  Monotonicity() = default;
  Monotonicity(Monotonicity&&) = default;  // a copy would point into the original
  Monotonicity& operator=(Monotonicity&&) = default;

  bool moves(PredicateId predicate) const;
};

/// As far as the rules tell. The provisos, and that no sum has a negative input, are left to the data.
std::variant<Monotonicity, Obstacle> analyzeMonotonicity(const Recursion& recursion);

}  // namespace ontology
