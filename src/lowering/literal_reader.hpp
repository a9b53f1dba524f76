// Gives untyped constants the type of what they meet.
#pragma once

#include <map>
#include <string>

#include "type_flow.hpp"

namespace ontology {

class LiteralReader {
 public:
  LiteralReader(const Skeleton& skeleton, TypeSystem& types, Dictionary& dictionary)
      : skeleton_(skeleton), draft_(skeleton.draft()), types_(types), dictionary_(dictionary) {}

  /// The operands of arithmetic are numbers, whatever flows where, unless a type of the host may get beside
  /// them. Then readStated() sees to them.
  void readOperands();
  /// Reads the constants that can flow into a slot. Returns whether any became more than text, in which
  /// case the flow is out of date.
  bool readStated(TypeFlow& flow);
  /// Refuses the calls that need another type for a constant of their definition than it has got.
  void checkCallers(TypeFlow& flow);
  /// Reads those that only select, and leaves the rest as text.
  void readRest(TypeFlow& flow);

 private:
  using Slots = boost::container::small_vector<SlotId, 1>;
  /// What the rules and facts say about one slot.
  struct Filling {
    std::vector<Literal*> literals;  // the untyped ones that are put here
    std::vector<SlotId> feeders;     // the open slots that are copied here, or matched with it if it is open
    bool inherits = false;           // whether any untyped constant is copied here
    bool visited = false;
    std::optional<Family> tried;  // the last family that a union offered it
  };
  /// The first open slot and the first host type that a variable meets.
  struct Meeting {
    std::optional<SlotId> open;
    std::optional<Sort> host;
  };

  /// Whether an operand may still get a type from constants that are yet to be read.
  enum class Types : bool { Pending, Final };

  void readOperand(Literal& literal);
  bool readOperands(TypeFlow& flow, Types types);
  void surveyCalls(const Clause& clause, const TypeFlow& flow, std::vector<Meeting>& meetings);
  bool mayPassUntyped(const Clause& clause, const TypeFlow& flow) const;
  void survey(const Clause& clause, TypeFlow& flow);
  void match(Meeting& meeting, const Meeting& other);
  void readFilling(SlotId slot, const Sorts& sorts);
  std::vector<Literal*> upstream(SlotId open);
  /// Calls `visit(rule, slot, term, sort)` for each parameter that a call gives, or compares with, one sort.
  template <class Visitor>
  void forEachPassedSort(TypeFlow& flow, Visitor visit);
  void readThroughFlags(TypeFlow& flow);
  void readImpliedNumbers(const Clause& clause, TypeFlow& flow);
  void readBody(const Clause& clause, TypeFlow& flow);
  Slots slotsMet(SlotId slot, const TypeFlow& flow) const;
  Sorts expectedAt(SlotId slot, const TypeFlow& flow) const;
  Sorts expectedOf(const Expression& expression, const Clause& clause, const TypeFlow& flow) const;

  void readAgainst(Term term, const Sorts& other);
  void read(Literal& literal, const Sort& sort);
  void reject(Literal& literal, Error error);
  void readAllOrNone(const std::vector<Literal*>& literals, const Sort& sort);
  /// Why the type cannot read it, if so.
  std::optional<std::string> tryRead(Literal& literal, const Sort& sort);
  std::optional<std::string> readByHost(Literal& literal, const Type& type);
  bool readAsNumber(Literal& literal);
  /// This and readByHost() note all that typing learns of a parameter.
  Spelling spellingOf(const Literal& literal);

  const Skeleton& skeleton_;
  Draft& draft_;
  TypeSystem& types_;
  Dictionary& dictionary_;
  std::vector<Filling> fillings_;
  std::vector<std::pair<SlotId, Sort>> demands_;  // open slots that are matched with a host type
  std::map<const Literal*, OriginId> callers_;  // for the constants of definitions: who gave them their type
  std::vector<const Clause*> withOperands_;     // those whose quoted operands wait for the flow
  bool changed_ = false;
};

}  // namespace ontology
