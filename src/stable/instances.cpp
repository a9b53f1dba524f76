#include "pg_ontology/stable/instances.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/rewrite/copy_rules.hpp"

namespace ontology::stable {
namespace {

// Gives each trigger its nulls. Row i of the witness belongs to row i of the trigger.
class NullStep final : public Step {
 public:
  NullStep(const Rule& rule, Metered metered)
      : trigger_(rule.body.positive[0].predicate), witness_(rule.head[0].predicate), metered_(metered) {}

  std::vector<PredicateId> reads() const override { return {trigger_}; }
  std::vector<PredicateId> writes() const override { return {witness_}; }
  void run(Store& store) override {
    const Relation& trigger = store[trigger_];
    Relation& witness = store[witness_];
    std::vector<Value> fact;
    while (witness.size() < trigger.size()) {
      poll();
      if (metered_ == Metered::Yes) store.budget().spendSteps(1);
      const Row arguments = trigger[witness.size()];
      fact.assign(arguments.begin(), arguments.end());
      while (fact.size() < witness.arity()) fact.push_back(store.context().dictionary.freshNull());
      witness.insert(fact);
    }
  }

 private:
  PredicateId trigger_;
  PredicateId witness_;
  Metered metered_;
};

bool rejectsLocals(const Restriction& restriction) {
  return !restriction.admits(Value(Value::Tag::Local, 0));
}

}  // namespace

Value Template::valueOf(Term term, Row instance) const {
  if (!term.isVariable()) return term.value();
  return instance[std::ranges::lower_bound(variables, term.variable()) - variables.begin()];
}

void Template::instantiate(const Atom& atom, Row instance, std::vector<Value>& fact) const {
  fact.clear();
  for (const Term term : atom.terms) fact.push_back(valueOf(term, instance));
}

Instances::Instances(const Blueprint& blueprint, Context& context, Metered metered)
    : blueprint_(blueprint), metered_(metered), program_(blueprint.program) {
  classifyPredicates();
  for (std::size_t p = 0; p < tracked_.size(); ++p) {
    certainTwin_.push_back(tracked_[p] ? addTwin(program_, PredicateId(p)) : PredicateId(p));
    while (allColumns_.size() <= program_.predicates[p].arity()) {
      Columns& columns = allColumns_.emplace_back(allColumns_.size());
      std::iota(columns.begin(), columns.end(), 0);
    }
  }
  for (std::size_t r = 0; r < program_.rules.size(); ++r) {
    poll();
    const Rule& rule = program_.rules[r];
    if (!invents(rule) && (rule.head.empty() || varies_[rule.head[0].predicate])) addTemplate(r);
  }
  for (std::size_t a = 0; a < program_.aggregates.size(); ++a) {
    if (varies_[program_.aggregates[a].result])
      tallies_.emplace_back(program_.aggregates[a], blueprint.thresholds[a]);
  }
  finders_.resize(tracked_.size());
  store_.emplace(program_, context);
}

void Instances::classifyPredicates() {
  std::vector<std::uint32_t> sources;
  for (const Rule* choice : stratify(program_).choices) sources.push_back(choice->head[0].predicate);
  for (std::size_t r = 0; r < program_.rules.size(); ++r) {
    if (blueprint_.opensBag[r]) sources.push_back(program_.rules[r].head[0].predicate);
  }
  tracked_ = varies_ = reachable(reversed(dependencyGraph(program_)), std::move(sources));
  // To a bag, even a settled fact about a constant that it renames is something that its caller tells it.
  for (std::size_t p = 0; p < tracked_.size(); ++p) {
    if (std::ranges::count(blueprint_.renames[p], true) > 0) tracked_[p] = true;
  }
}

void Instances::addTemplate(std::size_t index) {
  Template pattern{.index = index, .rule = program_.rules[index], .inBags = !blueprint_.local[index].empty()};
  Body& body = pattern.rule.body;
  // A broken constraint is reported with all its values.
  if (pattern.rule.isConstraint()) pattern.variables = variablesOf(body);
  const auto isSettled = [&](const Atom& atom) {
    return pattern.inBags ? !tracked_[atom.predicate] : !varies_[atom.predicate];
  };
  std::erase_if(body.positive, isSettled);
  std::erase_if(body.negative, isSettled);
  body.conditions.clear();
  std::erase_if(body.restrictions, [&](const Restriction& restriction) {
    return !pattern.inBags || !blueprint_.isRenamed(pattern.rule, restriction.variable);
  });
  pattern.variables = unite(pattern.variables, unite(variablesOf(body), headVariables(pattern.rule)));
  pattern.predicate = program_.addAuxiliary("instance", pattern.variables.size());
  templates_.push_back(std::move(pattern));
}

void Instances::findCertain() {
  Fixpoint fixpoint(*store_);
  const auto varies = [&](const Atom& atom) { return varies_[atom.predicate]; };
  for (std::size_t r = 0; r < program_.rules.size(); ++r) {
    const Rule& rule = program_.rules[r];
    if (rule.head.empty() || rule.disjunctive || blueprint_.opensBag[r]) continue;
    if (invents(rule)) {
      fixpoint.add(std::make_unique<NullStep>(rule, metered_));
    } else if (std::ranges::none_of(rule.body.negative, varies)) {
      fixpoint.addRule(rule, metered_);
    }
  }
  for (const Aggregate& aggregate : program_.aggregates) {
    if (!varies_[aggregate.result]) fixpoint.add(Tally(aggregate, std::nullopt).step(Tally::kAll));
  }
  fixpoint.run();
  for (std::size_t p = 0; p < tracked_.size(); ++p) certainRows_.push_back((*store_)[PredicateId(p)].size());
}

// The atom that holds where this one is certain, unless it nowhere is.
std::optional<Atom> Instances::certainly(const Atom& atom) {
  if (certainRows_[atom.predicate] == 0) return std::nullopt;
  const PredicateId twin = certainTwin_[atom.predicate];
  const Rows& rows = (*store_)[atom.predicate].rows();
  if ((*store_)[twin].empty()) (*store_)[twin].insert(rows.data(), rows.size());
  return Atom{twin, atom.terms};
}

Rule Instances::recorderFor(const Template& pattern) {
  Rule rule = program_.rules[pattern.index];
  std::vector<Atom> denied = std::exchange(rule.body.negative, {});
  if (rule.head.size() == 1) denied.push_back(rule.head[0]);
  for (const Atom& atom : denied) {
    if (auto certain = certainly(atom)) rule.body.negative.push_back(*std::move(certain));
  }
  // The engine takes the stand-in for a constant to be invented; the template's restrictions know better.
  std::erase_if(rule.body.restrictions, [&](const Restriction& restriction) {
    return rejectsLocals(restriction) && std::ranges::count(pattern.rule.body.restrictions, restriction) > 0;
  });
  if (!pattern.inBags && std::ranges::count(blueprint_.opensBag, true) > 0) {
    for (const Variable variable : variablesOf(rule.body.positive))
      rule.body.restrictions.push_back({variable, Restriction::Sort::NotLocal});
  }
  rule.disjunctive = false;
  rule.head.push_back(atomOver(pattern.predicate, pattern.variables));
  return rule;
}

void Instances::findPossible(std::unique_ptr<Step> bags) {
  std::deque<Rule> recorders;
  Fixpoint fixpoint(*store_);
  for (const Template& pattern : templates_) {
    poll();
    fixpoint.addRule(recorders.emplace_back(recorderFor(pattern)), metered_);
  }
  for (std::size_t r = 0; r < program_.rules.size(); ++r) {
    const Rule& rule = program_.rules[r];
    if (invents(rule) && !blueprint_.opensBag[r] && varies_[rule.head[0].predicate])
      fixpoint.add(std::make_unique<NullStep>(rule, metered_));
  }
  for (const Tally& tally : tallies_) fixpoint.add(tally.step(certainRows_[tally.inputs()]));
  fixpoint.add(std::move(bags));
  fixpoint.run();
}

// Facts and instances are often derived in step, so the row after the last is a good guess. While it seldom
// fails, scanning costs less than building an index.
std::optional<FactId> Instances::find(PredicateId predicate, Row values) {
  constexpr std::uint32_t kMostScans = 24;
  Relation& relation = (*store_)[predicate];
  Finder& finder = finders_[predicate];
  std::optional<FactId> found;
  const auto isAt = [&](RowNumber row) {
    if (row >= relation.size() || !std::ranges::equal(relation[row], values)) return false;
    found = {predicate, finder.last = row};
    return true;
  };
  if (isAt(finder.last + 1) || isAt(finder.last) || isAt(certainRows_[predicate])) return found;
  if (finder.scans < kMostScans || values.empty()) {
    ++finder.scans;
    for (RowNumber row = relation.size(); row > 0 && !isAt(row - 1); --row) {
      if (row % 4096 == 0) poll();
    }
  } else {
    relation.index(allColumns_[values.size()]).forEach(relation.rows(), values, std::not_fn(isAt));
  }
  return found;
}

}  // namespace ontology::stable
