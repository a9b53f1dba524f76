// CaDiCaL behind an interface that cannot be misused, under the call's supervision.
#pragma once

#include <memory>
#include <optional>

#include "pg_ontology/stable/ground_program.hpp"

namespace ontology::stable {

enum class Outcome { Model, NoModel, GaveUp };
/// How many conflicts a search may take; no limit if empty.
using Effort = std::optional<int>;

class Sat {
 public:
  /// Its first variables are the atoms of a program, the true atom 0 included.
  explicit Sat(std::size_t atoms);
  ~Sat();
  Sat(const Sat&) = delete;
  Sat& operator=(const Sat&) = delete;

  Literal addVariable() { return Literal(variables_++); }
  /// A variable that the models show.
  Literal addAtom() {
    model_.resize(variables_ + 1);
    return addVariable();
  }
  void addClause(std::span<const Literal> clause);
  void addClause(std::initializer_list<Literal> clause) { addClause(std::span(clause)); }
  /// Makes the search try this value first, until it is told to forget.
  void prefer(Literal literal);
  void forgetPreference(Literal literal);

  Outcome solve(std::span<const Literal> assumptions, Effort effort);
  /// The atoms of the last model.
  const AtomSet& model() const { return model_; }
  /// Those of the last assumptions that were enough to leave no model.
  const Literals& core() const { return core_; }

 private:
  class Backend;
  std::unique_ptr<Backend> backend_;
  std::uint32_t variables_;
  AtomSet model_;
  Literals core_;
};

inline bool holds(const AtomSet& model, Literal literal) {
  return model[literal.atom()] == literal.positive();
}

}  // namespace ontology::stable
