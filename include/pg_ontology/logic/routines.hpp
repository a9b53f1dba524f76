// The host's functions, operators, casts and aggregates. Only the calling thread uses them.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "pg_ontology/base/buffer.hpp"
#include "pg_ontology/base/error.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology {

/// The code of an Error that keeps the host's own SQLSTATE, packed as the host does it.
constexpr int kHostErrorBit = 1 << 30;
constexpr ErrorCode hostError(int sqlstate) {
  return static_cast<ErrorCode>(kHostErrorBit | sqlstate);
}
constexpr bool isHostError(ErrorCode code) {
  return (static_cast<int>(code) & kHostErrorBit) != 0;
}

class Routines {
 public:
  virtual ~Routines() = default;

  /// The routine that SQL would choose. An argument of Unknown type is a quoted constant or a parameter, and
  /// gets its type here. A stored statement is resolved as its author meant it. Equal results are shared.
  /// Throws a host error if there is none, and Unsupported for one that is volatile.
  virtual std::shared_ptr<const Routine> resolve(const Routine& written, std::span<const Type> arguments,
                                                 std::optional<std::size_t> statement) = 0;

  // The arguments below are constants. A failure that their values cause is thrown as a host error, which may
  // be caught.

  /// Value::none() for NULL.
  virtual Value call(const Routine& routine, Row arguments, Dictionary& dictionary) = 0;
  /// For one that returns a set: appends its values other than NULL.
  virtual void expand(const Routine& routine, Row arguments, Dictionary& dictionary,
                      Buffer<Value>& values) = 0;
  /// Feeds an aggregate `count` inputs in the order given, each as many values as it has arguments.
  /// Value::none() for NULL.
  virtual Value aggregate(const Routine& routine, std::span<const Value> inputs, std::size_t count,
                          Dictionary& dictionary) = 0;

  /// For + or -: whether it moves every value by the same amount, and so keeps their order, as far as this
  /// one operand goes. A month does not, since it takes the last days of January to one day of February.
  virtual bool shiftsEvenly(const Routine& /*routine*/, std::size_t /*operand*/, Value /*value*/,
                            const Dictionary& /*dictionary*/) {
    return false;
  }

  /// An expression that means the same under any search path. Each argument is an expression of the type that
  /// the routine takes there. `order`, for an aggregate, follows them, as in "ORDER BY 1".
  virtual std::string sql(const Routine& routine, std::span<const std::string> arguments,
                          std::string_view order = {}) = 0;
};

}  // namespace ontology
