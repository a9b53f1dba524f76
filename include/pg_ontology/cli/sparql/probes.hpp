// What one fact of a predicate entails. The fact is added for one call, with invented values. Those
// map onto the arguments of any other fact of the predicate, so what follows for them follows for all: this
// is the canonical database of Chandra and Merlin, "Optimal Implementation of Conjunctive Queries in
// Relational Data Bases".
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "pg_ontology/cli/store/catalog.hpp"

namespace ontology::cli {

/// The ends of the fact that a test is put to.
enum class ProbeEnd : std::uint8_t { Subject, Object, Both };

struct ProbeResult {
  bool impossible = false;          // the predicate can have no fact
  std::vector<std::size_t> passed;  // otherwise, the tests that hold, ascending
};

/// One result for each property. Throws if rules use `not` or `!=`, which such a mapping does not preserve.
/// It needs an open transaction.
std::vector<ProbeResult> probeProperties(const Catalog& catalog, const Stored& stored,
                                         const std::vector<std::string>& properties,
                                         const std::vector<std::string>& tests, ProbeEnd end);

/// The same for some of the `classes`, which are also the tests. `known` has what is known of each already.
void probeClasses(const Catalog& catalog, const Stored& stored, const std::vector<std::string>& classes,
                  std::map<std::size_t, ProbeResult>& known);

}  // namespace ontology::cli
