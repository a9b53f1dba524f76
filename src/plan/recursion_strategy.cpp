// Takes the lowest recursion through an aggregate out of a problem. See plan/recursion.hpp.
#include <algorithm>
#include <functional>
#include <map>

#include "pg_ontology/equality/merge_visibility.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/plan/aggregates.hpp"
#include "pg_ontology/plan/planner.hpp"
#include "pg_ontology/plan/recursion.hpp"
#include "pg_ontology/plan/strategy.hpp"

namespace ontology {
namespace {

/// Nothing if no recursion passes through an aggregate.
std::optional<std::vector<Tier>> tiersAroundLowestRecursion(const Program& program) {
  const Graph graph = dependencyGraph(program);
  const Components components = stronglyConnected(graph);
  std::optional<std::uint32_t> lowest;
  for (const Aggregate& aggregate : program.aggregates) {
    if (components.of[aggregate.result] == components.of[aggregate.matches] &&
        (!lowest || components.of[aggregate.result] < components.of[*lowest]))
      lowest = aggregate.result;
  }
  if (!lowest) return std::nullopt;
  const std::vector<bool> above = reachable(reversed(graph), {*lowest});
  const std::vector<bool> open = stratify(program).open;
  std::vector<Tier> tiers;
  for (std::size_t p = 0; p < graph.size(); ++p) {
    const bool isWithin = components.of[p] == components.of[*lowest];
    tiers.push_back(isWithin ? Tier::Within : above[p] ? Tier::Above : open[p] ? Tier::Beside : Tier::Below);
  }
  return tiers;
}

class RecursionPlanner {
 public:
  RecursionPlanner(Problem problem, std::vector<Tier> tiers, const Settings& settings)
      : rest_(std::move(problem)), program_(rest_.program), tiers_(std::move(tiers)), settings_(settings) {}

  Plan plan() {
    separateHeads();
    separateExits([&](const Rule* rule, PredicateId head) {
      return isWithin(head) && (rule == nullptr || !reads(*rule, Tier::Within));
    });
    const bool seesMerges = mayReadMerges();
    const bool keepsInvented = !hideInventedValues();
    if (keepsInvented) {
      separateExits([&](const Rule* rule, PredicateId head) {
        return rule != nullptr && tiers_[head] != Tier::Below && isBelow(*rule) && invents(*rule);
      });
    }
    const auto mergesLater = [&](const Rule& rule) { return equates(rule) && !isBelow(rule); };
    if (settings_.passes.magicSets && !keepsInvented && std::ranges::none_of(program_.rules, mergesLater))
      restrictToDemand(rest_, tiers_);
    moveSeedsBelow();

    const bool nullable = keepsInvented || !unknownPositions(program_).empty();
    const bool withEqualities = seesMerges || keepsInvented;
    Problem below{.program = program_,
                  .allConflicts = rest_.allConflicts && withEqualities,
                  .keepUnknowns = true,
                  .keepInvented = keepsInvented};
    auto plan = std::make_shared<RecursionPlan>(extract(below.goals));
    plan->readsInvented = keepsInvented;
    plan->allConflicts = rest_.allConflicts;
    plan->keepInvented = rest_.keepInvented;
    std::erase_if(below.program.rules, [&](const Rule& rule) {
      return rule.isConstraint() || !isBelow(rule) || (equates(rule) && !withEqualities);
    });
    keepOnly(below.program, thoseOf(Tier::Below));

    std::erase_if(program_.rules, [&](const Rule& rule) { return isWithin(rule); });
    std::erase_if(program_.aggregates, [&](const Aggregate& each) { return isWithin(each.result); });
    // Another chase would give the invented values other names.
    if (keepsInvented) passLowerFacts(below.goals, *plan);
    for (const PredicateId goal : readByRest(Tier::Within)) {
      plan->recursion.goals.push_back(local_.at(goal));
      plan->into.push_back(supplyFromPlan(program_, goal, nullable));
    }
    Settings stratified = settings_;
    if (stratified.method == Method::Game) stratified.method = Method::Auto;
    return {node::Recursion{std::move(plan), subplan(planFor(std::move(below), stratified)),
                            subplan(planFor(std::move(rest_), settings_))}};
  }

 private:
  bool isWithin(PredicateId predicate) const { return tiers_[predicate] == Tier::Within; }
  bool isWithin(const Rule& rule) const { return !rule.head.empty() && isWithin(rule.head[0].predicate); }
  bool reads(const Rule& rule, Tier tier) const {
    bool found = false;
    forEachAtom(rule.body, [&](const Atom& atom) { found = found || tiers_[atom.predicate] == tier; });
    return found;
  }
  bool isBelow(const Rule& rule) const {
    return !reads(rule, Tier::Within) && !reads(rule, Tier::Above) && !reads(rule, Tier::Beside) &&
           !rule.disjunctive && !isWithin(rule);
  }
  std::vector<bool> thoseOf(Tier tier) const {
    std::vector<bool> found;
    for (const Tier each : tiers_) found.push_back(each == tier);
    return found;
  }

  PredicateId addBelow(const std::string& name, std::vector<Type> types) {
    tiers_.push_back(Tier::Below);
    return program_.addAuxiliary(name, std::move(types));
  }

  [[noreturn]] void refuse(const std::string& what, const Rule& rule, const char* hint) const {
    throw Error(ErrorCode::Unsupported, "a recursion through an aggregate " + what,
                "In: " + program_.describe(rule.origin), hint);
  }

  /// Gives each head atom within the recursion a rule of its own, if the body is within it too.
  void separateHeads() {
    std::vector<Rule> separate;
    for (Rule& rule : program_.rules) {
      poll();
      const auto isOwn = [&](const Atom& atom) { return isWithin(atom.predicate); };
      if (std::ranges::none_of(rule.head, isOwn)) continue;
      if (rule.disjunctive || reads(rule, Tier::Beside))
        refuse("depends on a choice", rule, "Keep `or`, and cycles through `not`, above the recursion.");
      if (!reads(rule, Tier::Within)) continue;
      for (const Atom& head : rule.head) {
        if (!isOwn(head)) continue;
        separate.push_back(derivedRule(rule, head, rule.body));
        if (invents(separate.back()))
          refuse("invents values", rule, "Invent them in a rule below or above the recursion.");
      }
      std::erase_if(rule.head, isOwn);
      if (!rule.isConstraint()) continue;
      rule = std::move(separate.back());
      separate.pop_back();
    }
    std::ranges::move(separate, std::back_inserter(program_.rules));
  }

  /// What a predicate gets without the recursion goes to a new one below it, from which it is copied.
  /// `isExit(rule, predicate)` picks the heads of rules, and without a rule the facts and sources.
  void separateExits(const std::function<bool(const Rule*, PredicateId)>& isExit) {
    std::map<PredicateId, PredicateId> exits;
    const auto exitOf = [&](PredicateId predicate) {
      const auto [entry, isNew] = exits.try_emplace(predicate);
      if (isNew)
        entry->second = addBelow(program_.predicates[predicate].name, program_.predicates[predicate].types);
      return entry->second;
    };
    std::vector<const Rule*> models(tiers_.size());
    for (Rule& rule : program_.rules) {
      for (Atom& head : rule.head) {
        models[head.predicate] = &rule;
        if (isExit(&rule, head.predicate)) head.predicate = exitOf(head.predicate);
      }
    }
    for (PredicateId p; p < models.size(); p = PredicateId(p + 1)) {
      if (!isExit(nullptr, p) ||
          (program_.predicates[p].facts == nullptr && program_.predicates[p].inputs.empty()))
        continue;
      const PredicateId exit = exitOf(p);
      std::swap(program_.predicates[exit].facts, program_.predicates[p].facts);
      std::swap(program_.predicates[exit].inputs, program_.predicates[p].inputs);
    }
    std::vector<Rule> copies;
    for (const auto& [predicate, exit] : exits) {
      Rule copy{.origin = models[predicate]->origin, .observer = models[predicate]->observer};
      Variables variables;
      while (variables.size() < program_.predicates[exit].arity())
        variables.push_back(copy.addVariable("X" + std::to_string(variables.size() + 1)));
      copies.push_back(derivedRule(copy, atomOver(predicate, variables), {{atomOver(exit, variables)}}));
    }
    std::ranges::move(copies, std::back_inserter(program_.rules));
  }

  /// Where demand has given the copy of an exit a guard, the lower plan can look the values up.
  void moveSeedsBelow() {
    for (std::size_t r = program_.rules.size(); r-- > 0;) {
      Rule& rule = program_.rules[r];
      if (!isWithin(rule) || reads(rule, Tier::Within) || isSingleAtom(rule.body)) continue;
      const Predicate& own = program_.predicates[rule.head[0].predicate];
      const Atom seed{addBelow(std::string(own.name), own.types), rule.head[0].terms};
      Rule lower = derivedRule(rule, seed, rule.body);
      lower.observer = true;
      rule.body = {{seed}};
      program_.rules.push_back(std::move(lower));
    }
  }

  /// Whether an equality can change what the recursion reads. Then all have to come before it.
  bool mayReadMerges() const {
    const std::vector<bool> see = aggregatesThatSeeMerges(program_, unknownPositions(program_));
    bool sees = false;
    for (std::size_t a = 0; a < see.size(); ++a)
      sees = sees || (see[a] && isWithin(program_.aggregates[a].result));
    for (const Rule& rule : program_.rules) {
      if (sees && equates(rule) && !isBelow(rule))
        refuse("reads values that a later equality may merge", rule,
               "Let the equality depend neither on the recursion nor on a choice.");
    }
    return sees;
  }

  /// Where the lower atoms of a rule only join on invented values among themselves, the lower plan does that
  /// join, and then the chase need not end. Returns false if some invented value can get further.
  bool hideInventedValues() {
    if (std::ranges::none_of(program_.rules,
                             [&](const Rule& rule) { return invents(rule) && isBelow(rule); }))
      return true;
    const NullFlow flow(program_, {}, NullFlow::Merging::Follow);
    std::vector<Variables> harmful;
    for (const Rule& rule : program_.rules)
      harmful.push_back(isWithin(rule) ? flow.harmful(rule) : Variables{});
    bool hidesAll = true;
    for (std::size_t r = 0; r < harmful.size(); ++r) {
      while (hidesAll && !harmful[r].empty()) hidesAll = hideOneJoin(r, harmful[r]);
    }
    return hidesAll;
  }

  bool hideOneJoin(std::size_t index, Variables& harmful) {
    Rule rule = program_.rules[index];
    Variables hidden{harmful.front()};
    const auto mentions = [&](const auto& literal) {
      return !intersect(variablesOf(literal), hidden).empty();
    };
    for (Variables before; before != hidden;) {
      poll();
      before = hidden;
      forEachLiteral(rule.body, [&](const auto& literal) {
        if (mentions(literal)) hidden = unite(hidden, intersect(variablesOf(literal), harmful));
      });
    }
    Body join;
    forEachKind(
        [&](auto& from, auto& to) {
          std::ranges::copy_if(from, std::back_inserter(to), mentions);
          std::erase_if(from, mentions);
        },
        rule.body, join);
    if (mentions(rule.head[0]) || !includes(variablesOf(join.positive), variablesOf(join))) return false;
    Rule lower = derivedRule(rule, {}, std::move(join));
    if (reads(lower, Tier::Within)) return false;
    const Variables shown = subtract(variablesOf(lower.body), hidden);
    lower.head[0] = atomOver(addBelow("joined", std::vector<Type>(shown.size())), shown);
    lower.observer = true;  // to the methods below it is a query
    rule.body.positive.push_back(lower.head[0]);
    harmful = subtract(harmful, hidden);
    program_.rules[index] = std::move(rule);
    program_.rules.push_back(std::move(lower));
    return true;
  }

  /// With predicates numbered anew, so that a round costs nothing for those of the rest.
  RecursionPlan extract(Goals& lower) {
    Recursion recursion{{.origins = program_.origins, .sources = program_.sources}};
    Program& own = recursion.program;
    const auto localize = [&](PredicateId& predicate) {
      const auto [entry, isNew] = local_.try_emplace(predicate, own.predicates.size());
      if (isNew) {
        const Predicate& outer = program_.predicates[predicate];
        own.predicates.push_back(
            {.name = outer.name, .types = outer.types, .auxiliary = outer.auxiliary, .role = outer.role});
        if (!isWithin(predicate)) lower.push_back(predicate);
      }
      predicate = entry->second;
    };
    for (std::size_t p = 0; p < tiers_.size(); ++p) {
      if (PredicateId predicate(p); isWithin(predicate)) localize(predicate);
    }
    recursion.members = own.predicates.size();
    for (const Rule& rule : program_.rules) {
      if (isWithin(rule))
        forEachAtom(own.rules.emplace_back(rule), [&](Atom& atom) { localize(atom.predicate); });
    }
    for (Aggregate aggregate : program_.aggregates) {
      if (!isWithin(aggregate.result)) continue;
      localize(aggregate.result);
      localize(aggregate.matches);
      Aggregation aggregation = *aggregate.aggregation;
      aggregation.context.reset();
      if (aggregation.nonEmpty && !isWithin(*aggregation.nonEmpty)) aggregation.nonEmpty.reset();
      if (aggregation.nonEmpty) localize(*aggregation.nonEmpty);
      aggregate.aggregation = std::make_shared<const Aggregation>(std::move(aggregation));
      own.aggregates.push_back(std::move(aggregate));
    }
    return {std::move(recursion)};
  }

  Goals readByRest(Tier tier) const {
    std::vector<bool> isRead(tiers_.size());
    for (const PredicateId goal : rest_.goals) isRead[goal] = true;
    for (const Aggregate& aggregate : program_.aggregates) isRead[aggregate.matches] = true;
    for (const Rule& rule : program_.rules)
      forEachAtom(rule.body, [&](const Atom& atom) { isRead[atom.predicate] = true; });
    Goals read;
    for (std::size_t p = 0; p < tiers_.size(); ++p) {
      if (isRead[p] && tiers_[p] == tier) read.emplace_back(p);
    }
    return read;
  }

  void passLowerFacts(Goals& lower, RecursionPlan& plan) {
    std::erase_if(program_.rules, [&](const Rule& rule) { return equates(rule) && isBelow(rule); });
    std::vector<bool> others = thoseOf(Tier::Below);
    for (std::size_t p = 0; p < others.size(); ++p)
      others[p] = !others[p] || program_.predicates[p].role == Predicate::Role::Parameter;
    keepOnly(program_, others);
    for (const PredicateId predicate : readByRest(Tier::Below)) {
      if (others[predicate]) continue;
      plan.passed.push_back({static_cast<std::size_t>(std::ranges::find(lower, predicate) - lower.begin()),
                             supplyFromPlan(program_, predicate, true)});
      if (plan.passed.back().goal == lower.size()) lower.push_back(predicate);
    }
  }

  Problem rest_;
  Program& program_;
  std::vector<Tier> tiers_;
  const Settings& settings_;
  std::map<PredicateId, PredicateId> local_;
};

}  // namespace

Attempt solveRecursiveAggregates(Planning& planning) {
  if (planning.problem().program.aggregates.empty()) return Refusal{};
  std::optional<std::vector<Tier>> tiers = tiersAroundLowestRecursion(planning.problem().program);
  if (!tiers) return Refusal{};
  return RecursionPlanner(planning.problem(), *std::move(tiers), planning.settings()).plan();
}

}  // namespace ontology
