// The questions that the host can ask. Each gives an exact result or throws.
#pragma once

#include <string>
#include <vector>

#include "pg_ontology/classes/classes.hpp"
#include "pg_ontology/compile/sql_host.hpp"
#include "pg_ontology/engine/rows.hpp"
#include "pg_ontology/logic/problem.hpp"
#include "pg_ontology/reasoner/ontology.hpp"

namespace ontology {

struct Question {
  std::string text;
  std::vector<std::string> parameters;
  Mode mode = Mode::Certain;
  bool anyAnswer = false;  // only whether there is one: the result may then have no columns
  friend bool operator==(const Question&, const Question&) = default;
};

/// Distinct rows.
struct Table {
  std::string name;
  std::vector<std::string> columnNames;
  std::vector<Type> types;
  Rows rows;
};

struct Tables {
  Dictionary dictionary;
  std::vector<Table> tables;
  /// The rows of an answer that the host has computed. The table then has none.
  std::optional<StoredRows> stored;

  std::size_t answerCount() const { return stored ? stored->rows : tables.at(0).rows.size(); }
};

/// One table of constants.
Tables answer(const Call& call, const Question& question);
/// The columns that answer() would give, with no rows. It reads no data.
Table describe(const Call& call, const Question& question);

enum class Invented : bool { Omit, Include };
/// The certain facts of the named predicates, or of all of the user's. Included nulls have Tag::Null.
Tables materialize(const Call& call, const std::optional<std::vector<std::string>>& predicates,
                   Invented invented);

/// The certain facts over constants of all of the user's predicates; or those with an argument that is shown
/// as `about`.
Tables certainFacts(const Call& call, const std::optional<std::string>& about);

bool consistent(const Call& call);

struct Violation {
  std::string label;
  std::string statement;
  std::vector<std::string> witness;  // facts, in native syntax
};
/// None exactly if a model exists.
std::vector<Violation> violations(const Call& call);

std::vector<Membership> classify(const Call& call);

}  // namespace ontology
