#include "pg_ontology/provenance/history.hpp"

#include <algorithm>

#include "pg_ontology/analysis/termination.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/rule_step.hpp"
#include "pg_ontology/engine/source_step.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/provenance/body_match.hpp"

namespace ontology {

namespace {

/// The premises of a fact have to be older than the run of the step that derives it.
Context roundByRound(Context context) {
  context.settings.passes.pivots = false;
  return context;
}

/// By predicate: whether it is above an aggregate, and no equality depends on it.
std::vector<bool> waitsForMerges(const Program& program) {
  if (program.aggregates.empty()) return std::vector<bool>(program.predicates.size());
  const Graph graph = dependencyGraph(program);
  std::vector<std::uint32_t> equated;
  for (const Rule& rule : program.rules) {
    if (equates(rule)) forEachAtom(rule.body, [&](const Atom& atom) { equated.push_back(atom.predicate); });
  }
  const std::vector<bool> needed = reachable(graph, std::move(equated));
  std::vector<std::uint32_t> results;
  for (const Aggregate& aggregate : program.aggregates) {
    if (!needed[aggregate.result]) results.push_back(aggregate.result);
  }
  return reachable(reversed(graph), std::move(results));
}

}  // namespace

class History::RecordedStep final : public Step {
 public:
  RecordedStep(History& history, std::unique_ptr<Step> step, Cause cause, std::size_t rule = 0)
      : history_(history), step_(std::move(step)), head_(step_->writes().at(0)), cause_(cause), rule_(rule) {}

  std::vector<PredicateId> reads() const override { return step_->reads(); }
  std::vector<PredicateId> writes() const override { return {head_}; }
  Urgency urgency() const override { return step_->urgency(); }
  void markRecursive() override { step_->markRecursive(); }
  void run(Store& store) override {
    step_->run(store);
    history_.record(head_, cause_, rule_);
  }

 private:
  History& history_;
  std::unique_ptr<Step> step_;
  PredicateId head_;
  Cause cause_;
  std::size_t rule_;
};

History::History(const TracedProgram& traced, std::uint32_t depth, Context& context)
    : traced_(traced),
      context_(roundByRound(context)),
      store_(traced.program, context_),
      policy_(store_, endless_, depth),
      merger_(store_, &journal_),
      fixpoint_(store_),
      afterMerging_(store_),
      events_(store_.size()) {
  const Program& program = traced.program;
  const NullFlow flow(program, unknownPositions(program), NullFlow::Merging::Follow);
  endless_ = analyzeTermination(program, flow).endless;
  const auto add = [&, waits = waitsForMerges(program)](std::unique_ptr<Step> step, Cause cause,
                                                        std::size_t index) {
    Fixpoint& stage = waits[step->writes().at(0)] ? afterMerging_ : fixpoint_;
    stage.add(std::make_unique<RecordedStep>(*this, std::move(step), cause, index));
  };
  const NullFlow::Set deep = flow.inventorsOf(endless_);
  for (std::size_t p = 0; p < store_.size(); ++p) {
    for (const Input& input : program.predicates[p].inputs) {
      fixpoint_.add(std::make_unique<RecordedStep>(*this, std::make_unique<SourceStep>(PredicateId(p), input),
                                                   Cause::Given));
    }
  }
  for (std::size_t r = 0; r < program.rules.size(); ++r) {
    const Rule& rule = program.rules[r];
    if (rule.head.empty()) continue;
    std::unique_ptr<Step> step;
    if (invents(rule)) {
      step = std::make_unique<WitnessStep>(program, r, policy_, merger_.hasEqualities() ? &merger_ : nullptr);
    } else {
      step = std::make_unique<RuleStep>(rule, flow.harmful(rule, deep).empty() ? Metered::No : Metered::Yes);
    }
    add(std::move(step), Cause::Derived, r);
  }
  for (const Aggregate& aggregate : program.aggregates) {
    AggregateTrace& trace = aggregates_.emplace_back(aggregate, traced.finals, merger_);
    add(trace.finalStep(), Cause::Aggregated, aggregates_.size() - 1);
    if (traced.interim.contains(aggregate.result))
      add(trace.interimStep(), Cause::Aggregated, aggregates_.size() - 1);
  }
  store_.budget().spendSteps(depth);  // so that deepening ends even if the chase does not grow
  recordAll(Cause::Given);
}

void History::run(std::optional<PredicateId> goal) {
  fixpoint_.run();
  while ((!goal || store_[*goal].empty()) && merger_.apply()) {
    recordAll(Cause::Merged);
    fixpoint_.run();
  }
  if (aggregates_.empty() || (goal && !store_[*goal].empty())) return;
  if (traced_.replaced) listReplacedValues();
  afterMerging_.run();
}

void History::listReplacedValues() {
  for (std::size_t p = 0; p < *traced_.replaced; ++p) {
    for (const Row row : store_[PredicateId(p)].rows()) {
      poll();
      for (const Value& value : row) {
        if (merger_.find(value) != value) store_[*traced_.replaced].insert(Row(&value, 1));
      }
    }
  }
}

bool History::isInterim(FactRef fact) {
  const auto finals = traced_.finals.find(fact.predicate);
  const Row row = (*this)[fact];
  return !traced_.interim.empty() && finals != traced_.finals.end() &&
         std::ranges::none_of(row, &Value::isInvented) && !store_[finals->second].contains(row);
}

void History::record(PredicateId predicate, Cause cause, std::size_t rule) {
  const auto size = static_cast<RowNumber>(store_[predicate].size());
  std::vector<Event>& events = events_[predicate];
  if (size > (events.empty() ? 0 : events.back().size))
    events.push_back({clock_++, size, cause, static_cast<std::uint32_t>(rule)});
}

void History::recordAll(Cause cause) {
  for (std::size_t p = 0; p < store_.size(); ++p) record(PredicateId(p), cause);
}

const History::Event& History::eventOf(FactRef fact) const {
  return *std::ranges::upper_bound(events_[fact.predicate], fact.row, {}, &Event::size);
}

RowNumber History::sizeBefore(PredicateId predicate, std::uint64_t time) const {
  const auto later = std::ranges::lower_bound(events_[predicate], time, {}, &Event::time);
  return later == events_[predicate].begin() ? 0 : std::prev(later)->size;
}

History::Instance History::instanceFor(FactRef fact) {
  const Event& event = eventOf(fact);
  const Rule& rule = traced_.program.rules[event.rule];
  std::vector<RowNumber> ends;
  for (const Atom& atom : rule.body.positive) ends.push_back(sizeBefore(atom.predicate, event.time));
  std::optional<BodyMatch> match = matchBody(rule, (*this)[fact], ends, store_);
  require(match.has_value(), "a derived fact to have a rule instance");

  Instance instance{&rule, std::move(match->values)};
  for (std::size_t a = 0; a < ends.size(); ++a) {
    const PredicateId predicate = rule.body.positive[a].predicate;
    if (predicate < traced_.firstDemand && !traced_.monadic.suppliers.contains(predicate))
      instance.premises.push_back({predicate, match->rows[a]});
  }
  return instance;
}

}  // namespace ontology
