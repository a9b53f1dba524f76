#include "pg_ontology/logic/program.hpp"

namespace ontology {

PredicateId Program::addAuxiliary(std::string name, std::vector<Type> types, Predicate::Role role) {
  predicates.push_back({.name = std::move(name), .types = std::move(types), .auxiliary = true, .role = role});
  return PredicateId(predicates.size() - 1);
}

PredicateId Program::addAuxiliary(std::string name, std::size_t arity, Predicate::Role role) {
  return addAuxiliary(std::move(name), std::vector<Type>(arity), role);
}

std::string Program::describe(OriginId origin) const {
  constexpr std::size_t kLongest = 240;
  const auto& [label, text, undecided, inQuery] = (*origins)[origin];
  const std::string prefix = label.empty() ? "" : "[" + label + "] ";
  if (text.size() <= kLongest) return prefix + text;
  std::size_t cut = kLongest;
  while (cut > 0 && (static_cast<unsigned char>(text[cut]) & 0xC0) == 0x80) --cut;  // keep a character whole
  return prefix + text.substr(0, cut) + "...";
}

}  // namespace ontology
