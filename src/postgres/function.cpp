#include "pg_ontology/postgres/function.hpp"

#include <malloc.h>

#include <chrono>
#include <new>

#include "pg_ontology/logic/routines.hpp"
#include "pg_ontology/postgres/settings.hpp"
#include "pg_ontology/postgres/supervisor.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "catalog/pg_proc.h"
#include "funcapi.h"
#include "mb/pg_wchar.h"
#include "utils/syscache.h"
}

namespace ontology::postgres {
namespace {

/// How a body ended. It has no destructor, so that the error can be raised while it is in scope.
struct Outcome {
  enum class Kind : std::uint8_t { Returned, Failed, ServerFailed, Terminating };
  Kind kind = Kind::Returned;
  Datum result = 0;
  int sqlstate = 0;
  const char* message = nullptr;
  const char* detail = nullptr;
  const char* hint = nullptr;
};

const char* keepForReport(std::string_view utf8) noexcept {
  constexpr int kMostBytes = 1 << 20;
  const int size = pg_encoding_mbcliplen(PG_UTF8, utf8.data(), static_cast<int>(utf8.size()), kMostBytes);
  auto* copy = static_cast<char*>(palloc_extended(size + 1, MCXT_ALLOC_NO_OOM));
  if (copy == nullptr) return "out of memory";
  copy[utf8.copy(copy, size)] = '\0';
  return copy;
}

Outcome failure(int sqlstate, std::string_view message, std::string_view detail = "",
                std::string_view hint = "") noexcept {
  return {Outcome::Kind::Failed, 0, sqlstate, keepForReport(message), keepForReport(detail),
          keepForReport(hint)};
}

Outcome runSupervised(FunctionCallInfo info, Datum (*body)(const Arguments&)) noexcept {
  try {
    BackendSupervisor backend;
    const CallScope scope(backend, memoryLimit());
    return {.result = body(Arguments(info))};
  } catch (const ServerError&) {
    return {Outcome::Kind::ServerFailed};
  } catch (const Terminating&) {
    return {Outcome::Kind::Terminating};
  } catch (const SqlError& error) {
    return failure(error.sqlstate, error.message, error.detail, error.hint);
  } catch (const Error& error) {
    const ErrorCode code = isHostError(error.code()) ? error.code() : hostError(sqlstate(error.code()));
    return failure(static_cast<int>(code) & ~kHostErrorBit, error.what(), error.detail(), error.hint());
  } catch (const std::bad_alloc&) {
    return failure(ERRCODE_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return failure(ERRCODE_INTERNAL_ERROR, "internal error in pg_ontology", error.what());
  } catch (...) {
    return failure(ERRCODE_INTERNAL_ERROR, "internal error in pg_ontology");
  }
}

[[noreturn]] void raiseFailure(const Outcome& outcome) {
  const auto recoded = [](const char* utf8) {
    return pg_any_to_server(utf8, static_cast<int>(strlen(utf8)), PG_UTF8);
  };
  const char* message = recoded(outcome.message);
  const char* detail = recoded(outcome.detail);
  const char* hint = recoded(outcome.hint);
  ereport(ERROR, errcode(outcome.sqlstate), errmsg_internal("%s", message),
          *detail != '\0' ? errdetail_internal("%s", detail) : 0, *hint != '\0' ? errhint("%s", hint) : 0);
  pg_unreachable();
}

}  // namespace

Datum enter(FunctionCallInfo info, Datum (*body)(const Arguments&)) {
  check_stack_depth();  // a bound view may call us again
  const auto start = std::chrono::steady_clock::now();
  const Outcome outcome = runSupervised(info, body);
  // Otherwise an idle backend would keep the small blocks of its largest call.
  const bool large = std::chrono::steady_clock::now() - start > std::chrono::milliseconds(250);
  if (large && outcome.kind != Outcome::Kind::Terminating) malloc_trim(0);

  switch (outcome.kind) {
    case Outcome::Kind::Returned:
      break;
    case Outcome::Kind::Failed:
      raiseFailure(outcome);
    case Outcome::Kind::ServerFailed:
      PG_RE_THROW();
    case Outcome::Kind::Terminating:
      CHECK_FOR_INTERRUPTS();
      ereport(ERROR, errcode(ERRCODE_QUERY_CANCELED), errmsg("the call was interrupted"));
  }
  return outcome.result;
}

void Arguments::refuseNull(int i, const char* complaint) const {
  const char* name = pg([&] {
    HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(info_->flinfo->fn_oid));
    if (function == nullptr) elog(ERROR, "cache lookup failed for function %u", info_->flinfo->fn_oid);
    Oid* types = nullptr;
    char** names = nullptr;
    char* modes = nullptr;
    get_func_arg_info(function, &types, &names, &modes);
    ReleaseSysCache(function);
    return names != nullptr ? names[i] : psprintf("$%d", i + 1);
  });
  throw SqlError{ERRCODE_NULL_VALUE_NOT_ALLOWED, "argument " + inQuotes(fromServer(name)) + complaint};
}

Datum Arguments::datum(int i) const {
  if (isNull(i)) refuseNull(i, " must not be NULL");
  return info_->args[i].value;
}

std::string Arguments::text(int i) const {
  return textOf(datum(i));
}

std::string Arguments::name(int i) const {
  return fromServer(NameStr(*DatumGetName(datum(i))));
}

std::vector<std::string> Arguments::texts(int i) const {
  std::optional<std::vector<std::string>> elements = textsOf(datum(i));
  if (!elements) refuseNull(i, " must not contain NULL");
  return std::move(*elements);
}

}  // namespace ontology::postgres
