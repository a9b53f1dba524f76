// Blank nodes as rows and as statements. In a table that is bound with `nulls => 'labelled'`, a text that
// starts with `_:` is a label. In a statement, a blank node is an invented value.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pg_ontology/cli/common/contents.hpp"

namespace ontology::cli {

/// Holds the blank nodes, which are terms of the data although they are stored as invented values.
inline constexpr const char* kBlank = "$blank";

/// The label that an import gives to a blank node.
struct BlankLabel {
  std::string digest;  // of the facts that the node is connected with
  std::string name;    // among the nodes of those facts: B1, B2 and so on

  /// Nothing for a label of another form, which may mean another node in another ontology.
  static std::optional<BlankLabel> read(std::string_view text);
  std::string text() const;
};

std::string digestOf(std::string_view description);
/// A value as a labelled table holds it.
std::string escapeLabel(const TypedValue& value);
/// The reverse: a constant, or an invented value that is named by the label.
ast::Term termInLabelled(const TypedValue& cell);

/// Atoms that invented values connect, with those renamed to B1, B2 and so on.
struct BlankComponent {
  ast::Statement statement;
  std::vector<std::size_t> atoms;  // the place that each had among all
  unsigned blanks = 0;
  unsigned lookalike = 1;  // its number among those that print alike

  const std::vector<ast::Atom>& head() const { return std::get<ast::Rule>(statement.content).head; }
  /// It differs from that of each lookalike. With `marked`, it also has the atoms of `$blank`.
  ast::Statement distinctStatement(bool marked) const;
};

/// Whether the parser takes it back.
bool fitsOneStatement(const ast::Statement& facts);

/// Each atom needs an invented value.
std::vector<BlankComponent> blankComponents(std::vector<ast::Atom> atoms);

/// Statements that say the same as the atoms, however many of them are connected.
std::vector<ast::Statement> blankStatements(std::vector<ast::Atom> atoms);

}  // namespace ontology::cli
