// From statements and bindings to a draft, one at a time.
#include <algorithm>

#include "aggregates.hpp"
#include "draft.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/routine.hpp"
#include "vocabulary.hpp"

namespace ontology {
namespace {

template <class T>
using NameMap = boost::unordered_flat_map<std::string_view, T, std::hash<std::string_view>>;
using Role = Vocabulary::Role;
using TermKind = ast::Term::Kind;

constexpr std::size_t kScannedVariables = 16;

bool isGroundFact(const ast::Rule& rule) {
  const auto isGround = [](const ast::Atom& atom) {
    return std::ranges::all_of(atom.terms, [](const ast::Term& term) {
      return term.kind == TermKind::Text || term.kind == TermKind::Number || term.kind == TermKind::Parameter;
    });
  };
  return rule.body.positive.empty() && rule.body.negative.empty() && rule.body.conditions.empty() &&
         rule.equalities.empty() && !rule.head.empty() && (!rule.disjunctive || rule.head.size() == 1) &&
         std::ranges::all_of(rule.head, isGround);
}

bool isUndecidedMark(const ast::Atom& atom) {
  return atom.predicate == "$undecided";
}

std::shared_ptr<const Routine> written(Routine::Kind kind, std::string name, ast::Position at) {
  return std::make_shared<const Routine>(Routine{kind, std::move(name), at.line, at.column});
}

class Translator {
 public:
  Translator(Draft& draft, Dictionary& dictionary)
      : draft_(draft), program_(draft.program()), dictionary_(dictionary), vocabulary_(draft) {}

  void addStored(std::span<const ast::Statement> stored, std::span<const ast::Statement> added) {
    for (const Source& source : *program_.sources) vocabulary_.learn(source.predicate);
    vocabulary_.learn(stored);
    vocabulary_.learn(added);
    addSources();
    addAll(stored);
    addAll(added);
  }

  void addLocal(std::span<const ast::Statement> local, std::span<const std::string> parameters) {
    const PredicateId firstLocal(program_.predicates.size());
    parameters_ = parameters;
    vocabulary_.learn(local);
    addAll(local);
    if (!draft_.lowered.query) {
      throw Error(ErrorCode::Syntax, "the query has no ? clause", {}, "A query reads ?(X) :- person(X).");
    }
    vocabulary_.requireKnown(firstLocal);
  }

  void finish() { lowerBraces(withBraces_, draft_, dictionary_); }

 private:
  void addSources() {
    for (std::uint32_t s = 0; s < program_.sources->size(); ++s) {
      poll();
      const Source& source = (*program_.sources)[s];
      const auto arity = source.fault ? std::nullopt : std::optional(source.columns.size());
      const PredicateId predicate =
          vocabulary_.use(source.predicate, arity, Role::Filled, {Place::Kind::Binding, s});
      program_.predicates[predicate].inputs.push_back({.source = SourceId(s)});
    }
  }

  void addAll(std::span<const ast::Statement> statements) {
    for (const ast::Statement& statement : statements) {
      poll();
      const auto first = std::ssize(program_.rules);
      std::visit([this](const auto& content) { add(content); }, statement.content);
      if (!braces_.empty()) {
        withBraces_.push_back(
            {{program_.rules.begin() + first, program_.rules.end()}, std::exchange(braces_, {})});
        program_.rules.resize(first);
      }
      origin_ = OriginId(origin_ + 1);
    }
  }

  void add(const ast::Rule& syntax) {
    if (isGroundFact(syntax)) {
      for (const ast::Atom& atom : syntax.head) addFact(atom);
      return;
    }
    startRule();
    if (!syntax.disjunctSizes.empty()) draft_.disjunctSizes[origin_] = syntax.disjunctSizes;
    rule_.observer = syntax.head.empty() && syntax.equalities.empty();
    if (const auto mark = std::ranges::find_if(syntax.body.positive, isUndecidedMark);
        mark != syntax.body.positive.end())
      markUndecided(mark->terms.at(0).text);
    if (std::ranges::any_of(syntax.equalities, &ast::Equality::mergesNames)) {
      addWithNames(finishRule(syntax), syntax.equalities);
    } else {
      program_.rules.push_back(finishRule(syntax));
    }
  }

  /// The mark moves from the constraint to its origin. Messages show the words in place of the statement.
  void markUndecided(const std::string& words) {
    if (!program_.origins) return;
    if (!origins_) program_.origins = origins_ = std::make_shared<std::vector<Origin>>(*program_.origins);
    (*origins_)[origin_].undecided = true;
    (*origins_)[origin_].text = words;
  }

  /// Gives the `==` of a head a rule of their own.
  void addWithNames(Rule rule, const std::vector<ast::Equality>& syntax) {
    Rule names = rule;
    names.mergesNames = true;
    names.head.clear();
    const std::vector<Equality> all = std::exchange(names.equalities, {});
    rule.equalities.clear();
    for (std::size_t e = 0; e < all.size(); ++e)
      (syntax[e].mergesNames ? names : rule).equalities.push_back(all[e]);
    if (!rule.isConstraint()) {
      forEachTerm(rule.body, [&](Term& term) {
        if (!term.isVariable()) term = draft_.add(draft_.literal(term));  // each copy meets a type of its own
      });
      program_.rules.push_back(std::move(rule));
    }
    program_.rules.push_back(std::move(names));
  }

  void addFact(const ast::Atom& atom) {
    const PredicateId filled = predicate(atom.predicate, atom.terms.size(), Role::Filled);
    if (draft_.facts.size() <= filled) draft_.facts.resize(filled + 1);
    Facts& facts = draft_.facts[filled];
    ++facts.count;
    facts.origins.push_back(origin_);
    for (const ast::Term& constant : atom.terms) facts.values.push_back(term(constant).value());
  }

  void add(const ast::Query& syntax) {
    if (!parameters_) throw notStorable("a ? clause", "Pass it to ontology_answer, or make a view of it.");
    std::optional<PredicateId>& query = draft_.lowered.query;
    std::vector<std::string>& names = draft_.lowered.columnNames;
    if (!query) {
      query = program_.addAuxiliary("?", syntax.answer.size());
      names.resize(syntax.answer.size());
      firstClause_ = origin_;
    }
    if (names.size() != syntax.answer.size()) {
      throw Error(ErrorCode::Clash, "the ? clauses of a query differ in their number of columns",
                  std::to_string(names.size()) + " in: " + draft_.describeStatement(firstClause_) + "\n" +
                      std::to_string(syntax.answer.size()) + " in: " + draft_.describeStatement(origin_));
    }
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (names[k].empty() && syntax.answer[k].kind == TermKind::Variable) names[k] = syntax.answer[k].text;
    }
    startRule();
    rule_.observer = true;
    rule_.head.push_back({*query, terms(syntax.answer)});
    rule_.body = body(syntax.body);
    program_.rules.push_back(std::move(rule_));
  }

  void add(const ast::Definition& syntax) {
    MonadicDefinition definition{.predicate = predicate(syntax.name, syntax.flags.size(), Role::Defined),
                                 .hit = program_.addAuxiliary(syntax.name + ".hit", 0),
                                 .origin = origin_};
    colours_.emplace("hit", definition.hit);
    for (const ast::Rule& rule : syntax.rules) {
      for (const ast::Atom& head : rule.head) {
        if (colours_.contains(head.predicate)) continue;
        definition.colours.push_back(program_.addAuxiliary(syntax.name + "." + head.predicate, 1));
        colours_.emplace(head.predicate, definition.colours.back());
      }
    }
    for (const ast::Rule& rule : syntax.rules) {
      poll();
      startRule();
      for (const ast::Term& flag : syntax.flags) term(flag);
      definition.rules.push_back(finishRule(rule));
    }
    require(braces_.empty(), "no aggregate in a define block");
    colours_ = {};
    program_.definitions.push_back(std::move(definition));
  }

  void startRule() {
    rule_ = {.origin = origin_};
    rule_.variables.reserve(kScannedVariables / 2);
    if (!hashedVariables_.empty()) hashedVariables_ = NameMap<Variable>();
  }

  Rule finishRule(const ast::Rule& syntax) {
    rule_.disjunctive = syntax.disjunctive && syntax.head.size() > 1;
    rule_.head = atoms(syntax.head, Role::Filled);
    for (const auto& [left, right, mergesNames] : syntax.equalities)
      rule_.equalities.push_back({term(left), term(right)});
    rule_.body = body(syntax.body);
    return std::move(rule_);
  }

  Body body(const ast::Body& syntax) {
    Body result{atoms(syntax.positive, Role::Read), atoms(syntax.negative, Role::Read)};
    for (const ast::Condition& each : syntax.conditions) result.conditions.push_back(condition(each));
    return result;
  }

  /// The variable for its value.
  Variable aggregate(const ast::Expression& syntax) {
    std::vector<Braces> beside = std::exchange(braces_, {});
    Braces braces{.name = syntax.name,
                  .position = syntax.term.position,
                  .distinct = syntax.distinct,
                  .body = body(syntax.body.at(0))};
    for (const ast::Expression& operand : syntax.operands) braces.arguments.push_back(expression(operand));
    braces.nested = std::exchange(braces_, std::move(beside));
    braces.value = rule_.addVariable(syntax.name + "(...)");
    return braces_.emplace_back(std::move(braces)).value;
  }

  /// A test against a pattern is a call of the host's operator, which has to give `true`.
  Condition condition(const ast::Condition& syntax) {
    Condition result{syntax.comparison, expression(syntax.left), expression(syntax.right)};
    if (syntax.match == ast::Condition::Match::None) return result;
    Expression test{.operands = {std::move(result.left), std::move(result.right)},
                    .routine = written(Routine::Kind::Operator, sqlOperator(syntax.match), syntax.position)};
    return {Comparison::Equal, std::move(test), {.term = draft_.add({"true", origin_})}};
  }

  std::vector<Atom> atoms(const std::vector<ast::Atom>& syntax, Role role) {
    std::vector<Atom> result;
    result.reserve(syntax.size());
    for (const ast::Atom& atom : syntax) {
      poll();
      if (isUndecidedMark(atom)) continue;
      result.push_back(
          {atom.path ? pathPredicate(*atom.path) : predicate(atom.predicate, atom.terms.size(), role),
           terms(atom.terms)});
    }
    return result;
  }

  PredicateId predicate(std::string_view name, std::size_t arity, Role role) {
    const auto colour = colours_.empty() ? colours_.end() : colours_.find(name);
    if (colour == colours_.end()) return vocabulary_.use(name, arity, role, Place::of(origin_));
    if (program_.predicates[colour->second].arity() == arity) return colour->second;
    throw Error(ErrorCode::Syntax, printPredicate(name) + " has the wrong number of arguments",
                "In: " + draft_.describeStatement(origin_),
                "In a define block, hit has no argument and every other head has one.");
  }

  PredicateId pathPredicate(const ast::Path& syntax) {
    PathExpression expression = path(syntax);
    const PredicateId predicate =
        program_.addAuxiliary("$path" + std::to_string(program_.paths.size() + 1), 2, Predicate::Role::Path);
    program_.paths.push_back({predicate, std::move(expression), origin_, rule_.observer});
    return predicate;
  }

  PathExpression path(const ast::Path& syntax) {
    PathExpression result{.kind = static_cast<PathExpression::Kind>(syntax.kind)};
    if (syntax.kind == ast::Path::Kind::Edge) result.predicate = predicate(syntax.predicate, 2, Role::Read);
    for (const ast::Path& part : syntax.parts) result.parts.push_back(path(part));
    return result;
  }

  Expression expression(const ast::Expression& syntax) {
    if (syntax.isTerm()) return {.term = term(syntax.term)};
    if (syntax.kind == ast::Expression::Kind::Aggregate) return {.term = aggregate(syntax)};
    Expression result{.op = syntax.op};
    if (syntax.kind == ast::Expression::Kind::Plain) result.term = draft_.note(syntax.term.position);
    if (syntax.kind == ast::Expression::Kind::Call)
      result.routine = written(Routine::Kind::Function, syntax.name, syntax.term.position);
    if (syntax.kind == ast::Expression::Kind::Cast)
      result.routine = written(Routine::Kind::Cast, syntax.name, syntax.term.position);
    for (const ast::Expression& operand : syntax.operands) result.operands.push_back(expression(operand));
    return result;
  }

  std::vector<Term> terms(const std::vector<ast::Term>& syntax) {
    std::vector<Term> result;
    result.reserve(syntax.size());
    for (const ast::Term& each : syntax) result.push_back(term(each));
    return result;
  }

  Term term(const ast::Term& syntax) {
    switch (syntax.kind) {
      case TermKind::Anonymous:
        return rule_.addVariable("_");
      case TermKind::Parameter:
        return draft_.add(parameter(syntax.text));
      case TermKind::Text:
        return draft_.add({syntax.text, origin_});
      case TermKind::Number: {
        Literal literal{syntax.text, origin_};
        require(readNumber(literal, dictionary_), "a number to be well formed");
        return draft_.add(literal);
      }
      case TermKind::Variable:
      case TermKind::Invented:
      case TermKind::Flag:  // the parser sees to it that the three share no name
        break;
    }
    return variable(syntax.text);
  }

  /// Most rules have so few variables that a scan beats hashing.
  Variable variable(const std::string& name) {
    if (!name.empty() && name != "_") {  // a quoted name can look like the anonymous variable
      const std::size_t scanned = std::min(rule_.variables.size(), kScannedVariables);
      for (std::size_t v = 0; v < scanned; ++v) {
        if (rule_.variables[v].ends_with(name.back()) && rule_.variables[v] == name) return Variable(v);
      }
      if (scanned < kScannedVariables) return rule_.addVariable(name);
    }
    const auto [entry, isNew] = hashedVariables_.try_emplace(name);
    if (isNew) entry->second = rule_.addVariable(name);
    return entry->second;
  }

  Literal parameter(const std::string& digits) {
    if (!parameters_) throw notStorable("a parameter", "Only a query takes parameters.");
    const std::optional<std::int64_t> n = number::toInteger(number::parse(digits).value_or("0"));
    if (n && *n >= 1 && static_cast<std::size_t>(*n) <= parameters_->size()) {
      const auto number = static_cast<std::uint32_t>(*n);
      std::size_t& needed = draft_.lowered.parameters.needed;
      needed = std::max<std::size_t>(needed, number);
      return {.text = (*parameters_)[number - 1], .origin = origin_, .parameter = number};
    }
    throw Error(ErrorCode::InvalidParameter, "there is no parameter $" + digits,
                "The call passes " + std::to_string(parameters_->size()) + ".",
                "Pass their values in order, as in params => ARRAY['ann', '41'].");
  }

  Error notStorable(const std::string& what, std::string hint) const {
    return {ErrorCode::Syntax, what + " cannot be stored in an ontology",
            "In: " + draft_.describeStatement(origin_), std::move(hint)};
  }

  Draft& draft_;
  Program& program_;
  Dictionary& dictionary_;
  Vocabulary vocabulary_;
  std::optional<std::span<const std::string>> parameters_;  // once the query text has begun
  std::shared_ptr<std::vector<Origin>> origins_;            // the program's own copy, once one is changed
  OriginId origin_;
  OriginId firstClause_;
  Rule rule_;
  std::vector<Braces> braces_;  // of the body at hand
  std::vector<StatementWithBraces> withBraces_;
  NameMap<Variable> hashedVariables_;
  NameMap<PredicateId> colours_;
};

}  // namespace

void translate(const Statements& statements, Draft& draft, Dictionary& dictionary) {
  Translator translator(draft, dictionary);
  translator.addStored(statements.stored, statements.added);
  if (!statements.local.empty()) translator.addLocal(statements.local, statements.parameters);
  translator.finish();
}

}  // namespace ontology
