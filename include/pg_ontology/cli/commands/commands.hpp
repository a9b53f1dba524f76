// The commands of the program. Each writes its result to standard output and throws a Failure if it cannot.
#pragma once

#include <string>
#include <vector>

#include "pg_ontology/cli/commands/input_files.hpp"
#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/output.hpp"
#include "pg_ontology/cli/store/connection.hpp"

namespace ontology::cli {

struct Target {
  ConnectionOptions connection;
  std::string ontology;
};

struct ImportOptions {
  std::vector<std::string> paths;
  ReadOptions read;
  std::string schema;  // else named after the ontology
  bool skipUnsupported = false;
  bool noUniqueNames = false;
  bool skipNulls = false;
  bool replace = false;
  bool quiet = false;
};

struct QueryOptions {
  std::string text;
  std::string file;  // instead of the text
  std::string encoding;
  std::vector<std::string> parameters;
  std::string mode = "certain";
  OutputFormat format = OutputFormat::Table;
};

Exit runImport(const Target& target, const ImportOptions& options);
Exit runQuery(const Target& target, const QueryOptions& options);
/// With `strict`, a predicate that nothing can fill is a failure.
Exit runCheck(const Target& target, bool strict);
Exit runExport(const Target& target, bool rulesOnly);
/// The derivation of `fact`, or the dependencies of the rules if that is empty.
Exit runGraph(const Target& target, const std::string& fact);

}  // namespace ontology::cli
