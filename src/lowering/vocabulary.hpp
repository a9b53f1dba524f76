// From the names in statements and bindings to predicates.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "draft.hpp"

namespace ontology {

/// Empty unless the name is an IRI that has one.
std::string_view localName(std::string_view name);
Error ambiguousName(std::string_view name, const std::vector<std::string_view>& iris,
                    const std::string& context);

/// The names must outlive it.
class Vocabulary {
 public:
  enum class Role { Read, Filled, Defined };

  explicit Vocabulary(Draft& draft) : draft_(draft) {}

  /// Lets the local name of an IRI stand for it in the uses that follow, and `p` with two arguments for
  /// `p^2`.
  void learn(std::string_view name);
  void learn(std::span<const ast::Statement> statements);

  /// Throws Clash if this use contradicts an earlier one. A binding that is broken has no arity.
  PredicateId use(std::string_view name, std::optional<std::size_t> arity, Role role, Place place);

  /// Throws Undefined for a predicate from `first` on that is only read, and that no coded table can name.
  void requireKnown(PredicateId first) const;

 private:
  struct Uses {
    PredicateId predicate;
    std::optional<Place> withArity;
    std::optional<Place> filled;
    std::optional<Place> defined;
  };

  void learn(const ast::Body& body);
  void learn(const ast::Expression& expression);
  void learn(const ast::Path& path);
  void learn(const ast::Rule& rule);
  std::string_view resolve(std::string_view name, Place place) const;
  void checkArity(Uses& uses, std::size_t arity, Place place);
  void checkRole(Uses& uses, Role role, Place place) const;

  Draft& draft_;
  boost::unordered_flat_map<std::string_view, Uses, std::hash<std::string_view>> uses_;
  boost::unordered_flat_map<std::string_view, std::vector<std::string_view>, std::hash<std::string_view>>
      irisByLocalName_;
  boost::unordered_flat_set<std::string_view, std::hash<std::string_view>> iris_;
  std::map<std::pair<std::string_view, std::size_t>, std::string_view> overloads_;
};

}  // namespace ontology
