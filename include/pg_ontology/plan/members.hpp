// The members of a few classes of a large hierarchy, where a coded table gives values their classes.
//
// The rules among classes are compiled once into two lists for each class: the codes that put a value into
// it, and the codes that may do so together with others. A call reads the rows of both by one statement, and
// looks up the other codes of only the values that it has found by the second. So its cost follows those
// rows, and not the size of the ontology. The rest of the query is planned as usual, with the classes as
// computed sources.
#pragma once

#include <memory>

#include "pg_ontology/description/class_rules.hpp"
#include "pg_ontology/lowering/lowering.hpp"

namespace ontology {

struct MemberPlan {
  using Classes = std::uint32_t;  // a bit for each of `classes`

  struct Class {
    description::Concept itself;
    SourceId into;
  };
  /// What a row or a fact says of its value.
  struct Code {
    description::Concept given;
    Classes classes = 0;            // that it puts the value into
    bool doubtful = false;          // with other codes it may put it into one more, or break a constraint
    std::optional<OriginId> fault;  // that it breaks alone
  };
  /// One source, or slices of one table.
  struct Table {
    unsigned column = 0;
    std::vector<SourceId> sources;
    std::vector<Code> codes;  // of each source
    std::size_t leading = 0;  // so many are read whole, and the others only for doubtful values
  };

  description::ClassRules rules;
  std::shared_ptr<const std::vector<Source>> sources;
  std::vector<Class> classes;
  std::vector<Table> tables;
  std::vector<std::pair<Value, Code>> facts;
  /// The query asks whether these are members.
  std::vector<Value> constants;
  std::vector<SourceId> parameters;
  bool looksUp = false;  // whether any value can be doubtful or asked about
};

/// Takes the rules among classes out of the question. Null if that is not exact or does not pay; the question
/// is then as it was.
std::shared_ptr<const MemberPlan> separateMembers(Lowered& question, const Settings& settings);

}  // namespace ontology
