#include "pg_ontology/logic/undecided.hpp"

#include <algorithm>

namespace ontology {

bool standsInForAxiom(const Program& program, const Rule& rule) {
  return rule.isConstraint() && program.origins != nullptr && program.originOf(rule).undecided;
}

std::vector<OriginId> undecidedAxiomsOf(const Program& program) {
  std::vector<OriginId> axioms;
  for (const Rule& rule : program.rules) {
    if (standsInForAxiom(program, rule)) axioms.push_back(rule.origin);
  }
  return axioms;
}

void dropUndecidedAxioms(Program& program) {
  std::erase_if(program.rules, [&](const Rule& rule) { return standsInForAxiom(program, rule); });
}

Error dependsOnAxioms(const Program& program, const std::vector<OriginId>& axioms) {
  constexpr std::size_t kMostAxioms = 8;
  std::string detail = "No rule says what these axioms do, and they may apply:";
  for (std::size_t a = 0; a < std::min(axioms.size(), kMostAxioms); ++a)
    detail += "\n" + program.describe(axioms[a]);
  if (axioms.size() > kMostAxioms) detail += "\nand " + std::to_string(axioms.size() - kMostAxioms) + " more";
  return {
      ErrorCode::LimitExceeded,
      "the result may depend on an axiom that cannot be decided: " + (*program.origins)[axioms.at(0)].text,
      detail, "To reason without the axiom, remove its statement with ontology_remove."};
}

}  // namespace ontology
