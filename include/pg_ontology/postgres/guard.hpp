// The boundary between the server's longjmp and C++ exceptions, one guard for each direction.
#pragma once

#include <exception>
#include <string>
#include <type_traits>

#include "pg_ontology/postgres/server.hpp"

namespace ontology::postgres {

/// An ereport in flight. Its whole ErrorData stays on the server's error stack until the entry point throws
/// it again. Never swallow one: only an abort cleans up after it.
struct ServerError {};

/// The backend has to exit. It does so at the entry point, once the worker threads have been joined.
struct Terminating {};

/// An error with a SQLSTATE that the core has no code for.
struct SqlError {
  int sqlstate;
  std::string message;
  std::string detail = {};
  std::string hint = {};
};

void runGuarded(void (*body)(void*), void* state);

/// Calls the server, and turns an ereport into ServerError. An ereport skips destructors, so `body` must not
/// own anything that has one.
template <class Body>
auto pg(Body body) {
  using Result = std::invoke_result_t<Body>;
  if constexpr (std::is_void_v<Result>) {
    runGuarded([](void* state) { (*static_cast<Body*>(state))(); }, &body);
  } else {
    static_assert(std::is_trivially_destructible_v<Result>);
    Result result{};
    pg([&] { result = body(); });
    return result;
  }
}

/// Runs C++ in a callback from the server. An ereport goes on its way. For any other exception it returns
/// false, and leaves the exception in `thrown` for whoever called the server.
template <class Body>
bool calledBack(std::exception_ptr& thrown, Body body) {
  try {
    body();
    return true;
  } catch (const ServerError&) {
  } catch (...) {
    thrown = std::current_exception();
    return false;
  }
  PG_RE_THROW();
}

/// palloc that throws std::bad_alloc, so it needs no guard.
void* allocate(std::size_t bytes);

/// A memory context for what the server allocates within a loop.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  /// Makes it the current context, and empties it afterwards.
  class Use {
   public:
    explicit Use(Scratch& scratch) : scratch_(scratch), outer_(MemoryContextSwitchTo(scratch.context_)) {}
    ~Use() {
      MemoryContextSwitchTo(outer_);
      if (!scratch_.context_->isReset && !scratch_.unwinding()) MemoryContextReset(scratch_.context_);
    }
    Use(const Use&) = delete;
    Use& operator=(const Use&) = delete;

   private:
    Scratch& scratch_;
    MemoryContext outer_;
  };

  /// Makes it the current context, and leaves what is allocated.
  class Keep {
   public:
    explicit Keep(Scratch& scratch) : outer_(MemoryContextSwitchTo(scratch.context_)) {}
    ~Keep() { MemoryContextSwitchTo(outer_); }
    Keep(const Keep&) = delete;
    Keep& operator=(const Keep&) = delete;

   private:
    MemoryContext outer_;
  };

  MemoryContext context() const { return context_; }

 private:
  /// An abort may still need what a failed executor left here, so then the parent context frees it.
  bool unwinding() const { return std::uncaught_exceptions() > exceptions_; }

  MemoryContext context_;
  int exceptions_ = std::uncaught_exceptions();
};

}  // namespace ontology::postgres
