#include "call_typing.hpp"

#include <algorithm>
#include <array>

#include "pg_ontology/language/printer.hpp"

namespace ontology {
namespace {

bool isLiteral(const Expression& expression) {
  return expression.isTerm() && !expression.term.isVariable();
}

bool holdsNothing(std::span<const Sorts> operands) {
  return std::ranges::any_of(operands, &Sorts::empty);
}

}  // namespace

bool isArithmetic(const Expression& expression) {
  return !expression.isTerm() && expression.routine == nullptr && expression.op != Operator::Concatenate;
}

bool isAggregate(const Expression& expression, std::string_view name) {
  const Routine* routine = expression.routine.get();
  return routine != nullptr && routine->kind == Routine::Kind::Aggregate && routine->name == name;
}

bool mayHaveHostValues(const Program& program) {
  const auto hasHostColumn = [](const Source& source) {
    return std::ranges::any_of(
        source.columns, [](const Source::Column& column) { return column.type.kind == Type::Kind::Host; });
  };
  const auto calls = [](const Rule& rule) {
    return std::ranges::any_of(rule.body.conditions, [](const Condition& each) { return hasCall(each); });
  };
  return std::ranges::any_of(*program.sources, hasHostColumn) || std::ranges::any_of(program.rules, calls) ||
         std::ranges::any_of(program.definitions, [&](const MonadicDefinition& each) {
           return std::ranges::any_of(each.rules, calls);
         });
}

bool isFaultOfCall(const Error& error) {
  return isHostError(error.code()) || error.code() == ErrorCode::Unsupported;
}

std::optional<Sorts> CallTyper::exactAggregate(const Expression& expression,
                                               std::span<const Sorts> operands) const {
  const Place place = Place::of(origin_);
  if (isAggregate(expression, "count")) return Sorts::of(Sort{Type::integer(), place});
  if ((!isAggregate(expression, "sum") && !isAggregate(expression, "avg")) ||
      operands[0].onlyHost() != nullptr)
    return std::nullopt;
  return compute(Operator::Add, operands[0], Sorts::of(Sort{Type::decimal(), place}), place);
}

std::optional<Routine> CallTyper::written(const Expression& expression, std::span<const Sorts> operands) {
  if (exactAggregate(expression, operands)) return std::nullopt;
  if (expression.routine != nullptr) {
    const Routine& routine = *expression.routine;
    return Routine{routine.kind, routine.name, routine.line, routine.column};
  }
  const auto isHost = [](const Sorts& sorts) { return sorts.onlyHost() != nullptr; };
  const auto isText = [&](std::size_t k) {
    return !isLiteral(expression.operands[k]) && operands[k].type(types_).kind == Type::Kind::Text;
  };
  const bool onHost = std::ranges::any_of(operands, isHost);
  if (!isArithmetic(expression) || (!onHost && !isText(0) && !isText(1)) || types_.routines() == nullptr)
    return std::nullopt;
  const ast::Position at = draft_.positions.at(expression.term.variable());
  Routine routine{Routine::Kind::Operator, sqlOperator(expression.op), at.line, at.column};
  // Arithmetic on a text is most likely a number in quotes, for which the core has the better message.
  if (!onHost && (holdsNothing(operands) || tryResolve(routine, expression, operands) == nullptr))
    return std::nullopt;
  return routine;
}

CallTyper::Resolved CallTyper::resolve(Routine written, const Expression& expression,
                                       std::span<const Sorts> operands, Untyped untyped) {
  Routines* routines = types_.routines();
  if (routines == nullptr)
    throw Error(ErrorCode::Unsupported, "there is no function " + printPredicate(written.name));
  std::vector<Type> arguments;
  for (std::size_t k = 0; k < operands.size(); ++k) {
    if (isLiteral(expression.operands[k])) {
      const Literal& literal = draft_.literal(expression.operands[k].term);
      written.operands.push_back({std::string(literal.text)});
      arguments.push_back(literal.type.isNumber() ? literal.type : Type{});
    } else {
      written.operands.push_back({.declared = isDeclared(operands[k])});
      arguments.push_back(untyped == Untyped::Unknown && operands[k].open() ? Type{}
                                                                            : operands[k].type(types_));
    }
  }
  // The catalogs, the caller's privileges and the values of parameters all have a say, so no plan is kept.
  draft_.lowered.sessionDependent = true;
  const bool stored = origin_ < draft_.storedStatements;
  Resolved routine =
      routines->resolve(written, arguments, stored ? std::optional<std::size_t>(origin_) : std::nullopt);
  if (converted(routine->result) == routine->result) return routine;
  auto copy = std::make_shared<Routine>(*routine);
  copy->result = converted(routine->result);
  return copy;
}

CallTyper::Resolved CallTyper::tryResolve(const Routine& written, const Expression& expression,
                                          std::span<const Sorts> operands, Untyped untyped) {
  try {
    return resolve(written, expression, operands, untyped);
  } catch (const Error& error) {
    if (!isFaultOfCall(error)) throw;
    return nullptr;
  }
}

std::optional<Sorts> CallTyper::resultOf(const Expression& expression, std::span<const Sorts> operands) {
  const std::optional<Routine> call = written(expression, operands);
  if (!call) return exactAggregate(expression, operands);
  const Resolved routine = holdsNothing(operands) ? nullptr : tryResolve(*call, expression, operands);
  return routine == nullptr ? Sorts{} : Sorts::of(Sort{routine->result, Place::of(origin_)});
}

std::optional<Sorts> CallTyper::annotate(Expression& expression, std::span<const Sorts> operands) {
  if (std::optional<Sorts> exact = exactAggregate(expression, operands)) {
    if (!exact->empty() || operands[0].empty()) return exact;
    const Routine& routine = *expression.routine;
    throw inCall({ErrorCode::Clash,
                  routine.name + " needs a number, not " + types_.name(operands[0].type(types_)),
                  {},
                  "Write numbers without quotes, or cast the argument, as in X::numeric."},
                 {routine.line, routine.column}, draft_.describeStatement(origin_));
  }
  const std::optional<Routine> call = written(expression, operands);
  if (!call) return std::nullopt;
  // As text, a flag that is a number would be in the wrong order.
  if ((call->name == "least" || call->name == "greatest") &&
      std::ranges::any_of(operands, [](const Sorts& each) { return each.flags != 0; })) {
    throw inCall({ErrorCode::Unsupported,
                  call->name + " is called on a flag, whose type is not known",
                  {},
                  "Cast the flag, as in @F::numeric, or put it in an atom of the same body."},
                 {call->line, call->column}, draft_.describeStatement(origin_));
  }
  Resolved routine;
  try {
    routine = resolve(*call, expression, operands);
  } catch (const Error& error) {
    if (!isFaultOfCall(error)) throw;
    if (!holdsNothing(operands) || error.code() == kUndefinedRoutine ||
        error.code() == ErrorCode::Unsupported)
      throw inCall(error, {call->line, call->column}, draft_.describeStatement(origin_));
  }
  if (holdsNothing(operands)) {
    expression.routine = std::make_shared<const Routine>(Routine{call->kind, call->name});
    return Sorts{};
  }
  expression.routine = routine;
  expression.type = routine->result;
  if (routine->result.kind == Type::Kind::Host) draft_.computedTypes.push_back(routine->result);
  return Sorts::of(Sort{routine->result, Place::of(origin_)});
}

std::vector<Type> CallTyper::typesNeeded(const Expression& expression, std::span<const Sorts> operands) {
  const std::optional<Routine> call = written(expression, operands);
  if (!call || holdsNothing(operands) || tryResolve(*call, expression, operands) != nullptr) return {};
  const Resolved routine = tryResolve(*call, expression, operands, Untyped::Unknown);
  std::vector<Type> types = routine != nullptr ? routine->arguments : std::vector<Type>();
  for (Type& type : types) type = converted(type);
  return types;
}

bool CallTyper::compareByHost(Condition& condition, const Sorts& left, const Sorts& right,
                              Dictionary& dictionary) {
  if (left.onlyHost() == nullptr && right.onlyHost() == nullptr) return false;
  const Type a = left.type(types_);
  const Type b = right.type(types_);
  if (a.kind == Type::Kind::Mixed || b.kind == Type::Kind::Mixed) return false;
  // Two terms that can be converted are a crossing, after which they can also be joined.
  const bool crosses = types_.converted(a, b.family) || types_.converted(b, a.family);
  if (crosses && condition.left.isTerm() && condition.right.isTerm()) return false;

  Expression test{.operands = {condition.left, condition.right}};
  test.routine =
      tryResolve({Routine::Kind::Operator, sqlOperator(condition.comparison)}, test, std::array{left, right});
  if (test.routine == nullptr || types_.name(test.routine->result) != "boolean") return false;
  test.type = test.routine->result;
  const Value truth = types_.read(test.type, "true", std::nullopt, dictionary).value;
  const Expression expected{draft_.add({"true", origin_, test.type, truth}), test.type};
  condition = {Comparison::Equal, std::move(test), expected, condition.onFailure};
  return true;
}

bool CallTyper::isDeclared(const Sorts& sorts) const {
  const Sort* sort = sorts.only();
  return sort != nullptr && sort->place.kind == Place::Kind::Column &&
         (*draft_.program().sources)[sort->place.index].columns[sort->place.column].type == sort->type;
}

Type CallTyper::converted(Type type) const {
  for (const auto& [from, to] : draft_.conversions) {
    if (type.kind == Type::Kind::Host && type.family == from) type = types_.converted(type, to).value();
  }
  return type;
}

}  // namespace ontology
