// The minima and maxima of a monotone search, and the order in which the rules get to see them.
//
// The best values go first, as in Dijkstra, "A Note on Two Problems in Connexion with Graphs". If no rule
// makes a value better than its premise, they are final. The engine is far quicker on many rows than on one,
// so the next best go with them, as long as few of those have to be published again (Dong, Gu, Sun and Zhang,
// "Efficient Stepping Algorithms and Implementations for Parallel Shortest Paths"). With negative weights
// that order can take exponential time. So once much is published again, each round publishes all that has
// changed, as in Bellman, "On a Routing Problem".
#pragma once

#include "monotonicity.hpp"
#include "numbering.hpp"
#include "pg_ontology/engine/calculator.hpp"

namespace ontology {

class Extremes {
 public:
  struct Group {
    Value best = Value::none();
    Value published = Value::none();
    std::uint32_t publications = 0;
  };
  /// The groups of one aggregate.
  struct Table {
    const Aggregate* aggregate;
    Motion motion;
    Numbering keys;
    Buffer<Group> groups;
    Rows changes;  // facts of `result`, for the caller to take
  };

  /// Where values are multiplied, an infinite one can become NaN, which is out of order.
  Extremes(Context& context, bool admitsInfinity)
      : context_(context), calculator_(context), admitsInfinity_(admitsInfinity) {}

  void addAggregate(const Aggregate& aggregate, std::size_t groupArity);
  std::span<Table> tables() { return tables_; }

  /// Takes new matches. Throws an Obstacle for a value that arithmetic does not keep in order.
  void absorb(std::uint32_t index, const Relation& matches, Range fresh);
  /// Puts the next values into `changes`. Returns how many, which is 0 only if all are final.
  std::size_t publish();
  /// The facts of `result` as they were last published.
  static Rows publishedValues(const Table& table);
  /// <0 if `a` is the better one, 0 or >0.
  int rank(const Table& table, Value a, Value b);

  std::size_t groups() const { return groups_; }
  /// How often a value has replaced one that was published.
  std::size_t corrections() const { return corrections_; }
  std::uint32_t mostPublications() const { return mostPublications_; }
  /// The rounds since the last new group that have published all changes.
  std::size_t fullRounds() const { return fullRounds_; }

 private:
  struct Offer {
    double key;  // smaller is better; 0 unless it is a number
    Value value;
    std::uint32_t group;
    std::uint32_t table;
  };

  double keyOf(const Table& table, Value value) const;
  bool isWorse(const Offer& a, const Offer& b);
  bool publish(const Offer& offer);

  Context& context_;
  Calculator calculator_;
  bool admitsInfinity_;
  std::vector<Table> tables_;
  Buffer<Offer> waiting_;  // a heap while the best go first. It keeps the offers that have been beaten
  Buffer<Offer> batch_;
  bool bestFirst_ = true;
  std::size_t groups_ = 0;
  std::size_t corrections_ = 0;
  std::size_t fullRounds_ = 0;
  std::uint32_t mostPublications_ = 0;
};

}  // namespace ontology
