// The patterns and filters of a query that are about classes and properties, which the client matches itself.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "pg_ontology/cli/sparql/rdf_term.hpp"
#include "pg_ontology/cli/sparql/schema.hpp"

namespace ontology::cli {

class SchemaPatterns {
 public:
  using Name = Schema::Name;
  /// The index of a variable, or of a constant, in an Assignment.
  using Slot = std::size_t;
  using Assignment = std::vector<std::optional<Name>>;

  /// `literals` are those of the query. The notes on unknown IRIs go into `notes`.
  SchemaPatterns(Schema& schema, const std::vector<RdfTerm>& literals, std::set<std::string>& notes)
      : schema_(schema), literals_(literals), notes_(notes) {}

  /// The term has to be one of these, or a named class or property.
  void restrict(const ast::Term& variable, const Schema::Names& names);
  void restrict(const ast::Term& term, Sort sort);
  /// With `orSame`, a constant also matches itself, as on a path that may be empty.
  void relate(const ast::Term& subject, SchemaRelation relation, const ast::Term& object, bool orSame);
  /// Its variables have to be restricted or related already.
  void filter(const ast::Condition& condition);
  /// Drops the candidates that have no partner in some pattern.
  void narrow();

  std::optional<Slot> slotOf(const std::string& variable) const;
  /// They include its values in all matches.
  const Schema::Names& candidates(Slot slot) const { return candidates_[slot]; }
  bool mayMatch() const;

  Assignment unassigned() const { return Assignment(candidates_.size()); }
  /// Visits each match that extends the assignment.
  void match(Assignment& assignment, const std::function<void()>& visit) const;

 private:
  struct Link {
    Slot from, to;
    Schema::Pairs pairs;
  };
  struct Difference {
    Slot left, right;
  };

  Slot slotFor(const ast::Term& term, const Schema::Names& names);
  std::optional<Name> constantOf(const ast::Term& term, Sort sort);
  void link(Slot from, Slot to, Schema::Pairs pairs);
  RdfTerm termOf(const ast::Term& constant, std::optional<Slot> met) const;
  bool admits(const Assignment& assignment, Slot slot) const;
  void extend(Assignment& assignment, const std::function<void()>& visit) const;

  Schema& schema_;
  const std::vector<RdfTerm>& literals_;
  std::set<std::string>& notes_;
  std::map<std::string, Slot> variables_;
  std::vector<Schema::Names> candidates_;
  std::vector<Link> links_;  // each in both directions
  std::vector<Difference> differences_;
};

}  // namespace ontology::cli
