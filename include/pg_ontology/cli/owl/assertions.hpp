// Collects the facts of an RDF graph, which become rows. A blank node gets a label that depends only on the
// facts that it is connected with, so that importing them again adds nothing.
#pragma once

#include <map>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "pg_ontology/cli/common/contents.hpp"
#include "pg_ontology/cli/owl/class_expression.hpp"
#include "pg_ontology/cli/owl/kind_notes.hpp"
#include "pg_ontology/cli/rdf/graph.hpp"
#include "pg_ontology/cli/store/blank_nodes.hpp"

namespace ontology::cli {

/// Holds what is known only to be an owl:Thing. A table bound to that itself would limit all classes to text.
inline constexpr const char* kIndividual = "$individual";

/// With a type after it, names a table that gives the constants of rules that type.
inline constexpr std::string_view kLiteralSource = "$literal ";

class Assertions {
 public:
  /// Throws Inexpressible for a literal that is not of its datatype.
  void add(const std::string& predicate, const std::vector<const RdfNode*>& nodes);
  /// Of a class, a property or the ontology. It is kept apart from the facts, and only SPARQL reads it.
  void annotate(const Triple& triple);
  /// Takes note of a constant that a rule mentions, as a value of `property` unless that is empty.
  void mention(const std::string& property, const Member& member);
  /// `contents` has the rules already, and `stored` those of earlier imports.
  void moveInto(Contents& contents, const std::set<std::string>& objectProperties,
                std::span<const ast::Statement> stored = {}) &&;

 private:
  /// Adds statements in place of the rows and components that can change the class hierarchy, if they are
  /// few.
  void stateNominalFacts(Contents& contents, std::span<const ast::Statement> stored,
                         std::vector<FactTable>& tables, std::vector<BlankComponent>& components);
  std::vector<FactTable> labelledTables(const std::vector<BlankComponent>& components) const;
  void noteQuoted(const std::string& property, const TypedValue& value);
  void mentionLiteral(const std::string& property, const TypedValue& value);
  /// Where a property has several families, a quoted constant would be text. It is read from a table instead.
  void keepTypes(Contents& contents) const;

  FactTables tables_;
  KindNotes kinds_;
  std::set<std::string> iris_;
  std::map<std::pair<std::string, std::string>, std::string> quotedTypes_;  // by property and text
  std::vector<ast::Atom> anonymous_;                        // the facts that have a blank node
  std::vector<std::vector<TypedValue>> anonymousValues_;    // of each of those
  std::unordered_map<const RdfNode*, std::size_t> blanks_;  // numbered
};

}  // namespace ontology::cli
