// One rule as one SELECT.
//
// A call may fail only on a match of all that does not depend on it, and the planner computes an expression
// wherever it likes. So such a rule goes in *stages*: what is ready becomes a subquery that OFFSET 0 keeps
// the planner out of, the calls of one condition are lateral subqueries of that, and so on.
#pragma once

#include <functional>
#include <map>

#include "sql_operands.hpp"

namespace ontology::sql {

/// How a predicate is read.
struct Relation {
  struct Column {
    std::string name;
    SqlDialect::Column traits;
    bool nullable = false;
  };

  std::string name;
  std::vector<Column> columns;
  std::vector<Column> required;  // a row with a NULL in one of these is no fact
  bool foreign = false;
  bool working = false;  // the newest rows of a WITH RECURSIVE, which no subquery may read
};

std::string joined(const std::vector<std::string>& parts, std::string_view separator);

/// Indents by two spaces, but not within a quoted string or name.
std::string indented(const std::string& text);

inline std::string columnName(std::size_t argument) {
  return "c" + std::to_string(argument + 1);
}
/// `c1, c2, ...`
std::string columnList(std::size_t width);

class Select {
 public:
  /// For a variable that a foreign table has: a test that all its values pass, for the other server to apply.
  using KeyTest =
      std::function<std::optional<std::string>(const Atom& atom, unsigned argument, const Operand&)>;

  /// `relations` are by predicate.
  Select(const Rule& rule, const std::vector<Relation>& relations, const Operands& operands,
         KeyTest keyTest = {});

  Operand operand(Term term) const;
  /// A value for each match: NULL where the expression has none. It has no call that returns a set.
  Operand valueOrNull(const Expression& expression);
  /// Leaves out the matches where it is NULL.
  void dropNulls(Operand& operand);
  /// Makes a subquery of all that there is, so that what follows is computed for its rows and no others.
  void fence();
  std::string text(const std::vector<std::string>& outputs, bool distinct) const;

 private:
  struct Scan {
    std::string from;
    std::vector<std::string> tests;
  };

  enum class OnNull : bool { Drop, Keep };

  Scan scan(const Atom& atom, bool binds);
  void addSubquery(const Atom& atom, std::string_view prefix);
  bool onlyTests(const Atom& atom) const;
  bool isKnown(const Variables& variables) const;
  void addAtom(const Atom& atom);
  void addWhatIsReady(Body& rest);
  std::vector<std::string> addConditions(std::vector<Condition>& open);
  /// Whether it can be tested, or binds a variable.
  bool isReady(const Condition& condition) const;
  bool isStaged(const Condition& condition) const;
  void addStage(std::vector<Condition>& open);
  Operand evaluate(const Expression& expression, OnNull onNull = OnNull::Drop);
  Operand call(const Expression& expression, OnNull onNull);
  std::string newAlias() { return "t" + std::to_string(++aliases_); }

  const Rule& rule_;
  const std::vector<Relation>& relations_;
  const Operands& operands_;
  KeyTest keyTest_;
  std::vector<unsigned> uses_;  // by variable
  std::map<Variable, Operand> bound_;
  std::vector<std::string> from_;
  std::vector<std::string> where_;
  unsigned aliases_ = 0;
  bool calls_ = false;
  std::string anchor_;  // a column of the last fence, which is true
};

}  // namespace ontology::sql
