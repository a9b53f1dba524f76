// Translates the triples that state OWL axioms.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "pg_ontology/cli/owl/assertions.hpp"
#include "pg_ontology/cli/owl/datatype_tests.hpp"
#include "pg_ontology/cli/owl/owl_rules.hpp"
#include "pg_ontology/cli/owl/reader.hpp"

namespace ontology::cli {

class OwlAxioms {
 public:
  OwlAxioms(OwlReader& reader, Assertions& assertions, DatatypeTests& tests, OwlContext& context,
            RoleHierarchy& hierarchy)
      : reader_(reader), assertions_(assertions), tests_(tests), context_(context), hierarchy_(hierarchy) {}

  /// Whether the triple states an axiom by its reserved predicate, or by its reserved class.
  static bool isAxiom(const Triple& triple);
  /// Throws Inexpressible if it is malformed.
  void translate(const Triple& triple);
  /// For a named class that has the pieces of an expression.
  void define(const RdfNode& node);
  /// The predicate to state of a member of the class.
  std::string classOf(const RdfNode& node);

  std::vector<ast::Rule> rules;

 private:
  using Step = void (OwlAxioms::*)(const RdfNode& subject, const RdfNode& object);
  static Step stepFor(const Triple& triple);

  /// Keeps all the rules that `build` makes, or none. `words` describes the axiom.
  void add(const std::function<std::string()>& words, const std::function<void(OwlRules&)>& build);
  void addRule(ast::Rule rule);
  void mentionIndividual(const RdfNode& node);
  void include(const ClassExpression& sub, const ClassExpression& super);
  void include(const std::vector<Role>& links, const Role& super);
  void separate(const std::vector<const RdfNode*>& nodes);
  void separateRoles(const std::vector<const RdfNode*>& nodes);
  void distinguish(const std::vector<const RdfNode*>& individuals);
  std::vector<Role> roles(const std::vector<const RdfNode*>& nodes);

  void subClassOf(const RdfNode& sub, const RdfNode& super);
  void equivalentClass(const RdfNode& first, const RdfNode& second);
  void disjointWith(const RdfNode& first, const RdfNode& second) { separate({&first, &second}); }
  void disjointUnionOf(const RdfNode& whole, const RdfNode& parts);
  void hasKey(const RdfNode& keyed, const RdfNode& properties);
  void subPropertyOf(const RdfNode& sub, const RdfNode& super);
  void equivalentProperty(const RdfNode& first, const RdfNode& second);
  void inverseOf(const RdfNode& first, const RdfNode& second);
  void propertyDisjointWith(const RdfNode& first, const RdfNode& second) { separateRoles({&first, &second}); }
  void propertyChain(const RdfNode& super, const RdfNode& links);
  void domain(const RdfNode& property, const RdfNode& expression);
  void range(const RdfNode& property, const RdfNode& expression);
  void characteristic(const RdfNode& property, const RdfNode& type);
  void sameAs(const RdfNode& first, const RdfNode& second);
  void differentFrom(const RdfNode& first, const RdfNode& second) { distinguish({&first, &second}); }
  void allDistinct(const RdfNode& axiom, const RdfNode& type);
  void swrlRule(const RdfNode& rule, const RdfNode& type);
  void negativeAssertion(const RdfNode& axiom, const RdfNode& type);

  OwlReader& reader_;
  Assertions& assertions_;
  DatatypeTests& tests_;
  OwlContext& context_;
  RoleHierarchy& hierarchy_;
  std::map<const RdfNode*, std::string> classes_;  // the results of classOf()
};

}  // namespace ontology::cli
