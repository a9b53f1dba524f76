#include "pg_ontology/postgres/recovery.hpp"

#include "pg_ontology/logic/routines.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "access/xact.h"
#include "utils/resowner.h"
}

namespace ontology::postgres {
namespace {

bool isAboutSession(int sqlstate) {
  switch (ERRCODE_TO_CATEGORY(sqlstate)) {
    case ERRCODE_CONNECTION_EXCEPTION:
    case ERRCODE_INVALID_TRANSACTION_STATE:
    case ERRCODE_TRANSACTION_ROLLBACK:
    case ERRCODE_INSUFFICIENT_RESOURCES:
    case ERRCODE_OPERATOR_INTERVENTION:
    case ERRCODE_SYSTEM_ERROR:
      return true;
    default:
      return sqlstate == ERRCODE_LOCK_NOT_AVAILABLE || sqlstate == ERRCODE_DATA_CORRUPTED ||
             sqlstate == ERRCODE_INDEX_CORRUPTED;
  }
}

}  // namespace

void Recovery::begin() {
  MemoryContext context = CurrentMemoryContext;
  outerOwner_ = CurrentResourceOwner;
  pg([] { BeginInternalSubTransaction(nullptr); });
  MemoryContextSwitchTo(context);
  open_ = true;
}

void Recovery::end(Ending ending) {
  if (!std::exchange(open_, false)) return;
  MemoryContext context = CurrentMemoryContext;
  pg(ending == Ending::Commit ? ReleaseCurrentSubTransaction : RollbackAndReleaseCurrentSubTransaction);
  MemoryContextSwitchTo(context);
  CurrentResourceOwner = outerOwner_;
}

void Recovery::leaveBatch(bool unwinding) {
  if (--batches_ > 0) return;
  if (!unwinding) return end(Ending::Commit);
  // Whoever handles the error expects to find the subtransaction that it has begun itself.
  try {
    end(Ending::Abort);
  } catch (const ServerError&) {  // NOLINT(bugprone-empty-catch): the call is failing already
  }
}

void Recovery::throwCaught() {
  ErrorData* error = pg([] { return CopyErrorData(); });
  FlushErrorState();
  end(Ending::Abort);
  if (isAboutSession(error->sqlerrcode)) pg([&] { ReThrowError(error); });
  const auto text = [](const char* field) { return field == nullptr ? std::string() : fromServer(field); };
  const Error caught(hostError(error->sqlerrcode), text(error->message), text(error->detail),
                     text(error->hint));
  FreeErrorData(error);
  throw Error(caught);
}

}  // namespace ontology::postgres
