// The named classes and properties of an ontology, and what its axioms entail about them.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "pg_ontology/cli/store/catalog.hpp"

namespace ontology::cli {

enum class SchemaRelation : std::uint8_t {
  SubClass,
  EquivalentClass,
  SubProperty,
  EquivalentProperty,
  Domain,
  Range
};
/// The one that this IRI stands for.
std::optional<SchemaRelation> schemaRelationOf(std::string_view iri);

/// The number of arguments that its predicates have.
enum class Sort : std::uint8_t { Class = 1, Property = 2 };
Sort subjectSort(SchemaRelation relation);
Sort objectSort(SchemaRelation relation);

class Schema {
 public:
  using Name = std::uint32_t;
  using Names = std::vector<Name>;  // ascending
  using Pairs = std::map<Name, Names>;

  /// Keeps references to both.
  Schema(const Catalog& catalog, const Stored& stored);

  Name intern(const std::string& text);
  std::optional<Name> find(const std::string& text) const;
  const std::string& text(Name name) const { return texts_[name]; }

  /// The classes include owl:Thing and owl:Nothing. The properties leave out OWL's top and bottom ones.
  const Names& all(Sort sort) const { return part(sort).names; }
  /// Those that hold its facts. A property's annotations of the vocabulary have their own.
  const std::vector<std::string>& predicatesOf(Name name, Sort sort) const;
  /// What an IRI or a local name stands for. Throws if that is several.
  std::optional<Name> lookUp(const std::string& written, Sort sort) const;

  /// At least the pairs with this subject and this object. Throws if it cannot tell them exactly.
  const Pairs& pairs(SchemaRelation relation, std::optional<Name> subject, std::optional<Name> object);

 private:
  struct Part {
    Names names;
    std::map<Name, std::vector<std::string>> predicates;
    std::multimap<std::string, Name, std::less<>> byLocalName;
  };

  const Part& part(Sort sort) const { return sort == Sort::Class ? classes_ : properties_; }
  void add(std::string_view name, Sort sort, const std::optional<std::string>& predicate);
  /// The predicate that rules use for it, if there is one.
  const std::string* logicalPredicate(Name name, Sort sort) const;

  Pairs superclasses(std::optional<Name> subject);
  void addSuperclassesByRows(Pairs& pairs);
  Pairs equivalents(SchemaRelation inclusion, std::optional<Name> subject);
  Pairs ofProperties(SchemaRelation relation, std::optional<Name> subject, std::optional<Name> object);
  void addAnnotationAxioms(SchemaRelation relation, Pairs& pairs);

  const Catalog& catalog_;
  const Stored& stored_;
  std::vector<std::string> texts_;
  std::unordered_map<std::string, Name> names_;
  Part classes_, properties_;
  std::map<std::tuple<SchemaRelation, std::optional<Name>, std::optional<Name>>, Pairs> known_;
  std::optional<bool> rowsMatter_;  // to the hierarchy of classes
};

}  // namespace ontology::cli
