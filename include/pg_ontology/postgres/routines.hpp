// The server's functions, operators, casts and aggregates, for one call. Nothing of them is kept beyond it.
#pragma once

#include <deque>
#include <map>
#include <tuple>
#include <variant>

#include "pg_ontology/logic/routines.hpp"
#include "pg_ontology/postgres/ontology_cache.hpp"
#include "pg_ontology/postgres/read_guard.hpp"
#include "pg_ontology/postgres/recovery.hpp"
#include "pg_ontology/postgres/routine_parser.hpp"
#include "pg_ontology/postgres/types.hpp"

namespace ontology::postgres {

class RoutineExecutor;

class ServerRoutines final : public Routines {
 public:
  /// It keeps its memory under the current context.
  ServerRoutines(const LoadedOntology& loaded, Values& values, ReadGuard& guard)
      : loaded_(loaded), values_(values), guard_(guard) {}

  std::shared_ptr<const Routine> resolve(const Routine& written, std::span<const Type> arguments,
                                         std::optional<std::size_t> statement) override;
  Value call(const Expression& call, Row leaves, Dictionary& dictionary) override;
  void expand(const Expression& call, Row leaves, Dictionary& dictionary, Buffer<Value>& values) override;
  Value aggregate(const Routine& routine, std::span<const Value> inputs, std::size_t count,
                  Dictionary& dictionary) override;
  bool shiftsEvenly(const Routine& routine, std::size_t operand, Value value,
                    const Dictionary& dictionary) override;
  std::string sql(const Routine& routine, std::span<const std::string> arguments,
                  std::string_view order) override;

  /// For a query text that has been resolved: the same, with a schema on each function and type that it uses.
  std::string qualified(const std::string& query) const;

 private:
  /// The line, column, kind and name of a call in a query text.
  using Site = std::tuple<std::uint32_t, std::uint32_t, Routine::Kind, std::string>;
  /// Those of a stored statement; null for the caller's own.
  using Authorship = const std::vector<std::string>*;
  struct Parsed {
    ::Node* expression = nullptr;
    std::vector<ParsedOperand> operands;
  };
  struct Prepared {
    std::shared_ptr<const Routine> routine;
    ::Node* expression = nullptr;
    std::optional<Error> fault;  // of a constant that its type cannot read
    MemoryContext memory = nullptr;
    RoutineExecutor* executor = nullptr;  // made at the first use
  };

  void enterBatch() override { recovery_.enterBatch(); }
  void leaveBatch(bool unwinding) override { recovery_.leaveBatch(unwinding); }

  std::shared_ptr<const Routine> prepare(const Routine& written, std::span<const Type> arguments,
                                         Authorship author);
  Parsed choose(const Routine& written, std::span<const Type> arguments, Authorship author);
  std::variant<Parsed, Error> parse(const Routine& written, std::vector<ParsedOperand> operands,
                                    Authorship author);
  std::optional<Error> readConstants(const Routine& written, const Parsed& parsed, Authorship author);

  /// Returns whether it has changed.
  bool qualify(ast::Expression& expression) const;

  template <class Body>
  void run(const Body& body);
  RoutineExecutor& start(const Routine& routine);
  RoutineExecutor* bindOperands(const Expression& call, Row& leaves, const Dictionary& dictionary);
  NullableDatum evaluate(const Expression& call, Row& leaves, const Dictionary& dictionary);

  const LoadedOntology& loaded_;
  Values& values_;
  ReadGuard& guard_;
  Recovery recovery_;
  Scratch home_;  // never emptied
  Scratch perCall_;
  Scratch perValue_;
  std::map<std::string, std::variant<std::shared_ptr<const Routine>, Error>> answers_;  // by the question
  std::map<std::string, std::uint32_t> handles_;                                        // by the expression
  std::deque<Prepared> prepared_;                                                       // by handle
  std::map<Site, std::uint32_t> sites_;                                                 // to handles
  Prepared* running_ = nullptr;
};

}  // namespace ontology::postgres
