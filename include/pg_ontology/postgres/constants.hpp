// Reads a constant as its author meant it, and all of it.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "pg_ontology/postgres/server.hpp"

namespace ontology::postgres {

/// Puts the settings of a statement's author in force while it lives, as far as they bear on reading the
/// type.
class AuthorSettings {
 public:
  AuthorSettings(Oid type, std::span<const std::string> settings);
  ~AuthorSettings();
  AuthorSettings(const AuthorSettings&) = delete;
  AuthorSettings& operator=(const AuthorSettings&) = delete;

 private:
  int level_ = 0;
};

/// With the settings under which pg_dump writes values, so that any session reads them back. It may ereport.
const char* portableText(Oid type, Datum datum);

struct TypedDatum {
  Oid type;
  Datum datum;
};

/// Like inputDatum(), but for the input functions that silently drop a part of their text: the result is of a
/// wider type, or it is an Error. Each of the settings is `name=value`.
TypedDatum readWhole(Oid type, std::string_view text, std::span<const std::string> settings);

}  // namespace ontology::postgres
