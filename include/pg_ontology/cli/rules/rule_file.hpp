// Reads a file of rules and facts. Three kinds of comment in a native file speak to the client:
// `%@types born(text, date).` gives the facts of a predicate below it those column types,
// `%@rows DIGEST(text, date).` makes rows of the next statement, with those types for its constants and with
// labels for its invented values, and `%@verbatim` has all else stored exactly as written.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "pg_ontology/cli/common/contents.hpp"
#include "pg_ontology/language/parser.hpp"

namespace ontology::cli {

inline constexpr std::string_view kTypesPragma = "%@types ";
inline constexpr std::string_view kRowsPragma = "%@rows ";
inline constexpr std::string_view kVerbatimPragma = "%@verbatim";

/// A line, a column and the text that stands there.
using Spot = std::tuple<std::uint32_t, std::uint32_t, std::string>;

struct RuleFile {
  std::string path;
  Contents contents;  // its tables are those of `%@types` and `%@rows`
  bool verbatim = false;
  bool localNames = false;  // whether a constant may be the local name of an IRI
  std::set<Spot> quoted;    // at least every word that stands in quotes
};

RuleFile readRuleFile(std::string_view text, Format format);

/// Moves the facts over constants into tables, but for those with a label or with one of the terms `untyped`.
void tabulate(Contents& contents, const std::set<const ast::Term*>& untyped);

/// Adds the IRIs among the constants of a statement.
void collectIris(const ast::Statement& statement, std::set<std::string>& iris);

}  // namespace ontology::cli
