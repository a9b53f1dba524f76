#pragma once

#include "pg_ontology/monadic/upper_rules.hpp"

namespace ontology {

/// The question and the upper rules that it needs, with as few tests as may be. One that a lower atom covers
/// moves into a new rule of the program, and `!=` on a harmful variable becomes a negated atom. The
/// conditions that are left bind nothing, and hold of no value of a bag. Nothing if that cannot be had.
std::optional<UpperRules::ByHead> withoutTests(Program& program, const UpperRules::ByHead& upper,
                                               const UpperRules::Entry& question);

}  // namespace ontology
