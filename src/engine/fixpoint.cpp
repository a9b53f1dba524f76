#include "pg_ontology/engine/fixpoint.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/demand_step.hpp"
#include "pg_ontology/engine/rule_step.hpp"
#include "pg_ontology/engine/source_step.hpp"

namespace ontology {
namespace {

constexpr auto kRunsLater = [](const auto& a, const auto& b) {
  return a.priority != b.priority ? a.priority > b.priority : a.arrival > b.arrival;
};

}  // namespace

void Fixpoint::addRule(const Rule& rule, Metered metered) {
  if (rule.unless) return add(std::make_unique<DemandStep>(rule, *rule.unless));
  add(std::make_unique<RuleStep>(rule, metered));
}

void Fixpoint::addInputs() {
  for (std::size_t p = 0; p < store_.size(); ++p) {
    for (const Input& input : store_.program().predicates[p].inputs) {
      add(std::make_unique<SourceStep>(PredicateId(p), input));
    }
  }
}

void Fixpoint::prepare() {
  readers_.assign(store_.size(), {});
  known_.resize(store_.size());
  schedules_.resize(steps_.size());
  Graph needs(steps_.size() + store_.size());  // the steps, then the predicates
  for (std::uint32_t s = 0; s < steps_.size(); ++s) {
    poll();
    for (const PredicateId read : steps_[s]->reads()) {
      needs[s].push_back(steps_.size() + read);
      readers_[read].push_back(s);
    }
    schedules_[s].writes = steps_[s]->writes();
    for (const PredicateId written : schedules_[s].writes) needs[steps_.size() + written].push_back(s);
  }
  const Components components = stronglyConnected(needs);
  for (std::uint32_t s = 0; s < steps_.size(); ++s) {
    if (components.cyclic[components.of[s]]) steps_[s]->markRecursive();
    schedules_[s].urgency = steps_[s]->urgency();
    schedules_[s].priority = components.of[s] * 3 + static_cast<std::uint32_t>(schedules_[s].urgency);
    enqueue(s);
  }
}

void Fixpoint::enqueue(std::uint32_t step) {
  if (std::exchange(schedules_[step].queued, true)) return;
  queue_.push_back({schedules_[step].priority, step,
                    schedules_[step].urgency == Urgency::LastResort ? step : arrivals_++});
  std::ranges::push_heap(queue_, kRunsLater);
}

std::uint32_t Fixpoint::dequeue() {
  std::ranges::pop_heap(queue_, kRunsLater);
  const std::uint32_t step = queue_.back().step;
  queue_.pop_back();
  schedules_[step].queued = false;
  return step;
}

void Fixpoint::noticeGrowth(PredicateId predicate) {
  const std::size_t added = store_[predicate].size() + store_[predicate].removed();
  if (added == known_[predicate]) return;
  store_.progress().add(0, added - std::exchange(known_[predicate], added));
  for (const std::uint32_t reader : readers_[predicate]) enqueue(reader);
}

void Fixpoint::run() {
  if (schedules_.size() != steps_.size() || known_.size() != store_.size()) prepare();
  for (std::size_t p = 0; p < store_.size(); ++p) noticeGrowth(PredicateId(p));

  while (!queue_.empty()) {
    poll();
    const std::uint32_t step = dequeue();
    steps_[step]->run(store_);
    for (const PredicateId written : schedules_[step].writes) noticeGrowth(written);
    store_.progress().add(1, 0);
  }
}

}  // namespace ontology
