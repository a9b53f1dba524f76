#include "pg_ontology/stable/tally_rules.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/group_rules.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology::stable {
namespace {

using Function = Aggregation::Function;

void addTally(Program& program, Aggregate aggregate, Function function, const Type& type) {
  const Aggregation& stated = *aggregate.aggregation;
  const bool adds = function == Function::Count || function == Function::Sum;
  Rule rule = standInRule(program, aggregate);
  rule.head[0].terms.pop_back();
  Rule nothing = rule;
  std::vector<Term>& input = rule.head[0].terms;
  if (adds && !stated.distinct) input = rule.body.positive[0].terms;
  for (const Expression& argument : stated.arguments) {
    const bool isColumn = argument.isTerm() && argument.term.isVariable();
    const Variable value = isColumn ? argument.term.variable() : rule.addVariable("Input");
    if (!isColumn) rule.body.conditions.push_back({Comparison::Equal, {value, argument.type}, argument});
    rule.body.restrictions.push_back({value, Restriction::Sort::Constant});
    input.emplace_back(value);
  }
  if (function == Function::Count) input.emplace_back(Value::small(1));
  aggregate.matches = rule.head[0].predicate =
      program.addAuxiliary("$" + stated.name + "_input", input.size());
  if (adds && !stated.arguments.empty()) {
    // A group whose matches are all skipped still has its 0.
    nothing.head[0].predicate = aggregate.matches;
    nothing.head[0].terms.resize(input.size(), Value::small(0));
    program.rules.push_back(std::move(nothing));
  }
  aggregate.aggregation =
      std::make_shared<const Aggregation>(Aggregation{.function = adds ? Function::Sum : function,
                                                      .arguments = {{Variable(input.size() - 1)}},
                                                      .type = type,
                                                      .name = stated.name});
  program.rules.push_back(std::move(rule));
  program.aggregates.push_back(std::move(aggregate));
}

/// `result(G..., V) :- sum(G..., S), count(G..., N), N != 0, V = S / N`
void addAverage(Program& program, const Aggregate& average) {
  const std::size_t width = groupArity(program, average);
  Rule rule = copyRule(average.result, {}, width + 1, average.origin);
  rule.observer = average.observer;
  rule.body = {};
  Expression quotient{.type = Type::decimal(), .op = Operator::Divide};
  for (const Function function : {Function::Sum, Function::Count}) {
    Aggregate part = average;
    part.result = program.addAuxiliary("$avg_part", width + 1);
    const Variable value = rule.addVariable("Part");
    rule.body.positive.push_back({part.result, rule.head[0].terms});
    rule.body.positive.back().terms.back() = value;
    quotient.operands.push_back({value, Type::decimal()});
    addTally(program, std::move(part), function, Type::decimal());
  }
  rule.body.conditions = {{Comparison::NotEqual, quotient.operands[1], {Value::small(0)}},
                          {Comparison::Equal, {Variable(width)}, quotient}};
  program.rules.push_back(std::move(rule));
}

[[noreturn]] void refuseTally(const Program& program, const Aggregate& aggregate, const std::string& message,
                              std::string hint) {
  throw Error(ErrorCode::Unsupported, message, "In: " + program.describe(aggregate.origin), std::move(hint));
}

/// Follows the value of a sum through the rules that read it.
class ThresholdFinder {
 public:
  ThresholdFinder(const Program& program, const Goals& goals)
      : program_(program), readers_(program.predicates.size()) {
    std::vector<std::uint32_t> results;
    for (const Aggregate& aggregate : program.aggregates) {
      results.push_back(aggregate.result);
      exact_.insert(aggregate.matches);
    }
    late_ = reachable(reversed(dependencyGraph(program)), std::move(results));
    exact_.insert(goals.begin(), goals.end());
    for (const Rule& rule : program.rules) {
      for (const Atom& atom : rule.body.positive) {
        std::vector<const Rule*>& readers = readers_[atom.predicate];
        if (readers.empty() || readers.back() != &rule) readers.push_back(&rule);
      }
      for (const Atom& atom : rule.body.negative) exact_.insert(atom.predicate);
    }
  }

  /// Rules with a head `(G..., Threshold)` that is yet to be named. Nothing if each value counts.
  std::optional<std::vector<Rule>> rulesFor(const Aggregate& sum) {
    sum_ = &sum;
    rules_.clear();
    followed_.clear();
    Carrier result{sum.result, groupArity(program_, sum)};
    for (std::size_t k = 0; k < result.value; ++k) result.group.emplace_back(k);
    return follow(result) ? std::optional(std::move(rules_)) : std::nullopt;
  }

 private:
  /// A predicate that has the value at one argument, and may have the group's values at others.
  struct Carrier {
    PredicateId predicate;
    std::size_t value;
    std::vector<std::optional<std::size_t>> group;
  };

  bool follow(const Carrier& carrier) {
    constexpr std::size_t kMostCarriers = 16;
    if (exact_.contains(carrier.predicate) || followed_.size() == kMostCarriers) return false;
    followed_.push_back(carrier.predicate);
    for (const Rule* reader : readers_[carrier.predicate]) {
      poll();
      Rule rule = *reader;
      if (!solveEquations(rule)) continue;
      for (const Atom& atom : rule.body.positive) {
        if (atom.predicate == carrier.predicate && !onlyCompares(rule, atom, carrier)) return false;
      }
    }
    return true;
  }

  bool onlyCompares(const Rule& rule, const Atom& atom, const Carrier& carrier) {
    const Term value = atom.terms[carrier.value];
    const Body early = earlyPart(rule.body);
    const auto add = [&](const Expression& threshold) {
      if (!includes(variablesOf(early), variablesOf(threshold))) return false;
      rules_.push_back(thresholdRule(rule, early, atom, carrier, threshold));
      return true;
    };
    if (add({value})) return true;

    Rule rest = rule;
    std::erase(rest.body.positive, atom);
    std::erase_if(rest.body.conditions, [&](const Condition& c) {
      return (c.left.isTerm() && c.left.term == value && add(c.right)) ||
             (c.right.isTerm() && c.right.term == value && add(c.left));
    });
    if (contains(variablesOf(rest.body), value.variable()) || std::ranges::count(atom.terms, value) > 1)
      return false;
    return !contains(headVariables(rule), value.variable()) || passesOn(rule, atom, carrier);
  }

  // Only to an auxiliary predicate, since a broken constraint shows the facts of the others.
  bool passesOn(const Rule& rule, const Atom& atom, const Carrier& carrier) {
    const Term value = atom.terms[carrier.value];
    if (rule.head.size() != 1 || invents(rule) || !program_.predicates[rule.head[0].predicate].auxiliary)
      return false;
    const std::vector<Term>& head = rule.head[0].terms;
    const auto place = [&](Term term) -> std::optional<std::size_t> {
      const auto found = std::ranges::find(head, term);
      return found == head.end() ? std::nullopt : std::optional<std::size_t>(found - head.begin());
    };
    Carrier next{rule.head[0].predicate, place(value).value()};
    for (const auto& k : carrier.group) next.group.push_back(k ? place(atom.terms[*k]) : std::nullopt);
    return std::ranges::count(head, value) == 1 && follow(next);
  }

  /// What can be matched before any aggregate has a value. It matches wherever the whole body does.
  Body earlyPart(const Body& body) const {
    Body early{.positive = body.positive, .conditions = body.conditions};
    std::erase_if(early.positive, [&](const Atom& atom) { return late_[atom.predicate]; });
    const Variables bound = boundVariables(early);
    std::erase_if(early.conditions, [&](const Condition& c) { return !includes(bound, variablesOf(c)); });
    for (Condition& condition : early.conditions) condition.onFailure = OnFailure::Reject;
    return early;
  }

  Rule thresholdRule(const Rule& reader, const Body& early, const Atom& atom, const Carrier& carrier,
                     const Expression& threshold) const {
    Rule rule = derivedRule(reader, {}, threshold.isTerm() && !threshold.term.isVariable() ? Body{} : early);
    const Variables bound = variablesOf(rule.body);
    Atom match{sum_->matches};
    for (const auto& k : carrier.group)
      match.terms.push_back(k ? atom.terms[*k] : Term(rule.addVariable("Group")));
    rule.head[0].terms = match.terms;
    while (match.terms.size() < program_.predicates[match.predicate].arity())
      match.terms.emplace_back(rule.addVariable("_"));
    if (!includes(bound, variablesOf(rule.head[0]))) rule.body.positive.push_back(std::move(match));
    const Variable value = rule.addVariable("Threshold");
    rule.body.conditions.push_back(
        {Comparison::Equal, {value, threshold.type}, threshold, OnFailure::Reject});
    rule.head[0].terms.emplace_back(value);
    return rule;
  }

  const Program& program_;
  std::vector<std::vector<const Rule*>> readers_;  // by predicate
  std::vector<bool> late_;                         // by predicate: it depends on an aggregate
  std::set<PredicateId> exact_;                    // each of their facts counts
  const Aggregate* sum_ = nullptr;
  std::vector<Rule> rules_;
  Goals followed_;
};

}  // namespace

void reduceToTallies(Program& program) {
  if (program.aggregates.empty()) return;
  dropGroupRules(program);
  const Components components = stronglyConnected(dependencyGraph(program));
  for (const Aggregate& aggregate : std::exchange(program.aggregates, {})) {
    const Aggregation& aggregation = *aggregate.aggregation;
    if (components.of[aggregate.result] == components.of[aggregate.matches]) {
      refuseTally(program, aggregate,
                  "a recursion through an aggregate cannot be solved together with choices",
                  "Keep `or` and cycles through `not` above the recursion, or aggregate outside it.");
    }
    const bool rounds = aggregation.function == Function::Avg && aggregation.type.kind == Type::Kind::Float;
    if (aggregation.function == Function::Host || rounds) {
      refuseTally(program, aggregate, "this aggregate cannot be taken in each stable model",
                  "Over choices use count, sum, min, max, or the avg of exact numbers.");
    }
    if (aggregation.function == Function::Avg) {
      addAverage(program, aggregate);
    } else {
      addTally(program, aggregate, aggregation.function, aggregation.type);
    }
  }
  addGroupRules(program);
}

std::vector<std::optional<PredicateId>> addThresholds(Program& program, const Goals& goals) {
  std::vector<std::optional<PredicateId>> thresholds(program.aggregates.size());
  if (thresholds.empty()) return thresholds;
  ThresholdFinder finder(program, goals);
  std::vector<Rule> added;
  for (std::size_t a = 0; a < thresholds.size(); ++a) {
    const Aggregate& aggregate = program.aggregates[a];
    auto rules = aggregate.aggregation->function == Function::Sum ? finder.rulesFor(aggregate) : std::nullopt;
    if (!rules) continue;
    thresholds[a] = program.addAuxiliary("$threshold", program.predicates[aggregate.result].arity());
    for (Rule& rule : *rules) added.emplace_back(std::move(rule)).head[0].predicate = *thresholds[a];
  }
  std::ranges::move(added, std::back_inserter(program.rules));
  return thresholds;
}

}  // namespace ontology::stable
