#include "aggregates.hpp"

#include <algorithm>
#include <array>

#include "pg_ontology/base/sign.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology {
namespace {

Aggregation::Function functionNamed(std::string_view name) {
  constexpr std::array<std::string_view, 5> kExact{"count", "sum", "min", "max", "avg"};
  return static_cast<Aggregation::Function>(std::ranges::find(kExact, name) - kExact.begin());
}

Variables argumentVariables(const Braces& braces) {
  Variables variables;
  for (const Expression& argument : braces.arguments) variables = unite(variables, variablesOf(argument));
  return variables;
}

Variables allVariables(const Braces& braces) {
  Variables variables = unite(variablesOf(braces.body), argumentVariables(braces));
  for (const Braces& inner : braces.nested) variables = unite(variables, allVariables(inner));
  return variables;
}

void addAtomsOf(const Braces& braces, Body& body) {
  append(body, {.positive = braces.body.positive});
  append(body, {.positive = braces.body.negative});
  for (const Braces& inner : braces.nested) addAtomsOf(inner, body);
}

/// An aggregate as the body around it sees it.
struct Use {
  const Braces* braces;
  Variables group;
  std::size_t index = 0;             // among those of the draft, once it is lowered
  bool isEmpty = false;              // this copy of the rule is for the groups without a match
  std::optional<PredicateId> total;  // the result together with its zeros
};
using Uses = std::vector<Use>;

Uses usesOf(const std::vector<Braces>& all, const Variables& outside) {
  Uses uses;
  for (const Braces& braces : all) uses.push_back({&braces, intersect(allVariables(braces), outside)});
  return uses;
}

Uses usesWithin(const Use& use) {
  const Braces& braces = *use.braces;
  return usesOf(braces.nested, unite(use.group, unite(variablesOf(braces.body), argumentVariables(braces))));
}

/// Which variables a body binds, and by what.
class Binder {
 public:
  Binder(const Body& body, const Uses& uses, const Variables& given)
      : bound(unite(given, variablesOf(body.positive))) {
    while (assignOne(body) || takeOne(uses)) poll();
  }

  struct Step {
    Variables binds;
    Variables reads;
    const Condition* condition = nullptr;
    std::optional<std::size_t> use;
  };

  bool hasTaken(std::size_t use) const { return std::ranges::count(steps, use, &Step::use) > 0; }

  Variables bound;
  std::vector<Step> steps;

 private:
  bool assignOne(const Body& body) {
    for (const Condition& condition : body.conditions) {
      if (condition.comparison != Comparison::Equal) continue;
      for (const auto& [target, value] :
           {std::pair(&condition.left, &condition.right), std::pair(&condition.right, &condition.left)}) {
        if (!target->isTerm() || includes(bound, variablesOf(*target)) ||
            !includes(bound, variablesOf(*value)))
          continue;
        take({variablesOf(*target), variablesOf(*value), &condition});
        return true;
      }
    }
    return false;
  }

  bool takeOne(const Uses& uses) {
    for (std::size_t u = 0; u < uses.size(); ++u) {
      if (hasTaken(u)) continue;
      const Use& use = uses[u];
      const Variables given = intersect(bound, use.group);
      if (given != use.group &&
          (use.isEmpty || !includes(Binder(use.braces->body, usesWithin(use), given).bound, use.group)))
        continue;
      take({unite(subtract(use.group, given), {use.braces->value}), given, nullptr, u});
      return true;
    }
    return false;
  }

  void take(Step step) {
    bound = unite(bound, step.binds);
    steps.push_back(std::move(step));
  }
};

class BracesLowering {
 public:
  BracesLowering(const std::vector<StatementWithBraces>& statements, Draft& draft, Dictionary& dictionary)
      : draft_(draft), program_(draft.program()), dictionary_(dictionary) {
    const std::size_t plain = program_.rules.size();
    for (const auto& [rules, all] : statements) {
      poll();
      Rule& flat = program_.rules.emplace_back(rules.front());
      for (const Braces& braces : all) addAtomsOf(braces, flat.body);
    }
    components_ = stronglyConnected(dependencyGraph(program_));
    open_ = stratify(program_).open;
    program_.rules.resize(plain);
    ranges_.resize(program_.predicates.size());
    for (const PathDefinition& path : program_.paths) ranges_[path.predicate] = true;
    for (const MonadicDefinition& definition : program_.definitions) ranges_[definition.predicate] = true;
  }

  void lower(const StatementWithBraces& statement) {
    statement_ = &statement.rules.front();
    Variables outside = variablesOf(statement_->body);
    for (const Rule& rule : statement.rules) outside = unite(outside, headVariables(rule));
    Uses uses = usesOf(statement.braces, outside);
    lowerAll(statement_->body, uses);
    for (const Rule& rule : statement.rules) emit(rule, uses);
  }

 private:
  /// In the order in which they can be computed, since a context may need the values of those before.
  void lowerAll(const Body& body, Uses& uses) {
    const Binder binder(body, uses, {});
    Uses done;
    for (const Binder::Step& step : binder.steps) {
      if (!step.use) continue;
      lowerOne(uses[*step.use], step.reads, body, done);
      done.push_back(uses[*step.use]);
    }
    if (done.size() == uses.size()) return gatherZeros(body, uses);
    throw Error(ErrorCode::Syntax, "nothing binds a variable of an aggregate's group", where(),
                "Put it in a positive atom, inside or outside the braces.");
  }

  /// Each count or sum that can be 0 doubles the rules. Where there are many, each gets a predicate instead.
  void gatherZeros(const Body& body, Uses& uses) {
    constexpr int kMostDoublings = 3;
    if (std::ranges::count_if(uses, [&](const Use& use) { return mayBeZero(use, body); }) <= kMostDoublings)
      return;
    const Variables bound = Binder(body, {}, {}).bound;
    for (Use& use : uses) {
      if (!mayBeZero(use, body) || !includes(bound, use.group)) continue;
      const std::string& name = use.braces->name;
      Body groups;
      if (!use.group.empty()) groups.positive = {atomOver(addContext(use.group, body, {}, name), use.group)};
      const PredicateId total = addHelper(name, "total", use.group.size() + 1);
      emit(derivedRule(*statement_, {total, resultAtom(use).terms}, std::move(groups)), {use});
      use.total = total;
    }
  }

  /// `given` is the part of the group that `around` binds, with the aggregates that are `done`.
  void lowerOne(Use& use, const Variables& given, const Body& around, const Uses& done) {
    poll();
    const Braces& braces = *use.braces;
    Aggregation aggregation{
        .function = functionNamed(braces.name), .distinct = braces.distinct, .name = braces.name};
    Body body = braces.body;
    Uses inner = usesWithin(use);
    // On its own a flag would range over the terms of all facts. Its value here need not be among them, and
    // the aggregate's own values may be.
    const Variables flags = subtract(intersect(given, variablesOf(body.positive)), termsOfFacts(body));
    Variables needed =
        unite(subtract(given, Binder(body, inner, {}).bound), subtract(flags, termsOfFacts(around)));
    if (!flags.empty())
      needed = unite(needed, intersect(flags, Binder(leanBody(around, needed, done), done, {}).bound));
    if (!needed.empty()) {
      aggregation.context = addContext(needed, around, done, braces.name);
      body.positive.push_back(atomOver(*aggregation.context, needed));
    }
    lowerAll(body, inner);

    Variables others = aggregation.ignoresRepeats() ? argumentVariables(braces)
                                                    : variablesOf(Body{body.positive, {}, body.conditions});
    others = subtract(unite(others, argumentVariables(braces)), use.group);
    Atom matches = atomOver(addHelper(braces.name, "matches", use.group.size() + others.size()), use.group);
    matches.terms.insert(matches.terms.end(), others.begin(), others.end());
    emit(derivedRule(*statement_, matches, std::move(body)), inner);

    use.index = draft_.aggregates.size();
    draft_.aggregates.push_back(
        {addHelper(braces.name, "result", use.group.size() + 1), matches.predicate, std::move(aggregation)});
    add(derivedRule(*statement_, resultAtom(use), {{std::move(matches)}, {}, {valueOf(braces)}}));
  }

  /// A minimum or a maximum is one of its inputs, and so is typed as they are.
  Condition valueOf(const Braces& braces) const {
    using enum Aggregation::Function;
    const Aggregation::Function function = functionNamed(braces.name);
    const std::size_t count = braces.arguments.size();
    if (function != Host && count != 1 && (function != Count || count != 0)) {
      throw Error(ErrorCode::Syntax, braces.name + " takes one argument", where(),
                  "Each match of the braces counts, so there is no need to name what tells matches apart.");
    }
    Expression value{
        .operands = braces.arguments,
        .routine = std::make_shared<const Routine>(
            Routine{Routine::Kind::Aggregate, braces.name, braces.position.line, braces.position.column})};
    return {Comparison::Equal,
            {.term = braces.value},
            function == Min || function == Max ? braces.arguments[0] : value};
  }

  Variables termsOfFacts(const Body& body) const {
    std::vector<Atom> atoms = body.positive;
    std::erase_if(atoms, [&](const Atom& atom) { return !isOwn(atom) || ranges_[atom.predicate]; });
    return variablesOf(atoms);
  }

  /// False for the atom of a context.
  bool isOwn(const Atom& atom) const { return atom.predicate < ranges_.size(); }

  bool recurs(const Atom& atom) const {
    return isOwn(atom) && std::ranges::any_of(statement_->head, [&](const Atom& head) {
             return components_.of[head.predicate] == components_.of[atom.predicate];
           });
  }

  /// More values do no harm to a context, so it does without the atoms that would draw the aggregate into a
  /// recursion or among the choices, if it can.
  Body leanBody(Body body, const Variables& needed, const Uses& done) const {
    const auto tryWithout = [&](const auto& isUnwanted) {
      Body less = body;
      std::erase_if(less.negative, isUnwanted);
      body = less;
      std::erase_if(less.positive, isUnwanted);
      if (includes(Binder(less, done, {}).bound, needed)) body = std::move(less);
    };
    tryWithout([&](const Atom& atom) { return recurs(atom); });
    tryWithout([&](const Atom& atom) { return isOwn(atom) && open_[atom.predicate]; });
    return body;
  }

  PredicateId addContext(const Variables& needed, const Body& around, const Uses& done,
                         const std::string& name) {
    const Body body = leanBody(around, needed, done);
    const Binder binder(body, done, {});
    Variables wanted = needed;
    Body context{body.positive};
    Uses uses;
    for (auto step = binder.steps.rbegin(); step != binder.steps.rend(); ++step) {
      if (intersect(step->binds, wanted).empty()) continue;
      wanted = unite(wanted, step->reads);
      if (step->use) uses.push_back(done[*step->use]);
      if (step->condition != nullptr) context.conditions.push_back(*step->condition);
    }
    addGuards(body, Binder(context, uses, {}).bound, around, context);
    const PredicateId predicate = addHelper(name, "context", needed.size());
    emit(derivedRule(*statement_, atomOver(predicate, needed), std::move(context)), uses);
    return predicate;
  }

  /// The tests of `body` on what is bound, which may keep a computation in the braces from failing. If one of
  /// them fails itself, it is for the whole rule to say so.
  static void addGuards(const Body& body, const Variables& bound, const Body& around, Body& context) {
    const Variables named = variablesOf(Body{around.positive, {}, around.conditions});
    for (const Atom& atom : body.negative) {
      if (includes(bound, intersect(variablesOf(atom), named))) context.negative.push_back(atom);
    }
    for (Condition test : body.conditions) {
      if (!includes(bound, variablesOf(test)) || std::ranges::count(context.conditions, test) > 0) continue;
      if (!test.left.isTerm() || !test.right.isTerm()) test.onFailure = OnFailure::Reject;
      context.conditions.push_back(std::move(test));
    }
  }

  /// One rule for each way in which the counts and sums can be empty or not.
  void emit(const Rule& rule, Uses uses, std::size_t next = 0) {
    constexpr std::size_t kMostRules = 4096;
    poll();
    if (next == 0) firstRule_ = program_.rules.size();
    if (next == uses.size()) return add(withAtomsFor(uses, rule));
    if (program_.rules.size() - firstRule_ >= kMostRules) {
      throw Error(ErrorCode::LimitExceeded, "a body has too many counts and sums that can be 0", where(),
                  "Bind their groups by an atom outside the braces.");
    }
    emit(rule, uses, next + 1);
    if (uses[next].total || !mayBeZero(uses[next], rule.body)) return;
    uses[next].isEmpty = true;
    const Binder binder(rule.body, uses, {});
    for (std::size_t u = 0; u < uses.size(); ++u) {
      if (!binder.hasTaken(u)) return;
    }
    emit(rule, uses, next + 1);
  }

  bool mayBeZero(const Use& use, const Body& body) {
    const Aggregation::Function function = draft_.aggregates[use.index].aggregation.function;
    if (function != Aggregation::Function::Count && function != Aggregation::Function::Sum) return false;
    Variables same{use.braces->value};
    const auto isValue = [&](const Expression& side) {
      return side.isTerm() && side.term.isVariable() && contains(same, side.term.variable());
    };
    for (const Condition& c : body.conditions) {
      if (c.comparison == Comparison::Equal && c.left.isTerm() && c.right.isTerm() &&
          (isValue(c.left) || isValue(c.right)))
        same = unite(same, variablesOf(c));
    }
    return std::ranges::all_of(body.conditions, [&](const Condition& c) {
      const Expression& other = isValue(c.left) ? c.right : c.left;
      if ((!isValue(c.left) && !isValue(c.right)) || !other.isTerm() || other.term.isVariable()) return true;
      const Literal& literal = draft_.literal(other.term);
      if (!literal.type.isNumber()) return true;
      const int sign = number::compare("0", dictionary_.spelling(literal.value));
      return holdsForSign(c.comparison, isValue(c.left) ? sign : -sign);
    });
  }

  Rule withAtomsFor(const Uses& uses, Rule rule) {
    for (const Use& use : uses) {
      if (!use.isEmpty) {
        rule.body.positive.push_back(resultAtom(use));
        continue;
      }
      if (!draft_.aggregates[use.index].zero) addZero(use);
      const DraftAggregate& aggregate = draft_.aggregates[use.index];
      rule.body.positive.push_back({*aggregate.zero, {use.braces->value}});
      rule.body.negative.push_back(atomOver(*aggregate.aggregation.nonEmpty, use.group));
    }
    return rule;
  }

  void addZero(const Use& use) {
    DraftAggregate& aggregate = draft_.aggregates[use.index];
    aggregate.zero = addHelper(use.braces->name, "zero", 1);
    aggregate.aggregation.nonEmpty = addHelper(use.braces->name, "groups", use.group.size());
    program_.predicates.back().role = Predicate::Role::Projection;
    add(derivedRule(*statement_, {*aggregate.zero, {use.braces->value}}, {{resultAtom(use)}}));
    add(derivedRule(*statement_, atomOver(*aggregate.aggregation.nonEmpty, use.group), {{resultAtom(use)}}));
  }

  Atom resultAtom(const Use& use) const {
    Atom atom = atomOver(use.total.value_or(draft_.aggregates[use.index].result), use.group);
    atom.terms.emplace_back(use.braces->value);
    return atom;
  }

  PredicateId addHelper(const std::string& name, const char* part, std::size_t arity) {
    return program_.addAuxiliary("$" + name + "_" + part, arity);
  }

  void add(Rule rule) {
    forEachTerm(rule, [&](Term& term) {
      if (!term.isVariable()) term = draft_.add(draft_.literal(term));  // each copy meets a type of its own
    });
    program_.rules.push_back(std::move(rule));
  }

  std::string where() const { return "In: " + draft_.describeStatement(statement_->origin); }

  Draft& draft_;
  Program& program_;
  Dictionary& dictionary_;
  // By the predicates that the statements name:
  Components components_;
  std::vector<bool> open_;
  std::vector<bool> ranges_;  // whether it is a path or defined

  const Rule* statement_ = nullptr;
  std::size_t firstRule_ = 0;  // of those that emit() is writing
};

/// Gives the matches an argument for each parameter that the aggregate's own rule reads.
void moveParametersToMatches(Rule& own, Program& program) {
  std::vector<Atom>& atoms = own.body.positive;
  for (; atoms.size() > 1; atoms.pop_back()) {
    const Atom parameter = atoms.back();
    atoms[0].terms.push_back(parameter.terms[0]);
    program.predicates[atoms[0].predicate].types.push_back(program.predicates[parameter.predicate].types[0]);
    for (Rule& rule : program.rules) {
      if (rule.head.empty() || rule.head[0].predicate != atoms[0].predicate) continue;
      const Variable variable = rule.addVariable(own.variables[parameter.terms[0].variable()]);
      rule.head[0].terms.emplace_back(variable);
      rule.body.positive.push_back({parameter.predicate, {variable}});
    }
  }
}

}  // namespace

void lowerBraces(const std::vector<StatementWithBraces>& statements, Draft& draft, Dictionary& dictionary) {
  if (statements.empty()) return;
  BracesLowering lowering(statements, draft, dictionary);
  for (const StatementWithBraces& statement : statements) lowering.lower(statement);
}

void writeZeros(Draft& draft, TypeSystem& types, Dictionary& dictionary) {
  if (draft.aggregates.empty()) return;
  Program& program = draft.program();
  std::vector<bool> isZero(program.predicates.size());
  for (const DraftAggregate& aggregate : draft.aggregates) {
    if (aggregate.zero) isZero[*aggregate.zero] = true;
  }
  const auto isOnZero = [&](const Atom& atom) { return isZero[atom.predicate]; };
  std::erase_if(program.rules, [&](const Rule& rule) { return std::ranges::any_of(rule.head, isOnZero); });
  for (Rule& rule : program.rules) {
    poll();
    for (const Atom& atom : rule.body.positive) {
      if (!isOnZero(atom)) continue;
      const Type& type = program.predicates[atom.predicate].types[0];
      const Value zero = type.kind == Type::Kind::Host ? types.read(type, "0", std::nullopt, dictionary).value
                                                       : Value::small(0);
      rule.body.conditions.insert(rule.body.conditions.begin(),
                                  {Comparison::Equal, {atom.terms[0], type}, {zero, type}});
    }
    std::erase_if(rule.body.positive, isOnZero);
  }
}

void extractAggregates(Draft& draft) {
  if (draft.aggregates.empty()) return;
  Program& program = draft.program();
  std::vector<DraftAggregate*> byResult(program.predicates.size());
  for (DraftAggregate& aggregate : draft.aggregates) byResult[aggregate.result] = &aggregate;
  const auto aggregateOf = [&](const Rule& rule) {
    return rule.head.empty() ? nullptr : byResult[rule.head[0].predicate];
  };
  for (Rule& rule : program.rules) {
    poll();
    DraftAggregate* drafted = aggregateOf(rule);
    if (drafted == nullptr) continue;
    moveParametersToMatches(rule, program);
    const std::vector<Term>& match = rule.body.positive[0].terms;
    Aggregation& aggregation = drafted->aggregation;
    aggregation.type = program.predicates[drafted->result].types.back();
    const Expression value = rule.body.conditions.empty()
                                 ? Expression{rule.head[0].terms.back(), aggregation.type}
                                 : rule.body.conditions[0].right;
    const bool isCall = value.routine != nullptr && value.routine->kind == Routine::Kind::Aggregate;
    aggregation.arguments = isCall ? value.operands : std::vector{value};
    if (isCall &&
        (aggregation.function == Aggregation::Function::Host || !value.routine->arguments.empty())) {
      aggregation.function = Aggregation::Function::Host;  // also a sum of intervals
      aggregation.routine = value.routine;
    }
    for (Expression& argument : aggregation.arguments) {
      forEachTerm(argument, [&](Term& term) {
        if (term.isVariable()) term = Variable(std::ranges::find(match, term) - match.begin());
      });
    }
    program.aggregates.push_back({drafted->result, drafted->matches,
                                  std::make_shared<const Aggregation>(std::move(aggregation)), rule.origin,
                                  rule.observer});
  }
  std::erase_if(program.rules, aggregateOf);
}

}  // namespace ontology
