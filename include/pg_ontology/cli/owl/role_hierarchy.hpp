// The global restrictions on properties, from section 11.2 of the OWL 2 Structural Specification.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "pg_ontology/cli/owl/class_expression.hpp"

namespace ontology::cli {

class RoleHierarchy {
 public:
  /// The chain of one or more links implies `super`.
  void include(const std::vector<Role>& links, const Role& super);
  /// The axiom, or this part of it, is allowed only if no chain implies the role.
  void requireSimple(const Role& role, std::string words) { simple_.emplace(role.name, std::move(words)); }

  /// Adds the properties that inclusions connect with one of these.
  void spread(std::set<std::string>& properties) const;
  /// One for each breach.
  std::vector<std::string> warnings() const;

 private:
  using Edges = std::multimap<std::string, std::string>;

  Edges supers_, subs_;
  std::vector<std::pair<std::vector<Role>, Role>> chains_;
  std::set<std::pair<std::string, std::string>> simple_;
};

std::string describeChain(const std::vector<Role>& links, const Role& super);

}  // namespace ontology::cli
