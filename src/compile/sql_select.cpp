#include "sql_select.hpp"

#include <algorithm>
#include <set>

#include "clauses.hpp"
#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"

namespace ontology::sql {
namespace {

constexpr const char* kCannotCatch = "SQL cannot pass over a computation that fails";

/// Any other division is by a constant.
bool hasFloatDivision(const Expression& expression) {
  return (!expression.isTerm() && expression.routine == nullptr && expression.op == Operator::Divide &&
          expression.type.kind == Type::Kind::Float) ||
         std::ranges::any_of(expression.operands, hasFloatDivision);
}

/// For a variable that one of the rule's conditions computes.
bool isRead(const Rule& rule, Variable variable) {
  const auto has = [&](const auto& part) { return contains(variablesOf(part), variable); };
  return has(rule.head) || has(rule.body.negative) || std::ranges::count_if(rule.body.conditions, has) > 1;
}

/// Whether it is known to take all values of its argument types.
bool isTotal(const Expression& call) {
  static const std::set<std::string_view> kTotal{
      "ascii", "btrim",    "ceil",        "char_length",     "concat",  "concat_ws",
      "floor", "greatest", "initcap",     "least",           "length",  "lower",
      "ltrim", "md5",      "now",         "octet_length",    "replace", "reverse",
      "rtrim", "sign",     "starts_with", "string_to_array", "strpos",  "translate",
      "trim",  "unnest",   "upper"};
  const Routine& routine = *call.routine;
  const bool endsInConstant = !call.operands.empty() && variablesOf(call.operands.back()).empty();
  if (routine.kind == Routine::Kind::Cast)
    return routine.result.kind == Type::Kind::Text || (endsInConstant && call.operands[0].isTerm());
  if (routine.kind == Routine::Kind::Operator)
    return routine.name.find('~') != std::string::npos && endsInConstant;
  return routine.qualifiedName.empty() && kTotal.contains(routine.name);
}

bool canFail(const Expression& expression) {
  return (expression.routine != nullptr && !isTotal(expression)) || hasFloatDivision(expression) ||
         std::ranges::any_of(expression.operands, canFail);
}

bool hasAny(const Atom& atom, const Variables& variables) {
  return !intersect(variablesOf(atom), variables).empty();
}

/// Atoms that are joined after a call.
struct LateAtoms {
  Variable result;
  std::vector<Atom> atoms;
};

/// Takes out the atoms that have the result of a call, and those that only they lead to. Joined before the
/// call, they would make a product.
std::vector<LateAtoms> takeLateAtoms(Body& body) {
  std::vector<LateAtoms> late;
  Variables operands;
  for (const Condition& condition : body.conditions) {
    const Expression& target = condition.left.isTerm() ? condition.left : condition.right;
    if (condition.comparison != Comparison::Equal || !hasCall(condition) || !target.isTerm() ||
        !target.term.isVariable())
      continue;
    poll();
    const Variable result = target.term.variable();
    const Variables needed =
        unite(operands, variablesOf(&target == &condition.left ? condition.right : condition.left));
    Body early = body;
    LateAtoms taken{result};
    const auto take = [&](const Variables& reached, const Variables& spared) {
      const auto isTaken = [&](const Atom& atom) { return hasAny(atom, reached) && !hasAny(atom, spared); };
      std::ranges::copy_if(early.positive, std::back_inserter(taken.atoms), isTaken);
      return std::erase_if(early.positive, isTaken) > 0;
    };
    if (!take({result}, {})) continue;
    std::vector<Atom> sources = early.positive;
    std::erase_if(sources, [&](const Atom& atom) { return !hasAny(atom, needed); });
    while (take(variablesOf(taken.atoms), variablesOf(sources))) poll();
    if (!includes(boundVariables(early), needed)) continue;
    body = std::move(early);
    operands = needed;
    late.push_back(std::move(taken));
  }
  return late;
}

}  // namespace

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) text.append(&part == parts.data() ? "" : separator).append(part);
  return text;
}

std::string indented(const std::string& text) {
  std::string result = "  ";
  char quote = 0;
  for (const char c : text) {
    result += c;
    if (c == quote) {
      quote = 0;
    } else if (quote == 0 && (c == '\'' || c == '"')) {
      quote = c;
    } else if (quote == 0 && c == '\n') {
      result += "  ";
    }
  }
  return result;
}

std::string columnList(std::size_t width) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < width; ++k) names.push_back(columnName(k));
  return joined(names, ", ");
}

Select::Select(const Rule& rule, const std::vector<Relation>& relations, const Operands& operands,
               KeyTest keyTest)
    : rule_(rule),
      relations_(relations),
      operands_(operands),
      keyTest_(std::move(keyTest)),
      uses_(rule.variables.size()) {
  const Body& body = rule.body;
  forEachOccurrence(body.positive, [&](Position, Variable variable) { ++uses_[variable]; });
  const Variables tested = unite(constantVariables(body), testedVariables(body));
  for (const Variable variable : unite(headVariables(rule), tested)) ++uses_[variable];

  calls_ = std::ranges::any_of(body.conditions, [](const Condition& each) { return hasCall(each); });
  Body rest = body;
  std::vector<LateAtoms> late = takeLateAtoms(rest);
  for (addWhatIsReady(rest); !rest.conditions.empty() || !late.empty(); addWhatIsReady(rest)) {
    const auto isDue = [&](const LateAtoms& each) { return bound_.contains(each.result); };
    if (const auto due = std::ranges::find_if(late, isDue); due != late.end()) {
      rest.positive = std::move(due->atoms);
      late.erase(due);
    } else {
      addStage(rest.conditions);
    }
  }
}

void Select::addAtom(const Atom& atom) {
  if (onlyTests(atom)) return addSubquery(atom, "EXISTS");
  Scan joining = scan(atom, true);
  from_.push_back(std::move(joining.from));
  std::ranges::move(joining.tests, std::back_inserter(where_));
}

/// Takes all positive atoms out of `rest`, and the tests that need no further stage.
void Select::addWhatIsReady(Body& rest) {
  for (const Atom& atom : std::exchange(rest.positive, {})) addAtom(atom);
  const Variables constants = constantVariables(rule_.body);
  for (auto& [variable, operand] : bound_) {
    if (contains(constants, variable)) dropNulls(operand);
  }
  const std::vector<std::string> fallible = addConditions(rest.conditions);
  std::erase_if(rest.negative, [&](const Atom& atom) {
    const bool ready = isKnown(variablesOf(atom));
    if (ready) addSubquery(atom, "NOT EXISTS");
    return ready;
  });
  if (fallible.empty()) return;
  // Only CASE keeps the planner from computing these ahead of the tests that guard them.
  const std::string tests = joined(fallible, " AND ");
  where_.push_back(where_.empty() ? tests
                                  : "CASE WHEN " + joined(where_, " AND ") + " THEN " + tests + " END");
}

/// Such an atom could match many rows where one is enough.
bool Select::onlyTests(const Atom& atom) const {
  const Variables variables = variablesOf(atom);
  const auto idle = [&](Variable variable) { return uses_[variable] == 1; };
  return !relations_[atom.predicate].working && (variables.empty() || std::ranges::any_of(variables, idle)) &&
         std::ranges::all_of(variables, [&](Variable v) { return idle(v) || bound_.contains(v); });
}

Select::Scan Select::scan(const Atom& atom, bool binds) {
  poll();
  const Relation& relation = relations_[atom.predicate];
  const std::string alias = newAlias();
  Scan result{relation.name + " AS " + alias};
  for (const Relation::Column& column : relation.required)
    result.tests.push_back(Operands::isNull({alias + "." + column.name, column.traits.type}, false));

  for (unsigned k = 0; k < atom.terms.size(); ++k) {
    const Relation::Column& column = relation.columns[k];
    Operand cell = operands_.column(alias + "." + column.name, column.traits, column.nullable);
    const Term term = atom.terms[k];
    if (!term.isVariable()) {
      result.tests.push_back(operands_.compare(Comparison::Equal, cell, operand(term)));
      continue;
    }
    if (relation.foreign && keyTest_) {
      if (auto test = keyTest_(atom, k, cell)) result.tests.push_back(*std::move(test));
    }
    const auto known = bound_.find(term.variable());
    if (known == bound_.end()) {
      if (binds) bound_.emplace(term.variable(), std::move(cell));
      continue;
    }
    result.tests.push_back(operands_.compare(Comparison::Equal, cell, known->second));
    if (!binds) continue;
    if (cell.type.isNumber() && cell.type.kind < known->second.type.kind) known->second = cell;  // more exact
    known->second.nullable = false;
  }
  return result;
}

void Select::addSubquery(const Atom& atom, std::string_view prefix) {
  const Scan inner = scan(atom, false);
  where_.push_back(std::string(prefix) + " (SELECT FROM " + inner.from +
                   (inner.tests.empty() ? "" : " WHERE ") + joined(inner.tests, " AND ") + ")");
}

bool Select::isKnown(const Variables& variables) const {
  return std::ranges::all_of(variables, [&](Variable v) { return bound_.contains(v); });
}

bool Select::isReady(const Condition& condition) const {
  const bool left = isKnown(variablesOf(condition.left));
  const bool right = isKnown(variablesOf(condition.right));
  if (left == right) return left;
  return condition.comparison == Comparison::Equal && (left ? condition.right : condition.left).isTerm();
}

bool Select::isStaged(const Condition& condition) const {
  return calls_ &&
         (hasCall(condition) || hasFloatDivision(condition.left) || hasFloatDivision(condition.right));
}

/// Returns the tests that may fail on a row that the others reject.
std::vector<std::string> Select::addConditions(std::vector<Condition>& open) {
  std::vector<std::string> fallible;
  Variables quotients;
  const auto divides = [&](const Expression& expression) {
    return hasFloatDivision(expression) || !intersect(quotients, variablesOf(expression)).empty();
  };
  const auto assign = [&](const Expression& target, const Expression& value) {
    if (isKnown(variablesOf(target))) return false;
    const Operand& result = bound_.emplace(target.term.variable(), evaluate(value)).first->second;
    // SQL computes only what is read, but a division by zero has to fail the call.
    if (!value.isTerm() && result.type.isNumber() && !isRead(rule_, target.term.variable()))
      fallible.push_back(Operands::isNull(result, false));
    if (divides(value)) quotients = unite(quotients, variablesOf(target));
    return true;
  };
  const auto add = [&](const Condition& condition) {
    const auto& [comparison, left, right, onFailure] = condition;
    if (!isReady(condition) || isStaged(condition)) return false;
    if (onFailure != OnFailure::Raise && (divides(left) || divides(right))) throw Inexact{kCannotCatch};
    if (!assign(left, right) && !assign(right, left)) {
      (divides(left) || divides(right) ? fallible : where_)
          .push_back(operands_.compare(comparison, evaluate(left), evaluate(right)));
    }
    return true;
  };
  while (std::erase_if(open, add) > 0) poll();
  return fallible;
}

/// Of two conditions that may fail, either could be what rules out the values on which the other does.
void Select::addStage(std::vector<Condition>& open) {
  poll();
  const auto isSafe = [&](const Condition& c) { return isReady(c) && !canFail(c.left) && !canFail(c.right); };
  auto next = std::ranges::find_if(open, isSafe);
  if (next == open.end()) {
    const auto ready = [&](const Condition& c) { return isReady(c); };
    next = std::ranges::find_if(open, ready);
    require(next != open.end(), "a safe rule");
    if (next->onFailure != OnFailure::Raise) throw Inexact{kCannotCatch};
    if (std::ranges::count_if(open, ready) > 1)
      throw Inexact{"two computations may fail, and SQL cannot let each guard the other"};
  }
  const Condition condition = *next;
  open.erase(next);
  fence();
  const auto valueOf = [&](const Expression& side) {
    Operand value = evaluate(side);
    if (!side.isTerm()) dropNulls(value);
    return value;
  };
  if (isKnown(variablesOf(condition))) {
    const Operand left = valueOf(condition.left);
    where_.push_back(operands_.compare(condition.comparison, left, valueOf(condition.right)));
    return;
  }
  const bool toLeft = isKnown(variablesOf(condition.right));
  Operand value = evaluate(toLeft ? condition.right : condition.left);
  value.nullable = true;  // so that it is computed even if nothing reads it
  dropNulls(value);
  bound_.emplace((toLeft ? condition.left : condition.right).term.variable(), std::move(value));
}

void Select::dropNulls(Operand& operand) {
  if (std::exchange(operand.nullable, false)) where_.push_back(Operands::isNull(operand, false));
}

void Select::fence() {
  const std::string alias = newAlias();
  std::vector<std::string> outputs;
  for (auto& [variable, operand] : bound_) {
    if (operand.constant == Value::none())
      outputs.push_back(std::exchange(operand.text, alias + "." + columnName(outputs.size())));
  }
  anchor_ = alias + "." + columnName(outputs.size());
  outputs.emplace_back("true");
  from_ = {"(\n" + indented(text(outputs, false) + " OFFSET 0") + "\n) AS " + alias + " (" +
           columnList(outputs.size()) + ")"};
  where_.clear();
}

Operand Select::call(const Expression& expression, OnNull onNull) {
  const Routine& routine = *expression.routine;
  if (routine.result.kind == Type::Kind::Unknown) throw Inexact{"no value can reach " + routine.name};
  if (routine.returnsSet && onNull == OnNull::Keep) throw Inexact{"an argument of an aggregate is a set"};
  std::vector<std::string> arguments;
  std::vector<std::string> guards;
  for (const Expression& each : expression.operands) {
    if (routine.operands[arguments.size()].constant) {  // built in
      arguments.emplace_back();
      continue;
    }
    const Operand value = evaluate(each, onNull);
    if (value.nullable) guards.push_back(Operands::isNull(value, false));
    arguments.push_back(operands_.argument(routine, arguments.size(), value));
  }
  // A call on constants would be made while planning, or ahead of the fence.
  const auto isConstant = [&](Variable variable) { return bound_.at(variable).constant != Value::none(); };
  if (std::ranges::all_of(variablesOf(expression), isConstant)) {
    for (std::string& argument : arguments) argument = "(SELECT " + argument + ")";
    guards.push_back(anchor_);
  }
  std::string query = operands_.dialect().call(routine, arguments, {});
  if (!guards.empty()) {
    const std::string guard = joined(guards, " AND ");
    query =
        onNull == OnNull::Drop ? query + " WHERE " + guard : "CASE WHEN " + guard + " THEN " + query + " END";
  }
  const std::string alias = newAlias();
  from_.push_back("LATERAL (SELECT " + query + " OFFSET 0) AS " + alias + " (c1)");
  return operands_.resultOf(routine, alias + ".c1");
}

Operand Select::evaluate(const Expression& expression, OnNull onNull) {
  if (expression.isTerm()) return operand(expression.term);
  if (expression.routine != nullptr) return call(expression, onNull);
  const Operand left = evaluate(expression.operands[0], onNull);
  const Operand right = evaluate(expression.operands[1], onNull);
  Operand result = operands_.compute(expression, left, right);
  result.nullable = left.nullable || right.nullable;
  return result;
}

Operand Select::valueOrNull(const Expression& expression) {
  return evaluate(expression, OnNull::Keep);
}

Operand Select::operand(Term term) const {
  return term.isVariable() ? bound_.at(term.variable()) : Operands::constant(term.value());
}

std::string Select::text(const std::vector<std::string>& outputs, bool distinct) const {
  constexpr std::size_t kOneLine = 90;
  std::vector<std::string> clauses{(distinct ? "SELECT DISTINCT " : "SELECT ") + joined(outputs, ", ")};
  if (!from_.empty()) clauses.push_back("FROM " + joined(from_, ", "));
  for (const std::string& test : where_)
    clauses.push_back((&test == where_.data() ? "WHERE " : "AND ") + test);
  std::string line = joined(clauses, " ");
  if (line.size() <= kOneLine) return line;
  for (std::string& clause : clauses) {
    if (clause.starts_with("AND ")) clause.insert(0, "  ");
  }
  return joined(clauses, "\n");
}

}  // namespace ontology::sql
