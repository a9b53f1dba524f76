// A predicate lies within those that an unknown value gets into if it is put there. For rules without
// negation that database maps into every other in which the predicate has a member. With negation it can only
// refute a pair.
#include "pg_ontology/reasoner/hierarchy.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/execute/classifier.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/reasoner/calls.hpp"
#include "pg_ontology/reasoner/containment.hpp"

namespace ontology {
namespace {

bool isFirm(const Rule& rule, const Program& program) {
  const bool separates =
      std::ranges::count(rule.body.conditions, Comparison::NotEqual, &Condition::comparison) > 0;
  const bool aggregates = std::ranges::count(program.aggregates, rule.origin, &Aggregate::origin) > 0;
  return rule.body.negative.empty() && !separates && !aggregates && !program.originOf(rule).undecided;
}

class Hierarchy {
 public:
  explicit Hierarchy(const Call& call) : call_(call), context_(contextFor(call, dictionary_)) {
    context_.settings.checkConsistency = true;
    program = lowerCall(call, dictionary_).program;
    classes = userPredicates(program);
    std::erase_if(classes, [&](PredicateId each) { return program.predicates[each].arity() != 1; });
    for (Predicate& predicate : program.predicates) predicate.inputs.clear();
    expandMonadic(program, classes);
    around_.resize(program.predicates.size());
    Program firm = program;
    firm.aggregates.clear();
    const bool allFirm =
        std::erase_if(firm.rules, [&](const Rule& rule) { return !isFirm(rule, program); }) == 0;
    if (std::ranges::any_of(firm.rules, alwaysMatters))
      requireModel(entail({firm}, context_), program.origins, context_);
    if (!allFirm) whole_.emplace(program, classes, context_);
    firm_.emplace(std::move(firm), classes, context_);
  }

  void prepare(const Goals& asked) {
    firm_->prepare(asked);
    if (whole_) whole_->prepare(asked);
  }

  /// Sorted, and with the predicate itself. Empty if it can have no member.
  const Goals& around(PredicateId sub) {
    if (!around_[sub]) around_[sub] = find(sub);
    return *around_[sub];
  }

  Program program;
  Goals classes;

 private:
  // The firm rules prove pairs, and the whole refutes them.
  Goals find(PredicateId sub) {
    Goals proven = firm_->around(sub);
    if (!whole_ || proven.empty()) return proven;
    const Goals unrefuted = whole_->around(sub);
    if (unrefuted == proven) return proven;
    const auto doubtful =
        std::ranges::find_if(program.rules, [&](const Rule& rule) { return !isFirm(rule, program); });
    if (unrefuted.empty() || std::ranges::any_of(*program.origins, &Origin::undecided)) {
      throw Error(ErrorCode::LimitExceeded,
                  "the place of " + printPredicate(program.predicates[sub].name) +
                      " in the hierarchy cannot be decided",
                  "It may depend on: " + program.describe(doubtful->origin),
                  "Ask for the other predicates one by one.");
    }
    const auto queryFor = [&](PredicateId each) {
      return "?(X) :- " + printPredicate(program.predicates[each].name) + "(X).";
    };
    Goals found;
    std::ranges::copy_if(unrefuted, std::back_inserter(found), [&](PredicateId super) {
      return std::binary_search(proven.begin(), proven.end(), super) ||
             !refuteContainment(call_, queryFor(super), queryFor(sub));
    });
    return found;
  }

  const Call& call_;
  Dictionary dictionary_;
  Context context_;
  std::optional<Classifier> whole_;
  std::optional<Classifier> firm_;
  std::vector<std::optional<Goals>> around_;
};

}  // namespace

void listHierarchy(const Call& call, const std::optional<std::string>& sub,
                   const std::function<void(const Subsumption&)>& visit) {
  Hierarchy hierarchy(call);
  const std::vector<Predicate>& predicates = hierarchy.program.predicates;
  const Goals asked = sub ? Goals{findPredicate(hierarchy.program, *sub)} : hierarchy.classes;
  if (sub && std::ranges::count(hierarchy.classes, asked[0]) == 0) {
    throw Error(ErrorCode::InvalidParameter, printPredicate(predicates[asked[0]].name) + " is no class", {},
                "The hierarchy has the predicates with one argument, other than those of define blocks.");
  }
  hierarchy.prepare(asked);
  if (sub) hierarchy.prepare(hierarchy.around(asked[0]));

  std::vector<std::optional<PredicateId>> indirectFor(predicates.size());
  for (const PredicateId lower : asked) {
    const Goals& around = hierarchy.around(lower);
    if (around.empty()) visit({predicates[lower].name, std::nullopt, true});
    // Of two that are nested, the wider has fewer around it.
    for (const PredicateId between : around) {
      const Goals& beyond = hierarchy.around(between);
      for (std::size_t k = 0; beyond.size() < around.size() && k < beyond.size(); ++k) {
        poll();
        if (hierarchy.around(beyond[k]).size() < beyond.size()) indirectFor[beyond[k]] = lower;
      }
    }
    for (const PredicateId upper : around) {
      if (upper != lower)
        visit({predicates[lower].name, predicates[upper].name, indirectFor[upper] != lower});
    }
  }
}

}  // namespace ontology
