// The classes of rules from the literature.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pg_ontology/logic/program.hpp"

namespace ontology {

enum class RuleClass {
  Datalog,
  Linear,
  Guarded,
  FrontierGuarded,
  NearlyGuarded,
  NearlyFrontierGuarded,
  WeaklyGuarded,
  WeaklyFrontierGuarded,
  Warded,
  Shy,
  WeaklyAcyclic,
  JointlyAcyclic,
  Stratified,
  FullyOriented,
  SafelyTainted,
  StronglyNonConflicting,
  Sticky,
};

/// As ontology_classify shows it.
std::string_view nameOf(RuleClass ruleClass);

/// Nothing if the program is in the class, else a sentence that names a rule and a variable that break it.
/// Observers and constraints are queries, so they count for no class.
std::optional<std::string> whyNot(RuleClass ruleClass, const Program& program);

struct Membership {
  RuleClass ruleClass;
  std::optional<std::string> breach;
};

std::vector<Membership> classify(const Program& program);

}  // namespace ontology
