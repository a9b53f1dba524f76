#include "heads.hpp"

#include <algorithm>
#include <set>

#include "folding.hpp"
#include "pg_ontology/base/supervision.hpp"

namespace ontology::description {
namespace {

class InventedTrees {
 public:
  InventedTrees(const Rule& rule, const Inequalities& inequalities, ClauseWriter& writer)
      : writer_(writer), invented_(existentials(rule)) {
    for (const Atom& atom : rule.head) {
      poll();
      const Variables variables = variablesOf(atom);
      if (intersect(variables, invented_).empty()) continue;
      if (atom.terms.size() > 2) {
        fits_ = false;
      } else if (variables.size() == 1) {
        own_[variables[0]].push_back(demandOf(atom, writer).value());
      } else if (const auto differ = inequalities.find(atom.predicate); differ != inequalities.end()) {
        apart_[variables] = differ->second;
      } else {
        for (const std::size_t k : {0, 1})
          edges_[variables[k]][variables[1 - k]].push_back(roleFrom(atom, variables[k], writer.roles()));
      }
    }
  }

  /// The demands for the trees below the variable.
  Concepts below(Variable parent, std::optional<Variable> grandparent = {}, std::size_t depth = 0) {
    constexpr std::size_t kDeepest = 500;
    std::map<std::pair<Roles, Concept>, Variables> alike;
    for (auto& [child, roles] : edges_[parent]) {
      if (child == grandparent) continue;
      fits_ = fits_ && depth < kDeepest && contains(invented_, child) && !placed_.contains(child);
      if (!fits_) return {};
      std::sort(roles.begin(), roles.end());
      alike[{roles, describe(child, parent, depth + 1)}].push_back(child);
    }
    Concepts demands;
    for (const auto& [kind, children] : alike) {
      demand::Successors successors{writer_.implying(kind.first), kind.second};
      if (const std::optional<OriginId> differ = takeClique(children)) {
        successors.count = children.size();
        successors.differ = *differ;
      }
      demands.push_back(writer_.successors(successors));
    }
    return demands;
  }

  /// Those for the trees that hang on nothing. Any value can be their parent, by a role that nothing reads.
  Concepts adrift() {
    Concepts demands;
    for (const Variable top : invented_) {
      if (fits_ && !placed_.contains(top))
        demands.push_back(writer_.successors({writer_.roles().fresh(), describe(top, std::nullopt, 0)}));
    }
    return demands;
  }

  bool fit() const { return fits_ && apart_.empty(); }

 private:
  Concept describe(Variable variable, std::optional<Variable> parent, std::size_t depth) {
    poll();
    placed_.insert(variable);
    Concepts parts = below(variable, parent, depth);
    parts.insert(parts.end(), own_[variable].begin(), own_[variable].end());
    return writer_.implying(std::move(parts));
  }

  /// Nothing unless each two are said to differ.
  std::optional<OriginId> takeClique(const Variables& values) {
    std::vector<Variables> pairs;
    for (std::size_t i = 0; i < values.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (!apart_.contains(pairs.emplace_back(Variables{values[j], values[i]}))) return std::nullopt;
      }
    }
    std::optional<OriginId> differ;
    for (const Variables& pair : pairs) differ = apart_.extract(pair).mapped();
    return differ;
  }

  ClauseWriter& writer_;
  Variables invented_;
  std::map<Variable, Concepts> own_;
  std::map<Variable, std::map<Variable, Roles>> edges_;
  std::map<Variables, OriginId> apart_;
  std::set<Variable> placed_;
  bool fits_ = true;
};

}  // namespace

std::optional<Concept> demandOf(const Atom& atom, ClauseWriter& writer) {
  const Variables variables = variablesOf(atom);
  if (variables.size() != 1 || atom.terms.size() > 2) return std::nullopt;
  if (atom.terms.size() == 1) return writer.of(atom.predicate);
  const Role role = roleFrom(atom, variables[0], writer.roles());
  const auto constant = std::ranges::find_if_not(atom.terms, &Term::isVariable);
  return constant == atom.terms.end() ? writer.loop(role) : writer.edgeTo(role, constant->value());
}

std::optional<Conclusions> conclusionsOf(const Rule& rule, const Inequalities& inequalities,
                                         ClauseWriter& writer) {
  Conclusions conclusions;
  if (!invents(rule)) return Conclusions{.atoms = rule.head};
  const Variables invented = existentials(rule);
  std::ranges::copy_if(rule.head, std::back_inserter(conclusions.atoms),
                       [&](const Atom& atom) { return intersect(variablesOf(atom), invented).empty(); });
  InventedTrees trees(rule, inequalities, writer);
  for (const Variable variable : frontier(rule)) {
    if (Concepts demands = trees.below(variable); !demands.empty())
      conclusions.demands[variable] = std::move(demands);
  }
  for (const Concept demand : trees.adrift()) {
    const Variables any = variablesOf(rule.body.positive);
    if (any.empty()) return std::nullopt;
    conclusions.demands[any.front()].push_back(demand);
  }
  return trees.fit() ? std::optional(std::move(conclusions)) : std::nullopt;
}

}  // namespace ontology::description
