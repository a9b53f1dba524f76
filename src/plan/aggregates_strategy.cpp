// Takes the aggregates out of a problem, from the lowest up. See plan/aggregates.hpp.
#include <algorithm>
#include <numeric>

#include "pg_ontology/analysis/needed_nulls.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/classes/classes.hpp"
#include "pg_ontology/equality/merge_visibility.hpp"
#include "pg_ontology/equality/name_flow.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/aggregates.hpp"
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/plan/strategy.hpp"
#include "pg_ontology/rewrite/group_demand.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

/// By predicate: whether it is one of the first, or depends on one.
std::vector<bool> dependentsOf(const Program& program, std::vector<std::uint32_t> first) {
  return reachable(reversed(dependencyGraph(program)), std::move(first));
}

std::vector<bool> aboveAggregates(const Program& program) {
  std::vector<std::uint32_t> results;
  for (const Aggregate& aggregate : program.aggregates) results.push_back(aggregate.result);
  return dependentsOf(program, std::move(results));
}

/// By predicate: whether an equality or a rule that invents depends on it.
std::vector<bool> belowMerges(const Program& program) {
  std::vector<std::uint32_t> read;
  for (const Rule& rule : program.rules) {
    if (equates(rule) || invents(rule))
      forEachAtom(rule.body, [&](const Atom& atom) { read.push_back(atom.predicate); });
  }
  return reachable(dependencyGraph(program), std::move(read));
}

/// Makes observers of the rules of these statements, and of those above them, so that their negations see the
/// merged model too. A choice is made before any merge, so with one among them all stay as they are.
void observeMergedModel(Program& program, const std::vector<OriginId>& statements) {
  const std::vector<bool> early = belowMerges(program);
  std::vector<std::uint32_t> heads;
  for (const Rule& rule : program.rules) {
    poll();
    if (invents(rule) || std::ranges::count(statements, rule.origin) == 0) continue;
    for (const Atom& head : rule.head) {
      if (!early[head.predicate]) heads.push_back(head.predicate);
    }
  }
  const std::vector<bool> late = dependentsOf(program, heads);
  const std::vector<bool> open = stratify(program).open;
  std::vector<Rule*> observers;
  for (Rule& rule : program.rules) {
    const auto isEarly = [&](const Atom& head) { return early[head.predicate]; };
    if (rule.observer || rule.head.empty() || invents(rule) || std::ranges::any_of(rule.head, isEarly))
      continue;
    if (!readsAny(rule.body, late) && std::ranges::count(statements, rule.origin) == 0) continue;
    if (open[rule.head[0].predicate]) return;
    observers.push_back(&rule);
  }
  for (Rule* rule : observers) rule->observer = true;
}

/// What is known of a problem before its next layer is taken.
class Survey {
 public:
  /// What the aggregates of one layer have in common.
  struct Kind {
    bool seesMerges = false;
    bool needsInvented = false;  // as groups
    std::optional<SourceId> table;
    friend bool operator==(const Kind&, const Kind&) = default;
  };

  explicit Survey(const Problem& problem)
      : program_(problem.program),
        upper_(aboveAggregates(program_)),
        open_(stratify(program_).open),
        invented_(program_, {}, NullFlow::Merging::Follow),
        unknown_(program_, unknownPositions(program_), NullFlow::Merging::Follow),
        inventedNeeds_(program_, invented_, ~NullFlow::Set(invented_.inventors().size()),
                       problem.keepInvented ? problem.goals : Goals()),
        unknownNeeds_(program_, unknown_, ~unknown_.inventorsOf(std::vector(program_.rules.size(), true)),
                      keepFor(problem) != Keep::Constants ? problem.goals : Goals()),
        seeMerges_(aggregatesThatSeeMerges(program_, unknownPositions(program_))),
        seeNames_(aggregatesThatSeeNames(program_)) {
    for (std::size_t p = 0; p < upper_.size(); ++p) upper_[p] = upper_[p] || open_[p];
  }

  /// By predicate: whether it depends on an aggregate or a choice.
  const std::vector<bool>& upper() const { return upper_; }
  bool isLower(const Rule& rule) const {
    return !rule.isConstraint() && !rule.disjunctive && !readsAny(rule.body, upper_);
  }
  bool merges(const Rule& rule) const {
    return equates(rule) &&
           (rule.mergesNames || !intersect(unknown_.harmful(rule), headVariables(rule)).empty());
  }
  const Rule* upperMerge() const {
    const auto found = std::ranges::find_if(program_.rules,
                                            [&](const Rule& rule) { return merges(rule) && !isLower(rule); });
    return found == program_.rules.end() ? nullptr : &*found;
  }

  /// Nothing if it has to wait for another aggregate, for a choice or for the names.
  std::optional<Kind> kindOf(std::size_t index) const {
    const Aggregate& aggregate = program_.aggregates[index];
    const Kind kind{seeMerges_[index], needs(inventedNeeds_, aggregate)};
    if (upper_[aggregate.matches] || seeNames_[index]) return std::nullopt;
    if (kind.needsInvented && std::ranges::any_of(program_.rules, &Rule::mergesNames)) return std::nullopt;
    if ((kind.seesMerges || kind.needsInvented) && upperMerge() != nullptr) return std::nullopt;
    return kind;
  }
  bool needsNulls(const Aggregate& aggregate) const {
    return needs(unknownNeeds_, aggregate) || needs(inventedNeeds_, aggregate);
  }
  bool mayBeInvented(Position position) const { return invented_.at(position).any(); }
  bool mayHoldNull(PredicateId predicate) const {
    for (unsigned k = 0; k < program_.predicates[predicate].arity(); ++k) {
      if (unknown_.at({predicate, k}).any()) return true;
    }
    return false;
  }

 private:
  bool needs(const NeededNulls& needed, const Aggregate& aggregate) const {
    for (unsigned k = 0; k < groupArity(program_, aggregate); ++k) {
      if (needed.at({aggregate.result, k})) return true;
    }
    return false;
  }

  const Program& program_;
  std::vector<bool> upper_;
  std::vector<bool> open_;
  NullFlow invented_;
  NullFlow unknown_;
  NeededNulls inventedNeeds_;
  NeededNulls unknownNeeds_;
  std::vector<bool> seeMerges_;  // by aggregate
  std::vector<bool> seeNames_;
};

/// What to do where an invented value can be a group that matters.
enum class InventedGroups : bool {
  Chase,        // find them all, which needs a chase that ends
  ExpectEmpty,  // rely on their having no input, so that each has the value 0 or none
};

/// Splits a problem into that of the matches of its lowest aggregates, and the rest.
class LayerPlanner {
 public:
  LayerPlanner(const Problem& whole, const Settings& settings, InventedGroups inventedGroups)
      : whole_(whole),
        program_(whole.program),
        settings_(settings),
        inventedGroups_(inventedGroups),
        survey_(whole) {}

  /// False if no aggregate is ready.
  bool run() {
    std::vector<Survey::Kind> kinds;
    std::vector<const Aggregate*> ready;
    for (std::size_t a = 0; a < program_.aggregates.size(); ++a) {
      const std::optional<Survey::Kind> kind = survey_.kindOf(a);
      if (!kind) continue;
      kinds.push_back(*kind);
      ready.push_back(&program_.aggregates[a]);
    }
    if (ready.empty()) return false;
    kind_ = kinds.front();
    expectsEmpty_ =
        inventedGroups_ == InventedGroups::ExpectEmpty && std::exchange(kind_.needsInvented, false);
    startBelow();
    std::optional<GroupDemand> demand;
    if (settings_.passes.magicSets && std::ranges::none_of(program_.rules, merges()))
      demand.emplace(program_, whole_.goals, plainPredicates(), below.program);
    rest = whole_;
    for (std::size_t a = 0; a < ready.size(); ++a) {
      if (kinds[a] != kinds.front()) continue;
      const bool restricted = demand && demand->restrict(*ready[a]);
      const std::optional<GroupedScan> scan = restricted ? std::nullopt : scanFor(*ready[a]);
      const std::optional<SourceId> table = scan ? std::optional(scan->source) : std::nullopt;
      if (a == 0) kind_.table = table;
      if (table == kind_.table) take(*ready[a], scan);
    }
    finish();
    return true;
  }

  AggregatePlan::Layer layer;
  Problem below;
  Problem rest;

 private:
  std::function<bool(const Rule&)> merges() const { return std::bind_front(&Survey::merges, &survey_); }

  void startBelow() {
    const bool withEqualities = kind_.seesMerges || kind_.needsInvented;
    below = {.program = program_,
             .allConflicts = whole_.allConflicts && withEqualities,
             .keepUnknowns = true,
             .keepInvented = kind_.needsInvented};
    below.program.aggregates.clear();
    std::erase_if(below.program.rules, [&](const Rule& rule) {
      return !survey_.isLower(rule) || (equates(rule) && !(withEqualities && survey_.merges(rule)));
    });
  }

  /// Those that the engine derives without a chase.
  std::vector<bool> plainPredicates() const {
    std::vector<std::uint32_t> invented;
    for (const Rule& rule : program_.rules) {
      if (!invents(rule)) continue;
      for (const Atom& head : rule.head) invented.push_back(head.predicate);
    }
    std::vector<bool> plain = dependentsOf(program_, std::move(invented));
    for (std::size_t p = 0; p < plain.size(); ++p) plain[p] = !plain[p] && !survey_.upper()[p];
    return plain;
  }

  std::optional<GroupedScan> scanFor(const Aggregate& aggregate) const {
    if (kind_.seesMerges || kind_.needsInvented || settings_.evaluator == Evaluator::Engine)
      return std::nullopt;
    return groupedScanFor(program_, aggregate);
  }

  std::size_t goalFor(PredicateId predicate) {
    const std::size_t place = std::ranges::find(below.goals, predicate) - below.goals.begin();
    if (place == below.goals.size()) below.goals.push_back(predicate);
    return place;
  }

  void take(const Aggregate& aggregate, const std::optional<GroupedScan>& scan) {
    AggregatePlan::Fold fold{.origin = aggregate.origin,
                             .group = std::vector<unsigned>(groupArity(program_, aggregate)),
                             .aggregation = aggregate.aggregation,
                             .keepsNulls = survey_.needsNulls(aggregate),
                             .scan = scan};
    std::iota(fold.group.begin(), fold.group.end(), 0);
    if (mayLackInputs(aggregate)) fold.groups = goalFor(addGroups(aggregate));
    if (expectsEmpty_) fold.inventedGroups = goalFor(addInventedGroups(aggregate));
    fold.goal = goalFor(readInPlace(aggregate, fold));
    const PredicateId supplied =
        expectsEmpty_ && hasZero(aggregate) ? addInventedZeros(aggregate) : aggregate.result;
    fold.into = supplyFromPlan(rest.program, supplied, fold.keepsNulls);
    layer.folds.push_back(std::move(fold));

    std::erase_if(rest.program.aggregates,
                  [&](const Aggregate& each) { return each.result == aggregate.result; });
    const auto derivesMatches = [&](const Rule& rule) {
      return !rule.head.empty() && rule.head[0].predicate == aggregate.matches;
    };
    std::erase_if(rest.program.rules, derivesMatches);
    // To the methods below they are a query, which counts for no class of rules.
    for (Rule& rule : below.program.rules) rule.observer = rule.observer || derivesMatches(rule);
    statements_.push_back(aggregate.origin);
  }

  static bool hasZero(const Aggregate& aggregate) {
    using enum Aggregation::Function;
    return aggregate.aggregation->function == Count || aggregate.aggregation->function == Sum;
  }

  /// Whether a group that has to get a 0 can have only matches that the methods leave out.
  bool mayLackInputs(const Aggregate& aggregate) const {
    if (kind_.needsInvented || !hasZero(aggregate)) return false;
    for (unsigned k = groupArity(program_, aggregate); k < program_.predicates[aggregate.matches].arity();
         ++k) {
      if (survey_.mayBeInvented({aggregate.matches, k})) return true;
    }
    return false;
  }

  /// Adds a copy of each rule for the matches, after `change(rule, group)`.
  template <class Change>
  static void copyMatchRules(const Aggregate& aggregate, Program& program, Change change) {
    for (std::size_t r = 0, count = program.rules.size(); r < count; ++r) {
      poll();
      if (program.rules[r].head.empty() || program.rules[r].head[0].predicate != aggregate.matches) continue;
      Rule rule = program.rules[r];
      std::vector<Term> group = rule.head[0].terms;
      group.resize(groupArity(program, aggregate));
      change(rule, group);
      program.rules.push_back(std::move(rule));
    }
  }

  static PredicateId addGroupPredicate(const Aggregate& aggregate, Program& program) {
    std::vector<Type> types = program.predicates[aggregate.result].types;
    types.pop_back();
    return program.addAuxiliary("groups", std::move(types));
  }

  static void limit(Rule& rule, const Variables& variables, Restriction::Sort sort) {
    for (const Variable variable : intersect(variables, variablesOf(rule.body.positive)))
      rule.body.restrictions.push_back({variable, sort});
  }

  /// Those that are not invented.
  PredicateId addGroups(const Aggregate& aggregate) {
    const PredicateId groups = addGroupPredicate(aggregate, below.program);
    copyMatchRules(aggregate, below.program, [&](Rule& rule, const std::vector<Term>& group) {
      rule.head = {{groups, group}};
      rule.observer = true;
      limit(rule, variablesOf(rule.head), Restriction::Sort::NotInvented);
    });
    return groups;
  }

  /// By negation, which no method takes for true of a value just because it is true of the value's image.
  PredicateId addInventedGroups(const Aggregate& aggregate) {
    const PredicateId known = addGroups(aggregate);
    const PredicateId found = below.program.addAuxiliary("invented_group", 0);
    copyMatchRules(aggregate, below.program, [&](Rule& rule, const std::vector<Term>& group) {
      rule.body.negative.push_back({known, group});
      if (aggregate.aggregation->ignoresRepeats())
        limit(rule, subtract(variablesOf(rule.head), variablesOf(rule.body.negative.back())),
              Restriction::Sort::Constant);
      rule.head = {{found, {}}};
      rule.observer = true;
    });
    return found;
  }

  /// Has the rest give a 0 to each group that the layer does not know. Returns the predicate for the others.
  PredicateId addInventedZeros(const Aggregate& aggregate) {
    Program& program = rest.program;
    const Predicate declared = program.predicates[aggregate.result];
    const PredicateId values = program.addAuxiliary(declared.name, declared.types);
    const PredicateId known = addGroupPredicate(aggregate, program);
    Rule copy = copyRule(aggregate.result, values, declared.arity(), aggregate.origin);
    copy.observer = aggregate.observer;
    program.rules.push_back(copy);
    copy.head[0].predicate = known;
    copy.head[0].terms.pop_back();
    program.rules.push_back(std::move(copy));
    copyMatchRules(aggregate, program, [&](Rule& rule, const std::vector<Term>& group) {
      rule.body.negative.push_back({known, group});
      rule.head = {{aggregate.result, group}};
      rule.head[0].terms.emplace_back(Value::small(0));
    });
    return values;
  }

  /// The predicate to fold. If the matches only reorder the arguments of another, they need no relation.
  PredicateId readInPlace(const Aggregate& aggregate, AggregatePlan::Fold& fold) const {
    const Rule* rule = onlyRuleFor(below.program, aggregate.matches);
    if (rule == nullptr || !readsOneAtom(*rule) || variablesOf(rule->head) != variablesOf(rule->body))
      return aggregate.matches;
    const Atom& atom = rule->body.positive[0];
    const auto placeOf = [&](std::size_t k) {
      return static_cast<unsigned>(std::ranges::find(atom.terms, rule->head[0].terms[k]) -
                                   atom.terms.begin());
    };
    std::ranges::transform(fold.group, fold.group.begin(), placeOf);
    Aggregation moved = *fold.aggregation;
    for (Expression& argument : moved.arguments) {
      forEachTerm(argument, [&](Term& term) {
        if (term.isVariable()) term = Variable(placeOf(term.variable()));
      });
    }
    fold.aggregation = std::make_shared<const Aggregation>(std::move(moved));
    return atom.predicate;
  }

  /// Leaves the rest none of the rules below, but their facts.
  void handOnAllFacts() {
    Program& program = rest.program;
    layer.keepsInvented = true;
    layer.ownsEqualities = std::ranges::any_of(below.program.rules, equates);
    std::vector<bool> computed(program_.predicates.size(), layer.ownsEqualities);
    std::erase_if(program.rules, [&](const Rule& rule) {
      if (!survey_.isLower(rule) || (equates(rule) && !survey_.merges(rule))) return false;
      for (const Atom& head : rule.head) computed[head.predicate] = true;
      return true;
    });
    const std::vector<bool> needed = relevantPredicates(program, rest.goals);
    for (std::size_t p = 0; p < computed.size(); ++p) {
      poll();
      const auto isResult = [&](const Aggregate& each) { return each.result == p; };
      if (!computed[p] || !needed[p] || program.predicates[p].role == Predicate::Role::Parameter ||
          std::ranges::any_of(program_.aggregates, isResult))
        continue;
      // As a goal of its own, since the predicate may be one already.
      const Predicate declared = program_.predicates[p];
      below.goals.push_back(below.program.addAuxiliary(declared.name, declared.types));
      below.program.rules.push_back(
          copyRule(below.goals.back(), PredicateId(p), declared.arity(), statements_[0]));
      below.program.rules.back().observer = true;
      program.predicates[p].facts = nullptr;
      program.predicates[p].inputs.clear();
      layer.handedOn.push_back(supplyFromPlan(program, PredicateId(p), survey_.mayHoldNull(PredicateId(p))));
    }
  }

  void finish() {
    if (kind_.needsInvented) {
      for (const Aggregate& aggregate : program_.aggregates) statements_.push_back(aggregate.origin);
      handOnAllFacts();
    }
    keepRelevant(below.program, below.goals);
    keepRelevant(rest.program, rest.goals);
    if (std::ranges::any_of(below.program.rules, equates)) observeMergedModel(below.program, statements_);
    if (std::ranges::any_of(rest.program.rules, merges()) &&
        std::ranges::any_of(rest.program.rules, isNonMonotone))
      observeMergedModel(rest.program, statements_);
    layer.selective =
        std::ranges::any_of(below.program.rules,
                            [&](const Rule& rule) {
                              return rule.body.positive.empty() || isSelective(below.program, rule.body);
                            }) ||
        readsParameters(below.program);
  }

  const Problem& whole_;
  const Program& program_;
  const Settings& settings_;
  InventedGroups inventedGroups_;
  Survey survey_;
  Survey::Kind kind_;
  bool expectsEmpty_ = false;
  std::vector<OriginId> statements_;  // of the aggregates taken
};

/// Nothing if no aggregate is ready.
std::optional<Plan> planLayers(Problem problem, const Settings& settings, InventedGroups inventedGroups) {
  Settings stratified = settings;
  if (stratified.method == Method::Game) stratified.method = Method::Auto;
  AggregatePlan plan{.origins = problem.program.origins,
                     .sources = problem.program.sources,
                     .allConflicts = problem.allConflicts,
                     .keepInvented = problem.keepInvented};
  node::Aggregates node;
  while (!problem.program.aggregates.empty()) {
    LayerPlanner next(problem, settings, inventedGroups);
    if (!next.run()) break;
    plan.layers.push_back(std::move(next.layer));
    node.below.push_back(subplan(planFor(std::move(next.below), stratified)));
    problem = std::move(next.rest);
  }
  if (plan.layers.empty()) return std::nullopt;
  node.plan = std::make_shared<const AggregatePlan>(std::move(plan));
  node.rest = subplan(planFor(std::move(problem), settings));
  return Plan{
      std::move(node),
      "Aggregates by strata: exact because all matches of a group are known before its value is used."};
}

/// A plan that looks for the NULLs first, if only they could make an aggregate see a merge that it may not.
std::optional<Plan> checkMerges(const Planning& planning) {
  const Program& program = planning.problem().program;
  if (std::ranges::none_of(program.rules, equates)) return std::nullopt;
  const std::vector<bool> early = belowMerges(program);
  std::vector<bool> see = aggregatesThatSeeMerges(program, unknownPositions(program));
  bool doubtful = false;
  for (std::size_t a = 0; a < see.size(); ++a)
    doubtful = doubtful || (see[a] && early[program.aggregates[a].result]);
  if (!doubtful) return std::nullopt;
  std::optional<Plan> later = planning.afterReading();
  refuseAggregatesBelowMerges(program, later ? aggregatesThatSeeMerges(program, {}) : see);
  return later;
}

/// For a problem of which no aggregate is ready.
Attempt waitForOthers(Planning& planning) {
  const Program& program = planning.problem().program;
  const std::vector<bool> above = aboveAggregates(program);
  if (std::ranges::any_of(program.rules, &Rule::mergesNames)) {
    const auto needsAggregate = [&](const Rule& rule) { return equates(rule) && readsAny(rule.body, above); };
    if (std::ranges::none_of(program.rules, needsAggregate)) return mergeNames(planning);
    refuseAggregatesBelowMerges(program, aggregatesThatSeeNames(program));
  }
  const Survey survey(planning.problem());
  const std::vector<bool> seeNames = aggregatesThatSeeNames(program);
  const Rule* merge = survey.upperMerge();
  for (std::size_t a = 0; merge != nullptr && a < seeNames.size(); ++a) {
    const Aggregate& aggregate = program.aggregates[a];
    if (!seeNames[a] && (survey.upper()[aggregate.matches] || readsAny(merge->body, above))) continue;
    throw Error(ErrorCode::Unsupported,
                "an aggregate can see what an equality merges, and the equality depends on a choice or on a "
                "recursion through an aggregate",
                "The aggregate is in: " + program.describe(aggregate.origin) +
                    "\nThe equality is: " + program.describe(merge->origin),
                "Derive the equality from facts that every model has, or state it as a constraint.");
  }
  return Refusal{};
}

}  // namespace

SourceId supplyFromPlan(Program& program, PredicateId predicate, bool nullable) {
  const Predicate supplied = program.predicates[predicate];
  const Input input =
      program.predicates[addComputed(program, supplied.name, supplied.types, nullable)].inputs[0];
  program.predicates.pop_back();
  program.predicates[predicate].inputs.push_back(input);
  auto sources = std::make_shared<std::vector<Source>>(*program.sources);
  sources->back().labelsNulls = nullable;
  program.sources = std::move(sources);
  return input.source;
}

Attempt settleAggregates(Planning& planning) {
  Problem& problem = planning.request.problem;
  if (!problem.program.aggregates.empty()) keepRelevant(problem.program, problem.goals);
  if (problem.program.aggregates.empty()) return Refusal{};
  checkAggregates(problem.program);
  if (std::optional<Plan> later = checkMerges(planning)) return *std::move(later);

  std::optional<Plan> general = planLayers(problem, planning.settings(), InventedGroups::Chase);
  if (!general) return waitForOthers(planning);
  const auto& layers = std::get<node::Aggregates>(general->node).plan->layers;
  if (problem.keepInvented || std::ranges::none_of(layers, &AggregatePlan::Layer::keepsInvented) ||
      !whyNot(RuleClass::JointlyAcyclic, problem.program))
    return *std::move(general);
  try {
    Plan hopeful = planLayers(problem, planning.settings(), InventedGroups::ExpectEmpty).value();
    return Plan{node::FirstOf{{subplan(std::move(hopeful)), subplan(*std::move(general))}}};
  } catch (const Error& error) {
    if (error.code() != ErrorCode::Unsupported) throw;  // for a negation that the user has not written
    return *std::move(general);
  }
}

Attempt refuseAggregates(Planning& planning) {
  const Program& program = planning.problem().program;
  if (program.aggregates.empty()) return Refusal{};
  throw Error(ErrorCode::Unsupported,
              "an aggregate depends on a recursion through an aggregate, or on a choice",
              "In: " + program.describe(program.aggregates.front().origin));
}

}  // namespace ontology
