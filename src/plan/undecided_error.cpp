// Says why no method decides a problem: by the classes that its rules break, or else by what it asks of them.
#include <algorithm>
#include <array>

#include "pg_ontology/analysis/null_flow.hpp"
#include "pg_ontology/classes/classes.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/plan/planner.hpp"

namespace ontology {
namespace {

constexpr std::array kEndingClasses{RuleClass::WeaklyAcyclic, RuleClass::JointlyAcyclic};
constexpr std::array kDecidedClasses{RuleClass::WeaklyAcyclic, RuleClass::JointlyAcyclic,
                                     RuleClass::Guarded,       RuleClass::FrontierGuarded,
                                     RuleClass::WeaklyGuarded, RuleClass::WeaklyFrontierGuarded,
                                     RuleClass::Warded,        RuleClass::Shy,
                                     RuleClass::Sticky};
constexpr std::array kEqualityClasses{RuleClass::SafelyTainted, RuleClass::StronglyNonConflicting};

/// The rules in the text of a query are part of the question, and count for no class.
Program withQueryAsObserver(Program program) {
  for (Rule& rule : program.rules)
    rule.observer = rule.observer || (program.originOf(rule).inQuery && !invents(rule));
  return program;
}

/// A line for each class that does not hold.
std::string breachesOf(std::span<const RuleClass> classes, const Program& program) {
  std::string lines;
  for (const RuleClass ruleClass : classes) {
    if (const auto breach = whyNot(ruleClass, program))
      lines += "Not " + std::string(nameOf(ruleClass)) + ": " + *breach + "\n";
  }
  return lines;
}

std::optional<RuleClass> firstThatHolds(std::span<const RuleClass> classes, const Program& program) {
  const auto found = std::ranges::find_if(classes, [&](RuleClass each) { return !whyNot(each, program); });
  return found == classes.end() ? std::nullopt : std::optional(*found);
}

/// The classes promise nothing for tests on invented values.
std::string testOnInventedValues(const Program& program) {
  const NullFlow flow(program, {}, NullFlow::Merging::Follow);
  const bool merges = std::ranges::any_of(program.rules, equates);
  for (const Rule& rule : program.rules) {
    if (intersect(flow.harmful(rule), testedVariables(rule.body)).empty()) continue;
    return "In " + program.describe(rule.origin) + " a negation or an inequality is on invented values" +
           (merges ? " that an equality may merge." : ".");
  }
  return merges ? "The question relates distant invented values, and an equality may merge them." : "";
}

Error undecided(std::string message, std::string detail, const std::string& change) {
  if (detail.ends_with('\n')) detail.pop_back();
  return {ErrorCode::LimitExceeded, std::move(message), std::move(detail),
          change + ", or raise pg_ontology.search_limit."};
}

}  // namespace

Error undecidedError(const Request& request) {
  const Program program = withQueryAsObserver(request.problem.program);
  const std::string obstacle = request.obstacle.value_or("");
  if (request.problem.keepInvented) {
    return undecided("the chase did not end within pg_ontology.search_limit",
                     breachesOf(kEndingClasses, program) + obstacle, "Leave out the invented values");
  }
  const std::optional<RuleClass> held = firstThatHolds(kDecidedClasses, program);
  if (!held) {
    return undecided("the rules are outside every decided class, and the search did not settle the answer",
                     breachesOf(kDecidedClasses, program) + obstacle,
                     "Change one of these rules so that a class holds");
  }
  const std::string premise = "the rules are " + std::string(nameOf(*held)) + ", but ";
  if (!firstThatHolds(kEqualityClasses, program)) {
    return undecided(
        premise + "their equalities are of no decided kind, and the search did not settle the answer",
        breachesOf(kEqualityClasses, program), "Change one of these statements so that a class holds");
  }
  return undecided(premise + "this question is not decided over them, and the search did not settle it",
                   obstacle.empty() ? testOnInventedValues(program) : obstacle, "Restate what is named here");
}

}  // namespace ontology
