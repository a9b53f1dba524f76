// What one fact of a property entails. The fact is added for one call, between two invented values. Those
// map onto the ends of any other fact of the property, so what follows for them follows for all: this is the
// canonical database of Chandra and Merlin, "Optimal Implementation of Conjunctive Queries in Relational Data
// Bases".
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "pg_ontology/cli/store/catalog.hpp"

namespace ontology::cli {

/// The ends of the fact that a test is put to.
enum class ProbeEnd : std::uint8_t { Subject, Object, Both };

struct ProbeResult {
  bool impossible = false;          // the property can have no fact
  std::vector<std::size_t> passed;  // otherwise, the tests that hold
};

/// One result for each property. Throws if rules use `not` or `!=`, which such a mapping does not preserve.
/// It needs an open transaction.
std::vector<ProbeResult> probeProperties(const Catalog& catalog, const Stored& stored,
                                         const std::vector<std::string>& properties,
                                         const std::vector<std::string>& tests, ProbeEnd end);

}  // namespace ontology::cli
