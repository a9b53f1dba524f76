// Lets a call go on after the server has raised an error. Only the abort of a subtransaction cleans up after
// one.
#pragma once

#include "pg_ontology/postgres/guard.hpp"

struct ResourceOwnerData;

namespace ontology::postgres {

/// Runs attempts that write nothing. So those of one batch can share a subtransaction: its abort loses
/// nothing of the ones that succeeded.
class Recovery {
 public:
  /// An error that `body` raises is thrown as a host error, which may be caught. One that is about the
  /// session or the server, such as a cancel or a deadlock, goes on as a ServerError.
  template <class Body>
  void attempt(const Body& body) {
    if (!open_) begin();
    try {
      body();
    } catch (const ServerError&) {
      throwCaught();
    } catch (...) {
      end(Ending::Abort);
      throw;
    }
    if (batches_ == 0) end(Ending::Commit);
  }

  void enterBatch() { ++batches_; }
  void leaveBatch(bool unwinding);

 private:
  enum class Ending : bool { Commit, Abort };

  void begin();
  void end(Ending ending);
  [[noreturn]] void throwCaught();

  bool open_ = false;
  unsigned batches_ = 0;
  ResourceOwnerData* outerOwner_ = nullptr;
};

}  // namespace ontology::postgres
