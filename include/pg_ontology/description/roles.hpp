// The binary predicates of a description logic, and the axioms among them.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <optional>
#include <vector>

#include "pg_ontology/base/graph.hpp"
#include "pg_ontology/logic/program.hpp"

namespace ontology::description {

/// A binary predicate, read forwards if it is even and backwards if it is odd.
using Role = Id<struct RoleTag>;
using Roles = std::vector<Role>;

inline Role inverse(Role role) {
  return Role(role ^ 1U);
}
inline Role forwards(Role role) {
  return Role(role & ~std::size_t{1});
}

/// An edge has the roles that follow from inclusions and joins. Chains are never applied to edges: a role
/// that one can imply is *complex*, and stands for a regular language of edges. See Horrocks and Sattler,
/// "Decidability of SHIQ with Complex Role Inclusion Axioms".
class RoleBox {
 public:
  /// The language of a complex role r is `(before* (r | words) after*)`, repeated if it is transitive. The
  /// roles in it are all below r.
  struct Language {
    std::vector<Roles> before;
    std::vector<Roles> words;
    std::vector<Roles> after;
    bool transitive = false;
  };
  struct Join {
    Role other;
    Role implied;
  };

  Role roleOf(PredicateId predicate);
  /// One that is no predicate.
  Role fresh();
  void include(Role sub, Role super);
  void addChain(const Roles& links, Role super, OriginId origin);
  void addJoin(Role first, Role second, Role implied);
  /// After the last chain, and the last inclusion of a complex role. Returns a chain that is not regular, if
  /// any is.
  std::optional<OriginId> findLanguages();

  std::size_t size() const { return supers_.size(); }
  std::optional<Role> find(PredicateId predicate) const;
  std::optional<PredicateId> predicateOf(Role role) const { return predicates_[role / 2]; }
  /// The direct ones.
  const std::vector<std::uint32_t>& supersOf(Role role) const { return supers_[role]; }
  const std::vector<Join>& joinsOf(Role role) const { return joins_[role]; }
  /// Null if the role is simple.
  const Language* languageOf(Role role) const;
  /// By role: whether its language, or that of a role in it, mentions the other.
  std::vector<bool> lettersOf(Role role) const;
  /// Sorted, with all that an edge with these roles has.
  Roles closureOf(Roles roles) const;

 private:
  struct Chain {
    Roles links;
    Role super;
    OriginId origin;
  };

  bool addToLanguage(const Chain& chain);

  boost::unordered_flat_map<PredicateId, Role> roles_;
  std::vector<std::optional<PredicateId>> predicates_;
  Graph supers_;
  std::vector<std::vector<Join>> joins_;
  std::vector<Chain> chains_;
  Components equivalents_;
  boost::unordered_flat_map<std::uint32_t, Language> languages_;  // by class of equivalent roles
};

}  // namespace ontology::description
