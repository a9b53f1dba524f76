#include "search_program.hpp"

#include <algorithm>
#include <map>

#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology {
namespace {

class SearchWriter {
 public:
  SearchWriter(const Recursion& recursion, const Monotonicity& monotonicity)
      : recursion_(recursion), monotonicity_(monotonicity), result_{recursion.program} {
    for (Rule& rule : result_.program.rules) dropOwnNegations(rule);
    for (const RuleTrends& trends : monotonicity.rules) addWatches(trends);
    chooseStorage();
    addDrives();
  }

  SearchProgram take() { return std::move(result_); }

 private:
  /// A variable of an atom, and the tests under which it drives an expression.
  struct Driver {
    Variable variable;
    std::vector<Condition> tests;
  };

  void dropOwnNegations(Rule& rule) const {
    std::erase_if(rule.body.negative, [&](const Atom& atom) { return recursion_.has(atom.predicate); });
  }

  /// A copy that only looks on: it is for the rule itself to raise errors.
  Rule observerOf(const Rule& rule) const {
    Rule copy = rule;
    dropOwnNegations(copy);
    for (Condition& condition : copy.body.conditions) condition.onFailure = OnFailure::Reject;
    return copy;
  }

  void addWatches(const RuleTrends& trends) {
    for (const RuleTrends::Proviso& proviso : trends.provisos) {
      poll();
      const Expression& operand = proviso.operation->operands[proviso.operand];
      const bool isNatural = operand.isTerm() && operand.term.value().tag() == Value::Tag::SmallInteger;
      if (isNatural && proviso.operation->routine == nullptr) continue;
      // A test that fails now might have passed for a value that the search has skipped.
      Rule rule = observerOf(*trends.rule);
      std::vector<Condition>& conditions = rule.body.conditions;
      for (auto test = trends.movingTests.rbegin(); test != trends.movingTests.rend(); ++test)
        conditions.erase(conditions.begin() + (*test - trends.rule->body.conditions.data()));
      const Variable value = rule.addVariable("Operand");
      conditions.push_back({Comparison::Equal, {value, operand.type}, operand, OnFailure::Reject});
      rule.head = {{result_.program.addAuxiliary("operand", {operand.type}), {value}}};
      result_.watches.push_back({rule.head[0].predicate, proviso, rule.origin});
      result_.program.rules.push_back(std::move(rule));
    }
  }

  /// Most rows only pass through on their way to an aggregate, and hashing them would be most of the work.
  void chooseStorage() {
    const Program& program = result_.program;
    const std::size_t count = program.predicates.size();
    Graph reads(count);
    std::vector<std::vector<const Rule*>> ways(count);
    std::vector<bool> isJoined(count);
    for (const Rule& rule : program.rules) {
      ways[rule.head[0].predicate].push_back(&rule);
      for (const Atom& atom : rule.body.positive) {
        reads[rule.head[0].predicate].push_back(atom.predicate);
        if (rule.body.positive.size() > 1) isJoined[atom.predicate] = true;
      }
    }
    // The facts without moving values are kept for the end; the others are derived again.
    std::vector<bool> isKept(count, true);
    for (std::size_t p = 0; p < recursion_.members; ++p) isKept[p] = false;
    for (const PredicateId goal : recursion_.goals) isKept[goal] = !monotonicity_.moves(goal);
    for (const Rule& rule : recursion_.program.rules) {
      if (!monotonicity_.moves(rule.head[0].predicate)) continue;
      forEachAtom(rule.body, [&](const Atom& atom) {
        isKept[atom.predicate] = isKept[atom.predicate] || !monotonicity_.moves(atom.predicate);
      });
    }
    std::vector<bool> isCounted(count);
    for (const Aggregate& aggregate : program.aggregates)
      isCounted[aggregate.matches] = monotonicity_.arguments[aggregate.result].back().isTally;

    const Components components = stronglyConnected(reads);
    std::vector<bool> mayRepeat(count);
    result_.storage.resize(recursion_.members);
    for (const std::uint32_t p : components.order()) {
      if (p >= recursion_.members || components.cyclic[components.of[p]]) continue;
      // The search publishes no value twice, and the engine meets each match of a body once.
      const bool isDistinct =
          ways[p].empty() || (ways[p].size() == 1 && keepsMatchesApart(*ways[p][0], mayRepeat));
      const bool passes = !isJoined[p] && !isKept[p];
      mayRepeat[p] = !isDistinct && passes && !isCounted[p];
      if (isDistinct || mayRepeat[p])
        result_.storage[p] = passes ? SearchProgram::Storage::Stream : SearchProgram::Storage::List;
    }
  }

  static bool keepsMatchesApart(const Rule& rule, const std::vector<bool>& mayRepeat) {
    return includes(headVariables(rule), variablesOf(rule.body.positive)) &&
           std::ranges::none_of(rule.body.conditions, returnsSet, &Condition::right) &&
           std::ranges::none_of(rule.body.positive,
                                [&](const Atom& atom) { return mayRepeat[atom.predicate]; });
  }

  PredicateId addDriven(PredicateId model) {
    std::vector<Type> types = result_.program.predicates[model].types;
    types.push_back(Type::integer());
    return result_.driven.emplace_back(
        result_.program.addAuxiliary("driven_" + result_.program.predicates[model].name, std::move(types)));
  }

  PredicateId drivenAt(PredicateId predicate, std::size_t argument) {
    const auto [entry, isNew] = driven_.try_emplace({predicate, argument});
    if (isNew) entry->second = addDriven(predicate);
    return entry->second;
  }

  void addDrives() {
    const Program& program = recursion_.program;
    for (std::size_t r = 0; r < program.rules.size(); ++r) {
      const Atom& head = program.rules[r].head[0];
      for (std::size_t k = 0; k < head.terms.size(); ++k) {
        if (monotonicity_.arguments[head.predicate][k].moves())
          addDriveRules(monotonicity_.rules[r], k, drivenAt(head.predicate, k));
      }
    }
    for (std::size_t a = 0; a < program.aggregates.size(); ++a) {
      const PredicateId result = program.aggregates[a].result;
      const std::size_t value = groupArity(program, program.aggregates[a]);
      result_.drives.push_back({drivenAt(result, value), addDriven(result)});
      if (!monotonicity_.arguments[result][value].isTally)
        addDriveRules(monotonicity_.rules[program.rules.size() + a], value, result_.drives[a].offers);
    }
  }

  void addDriveRules(const RuleTrends& trends, std::size_t argument, PredicateId into) {
    std::vector<Driver> drivers;
    visits_ = 0;
    findDrivers({trends.rule->head[0].terms[argument]}, trends, {}, drivers);
    for (const auto& [variable, tests] : drivers) {
      Rule rule = observerOf(*trends.rule);
      const Variable driver = rule.addVariable("Driver");
      for (Atom& atom : rule.body.positive) {
        const auto term = std::ranges::find(atom.terms, Term(variable));
        if (term == atom.terms.end()) continue;
        atom.predicate = drivenAt(atom.predicate, term - atom.terms.begin());
        atom.terms.emplace_back(driver);
      }
      append(rule.body, {.conditions = tests});
      rule.head[0].predicate = into;
      rule.head[0].terms.emplace_back(driver);
      result_.driveRules.push_back(std::move(rule));
    }
  }

  /// To miss one only delays an error.
  void findDrivers(const Expression& expression, const RuleTrends& trends,
                   const std::vector<Condition>& tests, std::vector<Driver>& drivers) {
    constexpr std::size_t kMostVisits = 64;  // assignments can double an expression again and again
    const Motion motion = trends.motionOf(expression);
    if (motion == Motion::Fixed || ++visits_ > kMostVisits) return;
    if (expression.isTerm()) {
      const Expression* definition = trends.definitionOf(expression.term.variable());
      if (definition != nullptr) return findDrivers(*definition, trends, tests, drivers);
      drivers.push_back({expression.term.variable(), tests});
      return;
    }
    const Effect effect = effectOf(expression);
    for (std::size_t k = 0; k < expression.operands.size(); ++k) {
      std::vector<Condition> more = tests;
      if (effect == Effect::Choose && favours(expression, motion)) {
        more.push_back({Comparison::Equal, expression, expression.operands[k], OnFailure::Reject});
      } else if (effect == Effect::Scale && expression.op == Operator::Multiply &&
                 trends.motionOf(expression.operands[1 - k]) != Motion::Falls) {
        const bool shifts = monotonicity_.shifts;
        more.push_back({shifts ? Comparison::GreaterOrEqual : Comparison::Greater,
                        expression.operands[1 - k],
                        {Value::small(shifts ? 1 : 0), Type::integer()},
                        OnFailure::Reject});
      } else if (effect != Effect::Shift) {
        continue;
      }
      findDrivers(expression.operands[k], trends, more, drivers);
    }
  }

  const Recursion& recursion_;
  const Monotonicity& monotonicity_;
  SearchProgram result_;
  std::map<std::pair<std::size_t, std::size_t>, PredicateId> driven_;  // by predicate and argument
  std::size_t visits_ = 0;
};

}  // namespace

SearchProgram searchProgramFor(const Recursion& recursion, const Monotonicity& monotonicity) {
  return SearchWriter(recursion, monotonicity).take();
}

}  // namespace ontology
