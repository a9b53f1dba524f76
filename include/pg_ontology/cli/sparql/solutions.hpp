// Collects the solutions of a SPARQL query from the rows of its parts.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "pg_ontology/cli/sparql/plan.hpp"

namespace ontology::cli {

class Solutions {
 public:
  using Terms = std::vector<std::optional<RdfTerm>>;
  using Visit = std::function<void(const Terms&)>;
  using NamePairs = std::set<std::pair<std::string, std::string>>;

  explicit Solutions(const SparqlQuery& query) : query_(query) {}

  /// `row` has a value for each column of the part, and then the type of each.
  /// `toldApart`, if given, gains the different names that a test has compared.
  void add(const SparqlPart& part, const Fields& row, NamePairs* toldApart = nullptr);
  void add(const Terms& solution);
  /// Adds those that `extend` makes of each solution of another query, whose first columns are the same.
  void add(const Solutions& others, const std::function<void(const Terms&, const Visit&)>& extend);

  /// Whether every row passed its tests, in every reading.
  bool acceptedAll() const { return acceptedAll_; }
  bool sameAs(const Solutions& other) const;

  /// Distinct, ordered and cut. Throws if they depend on which of several terms a value is.
  std::vector<Fields> rows() const;

 private:
  struct Doubt {
    Terms terms;
    std::string value;  // which has several readings
  };

  bool hasIris(const Terms& terms) const;
  Terms shownBy(const SparqlPart& part, const std::vector<const RdfTerm*>& terms) const;
  std::strong_ordering compareByOrder(const Terms& a, const Terms& b) const;

  const SparqlQuery& query_;
  std::map<Fields, Terms> sure_;  // by what is printed
  std::map<Fields, Doubt> doubtful_;
  std::optional<std::string> unordered_;  // such a value, if ORDER BY depends on it
  bool acceptedAll_ = true;
};

}  // namespace ontology::cli
