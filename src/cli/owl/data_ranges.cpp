#include "pg_ontology/cli/owl/data_ranges.hpp"

#include <algorithm>
#include <span>

#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"

namespace ontology::cli {
namespace {

constexpr const char* kRangeDefinition = "$data range";
constexpr const char* kPartDefinition = "$counted values";

/// By halves, so that a long enumeration is not copied for each member.
ValueSet unionOfSets(std::span<const ValueSet> sets) {
  if (sets.size() <= 1) return sets.empty() ? ValueSet() : sets.front();
  return unionOfSets(sets.first(sets.size() / 2)) | unionOfSets(sets.subspan(sets.size() / 2));
}

ast::Rule tautology(const char* predicate, const std::string& a, const std::string& b, const std::string& c) {
  const ast::Atom atom{predicate, {textTerm(a), textTerm(b), textTerm(c)}};
  return ruleOf({atom}, {atom});
}

}  // namespace

const DataRange& DataRanges::operator[](const std::string& name) {
  const auto [entry, added] = ranges_.try_emplace(name);
  if (added)
    if (const std::optional<ValueSpace> space = valueSpace(name)) entry->second.values = ValueSet(*space);
  return entry->second;
}

ClassExpression DataRanges::add(const std::string& words, const std::string& identity, DataRange range) {
  const std::string name =
      rangeName(words, range.values ? range.values->encoded() + (range.compares ? "c" : "") : identity);
  ranges_[name] = std::move(range);
  return {.kind = ClassExpression::Kind::Datatype, .name = name};
}

ClassExpression DataRanges::define(const std::string& words, DataRange range) {
  return add(words, {}, std::move(range));
}

ClassExpression DataRanges::enumeration(const std::vector<description::Constant>& literals) {
  std::vector<ValueSet> sets;
  sets.reserve(literals.size());
  for (const description::Constant& literal : literals) {
    if (literal.individual) throw Inexpressible{"an enumeration has both individuals and literals"};
    sets.emplace_back(memberOf(literal).literal);
  }
  return define(describe({.kind = ClassExpression::Kind::OneOf, .members = literals}),
                {unionOfSets(sets), true});
}

ClassExpression DataRanges::combination(const ClassExpression& expression) {
  const bool all = expression.kind == ClassExpression::Kind::And;
  std::vector<ValueSet> sets;
  std::string identity = all ? "and" : "or";
  DataRange result;
  for (const ClassExpression& part : expression.parts) {
    if (!isDatatype(part))
      throw Inexpressible{"\"" + describe(expression) + "\" mixes classes and datatypes"};
    const DataRange& range = (*this)[part.name];
    if (range.values) sets.push_back(all ? ~*range.values : *range.values);
    result.compares |= range.compares;
    identity += " " + part.name;
  }
  // Nothing is known of a datatype outside OWL 2's, nor then of a union with it.
  const auto isForeign = [&](const ClassExpression& part) {
    return !isRangeName(part.name) && !(*this)[part.name].values;
  };
  if (!all && std::ranges::any_of(expression.parts, isForeign))
    return {.kind = ClassExpression::Kind::Datatype,
            .name = "(" + std::string(clipped(describe(expression), 60)) + ") " + fingerprint(identity)};
  if (sets.size() < expression.parts.size()) return add("(" + describe(expression) + ")", identity, {});
  result.values = all ? ~unionOfSets(sets) : unionOfSets(sets);
  for (const ClassExpression& part : expression.parts)
    if (all && !result.compares && result.values->includes(*(*this)[part.name].values)) return part;
  return define("(" + describe(expression) + ")", std::move(result));
}

ClassExpression DataRanges::complement(const ClassExpression& range) {
  DataRange result = (*this)[range.name];
  if (result.values) result.values = ~*result.values;
  return add("(not " + describe(range) + ")", "not " + range.name, std::move(result));
}

ClassExpression DataRanges::restriction(
    const ClassExpression& range, const std::vector<std::pair<std::string, description::Constant>>& facets) {
  static const std::map<std::string_view, std::pair<Comparison, std::string>> kBounds = {
      {"xsd:minInclusive", {Comparison::GreaterOrEqual, ">="}},
      {"xsd:minExclusive", {Comparison::Greater, ">"}},
      {"xsd:maxInclusive", {Comparison::LessOrEqual, "<="}},
      {"xsd:maxExclusive", {Comparison::Less, "<"}}};
  const std::optional<ValueSet> base = (*this)[range.name].values;
  DataRange result{base, true};
  std::vector<std::string> words;
  for (const auto& [facet, constant] : facets) {
    const auto bound = kBounds.find(facet);
    words.push_back((bound == kBounds.end() ? facet.substr(facet.find(':') + 1) : bound->second.second) +
                    " " + constant.text);
    Literal value = memberOf(constant).literal;
    // Editors write `xsd:double[>= 5]` with an integer, and mean the double.
    if (base && familyOf(value.value.type) == "numeric" &&
        isAmong(reservedName(range.name), {"xsd:double", "xsd:float"}))
      value = tryReadLiteral(constant.text, range.name, "").value_or(value);
    const std::optional<ValueSet> allowed =
        bound == kBounds.end() ? std::nullopt : ValueSet::bounded(bound->second.first, value);
    if (allowed && base &&
        base->disjointFrom(*allowed | *ValueSet::bounded(Comparison::LessOrEqual, value) |
                           *ValueSet::bounded(Comparison::Greater, value)))
      throw Inexpressible{"the bound " + cited(constant.text) + " is not comparable with " + describe(range)};
    result.values = allowed && result.values ? std::optional(*result.values & *allowed) : std::nullopt;
  }
  const std::string bounds = "[" + joined(words, ", ") + "]";
  return add(describe(range) + bounds, range.name + bounds, std::move(result));
}

std::string DataRanges::partOf(const std::string& property, const std::string& range) {
  return parts_.try_emplace("$values of " + property + " in " + range, Part{property, range}).first->first;
}

std::vector<ast::Rule> DataRanges::definitions(const std::set<std::string>& names) {
  std::vector<ast::Rule> rules;
  for (const std::string& name : names)
    if (const DataRange& range = (*this)[name]; range.values && isRangeName(name))
      rules.push_back(
          tautology(kRangeDefinition, name, range.compares ? "compared" : "typed", range.values->encoded()));
  for (const auto& [predicate, part] : parts_)
    if (names.contains(part.range))
      rules.push_back(tautology(kPartDefinition, predicate, part.property, part.range));
  return rules;
}

bool DataRanges::recall(const ast::Rule& rule) {
  if (rule.head.size() != 1 || rule.head[0].terms.size() != 3) return false;
  const auto& [predicate, terms, path, position] = rule.head[0];
  if (predicate == kRangeDefinition)
    ranges_[terms[0].text] = {ValueSet::decoded(terms[2].text), terms[1].text == "compared"};
  if (predicate == kPartDefinition) parts_[terms[0].text] = {terms[1].text, terms[2].text};
  return predicate == kRangeDefinition || predicate == kPartDefinition;
}

}  // namespace ontology::cli
