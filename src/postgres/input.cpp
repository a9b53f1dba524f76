// Calls a type's input function, and survives if it rejects the text.
#include "pg_ontology/postgres/text.hpp"
#include "pg_ontology/postgres/types.hpp"

extern "C" {
#include "access/xact.h"
#include "utils/resowner.h"
}

namespace ontology::postgres {
namespace {

/// These hold no lock or pin when they reject a text, so there is nothing to roll back.
bool rejectsCleanly(Oid type) {
  switch (type) {
    case BOOLOID:
    case BPCHAROID:
    case DATEOID:
    case FLOAT4OID:
    case FLOAT8OID:
    case INT8OID:
    case NAMEOID:
    case NUMERICOID:
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
    case UUIDOID:
    case VARCHAROID:
      return true;
    default:
      return false;
  }
}

}  // namespace

Datum callInput(Oid type, std::int32_t modifier, char* string) {
  Oid function = InvalidOid;
  Oid parameter = InvalidOid;
  getTypeInputInfo(type, &function, &parameter);
  return OidInputFunctionCall(function, string, parameter, modifier);
}

Datum inputDatum(Oid oid, std::int32_t modifier, std::string_view text) {
  char* string = toServer(text);
  const bool subtransaction = !rejectsCleanly(oid);
  MemoryContext context = CurrentMemoryContext;
  ResourceOwner owner = CurrentResourceOwner;
  const auto leave = [&](void (*finish)()) {
    if (subtransaction) pg(finish);
    MemoryContextSwitchTo(context);
    CurrentResourceOwner = owner;
  };

  if (subtransaction) pg([] { BeginInternalSubTransaction(nullptr); });
  MemoryContextSwitchTo(context);
  Datum datum = 0;
  try {
    datum = pg([&] { return callInput(oid, modifier, string); });
  } catch (const ServerError&) {
    ErrorData* error = pg([] { return CopyErrorData(); });
    FlushErrorState();
    leave(RollbackAndReleaseCurrentSubTransaction);
    if (ERRCODE_TO_CATEGORY(error->sqlerrcode) != ERRCODE_DATA_EXCEPTION) {
      pg([&] { ReThrowError(error); });
    }
    const bool range = error->sqlerrcode == ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE ||
                       error->sqlerrcode == ERRCODE_STRING_DATA_RIGHT_TRUNCATION;
    throw Error(range ? ErrorCode::Overflow : ErrorCode::InvalidParameter, fromServer(error->message),
                error->detail == nullptr ? "" : fromServer(error->detail));
  }
  leave(ReleaseCurrentSubTransaction);
  return datum;
}

}  // namespace ontology::postgres
