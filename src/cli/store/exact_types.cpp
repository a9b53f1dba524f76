#include "pg_ontology/cli/store/exact_types.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/strings.hpp"

namespace ontology::cli {
namespace {

/// One way in which some types change a value.
struct Loss {
  std::string_view types;  // their names in pg_type, each between spaces
  const char* test;        // on the text `given`, and `kept`, which is that as the type
  const char* verb;
  const char* instead;
};

// The tests run in a time zone that nobody writes, so that any zone in the text makes a difference.
constexpr Loss kLosses[] = {
    {" date timestamp ", "given::timestamptz <> given::timestamp::timestamptz", "drop the time zone of",
     "timestamptz"},
    {" time ", "given::timetz <> kept::timetz", "drop the time zone of", "timetz"},
    {" date ", "given::timestamp <> kept", "drop the time of day of", "timestamp"},
    {" time timetz ", R"(given ~ '\w+([-/.])\w+\1\d+[ T]+\d+:|(^|[ ,])\d{4}(\d{4})?[ ,T].*:|:.* \d{4}$')",
     "drop the date of", "timestamp"},
    {" time timetz timestamp timestamptz interval ", R"(given ~ '(:\d+|\d{6})\.\d{6}0*[1-9]')", "round",
     "text"},
    {" interval ", R"(given ~* '\.\d{6}0*[1-9]\d* *(s|$)')", "round", "text"},
    {" float4 float8 ", "given::numeric <> kept::text::numeric", "round", "numeric"},
    {" money ", "nullif(regexp_replace(given, '[^0-9.]', '', 'g'), '')::numeric <> abs(kept::numeric)",
     "round", "numeric"},
    {" name char ", "given <> kept::text", "cut", "text"},
};

/// What a type is made of, below all domains and arrays.
struct BaseType {
  std::string name;             // in pg_type
  std::string plain, modified;  // as SQL; a domain may give it a length or a precision
  bool inArray;
};

BaseType baseTypeOf(Connection& connection, const std::string& type) {
  const Fields row = connection
                         .run(R"(
    WITH RECURSIVE layer (type, modifier, in_array, depth) AS (
      SELECT $1::pg_catalog.regtype::oid, -1, false, 0
      UNION ALL
      SELECT CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END, greatest(modifier, typtypmod),
             in_array OR typtype <> 'd', depth + 1
      FROM layer JOIN pg_catalog.pg_type ON oid = type
      WHERE typtype = 'd' OR typinput = 'pg_catalog.array_in'::pg_catalog.regproc)
    SELECT typname, pg_catalog.format_type(type, -1), pg_catalog.format_type(type, modifier), in_array
    FROM layer JOIN pg_catalog.pg_type ON oid = type ORDER BY depth DESC LIMIT 1)",
                              {type})
                         .front();
  return {row[0].value_or(""), row[1].value_or(""), row[2].value_or(""), row[3] == "t"};
}

/// The values of a column that are not NULL, as arrays of a size that the server takes.
std::vector<std::string> valueBatches(const FactTable& table, std::size_t column) {
  constexpr std::size_t kBatch = 100000;
  std::vector<std::string> batches, values;
  for (const std::string_view line : table.lines()) {
    if (Field value = fieldsOf(line)[column]) values.push_back(std::move(*value));
    if (values.size() == kBatch) batches.push_back(sqlArray(std::exchange(values, {})));
  }
  if (!values.empty()) batches.push_back(sqlArray(values));
  return batches;
}

}  // namespace

void checkTypeKeepsValues(Connection& connection, const FactTable& table, std::size_t column) {
  const std::string& type = table.columns[column].type;
  const BaseType base = within("the type " + cited(type), [&] { return baseTypeOf(connection, type); });
  std::vector<Loss> losses;
  std::copy_if(std::begin(kLosses), std::end(kLosses), std::back_inserter(losses),
               [&](const Loss& loss) { return loss.types.find(' ' + base.name + ' ') != loss.types.npos; });
  const std::string modifierTest = "kept::" + base.modified + " <> kept";
  if (base.modified != base.plain)
    losses.push_back({"", modifierTest.c_str(), "cut or round", base.plain.c_str()});
  if (losses.empty()) return;

  const std::string values =
      std::string("SELECT given FROM unnest($1::text[]) AS cell, ") +
      (base.inArray ? "unnest(cell::text[]) AS given" : "LATERAL (SELECT cell AS given) AS one") +
      ", LATERAL (SELECT given::" + base.plain + " AS kept) AS cast_value WHERE ";
  connection.run("SAVEPOINT type_check");
  for (const char* setting :
       {"TimeZone = 'X-0:07'", "extra_float_digits = 3", "standard_conforming_strings = on"})
    connection.run(std::string("SET LOCAL ") + setting);
  for (const std::string& batch : valueBatches(table, column))
    for (const Loss& loss : losses)
      for (const std::string& value : connection.column(values + loss.test + " LIMIT 1", {batch}))
        throw Failure(
            "the type " + type + " would " + loss.verb + " " + cited(value),
            std::string("Name a type that holds it, such as ") + loss.instead + ", or change the file.");
  connection.run("ROLLBACK TO type_check");
  connection.run("RELEASE type_check");
}

}  // namespace ontology::cli
