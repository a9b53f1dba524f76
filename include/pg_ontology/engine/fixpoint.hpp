#pragma once

#include <memory>
#include <vector>

#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/engine/store.hpp"

namespace ontology {

/// Within a cycle, a step waits for all that are more urgent.
enum class Urgency : std::uint8_t {
  Normal,
  Costly,      // so that it runs seldom and on much
  LastResort,  // these run in the order they were added
};

/// Something that adds facts to some relations when others have grown: a rule, a source, a Skolem function.
class Step {
 public:
  virtual ~Step() = default;
  virtual std::vector<PredicateId> reads() const = 0;
  virtual std::vector<PredicateId> writes() const = 0;
  /// Handles what has been added since it last ran.
  virtual void run(Store& store) = 0;
  virtual Urgency urgency() const { return Urgency::Normal; }
  /// Called before the first run if the step depends on itself.
  virtual void markRecursive() {}
};

/// Whether the work of a rule counts against the search budget. Recursion through arithmetic always does.
enum class Metered : bool { No, Yes };

/// Runs steps until nothing changes. A step runs only when all below it are at rest, which is what stratified
/// negation needs. Facts may be added between runs, as long as no negated predicate gains one.
class Fixpoint {
 public:
  explicit Fixpoint(Store& store) : store_(store) {}

  /// Steps may also be added between runs.
  void add(std::unique_ptr<Step> step) { steps_.push_back(std::move(step)); }
  /// The rule has head atoms and no existential variable, and must outlive the fixpoint.
  void addRule(const Rule& rule, Metered metered = Metered::No);
  /// A step for each input of the store's program.
  void addInputs();

  void run();

 private:
  struct Ticket {
    std::uint32_t priority;
    std::uint32_t step;
    std::uint64_t arrival;
  };
  struct Schedule {
    std::uint32_t priority = 0;
    Urgency urgency = Urgency::Normal;
    bool queued = false;
    std::vector<PredicateId> writes;
  };

  void prepare();
  void enqueue(std::uint32_t step);
  std::uint32_t dequeue();
  void noticeGrowth(PredicateId predicate);

  Store& store_;
  std::vector<std::unique_ptr<Step>> steps_;
  std::vector<Schedule> schedules_;
  Graph readers_;                   // by predicate
  std::vector<std::size_t> known_;  // by predicate: the rows ever added that its readers were woken for
  std::vector<Ticket> queue_;       // a heap
  std::uint64_t arrivals_ = 0;
};

}  // namespace ontology
