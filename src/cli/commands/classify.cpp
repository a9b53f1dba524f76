#include "pg_ontology/cli/commands/classify.hpp"

#include <algorithm>
#include <iostream>

#include "pg_ontology/cli/commands/class_tree.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/store/catalog.hpp"

namespace ontology::cli {
namespace {

constexpr const char* kHierarchy = "ontology_hierarchy";

std::vector<Fields> subsumptions(const Catalog& catalog, const std::string& only) {
  std::vector<Fields> rows = catalog.call(
      kHierarchy, only.empty() ? std::vector<std::string>() : std::vector{only}, "sub, super, direct::text");
  std::erase_if(rows, [](const Fields& row) {
    return isAuxiliary(row[0].value_or("")) || isAuxiliary(row[1].value_or(""));
  });
  return rows;
}

/// For one class, the part of the tree that leads to it.
ClassTree treeOf(const Catalog& catalog, const std::string& only) {
  std::vector<Fields> rows = subsumptions(catalog, only);
  const Signature signature(catalog.stored(Catalog::Slices::No));
  const auto shown = [&](const std::string& name) {
    return name == kThing || name == kNothing ? reservedName(name) : signature.shorten(name);
  };
  ClassTree tree;
  if (only.empty()) {
    for (const std::string& name : signature.predicates())
      if (signature.arityOf(name) == 1 && !isAuxiliary(name)) tree.add(shown(name));
  } else {
    tree.add(shown(signature.resolve(only)));
    for (const Fields& row : std::vector(rows))
      if (const Field& super = row[1])
        std::ranges::move(subsumptions(catalog, *super), std::back_inserter(rows));
  }
  for (const Fields& row : rows) {
    const std::string sub = shown(row[0].value_or(""));
    if (const Field& super = row[1])
      tree.add(sub, shown(*super), row[2] == "true");
    else
      tree.addImpossible(sub);
  }
  return tree;
}

}  // namespace

Exit runClassify(const Target& target, const ClassifyOptions& options) {
  Connection connection(target.connection);
  connection.beginReading();
  const Catalog catalog(connection, target.ontology);
  catalog.require(kHierarchy);
  if (options.format) {
    std::vector<Fields> rows = subsumptions(catalog, options.only);
    std::ranges::sort(rows);
    printRows(std::cout, {"sub", "super", "direct"}, rows, *options.format);
  } else {
    treeOf(catalog, options.only).print(std::cout);
  }
  return Exit::Success;
}

}  // namespace ontology::cli
