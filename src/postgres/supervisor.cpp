// Progress goes into the last of the backend's progress counters, which no command of the server uses. They
// are in shared memory already, so the module need not be preloaded.
#include "pg_ontology/postgres/supervisor.hpp"

#include <array>

#include "pg_ontology/postgres/result_set.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "catalog/pg_authid.h"
#include "utils/acl.h"
#include "utils/backend_progress.h"
#include "utils/backend_status.h"
}

namespace ontology::postgres {
namespace {

constexpr int kMarkCounter = PGSTAT_NUM_PROGRESS_PARAM - 3;
constexpr int kRoundCounter = kMarkCounter + 1;
constexpr int kFactsCounter = kMarkCounter + 2;

int runningCalls = 0;

/// A new backend inherits the counters of the last one in its slot, so the mark says whose they are.
int64 markOf(int pid) {
  return int64{0x4f4e544f} << 32 | pid;
}

void publishProgress(int64 mark, std::uint64_t round, std::uint64_t facts) {
  static constexpr std::array kCounters{kMarkCounter, kRoundCounter, kFactsCounter};
  const std::array values{mark, static_cast<int64>(round), static_cast<int64>(facts)};
  pgstat_progress_update_multi_param(kCounters.size(), kCounters.data(), values.data());
}

/// Null unless that backend is in a call that the current user may watch.
const PgBackendStatus* watchedBackend(int index) {
  const PgBackendStatus* backend = compat::backendStatus(index);
  const bool watched = backend->st_procpid != MyProcPid &&
                       backend->st_progress_param[kMarkCounter] == markOf(backend->st_procpid) &&
                       (has_privs_of_role(GetUserId(), backend->st_userid) ||
                        has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_STATS));
  return watched ? backend : nullptr;
}

}  // namespace

BackendSupervisor::BackendSupervisor() : outermost_(runningCalls++ == 0) {
  if (outermost_) publishProgress(markOf(MyProcPid), 0, 0);
}

BackendSupervisor::~BackendSupervisor() {
  --runningCalls;
  if (outermost_) publishProgress(0, 0, 0);
}

void BackendSupervisor::checkInterrupts() {
  if (InterruptPending == 0) [[likely]]
    return;
  if ((ProcDiePending != 0 || ClientConnectionLost != 0) && INTERRUPTS_CAN_BE_PROCESSED())
    throw Terminating{};
  pg([] { CHECK_FOR_INTERRUPTS(); });
}

void BackendSupervisor::notice(const std::string& message, const std::string& detail) {
  const char* primary = toServer(message);
  const char* secondary = toServer(detail);
  pg([&] {
    ereport(NOTICE, errmsg_internal("%s", primary), detail.empty() ? 0 : errdetail_internal("%s", secondary));
  });
}

void BackendSupervisor::warning(const std::string& message, const std::string& detail,
                                const std::string& hint) {
  const std::array texts{toServer(message), toServer(detail), toServer(hint)};
  pg([&] {
    ereport(WARNING, errmsg_internal("%s", texts[0]), errdetail_internal("%s", texts[1]),
            errhint("%s", texts[2]));
  });
}

void BackendSupervisor::progress(std::uint64_t round, std::uint64_t facts) {
  if (outermost_) publishProgress(markOf(MyProcPid), round, facts);
}

ONTOLOGY_FUNCTION(ontology_running_calls) {
  ResultSet result(arguments);
  const int backends = pg([] { return pgstat_fetch_stat_numbackends(); });
  for (int index = 1; index <= backends; ++index) {
    if (const PgBackendStatus* backend = pg([&] { return watchedBackend(index); })) {
      result.add({backend->st_procpid, backend->st_progress_param[kRoundCounter],
                  backend->st_progress_param[kFactsCounter]});
    }
  }
  return kVoid;
}

}  // namespace ontology::postgres
