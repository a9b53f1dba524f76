#include "pg_ontology/equality/least_names.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/error.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/routine.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

/// Calls `visit` for each term whose spelling `||` or a call takes.
template <class Visitor>
void forEachJoinedTerm(MaybeConst<Expression> auto& expression, const Visitor& visit) {
  const bool spells = expression.routine != nullptr || computesText(expression);
  for (auto& operand : expression.operands) {
    if (spells && operand.isTerm()) visit(operand.term);
    forEachJoinedTerm(operand, visit);
  }
}

class LeastNames {
 public:
  LeastNames(Program& program, const NameGroups& groups)
      : program_(program), groups_(groups), flow_(flowOfMergedNames(program, groups)) {}

  void run(OriginId origin) {
    for (Predicate& predicate : program_.predicates) renameFacts(predicate);
    for (Rule& rule : std::exchange(program_.rules, {})) {
      poll();
      forEachTerm(rule, [&](Term& term) {
        if (!term.isVariable()) term = least(term.value());
      });
      addVariants(std::move(rule));
    }
    for (Aggregate& aggregate : program_.aggregates) respellInputs(aggregate);
    for (std::size_t p = 0, count = program_.predicates.size(); p < count; ++p) {
      if (!program_.predicates[p].inputs.empty()) renameRows(PredicateId(p), origin);
    }
  }

 private:
  /// A place in a rule that has to be read in two ways: `own` for a value that stands for itself there, and
  /// `other` for one that a relation on names replaces.
  struct Reading {
    Body own;
    Body other;
  };
  struct Relations {
    PredicateId standsFor;  // a least name, and another of its group
    PredicateId greatest;   // a least name, and the greatest
    PredicateId replaced;   // the names that are not least
  };

  Value least(Value value) const {
    const NameGroups::Group* group = groups_.groupOf(value);
    return group == nullptr ? value : group->least;
  }

  void renameFacts(Predicate& predicate) const {
    const auto changes = [&](Value value) {
      poll();
      return least(value) != value;
    };
    if (predicate.facts == nullptr || std::ranges::none_of(predicate.facts->values, changes)) return;
    auto renamed = std::make_shared<Facts>(*predicate.facts);
    for (Value& value : renamed->values) {
      if (changes(value)) value = least(value);
    }
    predicate.facts = std::move(renamed);
  }

  const Relations& relations() {
    if (relations_) return *relations_;
    std::vector<Value> standsFor;
    std::vector<Value> greatest;
    std::vector<Value> replaced;
    for (const NameGroups::Group& group : groups_.groups()) {
      if (!group.names.empty()) greatest.insert(greatest.end(), {group.least, group.greatest});
      for (const Value name : group.names) {
        poll();
        if (name == group.least) continue;
        standsFor.insert(standsFor.end(), {group.least, name});
        replaced.push_back(name);
      }
    }
    const auto state = [&](const char* name, std::size_t arity, std::vector<Value> values) {
      const PredicateId predicate = program_.addAuxiliary(name, std::vector(arity, Type::text()));
      program_.predicates[predicate].facts =
          std::make_shared<Facts>(Facts{values.size() / arity, std::move(values)});
      return predicate;
    };
    return relations_.emplace(Relations{state("stands_for", 2, std::move(standsFor)),
                                        state("greatest_name", 2, std::move(greatest)),
                                        state("replaced_name", 1, std::move(replaced))});
  }

  /// A new predicate whose facts become those of `target`, with the least name at one argument.
  PredicateId addRenaming(PredicateId target, std::size_t k, OriginId origin) {
    const Predicate declared = program_.predicates[target];
    const PredicateId rows = program_.addAuxiliary(
        declared.name.starts_with("spelled_") ? declared.name : "spelled_" + declared.name, declared.types);
    Rule own = copyRule(target, rows, declared.arity(), origin);
    Rule other = own;
    own.body.negative.push_back({relations().replaced, {Variable(k)}});
    other.head[0].terms[k] = other.addVariable("Least");
    other.body.positive.push_back({relations().standsFor, {other.head[0].terms[k], Variable(k)}});
    program_.rules.push_back(std::move(own));
    program_.rules.push_back(std::move(other));
    return rows;
  }

  /// Rules between a source and its predicate, so that it can still be looked up by key. They take one
  /// column at a time, to be few.
  void renameRows(PredicateId predicate, OriginId origin) {
    const Predicate declared = program_.predicates[predicate];
    PredicateId target = predicate;
    for (unsigned k = 0; k < declared.arity(); ++k) {
      const auto isTextColumn = [&](const Input& input) {
        const Type::Kind kind = (*program_.sources)[input.source].columns[input.columns[k]].type.kind;
        return kind == Type::Kind::Text || kind == Type::Kind::Mixed;
      };
      if (std::ranges::none_of(declared.inputs, isTextColumn)) continue;
      target = addRenaming(target, k, origin);
    }
    std::swap(program_.predicates[predicate].inputs, program_.predicates[target].inputs);
  }

  /// The least name serves to count a thing, and as its minimum. A maximum takes the greatest.
  void respellInputs(Aggregate& aggregate) {
    using enum Aggregation::Function;
    Aggregation aggregation = *aggregate.aggregation;
    const Rule own = standInRule(program_, aggregate);
    bool onNames = false;
    for (Expression& argument : aggregation.arguments) {
      forEachTerm(argument, [&](Term& term) {
        onNames = onNames || flow_.holds(own, term);
        if (!term.isVariable()) term = least(term.value());
      });
    }
    const bool spells =
        aggregation.function == Host || !std::ranges::all_of(aggregation.arguments, &Expression::isTerm);
    if (onNames && spells) {
      throw Error(ErrorCode::Unsupported, "an aggregate computes with a text that may have several names",
                  "In: " + program_.describe(aggregate.origin),
                  "Only count, min and max take such a text, as a plain variable.");
    }
    if (onNames && aggregation.function == Max) {
      Rule rule = own;
      const Term input = aggregation.arguments[0].term;
      aggregation.arguments[0].term = Variable(own.variables.size());
      std::vector<Type> types = program_.predicates[aggregate.matches].types;
      types.push_back(aggregation.type);
      aggregate.matches = program_.addAuxiliary("spelled_matches", std::move(types));
      rule.head[0] = {aggregate.matches, own.body.positive[0].terms};
      rule.head[0].terms.push_back(input);
      program_.rules.push_back(rule);
      rule.head[0].terms.back() = rule.addVariable("Greatest");
      rule.body.positive.push_back({relations().greatest, {input, rule.head[0].terms.back()}});
      program_.rules.push_back(std::move(rule));
    }
    const bool mayBeOtherName = spells || (onNames && aggregation.function == Max);
    if (mayBeOtherName &&
        flow_.at({aggregate.result, static_cast<unsigned>(groupArity(program_, aggregate))}))
      aggregate.result = addRenaming(aggregate.result, groupArity(program_, aggregate), aggregate.origin);
    aggregate.aggregation = std::make_shared<const Aggregation>(std::move(aggregation));
  }

  /// Lets the term also be what the relation gives for it.
  Reading respell(Rule& rule, Term& term, PredicateId relation) const {
    const Term given = std::exchange(term, rule.addVariable("Name"));
    return {{.conditions = {equation(term, given)}}, {.positive = {{relation, {given, term}}}}};
  }

  /// Moves a computed text into a condition of its own, and puts the least name of its result in its place.
  Reading nameResult(Rule& rule, Expression& side, OnFailure onFailure) {
    const Term spelled = rule.addVariable("Spelled");
    const Term name = rule.addVariable("Name");
    Expression joined = std::exchange(side, {name, Type::text()});
    computations_.push_back({Comparison::Equal, {spelled, Type::text()}, std::move(joined), onFailure});
    return {{.negative = {{relations().replaced, {spelled}}}, .conditions = {equation(name, spelled)}},
            {.positive = {{relations().standsFor, {name, spelled}}}}};
  }

  // Some name of X is below some name of Y exactly if the least of X is below the greatest of Y.
  std::vector<Reading> takeReadings(Rule& rule) {
    const Rule stated = rule;
    std::vector<Reading> readings;
    for (auto& [comparison, left, right, onFailure] : rule.body.conditions) {
      const bool ascends = comparison == Comparison::Less || comparison == Comparison::LessOrEqual;
      const bool descends = comparison == Comparison::Greater || comparison == Comparison::GreaterOrEqual;
      const bool reflexive =
          comparison == Comparison::LessOrEqual || comparison == Comparison::GreaterOrEqual;
      Expression& upper = ascends ? right : left;
      const bool needsGreatest = (ascends || descends) && !(reflexive && left == right) &&
                                 !upper.type.isNumber() && flow_.holds(stated, upper);
      for (Expression* side : {&left, &right}) {
        forEachJoinedTerm(*side, [&](Term& term) {
          if (flow_.holds(stated, term)) readings.push_back(respell(rule, term, relations().standsFor));
        });
        if (computesText(*side)) readings.push_back(nameResult(rule, *side, onFailure));
      }
      if (needsGreatest) readings.push_back(respell(rule, upper.term, relations().greatest));
    }
    std::ranges::move(std::exchange(computations_, {}), std::back_inserter(rule.body.conditions));
    return readings;
  }

  void addVariants(Rule rule) {
    constexpr std::size_t kMostReadings = 10;
    if (rule.body.conditions.empty()) return program_.rules.push_back(std::move(rule));
    const Variables matched = variablesOf(rule.body);
    const bool inventing = invents(rule);
    const std::vector<Reading> readings = takeReadings(rule);
    if (readings.empty()) return program_.rules.push_back(std::move(rule));
    if (readings.size() > kMostReadings) {
      throw Error(
          ErrorCode::LimitExceeded, "a rule orders or joins too many texts that may have several names",
          "In: " + program_.describe(rule.origin), "Split it into rules with fewer comparisons each.");
    }
    if (inventing) {  // once for a match, however many spellings it has
      Atom match = atomOver(program_.addAuxiliary("match", matched.size()), matched);
      Body body = std::exchange(rule.body, {{match}});
      program_.rules.push_back(rule);
      rule = derivedRule(rule, std::move(match), std::move(body));
    }
    for (std::size_t others = 0; others < std::size_t{1} << readings.size(); ++others) {
      poll();
      Rule variant = rule;
      for (std::size_t r = 0; r < readings.size(); ++r)
        append(variant.body, (others >> r & 1) != 0 ? readings[r].other : readings[r].own);
      if (solveEquations(variant)) program_.rules.push_back(std::move(variant));
    }
  }

  Program& program_;
  const NameGroups& groups_;
  NameFlow flow_;
  std::optional<Relations> relations_;
  std::vector<Condition> computations_;  // that the rule at hand is to gain
};

}  // namespace

NameFlow flowOfMergedNames(const Program& program, const NameGroups& groups) {
  return {program, {[&groups](Value value) { return groups.groupOf(value) != nullptr; }}};
}

void useLeastNames(Program& program, const NameGroups& groups, OriginId origin) {
  if (!groups.empty()) LeastNames(program, groups).run(origin);
}

std::optional<OriginId> whoJoinsNames(const Program& program, const NameFlow& flow) {
  for (const Rule& rule : program.rules) {
    poll();
    bool joins = false;
    for (const Condition& condition : rule.body.conditions) {
      for (const Expression* side : {&condition.left, &condition.right})
        forEachJoinedTerm(*side, [&](Term term) { joins = joins || flow.holds(rule, term); });
    }
    if (joins) return rule.origin;
  }
  return std::nullopt;
}

}  // namespace ontology
