#include "pg_ontology/engine/rule_step.hpp"

#include <algorithm>
#include <bit>
#include <chrono>

#include "pg_ontology/engine/expected_order.hpp"
#include "pg_ontology/engine/join.hpp"
#include "pg_ontology/engine/parallel.hpp"
#include "pg_ontology/logic/display.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology {
namespace {

RowNumber morselOf(Range rows) {
  return std::clamp<RowNumber>(rows.size() / 16, 8, 1024);
}

/// Few rows may fan out into much work, so the first morsels tell how much the others hold. Returns those.
Range runUntilThreadsPay(Join& join, Range rows) {
  constexpr std::size_t kEffortWorthThreads = 100'000;
  const RowNumber morsel = morselOf(rows);
  Range rest = rows;
  while (!rest.empty() && join.effort() * rest.size() <= kEffortWorthThreads * (rest.begin - rows.begin)) {
    const RowNumber end = std::min(rest.begin + morsel, rest.end);
    join.run({std::exchange(rest.begin, end), end});
  }
  return rest;
}

std::vector<Relation::Writer> writersFor(const Rule& rule, Store& store, std::mutex* lock = nullptr) {
  std::vector<Relation::Writer> writers;
  writers.reserve(rule.head.size());
  for (const Atom& head : rule.head) writers.emplace_back(store[head.predicate], lock);
  return writers;
}

}  // namespace

RuleStep::RuleStep(const Rule& rule, Metered metered)
    : rule_(rule),
      metered_(metered),
      pure_(std::ranges::all_of(rule.body.conditions, Calculator::isPure)),
      cursors_(rule.body.positive.size()),
      fresh_(cursors_.size()) {}

std::vector<PredicateId> RuleStep::reads() const {
  std::vector<PredicateId> predicates;
  forEachAtom(rule_.body, [&](const Atom& atom) { predicates.push_back(atom.predicate); });
  return predicates;
}

std::vector<PredicateId> RuleStep::writes() const {
  std::vector<PredicateId> predicates(rule_.head.size());
  std::ranges::transform(rule_.head, predicates.begin(), &Atom::predicate);
  return predicates;
}

void RuleStep::markRecursive() {
  if (pure_ && metered_ == Metered::No) persistent_ = persistentArgumentOf(rule_);
  computesRecursively_ = !pure_ && !includes(variablesOf(rule_.body.positive), headVariables(rule_));
}

SearchBudget* RuleStep::budget(Store& store) const {
  return computesRecursively_ || metered_ == Metered::Yes ? &store.budget() : nullptr;
}

void RuleStep::run(Store& store) {
  try {
    if (computesRecursively_) store.budget().spendSteps(1);
    if (Trace* trace = store.context().trace) return runTraced(store, *trace);
    joinNewRows(store);
  } catch (const SearchBudget::Exhausted&) {
    if (!computesRecursively_) throw;
    throw Error(ErrorCode::LimitExceeded,
                "recursion through arithmetic did not end within pg_ontology.search_limit",
                "This rule keeps computing new values: " + store.program().describe(rule_.origin),
                "Bound the computed value with a comparison, or raise pg_ontology.search_limit.");
  } catch (const Error& error) {
    if (!isArithmeticFailure(error)) throw;
    throw inStatement(error, store.program().describe(rule_.origin));
  }
}

void RuleStep::joinNewRows(Store& store) {
  const bool first = !std::exchange(started_, true);
  for (std::size_t i = 0; i < fresh_.size(); ++i)
    fresh_[i] = cursors_[i].advance(store[rule_.body.positive[i].predicate]);
  if (std::ranges::any_of(fresh_, [](Range range) { return range.end == 0; })) return;
  const auto settled = [&](const Atom& head) { return head.terms.empty() && !store[head.predicate].empty(); };
  if (std::ranges::all_of(rule_.head, settled)) return;
  if (fresh_.empty() && first) return join(store, 0);
  if (closesValueByValue(store)) return;

  // The delta atom reads its new rows, those before it their old rows, and those after it all.
  ranges_.resize(fresh_.size());
  for (std::size_t i = 0; i < fresh_.size(); ++i) ranges_[i] = {0, fresh_[i].end};
  for (std::size_t delta = 0; delta < fresh_.size(); ++delta) {
    ranges_[delta] = fresh_[delta];
    if (!ranges_[delta].empty()) join(store, delta);
    ranges_[delta] = {0, fresh_[delta].begin};
    if (ranges_[delta].empty()) return;
  }
}

// Only while all rows are new, since it goes through all of them.
bool RuleStep::closesValueByValue(Store& store) {
  if (!persistent_ || !store.context().settings.passes.pivots || fresh_[persistent_->atom].begin > 0)
    return false;
  if (!closeValueByValue(rule_, *persistent_, store)) return false;
  cursors_[persistent_->atom].advance(store[rule_.head[0].predicate]);
  return true;
}

void RuleStep::join(Store& store, std::size_t delta) {
  execute(store, planFor(store, delta));
}

const JoinPlan& RuleStep::planFor(Store& store, std::size_t delta) {
  std::uint64_t sizes = 0;
  if (ranges_.size() > 1) {
    for (const Range range : ranges_)
      sizes = mix(sizes ^ (std::bit_width(range.size() / 4) / 2 * 2 + (range.begin > 0)));
  }
  plans_.resize(std::max(plans_.size(), delta + 1));
  CachedPlan& cached = plans_[delta];
  if (cached.plan == nullptr || cached.sizes != sizes) {
    cached = {sizes, std::make_unique<JoinPlan>(planJoin(rule_, ranges_, store))};
  }
  cached.plan->refresh();
  lastPlan_ = cached.plan.get();
  return *cached.plan;
}

void RuleStep::execute(Store& store, const JoinPlan& plan) {
  // A lone scan is all insertion, which threads do not speed up by enough to pay for the shards.
  const bool divisible = pure_ && ranges_.size() > 1 && plan.width > 0 &&
                         plan.stages.front().kind == Stage::Kind::Scan &&
                         store.context().settings.maxThreads > 1;
  std::vector<Relation::Writer> writers = writersFor(rule_, store);
  Range rest;
  if (Join join(plan, ranges_, writers, store.context(), budget(store)); divisible) {
    rest = runUntilThreadsPay(join, ranges_[plan.stages.front().accesses[0].atom]);
  } else {
    join.run();
  }
  std::ranges::for_each(writers, &Relation::Writer::publish);
  if (!rest.empty()) executeInParallel(store, plan, rest);
}

void RuleStep::executeInParallel(Store& store, const JoinPlan& plan, Range rows) {
  for (const Atom& head : rule_.head) store[head.predicate].share();
  const unsigned threads = store.context().settings.maxThreads;
  const RowNumber morsel = morselOf(rows);
  std::atomic<RowNumber> next = rows.begin;
  std::vector<std::vector<Relation::Writer>> results(threads);
  std::mutex lock;
  inParallel(threads, [&](unsigned thread) {
    std::vector<Relation::Writer> writers = writersFor(rule_, store, &lock);
    Join join(plan, ranges_, writers, store.context(), budget(store));
    for (RowNumber begin = 0; (begin = next.fetch_add(morsel)) < rows.end;) {
      join.run({begin, std::min(begin + morsel, rows.end)});
    }
    std::ranges::for_each(writers, &Relation::Writer::flush);
    results[thread] = std::move(writers);
  });
  for (auto& writers : results) std::ranges::for_each(writers, &Relation::Writer::publish);
}

void RuleStep::runTraced(Store& store, Trace& trace) {
  const auto headRows = [&] {
    std::size_t rows = 0;
    for (const Atom& head : rule_.head) rows += store[head.predicate].size();
    return rows;
  };
  const std::size_t before = headRows();
  const auto start = std::chrono::steady_clock::now();
  lastPlan_ = nullptr;
  joinNewRows(store);
  const std::chrono::duration<double, std::milli> elapsed = std::chrono::steady_clock::now() - start;

  if (!traceEntry_) {
    traceEntry_ = trace.rules.size();
    trace.rules.push_back({rule_.origin});
  }
  Trace::RuleRun& entry = trace.rules[*traceEntry_];
  entry.rows += headRows() - before;
  entry.milliseconds += elapsed.count();
  if (lastPlan_ != nullptr || headRows() > before) ++entry.rounds;
  // Printing a rule costs more than a small round does.
  if (!entry.rule.empty() && (lastPlan_ == nullptr || !std::has_single_bit(entry.rounds))) return;
  Rule ordered = rule_;
  const std::vector<std::size_t> order =
      lastPlan_ != nullptr ? lastPlan_->order : expectedOrder(rule_, store);
  for (std::size_t i = 0; i < order.size(); ++i) ordered.body.positive[i] = rule_.body.positive[order[i]];
  entry.rule = Display(store.program(), store.context().database, store.context().dictionary).rule(ordered);
}

}  // namespace ontology
