// A rule body compiled to a pipeline. A frame is one partial match: the values of the variables still needed.
#pragma once

#include <vector>

#include "pg_ontology/engine/join_order.hpp"

namespace ontology {

/// A constant, or a slot of the frame.
class Operand {
 public:
  explicit Operand(Value constant) : constant_(constant) {}
  explicit Operand(std::size_t slot) : slot_(static_cast<std::uint32_t>(slot)) {}

  Value in(const Value* frame) const { return constant_ == Value::none() ? frame[slot_] : constant_; }

 private:
  Value constant_ = Value::none();
  std::uint32_t slot_ = 0;
};

/// How one atom is matched against a frame.
struct Access {
  std::size_t atom = 0;  // in the body
  Relation* relation = nullptr;
  const Index* index = nullptr;  // on keyColumns, for a Probe
  Columns keyColumns;
  std::vector<Operand> key;
  std::vector<std::pair<unsigned, unsigned>> equalColumns;  // for a new variable that the atom repeats
  Columns outputs;                                          // appended to the frame
};

struct Stage {
  enum class Kind : std::uint8_t {
    Scan,    // tries every row
    Probe,   // follows an index; with several accesses, whichever has the fewest rows for the frame
    Member,  // the atom is bound and has to be a fact
    Absent,  // the same, negated
    Test,
    Assign,
    Restrict,
  };

  Kind kind = Kind::Scan;
  std::vector<Access> accesses;
  const Condition* condition = nullptr;
  const Expression* expression = nullptr;  // for Assign
  const Restriction* restriction = nullptr;
  const Atom* negated = nullptr;                        // for Absent
  std::vector<Variable> variables;                      // those of its input frames, if it can fail
  std::vector<std::pair<Variable, Operand>> arguments;  // of the condition or restriction

  std::vector<std::uint32_t> carried;  // the slots copied to the output, before any new values
  std::size_t inputWidth = 0;
  std::size_t outputWidth = 0;
  bool firstOnly = false;  // it binds nothing that is needed, so one match is as good as all
  bool distinct = false;   // variables have been dropped, and repeated frames would multiply further on
};

struct JoinPlan {
  const Rule* rule = nullptr;
  Store* store = nullptr;
  bool callsHost = false;
  std::vector<std::size_t> order;
  std::vector<Stage> stages;
  std::vector<std::vector<Operand>> heads;  // over the last frame
  std::size_t width = 0;                    // of the last frame
  std::size_t variables = 0;

  /// Brings its indexes and sets up to date; needed before each run.
  void refresh() const;
};

/// `ranges` are the rows to read for each positive atom. The plan stays right for other ranges, as long as
/// those that begin at 0 still do. The first frame has the `given` variables.
JoinPlan planJoin(const Rule& rule, std::span<const Range> ranges, Store& store,
                  std::span<const Variable> given = {});

/// What a frame has yet to match after a stage whose computation failed on it, but for the literals that have
/// no values without its result. Its plan writes nothing, and ends at the first match.
struct Remainder {
  Remainder(const JoinPlan& whole, std::span<const Range> wholeRanges, std::size_t failed);
  Remainder(const Remainder&) = delete;
  Remainder& operator=(const Remainder&) = delete;

  Rule rule;
  std::vector<Range> ranges;
  JoinPlan plan;
};

}  // namespace ontology
