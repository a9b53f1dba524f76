#include "pg_ontology/postgres/constants.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "pg_ontology/postgres/text.hpp"
#include "pg_ontology/postgres/types.hpp"

extern "C" {
#include "utils/date.h"
#include "utils/guc.h"
}

namespace ontology::postgres {
namespace {

/// A dump can put anything into the catalog, so no other setting is taken. The author's locale may be missing
/// on this server, which should not keep a date from being read.
bool affectsInput(const std::string& name, Oid type) {
  constexpr std::array kOfTime{"TimeZone", "DateStyle", "IntervalStyle", "timezone_abbreviations"};
  if (name == "lc_monetary") return type == MONEYOID || type == MONEYARRAYOID || type >= FirstNormalObjectId;
  return std::ranges::find(kOfTime, name) != kOfTime.end();
}

std::optional<Datum> tryInput(Oid type, std::string_view text) {
  try {
    return inputDatum(type, -1, text);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::InvalidParameter && error.code() != ErrorCode::Overflow) throw;
    return std::nullopt;
  }
}

Datum applyFunction(PGFunction function, Datum argument) {
  return pg([&] { return DirectFunctionCall1(function, argument); });
}

/// The input function ignores a time zone. If there is one, this is the local time of that instant.
Datum wholeTimestamp(std::string_view text, Datum written) {
  const std::optional<Datum> instant = tryInput(TIMESTAMPTZOID, text);
  if (!instant || *instant == applyFunction(timestamp_timestamptz, written)) return written;
  return applyFunction(timestamptz_timestamp, *instant);
}

TypedDatum wholeDate(std::string_view text, Datum date) {
  const std::optional<Datum> time = tryInput(TIMESTAMPOID, text);
  if (!time || *time == applyFunction(date_timestamp, date)) return {DATEOID, date};
  return {TIMESTAMPOID, wholeTimestamp(text, *time)};
}

bool timeDropsSomething(std::string_view text, Datum time) {
  if (text.find(':') != std::string_view::npos && tryInput(DATEOID, text)) return true;
  const std::optional<Datum> zoned = tryInput(TIMETZOID, text);
  return zoned &&
         DatumGetTimeTzADTP(*zoned)->zone != DatumGetTimeTzADTP(applyFunction(time_timetz, time))->zone;
}

}  // namespace

AuthorSettings::AuthorSettings(Oid type, std::span<const std::string> settings) {
  for (const std::string_view setting : settings) {
    const std::string name(setting.substr(0, setting.find('=')));
    if (name.size() == setting.size() || !affectsInput(name, type)) continue;
    const char* value = toServer(setting.substr(name.size() + 1));
    pg([&] {
      if (std::strcmp(GetConfigOption(name.c_str(), false, false), value) == 0) return;
      if (level_ == 0) level_ = NewGUCNestLevel();
      set_config_option(name.c_str(), value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
    });
  }
}

AuthorSettings::~AuthorSettings() {
  if (level_ != 0) AtEOXact_GUC(true, level_);
}

const char* portableText(Oid type, Datum datum) {
  const int level = NewGUCNestLevel();
  const auto set = [](const char* name, const char* value) {
    set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
  };
  set("datestyle", "ISO");
  set("intervalstyle", "postgres");
  set("extra_float_digits", "3");
  Oid function = InvalidOid;
  bool variableLength = false;
  getTypeOutputInfo(type, &function, &variableLength);
  const char* text = OidOutputFunctionCall(function, datum);
  AtEOXact_GUC(true, level);
  return text;
}

TypedDatum readWhole(Oid type, std::string_view text, std::span<const std::string> settings) {
  const AuthorSettings author(type, settings);
  const Datum datum = inputDatum(type, -1, text);
  // A word such as `now` names a value of each type, so nothing of it is dropped.
  const bool hasDigit = text.find_first_of("0123456789") != std::string_view::npos;
  if (type == DATEOID && hasDigit) return wholeDate(text, datum);
  if (type == TIMESTAMPOID && hasDigit) return {type, wholeTimestamp(text, datum)};
  if (type == TIMEOID && timeDropsSomething(text, datum))
    throw Error(ErrorCode::InvalidParameter, "a time of day has neither a date nor a time zone");
  if (type == CHAROID && text.size() > 1 && text != DatumGetCString(applyFunction(charout, datum)))
    throw Error(ErrorCode::InvalidParameter, "the type holds one byte");
  return {type, datum};
}

}  // namespace ontology::postgres
