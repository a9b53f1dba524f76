// The facts about one value are the answers to a query for each argument, with the value as a constant in it.
// So the planner can look them up, where the rules allow that.
#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/tuple_set.hpp"
#include "pg_ontology/reasoner/calls.hpp"

namespace ontology {
namespace {

/// The constants that an argument may show as one text.
class Readings {
 public:
  Readings(const std::string& text, const Program& program, TypeSystem& types, Dictionary& dictionary)
      : text_(text), types_(types), dictionary_(dictionary), mixed_{Type::text(), Type::decimal()} {
    for (const Source& source : *program.sources) {
      for (const Source::Column& column : source.columns) {
        if (column.type.kind == Type::Kind::Host && std::ranges::count(mixed_, column.type) == 0)
          mixed_.push_back(column.type);
      }
    }
  }

  /// Nothing if it may be any. Equal values can differ in spelling, so some of these may not show as the
  /// text.
  std::optional<std::vector<Value>> at(const Type& argument) {
    std::vector<Value> values;
    if (argument.kind == Type::Kind::Unknown) return values;
    for (const Type& type :
         argument.kind == Type::Kind::Mixed ? std::span(std::as_const(mixed_)) : std::span(&argument, 1)) {
      const std::optional<Value> value = read(type);
      if (!value || std::ranges::count(values, *value) > 0) continue;
      if (type.kind == Type::Kind::Decimal && mayBeRounded()) return std::nullopt;
      values.push_back(*value);
    }
    return values;
  }

 private:
  /// A fraction is shown with 20 digits.
  bool mayBeRounded() const { return text_.size() >= 20; }

  std::optional<Value> read(const Type& type) {
    if (type.kind == Type::Kind::Text) return dictionary_.text(text_);
    const auto [entry, isNew] = known_.try_emplace({type.kind, type.family, type.oid});
    try {
      if (isNew) entry->second = types_.read(type, text_, std::nullopt, dictionary_).value;
    } catch (const Error& error) {
      const ErrorCode code = error.code();
      if (code == ErrorCode::OutOfMemory || code == ErrorCode::LimitExceeded || code == ErrorCode::Internal)
        throw;
    }
    return entry->second;
  }

  const std::string& text_;
  TypeSystem& types_;
  Dictionary& dictionary_;
  std::vector<Type> mixed_;
  std::map<std::tuple<Type::Kind, Family, std::uint32_t>, std::optional<Value>> known_;
};

/// Stands for the text in the head of a selection. There `==` would spell it under each of its n names, and
/// make n² rows of a fact that has it twice.
struct StandIn {
  Value text;
  Value mark;

  Rows undo(const Rows& marked) const {
    Rows rows(marked.arity());
    TupleSet seen(marked.arity());
    std::vector<Value> row(marked.arity());
    for (const Row each : marked) {
      poll();
      std::ranges::replace_copy(each, row.begin(), mark, text);
      if (seen.insert(row)) rows.append(row);
    }
    return rows;
  }
};

/// A predicate with the facts of `whole` that have one of the readings; nothing if none can.
std::optional<PredicateId> addSelection(Program& program, PredicateId whole, Readings& readings,
                                        const StandIn& standIn, OriginId origin) {
  const std::vector<Type> types = program.predicates[whole].types;
  Rule all{.origin = origin, .observer = true};
  std::vector<Term> terms;
  while (terms.size() < types.size())
    terms.emplace_back(all.addVariable("X" + std::to_string(terms.size() + 1)));
  std::vector<std::vector<Term>> patterns;
  for (std::size_t k = 0; k < types.size(); ++k) {
    const std::optional<std::vector<Value>> values = readings.at(types[k]);
    if (!values) return whole;
    for (const Value value : *values) patterns.emplace_back(terms)[k] = value;
  }
  if (patterns.empty()) return std::nullopt;
  const PredicateId selection = program.addAuxiliary("about_" + program.predicates[whole].name, types);
  for (const std::vector<Term>& pattern : patterns) {
    Atom head{selection, pattern};
    std::ranges::replace(head.terms, Term(standIn.text), Term(standIn.mark));
    program.rules.push_back(derivedRule(all, std::move(head), {.positive = {{whole, pattern}}}));
    // Or a rule with one variable would pass for an axiom that gives invented values an edge to the constant.
    Rule& rule = program.rules.back();
    for (const Variable variable : headVariables(rule))
      rule.body.restrictions.push_back({variable, Restriction::Sort::Constant});
  }
  return selection;
}

}  // namespace

Tables certainFacts(const Call& call, const std::optional<std::string>& about) {
  if (!about) return materialize(call, std::nullopt, Invented::Omit);
  Tables result;
  Problem problem{lowerCall(aboutAllFacts(call), result.dictionary, userPredicates).program};
  Program& program = problem.program;
  auto origins = std::make_shared<std::vector<Origin>>(*program.origins);
  const OriginId origin(origins->size());
  origins->push_back({"", "the facts about " + *about});
  program.origins = origins;

  Readings readings(*about, program, call.database, result.dictionary);
  // No text of PostgreSQL has a zero byte.
  const StandIn standIn{result.dictionary.text(*about), result.dictionary.text(*about + '\0')};
  for (const PredicateId predicate : userPredicates(program)) {
    poll();
    const std::optional<PredicateId> goal = addSelection(program, predicate, readings, standIn, origin);
    if (!goal) continue;
    problem.goals.push_back(*goal);
    result.tables.push_back(
        {program.predicates[predicate].name, {}, program.predicates[predicate].types, Rows()});
  }
  Context context = contextFor(call, result.dictionary);
  Entailment entailment = entail(std::move(problem), context);
  requireModel(entailment, origins, context);
  for (std::size_t g = 0; g < result.tables.size(); ++g) {
    Table& table = result.tables[g];
    table.rows = standIn.undo(std::exchange(entailment.facts[g], Rows()));
    table.rows.eraseIf([&](Row row) {
      poll();
      for (std::size_t k = 0; k < row.size(); ++k) {
        if (call.database.show(table.types[k], row[k], result.dictionary) == *about) return false;
      }
      return true;
    });
  }
  return result;
}

}  // namespace ontology
