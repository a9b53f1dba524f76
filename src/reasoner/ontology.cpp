#include "pg_ontology/reasoner/ontology.hpp"

#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/lowering/statement_index.hpp"
#include "pg_ontology/reasoner/plan_cache.hpp"

namespace ontology {

Ontology::Ontology(std::vector<Origin> stored, std::vector<Source> sources)
    : sources_(std::make_shared<const std::vector<Source>>(std::move(sources))),
      plans_(std::make_shared<PlanCache>(stored.size())) {
  statements_.reserve(stored.size());
  for (const auto& [label, text, undecided, inQuery] : stored) {
    std::vector<ast::Statement> parsed = parse(text);
    if (parsed.size() != 1) {
      throw Error(ErrorCode::Syntax,
                  "the catalog row labelled \"" + label + "\" does not hold exactly one statement", {},
                  "Remove it with ontology_remove, and add it again with ontology_add.");
    }
    statements_.push_back(std::move(parsed[0]));
    statements_.back().label = label;
  }
  origins_ = std::make_shared<const std::vector<Origin>>(std::move(stored));
}

const StatementIndex* Ontology::index() const {
  if (index_) return index_->get();
  try {
    index_ = std::make_shared<const StatementIndex>(statements_, sources_);
  } catch (const Error& error) {
    if (!isFaultOfStatements(error)) throw;
    index_ = nullptr;
  }
  return index_->get();
}

}  // namespace ontology
