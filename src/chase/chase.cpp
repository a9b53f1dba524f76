#include "pg_ontology/chase/chase.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"

namespace ontology {
namespace {

void dropHiddenRows(Rows& rows, Keep keep) {
  if (keep == Keep::All) return;
  const auto hidden = [&](Value value) {
    return keep == Keep::Constants ? !value.isConstant() : value.isInvented();
  };
  rows.eraseIf([&](Row row) { return std::ranges::any_of(row, hidden); });
}

}  // namespace

std::vector<Rows> takeGoals(Store& store, const Goals& goals, Keep keep) {
  std::vector<unsigned> takers(store.size());  // passes may have made several goals one predicate
  for (const PredicateId goal : goals) ++takers[goal];
  std::vector<Rows> facts;
  for (const PredicateId goal : goals) {
    poll();
    facts.push_back(--takers[goal] == 0 ? store[goal].takeRows() : Rows(store[goal].rows()));
    dropHiddenRows(facts.back(), keep);
  }
  return facts;
}

Chase::Chase(Store& store, WitnessPolicy& policy, const Options& options)
    : store_(store),
      merger_(store, nullptr, options.names),
      model_(store),
      observers_(store),
      allConflicts_(options.allConflicts) {
  const Program& program = store.program();
  const bool observeLast = options.observeLast || merger_.hasEqualities();
  model_.addInputs();
  for (std::size_t r = 0; r < program.rules.size(); ++r) {
    poll();
    const Rule& rule = program.rules[r];
    if (!rule.equalities.empty()) continue;
    if (invents(rule)) {
      auto step =
          std::make_unique<WitnessStep>(program, r, policy, merger_.hasEqualities() ? &merger_ : nullptr);
      witnessSteps_.push_back(step.get());
      model_.add(std::move(step));
    } else {
      const bool metered = !options.metered.empty() && options.metered[r];
      (rule.observer && observeLast ? observers_ : model_)
          .addRule(rule, metered ? Metered::Yes : Metered::No);
    }
  }
}

void Chase::run() {
  do {
    model_.run();
  } while (merger_.apply() && (allConflicts_ || merger_.conflicts().empty()));
}

void Chase::resume() {
  for (WitnessStep* step : witnessSteps_) step->resume(store_);
  run();
}

void Chase::observe() {
  merger_.compact();
  observers_.run();
}

Entailment Chase::finish(const Goals& goals, Keep keep) {
  if (allConflicts_ || merger_.conflicts().empty()) observe();
  return {merger_.conflicts(),
          takeGoals(store_, goals, store_.context().dictionary.hasNulls() ? keep : Keep::All)};
}

}  // namespace ontology
