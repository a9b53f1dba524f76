#include "monotonicity.hpp"

#include <algorithm>

#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology {
namespace {

Motion opposite(Motion motion) {
  return motion == Motion::Fixed ? motion : motion == Motion::Falls ? Motion::Rises : Motion::Falls;
}

/// Whether the operation turns the order of this operand round.
bool reverses(const Expression& operation, std::size_t operand) {
  if (operation.routine == nullptr) return operation.op == Operator::Subtract && operand == 1;
  return operation.routine->name == "-" && operand + 1 == operation.operands.size();
}

bool isDivision(const Expression& operation) {
  return operation.routine == nullptr && operation.op == Operator::Divide;
}

bool isTally(const Aggregation& aggregation) {
  return aggregation.function == Aggregation::Function::Count ||
         aggregation.function == Aggregation::Function::Sum;
}

Rule offerOf(const Program& program, const Aggregate& aggregate) {
  Rule rule{.origin = aggregate.origin};
  Variables match;
  for (std::size_t k = 0; k < program.predicates[aggregate.matches].arity(); ++k)
    match.push_back(rule.addVariable("M" + std::to_string(k + 1)));
  rule.body.positive.push_back(atomOver(aggregate.matches, match));
  match.resize(groupArity(program, aggregate));
  const Variable value = match.emplace_back(rule.addVariable("Value"));
  rule.head.push_back(atomOver(aggregate.result, match));
  const std::vector<Expression>& arguments = aggregate.aggregation->arguments;
  const Expression input = arguments.empty() ? Expression{Value::small(1), Type::integer()} : arguments[0];
  rule.body.conditions.push_back({Comparison::Equal, {value, input.type}, input});
  return rule;
}

/// Follows the values from the aggregates until no argument starts to move. Throws an Obstacle.
class TrendAnalysis {
 public:
  explicit TrendAnalysis(const Recursion& recursion) : recursion_(recursion), program_(recursion.program) {
    for (const Predicate& predicate : program_.predicates) result_.arguments.emplace_back(predicate.arity());
    for (const Aggregate& aggregate : program_.aggregates) start(aggregate);
    for (bool grew = true; std::exchange(grew, false);) {
      result_.rules.clear();
      for (const Rule& rule : program_.rules) grew = passOn(follow(rule)) || grew;
    }
    findKeyed();
    for (std::size_t a = 0; a < program_.aggregates.size(); ++a)
      checkInputs(program_.aggregates[a], follow(result_.offers[a]));
  }

  Monotonicity take() { return std::move(result_); }

 private:
  [[noreturn]] void fail(std::string reason) const { throw Obstacle{origin_, std::move(reason)}; }

  void start(const Aggregate& aggregate) {
    using enum Aggregation::Function;
    const Aggregation& aggregation = *aggregate.aggregation;
    origin_ = aggregate.origin;
    if (aggregation.function == Avg || aggregation.function == Host)
      fail("a further input can move " + aggregation.name + " either way");
    result_.arguments[aggregate.result].back() = {aggregation.function == Min ? Motion::Falls : Motion::Rises,
                                                  isTally(aggregation)};
    result_.offers.push_back(offerOf(program_, aggregate));
  }

  Trend join(Trend a, Trend b) const {
    if (a.moves() && b.moves() && a.motion != b.motion) fail("a value that rises meets one that falls");
    return {std::max(a.motion, b.motion), a.isTally || b.isTally};
  }

  const RuleTrends& follow(const Rule& rule) {
    poll();
    origin_ = rule.origin;
    RuleTrends& trends =
        result_.rules.emplace_back(RuleTrends{&rule, std::vector<Trend>(rule.variables.size())});
    bindByAtoms(trends);
    std::vector<bool> bound = boundByAtoms(rule);
    trends.assignments = assignmentsOf(rule.body, bound);
    for (const Assignment& assignment : trends.assignments)
      trends.variables[assignment.variable] = trendOf(assignment.value(), trends);
    for (const Condition& condition : rule.body.conditions) {
      if (std::ranges::count(trends.assignments, &condition, &Assignment::condition) == 0)
        checkTest(condition, trends);
    }
    for (const Atom& atom : rule.body.negative) {
      // The rule for the 0 of an empty group does no harm later, when its twin has a value at least as good.
      if (recursion_.has(atom.predicate) && aggregateWithNonEmpty(program_, atom.predicate) == nullptr)
        fail("it negates " + program_.predicates[atom.predicate].name + " within the recursion");
      for (const Variable variable : variablesOf(atom)) {
        if (trends.variables[variable].moves()) fail("the value of an aggregate is in a negated atom");
      }
    }
    return trends;
  }

  void bindByAtoms(RuleTrends& trends) const {
    std::vector<bool> seen(trends.variables.size());
    for (const Atom& atom : trends.rule->body.positive) {
      for (std::size_t k = 0; k < atom.terms.size(); ++k) {
        const Trend trend = result_.arguments[atom.predicate][k];
        if (!atom.terms[k].isVariable()) {
          if (trend.moves()) fail("the value of an aggregate has to equal a constant");
          continue;
        }
        const Variable variable = atom.terms[k].variable();
        if (seen[variable] && (trend.moves() || trends.variables[variable].moves()))
          fail("it joins on the value of an aggregate");
        seen[variable] = true;
        trends.variables[variable] = trend;
      }
    }
  }

  Trend trendOf(const Expression& expression, RuleTrends& trends) {
    if (expression.isTerm())
      return expression.term.isVariable() ? trends.variables[expression.term.variable()] : Trend{};
    Trend whole;
    for (std::size_t k = 0; k < expression.operands.size(); ++k) {
      Trend operand = trendOf(expression.operands[k], trends);
      if (!operand.moves()) continue;
      noteEffect(expression, k, operand.motion, trends);
      if (reverses(expression, k)) operand.motion = opposite(operand.motion);
      whole = join(whole, operand);
    }
    return whole;
  }

  void noteEffect(const Expression& operation, std::size_t moving, Motion motion, RuleTrends& trends) {
    switch (effectOf(operation)) {
      case Effect::Unknown:
        fail((operation.routine != nullptr ? operation.routine->name : "||") +
             " may not keep the order of an aggregate's values");
      case Effect::Shift:
        result_.shifts = true;
        for (std::size_t k = 0; operation.routine != nullptr && k < operation.operands.size(); ++k)
          trends.provisos.push_back({&operation, k});
        break;
      case Effect::Scale:
        if (isDivision(operation) && moving == 1) fail("it divides by the value of an aggregate");
        result_.scales = true;
        result_.hasThresholds |= isDivision(operation) && operation.type.kind == Type::Kind::Integer;
        trends.provisos.push_back({&operation, 1 - moving});
        break;
      case Effect::Choose:
        result_.hasThresholds |= !favours(operation, motion);
        break;
      case Effect::Round:
        result_.hasThresholds = true;
    }
  }

  void checkTest(const Condition& test, RuleTrends& trends) {
    const Motion left = trendOf(test.left, trends).motion;
    const Motion right = trendOf(test.right, trends).motion;
    if (left == Motion::Fixed && right == Motion::Fixed) return;
    if (test.comparison == Comparison::Equal || test.comparison == Comparison::NotEqual)
      fail("the value of an aggregate is tested by = or !=");
    const bool wantsLess = test.comparison == Comparison::Less || test.comparison == Comparison::LessOrEqual;
    const Motion harmful = wantsLess ? Motion::Rises : Motion::Falls;
    if (left == harmful || right == opposite(harmful))
      fail("the value of an aggregate is tested against the direction in which it moves");
    trends.movingTests.push_back(&test);
    result_.hasThresholds = true;
  }

  /// Returns whether that has changed the head's predicate.
  bool passOn(const RuleTrends& trends) {
    const Atom& head = trends.rule->head[0];
    std::vector<Trend>& arguments = result_.arguments[head.predicate];
    const std::vector<Trend> before = arguments;
    for (std::size_t k = 0; k < arguments.size(); ++k) {
      if (head.terms[k].isVariable())
        arguments[k] = join(arguments[k], trends.variables[head.terms[k].variable()]);
    }
    return arguments != before;
  }

  /// A predicate is keyed if its fixed arguments decide the moving ones. Then its facts neither split nor
  /// fall together as the values move, so they can be counted.
  void findKeyed() {
    keyed_.resize(program_.predicates.size());
    for (std::size_t p = 0; p < keyed_.size(); ++p) keyed_[p] = !result_.moves(PredicateId(p));
    for (const Aggregate& aggregate : program_.aggregates) keyed_[aggregate.result] = true;
    std::vector<std::vector<const RuleTrends*>> ways(keyed_.size());
    for (const RuleTrends& trends : result_.rules) {
      // A rule for a 0 and its twin exclude each other.
      const auto isOwn = [&](const Atom& atom) { return recursion_.has(atom.predicate); };
      if (std::ranges::none_of(trends.rule->body.negative, isOwn))
        ways[trends.rule->head[0].predicate].push_back(&trends);
    }
    for (bool grew = true; std::exchange(grew, false);) {
      for (std::size_t p = 0; p < keyed_.size(); ++p) {
        if (!keyed_[p] && ways[p].size() == 1 && keyDecidesHead(*ways[p][0])) keyed_[p] = grew = true;
      }
    }
  }

  Variables variablesAt(const Atom& atom, bool moving) const {
    Atom part;
    for (std::size_t k = 0; k < atom.terms.size(); ++k) {
      if (result_.arguments[atom.predicate][k].moves() == moving) part.terms.push_back(atom.terms[k]);
    }
    return variablesOf(part);
  }

  bool keyDecidesHead(const RuleTrends& trends) const {
    const Rule& rule = *trends.rule;
    Variables decided = unite(variablesAt(rule.head[0], false), parametersOf(program_, rule.body));
    for (Variables before; before != decided || before.empty();) {
      poll();
      before = decided;
      for (const Atom& atom : rule.body.positive) {
        if (keyed_[atom.predicate] && includes(decided, variablesAt(atom, false)))
          decided = unite(decided, variablesOf(atom));
      }
      for (const Assignment& assignment : trends.assignments) {
        if (includes(decided, variablesOf(assignment.value())) && !returnsSet(assignment.value()))
          decided = unite(decided, {assignment.variable});
      }
      if (decided.empty()) break;
    }
    return includes(decided, variablesOf(rule.head[0]));
  }

  void checkInputs(const Aggregate& aggregate, const RuleTrends& offer) const {
    const Aggregation& aggregation = *aggregate.aggregation;
    for (std::size_t k = 0; k < groupArity(program_, aggregate); ++k) {
      if (offer.variables[k].moves()) fail("the value of an aggregate is part of a group");
    }
    const Trend input = offer.variables.back();
    if (input.isTally) fail("a count or a sum is an input of " + aggregation.name);
    if (aggregation.function != Aggregation::Function::Count && input.moves() &&
        input.motion != result_.arguments[aggregate.result].back().motion)
      fail("an input of " + aggregation.name + " moves against it");
    if (isTally(aggregation) && (aggregation.distinct ? input.moves() : !keyed_[aggregate.matches]))
      fail("inputs of " + aggregation.name + " can fall together as their values move");
  }

  const Recursion& recursion_;
  const Program& program_;
  Monotonicity result_;
  std::vector<bool> keyed_;
  OriginId origin_;  // of what is being looked at
};

}  // namespace

Effect effectOf(const Expression& operation) {
  const Routine* routine = operation.routine.get();
  if (routine == nullptr) {
    if (operation.op == Operator::Concatenate) return Effect::Unknown;
    return operation.op == Operator::Add || operation.op == Operator::Subtract ? Effect::Shift
                                                                               : Effect::Scale;
  }
  const auto areAll = [&](auto test) {
    return test(operation.type) && std::ranges::all_of(operation.operands, test, &Expression::type);
  };
  const bool onNumbers = areAll([](const Type& type) { return type.isNumber(); });
  if (routine->kind == Routine::Kind::Operator && (routine->name == "+" || routine->name == "-"))
    return Effect::Shift;
  if (routine->kind == Routine::Kind::Cast && onNumbers) return Effect::Round;
  // The host may convert its operands first, and not every conversion keeps the order.
  const bool sameOrder =
      onNumbers || areAll([&](const Type& type) { return type.family == operation.type.family; });
  const bool chooses =
      routine->kind == Routine::Kind::Function && (routine->name == "least" || routine->name == "greatest");
  return routine->selects != Routine::Selects::No || (chooses && sameOrder) ? Effect::Choose
                                                                            : Effect::Unknown;
}

bool favours(const Expression& choice, Motion motion) {
  return (choice.routine->name == "least") == (motion == Motion::Falls);
}

Motion RuleTrends::motionOf(const Expression& expression) const {
  if (expression.isTerm())
    return expression.term.isVariable() ? variables[expression.term.variable()].motion : Motion::Fixed;
  for (std::size_t k = 0; k < expression.operands.size(); ++k) {
    const Motion motion = motionOf(expression.operands[k]);
    if (motion != Motion::Fixed) return reverses(expression, k) ? opposite(motion) : motion;
  }
  return Motion::Fixed;
}

const Expression* RuleTrends::definitionOf(Variable variable) const {
  const auto found = std::ranges::find(assignments, variable, &Assignment::variable);
  return found == assignments.end() ? nullptr : &found->value();
}

bool Monotonicity::moves(PredicateId predicate) const {
  return predicate < arguments.size() && std::ranges::any_of(arguments[predicate], &Trend::moves);
}

std::variant<Monotonicity, Obstacle> analyzeMonotonicity(const Recursion& recursion) {
  try {
    return TrendAnalysis(recursion).take();
  } catch (Obstacle& obstacle) {
    return std::move(obstacle);
  }
}

}  // namespace ontology
