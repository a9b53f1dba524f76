#include "pg_ontology/language/overloading.hpp"

#include <algorithm>
#include <charconv>
#include <unordered_map>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/braces.hpp"

namespace ontology {

std::string overloadedName(std::string_view name, std::size_t arity) {
  return std::string(name) + '^' + std::to_string(arity);
}

std::optional<Overload> overloadNamed(std::string_view name) {
  const std::size_t sign = name.rfind('^');
  if (sign == std::string_view::npos) return std::nullopt;
  Overload overload{name.substr(0, sign), 0};
  std::from_chars(name.data() + sign + 1, name.data() + name.size(), overload.arity);
  return overloadedName(overload.name, overload.arity) == name ? std::optional(overload) : std::nullopt;
}

void nameOverloads(std::span<ast::Statement> statements, Format format, const StoredArity& storedArity) {
  std::unordered_map<std::string, std::size_t> firstArities;
  std::unordered_map<std::string, bool> overloaded;  // by the name that it would get
  const auto isOverloaded = [&](const ast::Atom& atom, const std::string& overload) {
    if (storedArity(overload)) return true;
    if (format != Format::Dlgp) return false;
    const std::size_t arity = atom.terms.size();
    return firstArities.try_emplace(atom.predicate, storedArity(atom.predicate).value_or(arity))
               .first->second != arity;
  };
  const auto rename = [&](ast::Atom& atom) {
    poll();
    const auto [entry, isNew] = overloaded.try_emplace(overloadedName(atom.predicate, atom.terms.size()));
    if (isNew) entry->second = !atom.path && isOverloaded(atom, entry->first);
    if (entry->second) atom.predicate = entry->first;
  };
  for (ast::Statement& statement : statements) {
    auto* rule = std::get_if<ast::Rule>(&statement.content);
    if (rule == nullptr) continue;
    std::ranges::for_each(rule->head, rename);
    ast::forEachAtom(rule->body, rename);
  }
}

}  // namespace ontology
