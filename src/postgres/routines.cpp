// From values to datums, through a routine, and back.
#include "pg_ontology/postgres/routines.hpp"

#include <boost/container/small_vector.hpp>

#include "pg_ontology/postgres/routine_executor.hpp"
#include "pg_ontology/postgres/routine_sql.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "nodes/nodeFuncs.h"
#include "utils/datum.h"
}

namespace ontology::postgres {

template <class Body>
void ServerRoutines::run(const Body& body) {
  try {
    recovery_.attempt([&] {
      const ReadGuard::Watch watch(guard_);
      const Scratch::Use use(perCall_);
      body();
      running_ = nullptr;
    });
  } catch (const Error&) {
    // The abort has released what the function held, but not told the function.
    if (Prepared* failed = std::exchange(running_, nullptr)) {
      failed->executor = nullptr;
      MemoryContextReset(failed->memory);
    }
    MemoryContextReset(perCall_.context());
    MemoryContextReset(perValue_.context());
    throw;
  }
}

RoutineExecutor& ServerRoutines::start(const Routine& routine) {
  Prepared& prepared = prepared_.at(routine.handle);
  if (prepared.fault) throw Error(*prepared.fault);
  if (prepared.executor == nullptr) [[unlikely]] {
    const char* name = toServer(routine.name);
    pg([&] {
      if (prepared.memory == nullptr)
        prepared.memory =
            AllocSetContextCreateInternal(home_.context(), "pg_ontology routine", ALLOCSET_SMALL_SIZES);
      running_ = &prepared;
      MemoryContext outer = MemoryContextSwitchTo(prepared.memory);
      prepared.executor =
          RoutineExecutor::make(prepared.expression, name, static_cast<int>(routine.arguments.size()));
      MemoryContextSwitchTo(outer);
    });
  }
  running_ = &prepared;
  return *prepared.executor;
}

/// Takes its values from the front of `leaves`. Null if an operand is NULL.
RoutineExecutor* ServerRoutines::bindOperands(const Expression& call, Row& leaves,
                                              const Dictionary& dictionary) {
  const Routine& routine = *call.routine;
  boost::container::small_vector<Datum, 4> datums(call.operands.size());
  for (std::size_t k = 0; k < datums.size(); ++k) {
    if (!nestsInCall(call.operands[k])) {
      if (!routine.operands[k].constant)
        datums[k] = values_.argumentOf(routine.arguments[k], leaves.front(), dictionary);
      leaves = leaves.subspan(1);
      continue;
    }
    const NullableDatum nested = evaluate(call.operands[k], leaves, dictionary);
    if (nested.isnull) return nullptr;
    const Oid given = oidOf(call.operands[k].routine->result);
    datums[k] = nested.value;
    if (given != oidOf(routine.arguments[k])) {
      datums[k] = pg([&] { return DirectFunctionCall1(int84, nested.value); });
    } else if (std::ranges::any_of(std::span(call.operands).subspan(k + 1), nestsInCall)) {
      // A later operand may be computed by the same function, in the same memory.
      datums[k] = pg([&] { return datumCopy(nested.value, get_typbyval(given), get_typlen(given)); });
    }
  }
  RoutineExecutor& executor = start(routine);
  for (std::size_t k = 0; k < datums.size(); ++k)
    executor.bind(static_cast<int>(k), oidOf(routine.arguments[k]), datums[k]);
  return &executor;
}

NullableDatum ServerRoutines::evaluate(const Expression& call, Row& leaves, const Dictionary& dictionary) {
  RoutineExecutor* executor = bindOperands(call, leaves, dictionary);
  return executor == nullptr ? NullableDatum{0, true} : pg([&] { return executor->evaluate(); });
}

Value ServerRoutines::call(const Expression& call, Row leaves, Dictionary& dictionary) {
  Value value = Value::none();
  run([&] {
    const NullableDatum result = evaluate(call, leaves, dictionary);
    if (!result.isnull) value = values_.valueOf(call.routine->result, result.value, dictionary);
  });
  return value;
}

void ServerRoutines::expand(const Expression& call, Row leaves, Dictionary& dictionary,
                            Buffer<Value>& values) {
  run([&] {
    RoutineExecutor* executor = bindOperands(call, leaves, dictionary);
    for (bool more = executor != nullptr; more;) {
      poll();
      const Scratch::Use use(perValue_);
      NullableDatum member{};
      more = pg([&] { return executor->next(perCall_.context(), member); });
      if (more && !member.isnull)
        values.push_back(values_.valueOf(call.routine->result, member.value, dictionary));
    }
  });
}

Value ServerRoutines::aggregate(const Routine& routine, std::span<const Value> inputs, std::size_t count,
                                Dictionary& dictionary) {
  constexpr std::size_t kInputsPerCheck = 256;
  const std::size_t arity = routine.arguments.size();
  Value value = Value::none();
  run([&] {
    RoutineExecutor& executor = start(routine);
    pg([&] { executor.startGroup(); });
    for (std::size_t i = 0; i < count; ++i) {
      poll();
      const Scratch::Use use(perValue_);
      for (std::size_t k = 0; k < arity; ++k) {
        if (routine.operands[k].constant) continue;
        const Type& type = routine.arguments[k];
        executor.bind(static_cast<int>(k), oidOf(type),
                      values_.argumentOf(type, inputs[i * arity + k], dictionary));
      }
      pg([&] { executor.advance(); });
      if ((i + 1) % kInputsPerCheck == 0 &&
          std::cmp_greater(executor.bytesOfGroup(), memory::ceiling() - memory::used()))
        memory::throwLimitReached();
    }
    const NullableDatum result = pg([&] { return executor.finishGroup(); });
    if (!result.isnull) value = values_.valueOf(routine.result, result.value, dictionary);
  });
  return value;
}

std::string ServerRoutines::sql(const Routine& routine, std::span<const std::string> arguments,
                                std::string_view order) {
  require(routine.result.kind != Type::Kind::Unknown && arguments.size() == routine.arguments.size(),
          "a resolved routine");
  const Scratch::Use use(perCall_);
  return routineAsSql(prepared_.at(routine.handle).expression, arguments, order);
}

}  // namespace ontology::postgres
