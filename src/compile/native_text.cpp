#include "pg_ontology/compile/native_text.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "clauses.hpp"
#include "names.hpp"
#include "pg_ontology/base/dictionary.hpp"
#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/routines.hpp"

namespace ontology {
namespace {

using TermKind = ast::Term::Kind;

class NativeWriter {
 public:
  NativeWriter(const DatalogQuery& query, TypeSystem& types, const Dictionary& dictionary)
      : query_(query), program_(query.program), types_(types), dictionary_(dictionary) {
    // A bare name can also mean an IRI that ends in it.
    for (const Predicate& predicate : program_.predicates) {
      if (predicate.auxiliary && predicate.inputs.empty()) continue;
      taken_.reserve(predicate.name);
      taken_.reserve(predicate.name.substr(predicate.name.find_last_of("#/") + 1));
    }
  }

  std::string write() && {
    const auto byHead = rulesByHead(program_);
    std::map<PredicateId, OriginId> checks;
    for (const auto& [violation, origin] : query_.checks) checks[violation] = origin;
    const Components components = stronglyConnected(dependencyGraph(program_));
    for (const Rule& rule : program_.rules) {
      if (!query_.isGroupRule(rule)) continue;
      const auto nonEmpty = query_.aggregations.at(rule.head[0].predicate)->nonEmpty;
      if (nonEmpty && components.cyclic[components.of[*nonEmpty]])
        emptyInRecursion_[*nonEmpty] = rule.body.positive[0].predicate;
    }
    for (const std::uint32_t p : components.order()) {
      const PredicateId predicate(p);
      addFacts(predicate);
      if (predicate == query_.answer) continue;
      if (query_.open && byHead[p].empty()) declare(predicate);
      for (const std::size_t r : byHead[p]) {
        const Rule& rule = program_.rules[r];
        enter(rule, {});
        if (query_.isGroupRule(rule)) {
          addAggregate(rule);
        } else if (const auto check = checks.find(predicate); check != checks.end()) {
          add({(*program_.origins)[check->second].label, ast::Rule{.body = nonEmpty(body(rule.body))}});
        } else {
          add({{}, ast::Rule{.head = {atom(rule.head[0])}, .body = body(rule.body)}});
        }
      }
    }
    for (const MonadicDefinition& definition : program_.definitions) addDefinition(definition);
    for (const std::size_t r : byHead[query_.answer]) addClause(program_.rules[r]);
    if (byHead[query_.answer].empty()) addEmptyClause();
    return std::move(text_);
  }

 private:
  void add(const ast::Statement& statement) {
    text_.append(text_.empty() ? "" : "\n").append(print(statement));
  }

  /// Without a group, it gives the 0 of a count or sum. Its readers then do what they do for no match.
  void addAggregate(const Rule& groupRule) {
    const Aggregation& aggregation = *query_.aggregations.at(groupRule.head[0].predicate);
    Rule named = groupRule;
    for (const Expression& argument : aggregation.arguments) {
      for (const Variable v : variablesOf(argument)) named.head[0].terms.emplace_back(v);
    }
    named.head[0].terms.emplace_back(named.addVariable("Value"));
    enter(named, {});
    ast::Expression value{
        .kind = ast::Expression::Kind::Aggregate,
        .distinct = aggregation.distinct,
        .name = aggregation.routine != nullptr ? nameOf(*aggregation.routine) : aggregation.name,
        .body = {body(groupRule.body)}};
    for (const Expression& argument : aggregation.arguments) value.operands.push_back(expression(argument));
    ast::Atom head = atom(groupRule.head[0]);
    head.terms.back() = variables_.back();
    add({{},
         ast::Rule{.head = {head},
                   .body = {.conditions = {{Comparison::Equal, {head.terms.back()}, std::move(value)}}}}});
  }

  /// `count(*) { matches(G..., _...) } = 0`, since a `not` within a recursion would be a choice.
  ast::Condition hasNoMatch(PredicateId matches, const Atom& group) {
    ast::Atom match{nameOf(matches), terms(group)};
    match.terms.resize(program_.predicates[matches].arity(), {TermKind::Anonymous});
    return {Comparison::Equal,
            {.kind = ast::Expression::Kind::Aggregate, .name = "count", .body = {{{std::move(match)}}}},
            {{TermKind::Number, "0"}}};
  }

  void addFacts(PredicateId predicate) {
    const auto& facts = program_.predicates[predicate].facts;
    const std::size_t arity = program_.predicates[predicate].arity();
    for (std::size_t row = 0; facts != nullptr && row < facts->count; ++row) {
      const Value* first = facts->values.data() + row * arity;
      add({{}, ast::Rule{.head = {atom({predicate, {first, first + arity}})}}});
    }
  }

  /// A query may only read a predicate that something else mentions.
  void declare(PredicateId id) {
    const Predicate& predicate = program_.predicates[id];
    if (predicate.inputs.empty() || predicate.facts != nullptr) return;
    const Rule rule = copyRule(id, id, predicate.arity(), {});
    enter(rule, {});
    add({{}, ast::Rule{.head = {atom(rule.head[0])}, .body = body(rule.body)}});
  }

  void addDefinition(const MonadicDefinition& definition) {
    ast::Definition syntax{nameOf(definition.predicate)};
    names_[definition.hit] = "hit";
    for (std::size_t k = 1; k <= program_.predicates[definition.predicate].arity(); ++k)
      syntax.flags.push_back({TermKind::Flag, "F" + std::to_string(k)});
    for (const Rule& rule : definition.rules) {
      enter(rule, {});
      std::ranges::copy(syntax.flags, variables_.begin());
      ast::Rule& written = syntax.rules.emplace_back(ast::Rule{.body = body(rule.body)});
      for (const Atom& head : rule.head) written.head.push_back(atom(head));
    }
    add({{}, std::move(syntax)});
  }

  void addClause(const Rule& rule) {
    enter(rule, query_.columnNames);
    add({{}, ast::Query{terms(rule.head[0]), nonEmpty(body(rule.body))}});
  }

  void addEmptyClause() {
    const ast::Term zero{TermKind::Number, "0"};
    ast::Query clause{.body = {.conditions = {{Comparison::NotEqual, {zero}, {zero}}}}};
    for (const std::string& column : query_.columnNames) {
      clause.answer.push_back(column.empty() ? zero : ast::Term{TermKind::Variable, column});
      clause.body.conditions.push_back({Comparison::Equal, {clause.answer.back()}, {zero}});
    }
    add({{}, std::move(clause)});
  }

  static ast::Body nonEmpty(ast::Body body) {
    const ast::Term zero{TermKind::Number, "0"};
    if (body.positive.empty() && body.negative.empty() && body.conditions.empty())
      body.conditions.push_back({Comparison::Equal, {zero}, {zero}});
    return body;
  }

  /// Names the variables. Those of the head get the names in `columns`, where there are any.
  void enter(const Rule& rule, const std::vector<std::string>& columns) {
    std::vector<unsigned> uses(rule.variables.size());
    const Body tests{{}, rule.body.negative, rule.body.conditions};
    for (const Variable variable : unite(headVariables(rule), variablesOf(tests))) uses[variable] = 2;
    for (const Atom& atom : rule.body.positive) {
      for (const Term term : atom.terms) {
        if (term.isVariable()) ++uses[term.variable()];
      }
    }
    UniqueNames unique;
    variables_.assign(uses.size(), {TermKind::Anonymous});
    const auto name = [&](Term term, const std::string& wanted) {
      if (!term.isVariable() || variables_[term.variable()].kind != TermKind::Anonymous) return;
      variables_[term.variable()] = {TermKind::Variable, unique.add(wanted == "_" ? "V" : wanted)};
    };
    for (std::size_t k = 0; k < columns.size(); ++k) {
      if (!columns[k].empty()) name(rule.head[0].terms[k], columns[k]);
    }
    for (std::size_t v = 0; v < uses.size(); ++v) {
      if (uses[v] > 1) name(Variable(v), rule.variables[v]);
    }
  }

  const std::string& nameOf(PredicateId id) {
    const Predicate& predicate = program_.predicates[id];
    if (!predicate.auxiliary || !predicate.inputs.empty()) return predicate.name;
    if (!names_.contains(id)) names_[id] = taken_.add(plainName(predicate.name));
    return names_[id];
  }

  ast::Term term(Term term, const Type& type) {
    if (term.isVariable()) return variables_[term.variable()];
    if (dictionary_.family(term.value()) != Family::Number)
      return {TermKind::Text, types_.show(type, term.value(), dictionary_)};
    const std::string spelling = dictionary_.spelling(term.value());
    return {std::isdigit(spelling.back()) != 0 ? TermKind::Number : TermKind::Text, spelling};  // or NaN
  }

  std::vector<ast::Term> terms(const Atom& atom) {
    std::vector<ast::Term> terms;
    for (std::size_t k = 0; k < atom.terms.size(); ++k)
      terms.push_back(term(atom.terms[k], program_.predicates[atom.predicate].types[k]));
    return terms;
  }

  ast::Atom atom(const Atom& atom) {
    const auto defined = std::ranges::find(program_.paths, atom.predicate, &PathDefinition::predicate);
    if (defined != program_.paths.end()) return {{}, terms(atom), path(defined->expression)};
    return {nameOf(atom.predicate), terms(atom)};
  }

  ast::Path path(const PathExpression& expression) {
    ast::Path syntax{static_cast<ast::Path::Kind>(expression.kind)};
    if (expression.kind == PathExpression::Kind::Edge) syntax.predicate = nameOf(expression.predicate);
    for (const PathExpression& part : expression.parts) syntax.parts.push_back(path(part));
    return syntax;
  }

  static std::string nameOf(const Routine& routine) {
    return routine.qualifiedName.empty() ? routine.name : routine.qualifiedName;
  }

  ast::Expression operandOf(const Expression& call, std::size_t k) {
    const Expression& operand = call.operands[k];
    const Routine& routine = *call.routine;
    if (k < routine.operands.size() && routine.operands[k].constant)
      return {{routine.arguments[k].isNumber() && operand.type.isNumber() ? TermKind::Number : TermKind::Text,
               *routine.operands[k].constant}};
    ast::Expression syntax = expression(operand, true);
    // Unfolding may have put a constant in the place of a variable, whose type chose the routine.
    if (!operand.isTerm() || operand.term.isVariable() || operand.type.kind != Type::Kind::Host)
      return syntax;
    return {.operands = {std::move(syntax)},
            .kind = ast::Expression::Kind::Cast,
            .name = types_.name(operand.type)};
  }

  ast::Expression call(const Expression& from) {
    const Routine& routine = *from.routine;
    ast::Expression syntax;
    for (std::size_t k = 0; k < from.operands.size(); ++k) syntax.operands.push_back(operandOf(from, k));
    if (routine.kind == Routine::Kind::Operator) {
      syntax.op = static_cast<Operator>(std::string_view("+-*/").find(routine.name) % 4);
    } else {
      syntax.kind =
          routine.kind == Routine::Kind::Cast ? ast::Expression::Kind::Cast : ast::Expression::Kind::Call;
      syntax.name = nameOf(routine);
    }
    return syntax;
  }

  ast::Condition condition(const Condition& from) {
    if (from.onFailure != OnFailure::Raise) {
      throw Error(ErrorCode::Unsupported,
                  "the query has no Datalog rewriting: a computation that may fail guards an aggregate", {},
                  "Give the values that it tests a rule of their own.");
    }
    if (!isOperatorTest(from)) return {from.comparison, expression(from.left), expression(from.right)};
    constexpr std::array kComparisons{"=", "<>", "<", "<=", ">", ">="};
    constexpr std::array kMatches{"", "~~", "!~~", "~~*", "!~~*", "~", "!~", "~*", "!~*"};
    const auto placeIn = [&](const auto& symbols) {
      return (std::ranges::find(symbols, from.left.routine->name) - symbols.begin()) % std::ssize(symbols);
    };
    return {.comparison = static_cast<Comparison>(placeIn(kComparisons)),
            .left = operandOf(from.left, 0),
            .right = operandOf(from.left, 1),
            .match = static_cast<ast::Condition::Match>(placeIn(kMatches))};
  }

  ast::Expression expression(const Expression& from, bool isOperand = false) {
    if (from.routine != nullptr) return call(from);
    ast::Expression syntax{.op = from.op};
    for (const Expression& operand : from.operands) syntax.operands.push_back(expression(operand, true));
    if (!from.isTerm()) return syntax;
    syntax.term = term(from.term, from.type);
    // `2.0` keeps a computation out of 64-bit integers.
    if (isOperand && from.type.kind == Type::Kind::Decimal && syntax.term.kind == TermKind::Number &&
        syntax.term.text.find('.') == std::string::npos)
      syntax.term.text += ".0";
    return syntax;
  }

  ast::Body body(const Body& from) {
    ast::Body syntax;
    for (const Atom& positive : from.positive) syntax.positive.push_back(atom(positive));
    for (const Atom& negative : from.negative) {
      if (const auto empty = emptyInRecursion_.find(negative.predicate); empty != emptyInRecursion_.end()) {
        syntax.conditions.push_back(hasNoMatch(empty->second, negative));
      } else {
        syntax.negative.push_back(atom(negative));
      }
    }
    for (const Condition& each : from.conditions) syntax.conditions.push_back(condition(each));
    return syntax;
  }

  const DatalogQuery& query_;
  const Program& program_;
  TypeSystem& types_;
  const Dictionary& dictionary_;
  UniqueNames taken_;
  std::map<PredicateId, std::string> names_;
  std::map<PredicateId, PredicateId> emptyInRecursion_;  // the matches, by the predicate of their groups
  std::vector<ast::Term> variables_;                     // of the rule at hand
  std::string text_;
};

/// What the text leaves to type inference.
struct Typing {
  explicit Typing(const Program& program) {
    for (const Predicate& predicate : program.predicates) {
      if (predicate.facts != nullptr)
        constants.insert(predicate.facts->values.begin(), predicate.facts->values.end());
    }
    for (const Rule& rule : program.rules) add(rule);
    for (const MonadicDefinition& definition : program.definitions) {
      for (const Rule& rule : definition.rules) add(rule);
    }
    for (const Aggregate& aggregate : program.aggregates) add(*aggregate.aggregation);
  }

  void add(const Rule& rule) {
    poll();
    forEachAtom(rule, [&](const Atom& atom) {
      forEachTerm(atom, [&](Term term) { constants.insert(term.value()); });
    });
    for (const Condition& condition : rule.body.conditions) {
      add(condition.left);
      add(condition.right);
    }
  }

  void add(const Aggregation& aggregation) {
    for (const Expression& argument : aggregation.arguments) add(argument);
    if (aggregation.routine != nullptr) routines.insert(aggregation.routine);
    if (aggregation.type.kind == Type::Kind::Float) rounded.insert(aggregation.function);
  }

  void add(const Expression& expression) {
    const auto isConstant = [](const Expression& each) { return each.isTerm() && !each.term.isVariable(); };
    const Routine* routine = expression.routine.get();
    if (expression.isTerm()) {
      constants.insert(expression.term.value());
    } else if (routine == nullptr) {
      operations.emplace(expression.op, expression.type.kind == Type::Kind::Float);
    } else if (routine->result.kind != Type::Kind::Unknown &&
               (routine->kind != Routine::Kind::Cast || !isConstant(expression.operands[0]))) {
      routines.insert(expression.routine);
    }
    for (const Expression& operand : expression.operands) {
      if (routine == nullptr || !isConstant(operand)) add(operand);
    }
  }

  /// A constant may be built into one of two routines that do the same.
  bool has(const Routine& other) const {
    return std::ranges::any_of(routines, [&](const auto& own) {
      if (std::tuple(own->kind, own->result, own->arguments.size()) !=
              std::tuple(other.kind, other.result, other.arguments.size()) ||
          own->qualifiedName != other.qualifiedName ||
          (own->qualifiedName.empty() && own->name != other.name))
        return false;
      for (std::size_t k = 0; k < other.arguments.size(); ++k) {
        if (!other.operands[k].constant && own->arguments[k].kind != other.arguments[k].kind) return false;
      }
      return true;
    });
  }

  std::set<std::shared_ptr<const Routine>> routines;
  std::set<Aggregation::Function> rounded;
  std::set<Value> constants{Value::none(), Value::small(0)};
  std::set<std::pair<Operator, bool>> operations;  // and whether one rounds
};

Error losesTypes(std::string detail) {
  return {ErrorCode::Unsupported, "the rewriting cannot be written without changing a type",
          std::move(detail),
          "Keep the values of each type in predicates of their own, and typed constants in a bound table."};
}

void checkReadsBack(const std::string& text, const DatalogQuery& query, TypeSystem& types,
                    Dictionary& dictionary) {
  const std::vector<ast::Statement> statements = parse(text);
  const auto sources = query.open ? std::make_shared<const std::vector<Source>>() : query.program.sources;
  Lowered read;
  try {
    read = lower({{}, std::make_shared<std::vector<Origin>>(), sources, statements}, types, dictionary);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::Clash && error.code() != kUndefinedRoutine) throw;
    throw losesTypes(std::string("Reading it back fails: ") + error.what() + ".");
  }
  Typing before(query.program);
  for (const auto& entry : query.aggregations) before.add(*entry.second);
  const Typing after(read.program);
  for (const Value constant : after.constants) {
    if (before.constants.contains(constant)) continue;
    throw losesTypes("The constant " + printText(types.show({}, constant, dictionary)) +
                     " has its type from a statement that the rewriting does not need.");
  }
  for (const auto& routine : after.routines) {
    if (!before.has(*routine))
      throw losesTypes("A call of " + routine->name + " would have another meaning.");
  }
  if (const Strata strata = stratify(read.program); !strata.stratified()) {
    throw Error(ErrorCode::Unsupported,
                "the query has no Datalog rewriting: a recursion through an aggregate would need a negation",
                {}, "ontology_answer needs no rewriting.");
  }
  if (!std::ranges::includes(before.operations, after.operations) ||
      !std::ranges::includes(before.rounded, after.rounded))
    throw losesTypes("A computation would change between exact numbers and floats.");
}

}  // namespace

std::string nativeText(const DatalogQuery& query, TypeSystem& types, Dictionary& dictionary) {
  std::string text = NativeWriter(query, types, dictionary).write();
  checkReadsBack(text, query, types, dictionary);
  return text;
}

}  // namespace ontology
