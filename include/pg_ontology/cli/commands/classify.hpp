// The command that prints the class hierarchy.
#pragma once

#include <optional>
#include <string>

#include "pg_ontology/cli/commands/commands.hpp"

namespace ontology::cli {

struct ClassifyOptions {
  std::string only;                    // a class, or empty for all
  std::optional<OutputFormat> format;  // of the pairs; nothing for a tree
};

Exit runClassify(const Target& target, const ClassifyOptions& options);

}  // namespace ontology::cli
