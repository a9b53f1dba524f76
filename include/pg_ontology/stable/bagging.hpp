// Prepares rules for grounding in bags: which witnesses become bags, and which constants a bag can rename.
#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <optional>
#include <string>

#include "pg_ontology/logic/program.hpp"

namespace ontology::stable {

/// A program with separated witnesses, and how it is to be grounded.
struct Blueprint {
  Program program;
  /// By rule: a witness rule whose applications are calls to bags. Other witness rules invent nulls.
  std::vector<bool> opensBag;
  /// By rule: the variables that can hold a value that is invented in a bag. A rule without any has all its
  /// instances at the root.
  std::vector<Variables> local;
  /// By predicate and argument: whether the rules of bags only pass constants on there, and compare them with
  /// each other and with `named` ones. Bags then need not know which constants they are.
  std::vector<std::vector<bool>> renames;
  boost::unordered_flat_set<Value> named;
  /// By aggregate, as addThresholds() gives them. A program with bags has no aggregate.
  std::vector<std::optional<PredicateId>> thresholds;

  bool isRenamed(PredicateId predicate, std::size_t argument, Value value) const {
    return value.isLocal() || (renames[predicate][argument] && !named.contains(value));
  }
  /// Whether a variable of the rule stands at an argument that renames.
  bool isRenamed(const Rule& rule, Variable variable) const;
};

/// No bags: every witness is a null.
Blueprint withoutBags(Program program);

struct Bagging {
  std::optional<Blueprint> blueprint;
  std::string whyNot;  // a sentence that names a rule
};

/// Makes bags of the witness rules that are marked, which have to include all that are applied to their
/// values.
Bagging withBags(Program program, const std::vector<bool>& marked);

}  // namespace ontology::stable
