// The means to write rules about as briefly as in the rule language.
#pragma once

#include <string>
#include <utility>

#include "pg_ontology/logic/program.hpp"

namespace ontology::placement {

using Terms = std::vector<Term>;

/// Thrown where the method does not apply.
struct Obstacle {
  Obstacle(const Program& program, const Rule& rule, const std::string& reason)
      : sentence("In " + program.describe(rule.origin) + " " + reason + (reason.ends_with('.') ? "" : ".")) {}
  std::string sentence;
};

/// Each part is a term or a list of terms.
template <class... Parts>
Terms termsOf(const Parts&... parts) {
  Terms terms;
  const auto add = [&](const auto& part) {
    if constexpr (std::convertible_to<decltype(part), Term>) {
      terms.emplace_back(part);
    } else {
      terms.insert(terms.end(), part.begin(), part.end());
    }
  };
  (add(parts), ...);
  return terms;
}

/// An auxiliary predicate. Calling it gives an atom.
struct Helper {
  Helper() = default;
  Helper(Program& program, std::string name, std::size_t arity)
      : predicate(program.addAuxiliary(std::move(name), arity)) {}

  template <class... Parts>
  Atom operator()(const Parts&... parts) const {
    return {predicate, termsOf(parts...)};
  }

  PredicateId predicate;
};

/// A helper with one argument and these facts.
Helper tableOf(Program& program, std::string name, const Terms& constants);

/// A body under construction. Each addition returns a new one, so that rules can share a beginning.
class Draft {
 public:
  /// With the variables and the origin of `model`.
  Draft(Program& program, const Rule& model) : program_(&program), rule_(derivedRule(model, {}, {})) {}

  Term fresh() { return rule_.addVariable("V" + std::to_string(rule_.variables.size())); }
  Terms fresh(std::size_t count);

  template <class... Atoms>
  [[nodiscard]] Draft with(Atoms... atoms) const {
    Draft more = *this;
    (more.body().positive.push_back(std::move(atoms)), ...);
    return more;
  }
  [[nodiscard]] Draft without(Atom atom) const;
  [[nodiscard]] Draft differing(Term a, Term b) const;
  /// None of the terms is an invented value.
  [[nodiscard]] Draft atRoot(const Terms& terms) const;

  Body& body() { return rule_.body; }
  /// Adds the rule to the program.
  void derive(Atom head) const { derive(std::vector{std::move(head)}); }
  void derive(std::vector<Atom> head) const;

 private:
  Program* program_;
  Rule rule_;
};

}  // namespace ontology::placement
