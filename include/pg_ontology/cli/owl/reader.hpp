// Reads the expressions and lists that OWL spreads over several triples, and keeps account of those triples.
#pragma once

#include <map>
#include <set>
#include <string_view>
#include <vector>

#include "pg_ontology/cli/owl/class_expression.hpp"
#include "pg_ontology/cli/owl/data_ranges.hpp"
#include "pg_ontology/cli/owl/role_hierarchy.hpp"
#include "pg_ontology/cli/rdf/graph.hpp"

namespace ontology::cli {

/// Every reading throws Inexpressible for what is malformed, cyclic or too large.
class OwlReader {
 public:
  OwlReader(const RdfGraph& graph, DataRanges& ranges, RoleHierarchy& hierarchy);

  /// Whether the triple is a piece of an expression, a list or a larger axiom, and says nothing by itself.
  static bool isPiece(const Triple& triple);
  bool wasRead(const Triple& triple) const { return read_[&triple - graph_.triples().data()]; }
  /// Counts as read the pieces of a node and of the blank nodes below it, when they are reported as a whole.
  void passOver(const RdfNode& node);

  /// The object of the node's triple with this reserved predicate, or null.
  const RdfNode* find(const RdfNode& node, std::string_view predicate);
  const RdfNode& get(const RdfNode& node, std::string_view predicate);
  std::vector<const RdfNode*> list(const RdfNode& head);

  bool hasType(const RdfNode& node, std::string_view type) const;
  /// Whether it is a built-in datatype, or the graph declares or uses it as one.
  bool isDataRange(const RdfNode& node) const;
  /// Whether it has the triple that makes a class expression or a data range.
  bool isExpression(const RdfNode& node) const;

  /// A class expression or a data range.
  ClassExpression filler(const RdfNode& node);
  ClassExpression classExpression(const RdfNode& node);
  /// What the pieces of a named node say: OWL 1 defines a class so, and may do it several times.
  std::vector<ClassExpression> definitions(const RdfNode& node);
  /// Such a name is read as what it is defined to be.
  bool definesDatatype(const RdfNode& name, const RdfNode& definition) const;
  Role role(const RdfNode& node);
  static Member member(const RdfNode& node);

 private:
  ClassExpression nested(const RdfNode& node, unsigned depth);
  ClassExpression constructed(const RdfNode& node, unsigned depth);
  ClassExpression constructedBy(const Triple& constructor, unsigned depth);
  ClassExpression collection(const Triple& constructor, unsigned depth);
  ClassExpression withFacets(const Triple& constructor, unsigned depth);
  ClassExpression restriction(const RdfNode& node, const Triple& constructor, unsigned depth);
  ClassExpression named(const RdfNode& node) const;
  bool rangeIsWithin(const RdfNode& property, const RdfNode& datatype) const;

  const RdfGraph& graph_;
  DataRanges& ranges_;
  RoleHierarchy& hierarchy_;
  std::vector<bool> read_;                              // by triple
  std::map<const RdfNode*, const RdfNode*> datatypes_;  // the declared ones, each with its definition or null
  std::size_t size_ = 0;                                // of the expression being read
};

}  // namespace ontology::cli
