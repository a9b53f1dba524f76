// Tables in which a column names each row's predicate. Such a table is a source of every predicate that it
// could name, whether or not it has a row for it now, so that a plan does not depend on the rows.
#pragma once

#include "draft.hpp"

namespace ontology {

/// The code of the predicate's rows, if the table can have any.
std::optional<std::string_view> codeOf(const Source& table, const Predicate& predicate);

/// Whether some coded table can give facts to a predicate that a query calls so.
bool mayBeCoded(const Program& program, const Predicate& predicate);

/// The steps of one lowering, in their order. Each does nothing if there is no coded table.
class CodedTables {
 public:
  explicit CodedTables(const LoweringInput& input);

  /// Adds the predicates that only rows name, as far as the call needs them, and gives all their inputs.
  void connect(Draft& draft);
  /// After a clash of types: from now on a table counts only for the predicates that it has rows of. False
  /// if that is so already, or cannot help.
  bool letRowsDecide();
  bool rowsDecide() const { return rowsDecide_; }
  void disconnectEmpty(Draft& draft, const Goals& goals) const;
  /// Once the program is typed, makes each input of a table one of a slice.
  void slice(Program& program) const;

 private:
  void resolveLocalName(Draft& draft, Predicate& predicate) const;
  void addNamedByRows(Draft& draft) const;
  void addOtherRows(Program& program) const;

  const LoweringInput& input_;
  std::vector<SourceId> tables_;
  bool rowsDecide_ = false;
};

}  // namespace ontology
