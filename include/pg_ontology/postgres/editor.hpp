// Changes to one ontology.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/postgres/catalog.hpp"

namespace ontology::postgres {

void createOntology(const std::string& name);

struct Draft;

/// Checks that the current user owns the ontology, and keeps other editors out until the transaction ends.
class Editor {
 public:
  explicit Editor(const std::string& name);

  void drop();
  /// Returns how many statements were written; one of those may have been parsed into several.
  std::size_t add(std::string_view text, Format format);
  std::size_t remove(const std::string& label);
  /// Removes all statements.
  void clear();
  void bind(const Binding& binding);
  void unbind(const std::string& predicate);
  void unbindBy(Oid relation, const std::string& predicateColumn);
  void grant(Oid role);
  void revoke(Oid role);
  void setOwner(Oid role);

 private:
  std::unique_ptr<Draft> takeDraft() const;
  void keepDraft(std::unique_ptr<Draft> draft) const;
  std::int64_t lastOrdinal(const std::string& table) const;
  void expectMore(const std::string& count, std::int64_t rows) const;
  void checkArity(const Draft& draft, const Source& source) const;

  CatalogEntry entry_;
};

/// Frees what editors keep so that a run of edits parses the stored statements only once.
void forgetDraft();

}  // namespace ontology::postgres
