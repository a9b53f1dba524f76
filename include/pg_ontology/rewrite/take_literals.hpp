#pragma once

#include <algorithm>
#include <iterator>

#include "pg_ontology/logic/literals.hpp"

namespace ontology {

/// Moves out the literals that `take` chooses by their variables.
template <class Choice>
Body takeLiterals(Body& body, Choice take) {
  Body taken;
  forEachKind(
      [&](auto& from, auto& to) {
        const auto chosen = [&](const auto& literal) { return take(variablesOf(literal)); };
        std::ranges::copy_if(from, std::back_inserter(to), chosen);
        std::erase_if(from, chosen);
      },
      body, taken);
  return taken;
}

}  // namespace ontology
