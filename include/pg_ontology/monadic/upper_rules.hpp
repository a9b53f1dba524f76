// Divides a program into the rules that the bag summaries take, and those above them that span bags.
#pragma once

#include <map>
#include <optional>

#include "pg_ontology/rewrite/oriented.hpp"

namespace ontology {

/// The rules that span bags, and the rules that read their facts.
struct UpperRules {
  struct Entry {
    Rule rule;
    Variables harmful;
  };
  using ByHead = std::multimap<PredicateId, Entry>;

  ByHead byHead;
  /// Those readers at which the upper part ends. Their heads do not count as upper.
  std::vector<Entry> exits;
};

/// Whether a negation or a comparison has harmful variables that no positive atom holds together.
bool hasUncoveredTest(const Body& body, const Variables& harmful);

/// Takes them out of a program that is past separateWitnesses(). Nothing if they are no cut: some rule
/// invents a value for their facts.
std::optional<UpperRules> takeUpperRules(Program& program, const HarmfulVariables& harmful,
                                         const std::function<bool(const Rule&)>& isExit);

/// Splits the rules until each can be matched within one bag, whatever values its variables take. False if a
/// head stands in the way.
bool localizeEverywhere(Program& program);

}  // namespace ontology
