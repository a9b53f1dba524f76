// The host's functions, operators, casts and aggregates. Only the calling thread uses them.
#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "pg_ontology/base/buffer.hpp"
#include "pg_ontology/base/error.hpp"
#include "pg_ontology/logic/routine.hpp"

namespace ontology {

/// The code of an Error that keeps the host's own SQLSTATE, six bits to a character as PostgreSQL has it.
constexpr int kHostErrorBit = 1 << 30;
constexpr ErrorCode hostError(int sqlstate) {
  return static_cast<ErrorCode>(kHostErrorBit | sqlstate);
}
constexpr ErrorCode hostError(std::string_view sqlstate) {
  int packed = 0;
  for (std::size_t k = 0; k < sqlstate.size(); ++k) packed |= (sqlstate[k] - '0') << (6 * k);
  return hostError(packed);
}
constexpr ErrorCode kUndefinedRoutine = hostError("42883");
constexpr bool isHostError(ErrorCode code) {
  return (static_cast<int>(code) & kHostErrorBit) != 0;
}

class Routines {
 public:
  virtual ~Routines() = default;

  /// The routine that SQL would choose. An argument of Unknown type is a quoted constant or a parameter, and
  /// gets its type here. A stored statement is resolved as its author meant it. Equal results are shared.
  /// Throws a host error if there is none or the caller may not use it, and Unsupported for a volatile one.
  virtual std::shared_ptr<const Routine> resolve(const Routine& written, std::span<const Type> arguments,
                                                 std::optional<std::size_t> statement) = 0;

  // The values below are constants. A failure that they cause is thrown as a host error, which may be caught.

  /// Computes a call and those that nest in it at once, since interning may change how a value is spelled.
  /// `leaves` has the values of their other operands, from left to right. Value::none() for NULL.
  virtual Value call(const Expression& call, Row leaves, Dictionary& dictionary) = 0;
  /// The same for one that returns a set: appends its values other than NULL.
  virtual void expand(const Expression& call, Row leaves, Dictionary& dictionary, Buffer<Value>& values) = 0;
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

  /// While one lives, calls share what it takes to recover from a failure, which makes each much cheaper.
  /// Nothing may read the host's tables meanwhile. It does nothing for null.
  class Batch {
   public:
    explicit Batch(Routines* routines) : routines_(routines) {
      if (routines_ != nullptr) routines_->enterBatch();
    }
    ~Batch() noexcept(false) {
      if (routines_ != nullptr) routines_->leaveBatch(std::uncaught_exceptions() > exceptions_);
    }
    Batch(const Batch&) = delete;
    Batch& operator=(const Batch&) = delete;

   private:
    Routines* routines_;
    int exceptions_ = routines_ != nullptr ? std::uncaught_exceptions() : 0;
  };

 private:
  virtual void enterBatch() {}
  /// Must not throw if it is `unwinding`.
  virtual void leaveBatch(bool /*unwinding*/) {}
};

}  // namespace ontology
