// How a running call is stopped, limited and watched. The supervisor is ambient, so that any loop can poll.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string>

#include "pg_ontology/base/memory.hpp"

namespace ontology {

/// Whoever runs the core. Only the thread that opened the CallScope calls it.
class Supervisor {
 public:
  virtual ~Supervisor() = default;
  /// Throws if the call has to stop. Called very often, so the usual path must be cheap.
  virtual void checkInterrupts() {}
  virtual void notice(const std::string& /*message*/, const std::string& /*detail*/) {}
  virtual void warning(const std::string& /*message*/, const std::string& /*detail*/,
                       const std::string& /*hint*/) {}
  virtual void progress(std::uint64_t /*round*/, std::uint64_t /*facts*/) {}
};

/// Puts one call under a supervisor and a memory limit. Scopes nest; an inner one cannot raise the limit.
class CallScope {
 public:
  CallScope(Supervisor& supervisor, std::size_t memoryLimit);
  ~CallScope();
  CallScope(const CallScope&) = delete;
  CallScope& operator=(const CallScope&) = delete;

 private:
  Supervisor* outerSupervisor_;
  std::ptrdiff_t outerCeiling_;
  memory::Recycling recycling_;
};

/// Makes poll() on this thread throw Abandoned once `stop` is set, and keeps it away from the supervisor.
class WorkerScope {
 public:
  struct Abandoned {};
  explicit WorkerScope(const std::atomic<bool>& stop);
  ~WorkerScope();
  WorkerScope(const WorkerScope&) = delete;
  WorkerScope& operator=(const WorkerScope&) = delete;
};

/// Throws if the call was cancelled or is over its memory limit. Every unbounded loop calls it; it costs a
/// few nanoseconds. The exception may be the host's own type: never swallow one that is not an Error.
void poll();

/// The supervisor of the innermost scope, or one that does nothing.
Supervisor& supervisor();

}  // namespace ontology
