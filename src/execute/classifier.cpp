#include "pg_ontology/execute/classifier.hpp"

#include <algorithm>

#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/description/cases.hpp"
#include "pg_ontology/description/residue.hpp"
#include "pg_ontology/execute/executor.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology {

/// A value that has no edge to a root is alone with its tree. Its type then says all, unless a rule that is
/// no clause can match it.
class Classifier::OnTypes {
 public:
  OnTypes(description::Theory theory, const Goals& classes, Context& context)
      : theory_(std::move(theory)),
        facts_{.predicates = theory_.program.predicates},
        isClass_(facts_.predicates.size()),
        wakesRules_(facts_.predicates.size()),
        cases_(theory_, stated(context), context) {
    for (const PredicateId each : classes) isClass_[each] = true;
    for (const Rule& rule : theory_.program.rules) {
      Variables tied = constantVariables(rule.body);
      for (const Atom& atom : rule.body.positive) {
        if (atom.terms.size() > 1) tied = unite(tied, variablesOf(atom));
      }
      for (const Atom& atom : rule.body.positive) {
        if (!includes(tied, variablesOf(atom))) wakesRules_[atom.predicate] = true;
      }
    }
  }

  void prepare(const Goals& asked) {
    description::TypeGraph types(theory_.clauses);
    std::vector<description::TypeId> tops;
    for (const PredicateId each : asked)
      tops.push_back(types.typeOf(types.seeds.of({theory_.clauses.ofPredicate.at(each)})));
    types.saturate();
    std::vector<std::optional<Goals>> lower(asked.size());
    std::vector<description::TypeId> open;
    std::vector<description::TypeGraph::Verdict> verdicts = types.verdicts();
    for (std::size_t k = 0; k < asked.size(); ++k) {
      if (verdicts[tops[k]].fault) {
        settled_[asked[k]] = {};
      } else if (!verdicts[tops[k]].open && isAlone(tops[k], types)) {
        settled_[asked[k]] = classesOf(types[tops[k]]);
      } else {
        lower[k] = classesOf(types[tops[k]]);
        open.push_back(tops[k]);
      }
    }
    if (open.empty()) return;
    while (types.choose(types.below(open))) types.saturate();
    verdicts = types.verdicts();
    for (std::size_t k = 0; k < asked.size(); ++k) {
      const auto& [fault, isOpen] = verdicts[tops[k]];
      if (lower[k] && !fault && !isOpen && isAlone(tops[k], types) && classesOf(types[tops[k]]) == *lower[k])
        settled_[asked[k]] = *std::move(lower[k]);
    }
  }

  std::variant<Goals, description::Cases::Obstacle> around(PredicateId sub) {
    if (const auto found = settled_.find(sub); found != settled_.end()) return found->second;
    auto outcome = cases_.predicatesAround(sub);
    if (auto* obstacle = std::get_if<description::Cases::Obstacle>(&outcome)) return std::move(*obstacle);
    return amongClasses(std::get<std::optional<Goals>>(std::move(outcome)).value_or(Goals()));
  }

 private:
  const Program& stated(Context& context) {
    stateBlanks(theory_, facts_, context.dictionary);
    return facts_;
  }

  Goals amongClasses(Goals predicates) const {
    std::erase_if(predicates, [&](PredicateId each) { return !isClass_[each]; });
    std::sort(predicates.begin(), predicates.end());
    return predicates;
  }

  Goals classesOf(const description::TypeGraph::Type& type) const {
    Goals predicates;
    for (const description::Concept c : type.label) {
      if (theory_.clauses[c].predicate) predicates.push_back(*theory_.clauses[c].predicate);
    }
    return amongClasses(std::move(predicates));
  }

  bool isAlone(description::TypeId top, const description::TypeGraph& types) const {
    if (types.needsRoot(top)) return false;
    if (theory_.program.rules.empty()) return true;
    const auto wakes = [&](description::Concept c) {
      const std::optional<PredicateId> predicate = theory_.clauses[c].predicate;
      return (predicate && wakesRules_[*predicate]) ||
             theory_.clauses.demandOf<description::demand::Loop>(c) != nullptr;
    };
    return isQuiet_ && std::ranges::none_of(types[top].label, wakes);
  }

  const description::Theory theory_;
  Program facts_;
  std::vector<bool> isClass_;
  std::vector<bool> wakesRules_;  // by predicate
  /// No rule can notice the tree below a value.
  const bool isQuiet_ = theory_.reach.detoursJoinConstants &&
                        std::ranges::none_of(theory_.clauses.concepts, [](const auto& each) {
                          return std::holds_alternative<description::demand::Signal>(each.demand);
                        });
  description::Cases cases_;
  boost::unordered_flat_map<PredicateId, Goals> settled_;
};

Classifier::Classifier(Program program, Goals classes, Context& context)
    : program_(std::move(program)), classes_(std::move(classes)), context_(context) {
  if (context.settings.method != Method::Auto && context.settings.method != Method::Types) return;
  if (!program_.aggregates.empty()) return;
  auto recognized = description::recognize({program_}, classes_);
  auto* theory = std::get_if<description::Theory>(&recognized);
  if (theory != nullptr && !theory->negates && !theory->separates && !theory->reach.spans)
    onTypes_ = std::make_unique<OnTypes>(std::move(*theory), classes_, context);
}

Classifier::~Classifier() = default;

void Classifier::prepare(const Goals& asked) {
  if (onTypes_ != nullptr) onTypes_->prepare(asked);
}

Goals Classifier::around(PredicateId sub) {
  if (onTypes_ == nullptr) return aroundByPlan(sub);
  auto outcome = onTypes_->around(sub);
  if (auto* found = std::get_if<Goals>(&outcome)) return std::move(*found);
  if (std::ranges::none_of(program_.rules, &Rule::disjunctive)) return aroundByPlan(sub);
  throw Error(ErrorCode::LimitExceeded,
              "the place of " + printPredicate(program_.predicates[sub].name) +
                  " in the hierarchy could not be decided",
              "Reasoning on types has stopped: " + std::get<description::Cases::Obstacle>(outcome) + ".",
              "Raise pg_ontology.search_limit, or ask for the other predicates one by one.");
}

// The value may be merged with another, so a predicate of its own finds it again.
Goals Classifier::aroundByPlan(PredicateId sub) {
  Problem problem{program_};
  Program& program = problem.program;
  const PredicateId member = program.addAuxiliary("member", 1);
  program.predicates[member].facts =
      std::make_shared<const Facts>(Facts{1, {context_.dictionary.freshUnknown()}});
  problem.goals = {program.addAuxiliary("around", 1)};
  const Rule model{.variables = {"X"}};
  const Atom isMember{member, {Variable(0)}};
  program.rules.push_back(derivedRule(model, {sub, isMember.terms}, {{isMember}}));
  for (const PredicateId each : classes_) {
    program.rules.push_back(
        derivedRule(model, {problem.goals[0], {Value::small(each)}}, {{isMember, {each, isMember.terms}}}));
    program.rules.back().observer = true;
  }
  const Entailment result = entail(std::move(problem), context_);
  Goals found;
  if (!result.conflicts.empty()) return found;
  for (const Row row : result.facts[0]) found.emplace_back(row[0].index());
  std::sort(found.begin(), found.end());
  return found;
}

}  // namespace ontology
