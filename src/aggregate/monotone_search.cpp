#include "monotone_search.hpp"

#include <algorithm>
#include <list>

#include "group_names.hpp"
#include "improving_cycle.hpp"
#include "pg_ontology/engine/fixpoint.hpp"
#include "pg_ontology/logic/display.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/routines.hpp"
#include "tally.hpp"

namespace ontology {
namespace {

/// Throws an Obstacle if the data breaks a proviso.
class MonotoneSearch {
 public:
  MonotoneSearch(const Recursion& recursion, const Monotonicity& monotonicity, LowerFacts& lower,
                 Context& context)
      : recursion_(recursion),
        monotonicity_(monotonicity),
        search_(searchProgramFor(recursion, monotonicity)),
        store_(search_.program, recursion, lower, context),
        extremes_(context, !monotonicity.scales),
        computesGroups_(computesGroups(recursion)) {
    for (const Aggregate& aggregate : recursion.program.aggregates) {
      if (!isTally(aggregate)) extremes_.addAggregate(aggregate, groupArity(recursion.program, aggregate));
    }
  }

  /// Returns false if it has run out of patience.
  bool run(Patience patience) {
    constexpr std::size_t kSlowCorrectionsPerGroup = 32;
    constexpr std::size_t kFewGroups = 256;
    restart();
    for (;;) {
      for (std::uint32_t t = 0; t < extremes_.tables().size(); ++t) absorbExtremes(t);
      forgetStreams();
      const std::size_t published = extremes_.publish();
      if (published == 0) return true;
      if (patience == Patience::Limited &&
          extremes_.corrections() > kSlowCorrectionsPerGroup * (extremes_.groups() + kFewGroups))
        return false;
      limitRounds(published);
      if (isTimeToRestart()) {
        restart();
        refuseImprovingCycle(extremes_, search_, monotonicity_, store_);
        continue;
      }
      for (Extremes::Table& table : extremes_.tables()) publish(*table.aggregate, table.changes);
      deriveUntilTalliesRest();
    }
  }

  std::vector<Rows> deriveGoals() {
    fixpoint_.reset();
    const Program& program = recursion_.program;
    Graph movingPremises(program.predicates.size());
    for (const Rule& rule : program.rules) {
      if (!monotonicity_.moves(rule.head[0].predicate)) continue;
      for (const Atom& atom : rule.body.positive)
        movingPremises[rule.head[0].predicate].push_back(atom.predicate);
    }
    const std::vector<bool> needed =
        reachable(movingPremises, {recursion_.goals.begin(), recursion_.goals.end()});
    for (PredicateId p; recursion_.has(p); p = PredicateId(p + 1)) {
      if (monotonicity_.moves(p)) store_.reset(p);
    }
    for (const Extremes::Table& table : extremes_.tables()) {
      if (needed[table.aggregate->result])
        store_[table.aggregate->result].appendNew(Extremes::publishedValues(table));
    }
    for (const auto& [aggregate, tally] : tallies_) {
      if (needed[aggregate->result]) store_[aggregate->result].appendNew(tally.finalValues());
    }
    Fixpoint fixpoint(store_);
    for (const Rule& rule : program.rules) {
      if (needed[rule.head[0].predicate] && monotonicity_.moves(rule.head[0].predicate))
        fixpoint.addRule(rule);
    }
    fixpoint.run();
    return store_.takeGoals();
  }

 private:
  struct Counter {
    const Aggregate* aggregate;
    Tally tally;
  };

  bool isTally(const Aggregate& aggregate) const {
    return monotonicity_.arguments[aggregate.result].back().isTally;
  }

  /// Drops all that has followed from former values, and starts from the published minima and maxima.
  void restart() {
    fixpoint_.emplace(store_);
    for (const Rule& rule : search_.program.rules) fixpoint_->addRule(rule);
    cursors_.assign(store_.size(), {});
    for (PredicateId p; recursion_.has(p); p = PredicateId(p + 1)) {
      store_.reset(p);
      if (search_.storage[p] != SearchProgram::Storage::Set) store_[p].acceptUnchecked();
    }
    tallies_.clear();
    for (const Aggregate& aggregate : recursion_.program.aggregates) {
      if (!isTally(aggregate)) continue;
      tallies_.push_back({&aggregate, Tally(aggregate, groupArity(recursion_.program, aggregate),
                                            monotonicity_.arguments[aggregate.matches], store_.context())});
    }
    for (Extremes::Table& table : extremes_.tables()) {
      table.changes = Extremes::publishedValues(table);
      publish(*table.aggregate, table.changes);
    }
    deriveUntilTalliesRest();

    // A restart costs about as much as the rows that it has just derived.
    constexpr std::size_t kRowsPerCorrection = 4;
    std::size_t rows = 1024;
    for (PredicateId p; recursion_.has(p); p = PredicateId(p + 1))
      rows += store_[p].size() + store_[p].removed();
    restartAtCorrections_ = extremes_.corrections() + rows / kRowsPerCorrection;
    restartAtPublications_ = std::max(restartAtPublications_, 2 * extremes_.mostPublications());
  }

  /// Often enough to bound the memory, and to find a cycle before its values overflow.
  bool isTimeToRestart() const {
    return extremes_.mostPublications() >= restartAtPublications_ ||
           extremes_.corrections() >= restartAtCorrections_ + 2 * extremes_.groups();
  }

  /// Without thresholds, a best derivation need not pass a group twice. So a few rounds for each group find
  /// it.
  void limitRounds(std::size_t published) {
    constexpr std::size_t kRoundsForRounding = 16;
    if (extremes_.fullRounds() <= 2 * extremes_.groups() + kRoundsForRounding) return;
    if (monotonicity_.hasThresholds) return store_.budget().spendSteps(published);
    const Extremes::Table& table = *std::ranges::find_if(
        extremes_.tables(), [](const Extremes::Table& each) { return !each.changes.empty(); });
    const Row change = table.changes[0];
    throw endlessImprovement("After more rounds than there are groups, " +
                             nameGroup(*table.aggregate, change.first(change.size() - 1), store_) +
                             " still gets better, in " +
                             recursion_.program.describe(table.aggregate->origin));
  }

  void publish(const Aggregate& aggregate, Rows& changes) {
    store_[aggregate.result].appendNew(std::exchange(changes, Rows(changes.arity())));
  }

  void deriveUntilTalliesRest() {
    for (bool grew = true; std::exchange(grew, false);) {
      fixpoint_->run();
      for (const SearchProgram::Watch& watch : search_.watches) check(watch);
      for (auto& [aggregate, tally] : tallies_)
        absorb(*aggregate, tally, [&t = tally](auto&... news) { t.absorb(news...); });
      forgetStreams();
      for (auto& [aggregate, tally] : tallies_) {
        Rows changes = tally.takeChanges();
        grew = grew || !changes.empty();
        publish(*aggregate, changes);
      }
    }
  }

  void absorbExtremes(std::uint32_t table) {
    absorb(*extremes_.tables()[table].aggregate, extremes_,
           [&](auto&... news) { extremes_.absorb(table, news...); });
  }

  template <class Groups, class Absorber>
  void absorb(const Aggregate& aggregate, const Groups& groups, Absorber take) {
    const Relation& matches = store_[aggregate.matches];
    const Range fresh = cursors_[aggregate.matches].advance(matches);
    const std::size_t before = groups.groups();
    try {
      take(matches, fresh);
    } catch (const Error& error) {
      if (!isArithmeticFailure(error)) throw;
      throw inStatement(error, recursion_.program.describe(aggregate.origin));
    }
    if (computesGroups_) store_.budget().spendSteps(groups.groups() - before);
  }

  /// The rules are at rest, so only an aggregate can still have rows to read.
  void forgetStreams() {
    for (PredicateId p; recursion_.has(p); p = PredicateId(p + 1)) {
      const auto awaits = [&](const Extremes::Table& table) {
        return table.aggregate->matches == p && !Cursor(cursors_[p]).advance(store_[p]).empty();
      };
      if (search_.storage[p] == SearchProgram::Storage::Stream && !store_[p].empty() &&
          std::ranges::none_of(extremes_.tables(), awaits))
        store_[p].forget();
    }
  }

  void check(const SearchProgram::Watch& watch) {
    Context& context = store_.context();
    const auto& [operation, operand] = watch.proviso;
    const Relation& values = store_[watch.values];
    const Range fresh = cursors_[watch.values].advance(values);
    for (RowNumber row = fresh.begin; row < fresh.end; ++row) {
      poll();
      const Value value = values[row][0];
      if (!value.isConstant()) continue;
      const Routine* routine = operation->routine.get();
      const Dictionary& dictionary = context.dictionary;
      if (routine != nullptr ? context.database.routines()->shiftsEvenly(*routine, operand, value, dictionary)
                             : isFiniteAndNotNegative(value, dictionary))
        continue;
      const std::string shown = Display(search_.program, context.database, dictionary)
                                    .value(value, operation->operands[operand].type);
      throw Obstacle{watch.origin, (routine != nullptr ? routine->name + " with " : "the factor ") + shown +
                                       " may not keep the order of an aggregate's values"};
    }
  }

  /// What is no number fails in the rule itself.
  static bool isFiniteAndNotNegative(Value value, const Dictionary& dictionary) {
    if (value.tag() == Value::Tag::SmallInteger || dictionary.family(value) != Family::Number) return true;
    const char first = dictionary.bytes(value).front();
    return first >= '0' && first <= '9';
  }

  const Recursion& recursion_;
  const Monotonicity& monotonicity_;
  SearchProgram search_;
  Workspace store_;
  std::optional<Fixpoint> fixpoint_;
  std::vector<Cursor> cursors_;  // by predicate, for the aggregate or the watch that reads it
  Extremes extremes_;
  std::list<Counter> tallies_;
  bool computesGroups_;
  std::size_t restartAtCorrections_ = 0;
  std::uint32_t restartAtPublications_ = 8;
};

}  // namespace

MonotoneOutcome searchMonotone(const Recursion& recursion, LowerFacts& lower, Patience patience,
                               Context& context) {
  auto analysis = analyzeMonotonicity(recursion);
  if (auto* obstacle = std::get_if<Obstacle>(&analysis)) return std::move(*obstacle);
  try {
    MonotoneSearch search(recursion, std::get<Monotonicity>(analysis), lower, context);
    if (!search.run(patience)) return Slow{};
    return search.deriveGoals();
  } catch (Obstacle& obstacle) {
    return std::move(obstacle);
  }
}

}  // namespace ontology
