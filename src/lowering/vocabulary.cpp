#include "vocabulary.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

#include "coded_tables.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/language/overloading.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/logic/domain.hpp"

namespace ontology {
namespace {

bool isAuxiliaryName(std::string_view name) {
  return name.starts_with('$');
}

/// Levenshtein's, without regard to case, over the first characters.
std::size_t editDistance(std::string_view a, std::string_view b) {
  constexpr std::size_t kCompared = 100;
  a = a.substr(0, kCompared);
  b = b.substr(0, kCompared);
  const auto fold = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (fold(c) == fold(b[j - 1]) ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

Error unknownPredicate(std::string_view name, const std::vector<std::string_view>& known) {
  std::optional<std::pair<std::size_t, std::string_view>> nearest;
  for (const std::string_view candidate : known) {
    poll();
    const bool abbreviated = localName(name).empty() && !localName(candidate).empty();
    const std::pair match(editDistance(name, abbreviated ? localName(candidate) : candidate), candidate);
    if (!nearest || match < *nearest) nearest = match;
  }
  return {ErrorCode::Undefined, "predicate " + printPredicate(name) + " does not exist",
          "No statement or binding mentions it.",
          nearest ? "Did you mean " + printPredicate(nearest->second) + "?"
                  : "Add facts or rules with ontology_add, or bind a table with ontology_bind."};
}

std::string argumentCount(std::size_t arity) {
  return std::to_string(arity) + (arity == 1 ? " argument" : " arguments");
}

}  // namespace

std::string_view localName(std::string_view name) {
  const auto separator =
      std::find_if(name.rbegin(), name.rend(), [](char c) { return c == '#' || c == '/'; });
  if (separator == name.rend() || isAuxiliaryName(name)) return {};
  return name.substr(name.rend() - separator);
}

Error ambiguousName(std::string_view name, const std::vector<std::string_view>& iris,
                    const std::string& context) {
  constexpr std::size_t kListed = 20;
  std::string detail = "It is the local name of ";
  for (std::size_t i = 0; i < std::min(iris.size(), kListed); ++i) {
    detail += (i == 0 ? "" : ", ") + printPredicate(iris[i]);
  }
  if (iris.size() > kListed) detail += " and " + std::to_string(iris.size() - kListed) + " more";
  return {ErrorCode::Undefined, "predicate " + printPredicate(name) + " is ambiguous" + context, detail + ".",
          "Write the full IRI."};
}

void Vocabulary::learn(std::string_view name) {
  if (const std::optional<Overload> overload = overloadNamed(name)) {
    overloads_.try_emplace({overload->name, overload->arity}, name);
    name = overload->name;
  }
  const std::string_view local = localName(name);
  if (!local.empty() && iris_.insert(name).second) irisByLocalName_[local].push_back(name);
}

void Vocabulary::learn(std::span<const ast::Statement> statements) {
  for (const ast::Statement& statement : statements) {
    poll();
    if (const auto* rule = std::get_if<ast::Rule>(&statement.content)) learn(*rule);
    if (const auto* query = std::get_if<ast::Query>(&statement.content)) learn(query->body);
    if (const auto* definition = std::get_if<ast::Definition>(&statement.content)) {
      learn(definition->name);
      for (const ast::Rule& rule : definition->rules) learn(rule.body);
    }
  }
}

void Vocabulary::learn(const ast::Rule& rule) {
  for (const ast::Atom& atom : rule.head) learn(atom.predicate);
  learn(rule.body);
}

void Vocabulary::learn(const ast::Body& body) {
  for (const auto* atoms : {&body.positive, &body.negative}) {
    for (const ast::Atom& atom : *atoms) {
      learn(atom.predicate);
      if (atom.path) learn(*atom.path);
    }
  }
  for (const ast::Condition& condition : body.conditions) {
    learn(condition.left);
    learn(condition.right);
  }
}

void Vocabulary::learn(const ast::Expression& expression) {
  for (const ast::Expression& operand : expression.operands) learn(operand);
  for (const ast::Body& body : expression.body) learn(body);
}

void Vocabulary::learn(const ast::Path& path) {
  learn(path.predicate);
  for (const ast::Path& part : path.parts) learn(part);
}

std::string_view Vocabulary::resolve(std::string_view name, Place place) const {
  if (irisByLocalName_.empty()) return name;
  const auto found = irisByLocalName_.find(name);
  // An IRI that only a query mentions does not take a name away from a stored predicate.
  if (found == irisByLocalName_.end() || uses_.contains(name)) return name;
  if (found->second.size() > 1) throw ambiguousName(name, found->second, " in " + draft_.describe(place));
  return found->second.front();
}

PredicateId Vocabulary::use(std::string_view name, std::optional<std::size_t> arity, Role role, Place place) {
  std::vector<Predicate>& predicates = draft_.program().predicates;
  name = resolve(name, place);
  if (const auto overload = arity ? overloads_.find({name, *arity}) : overloads_.end();
      overload != overloads_.end())
    name = overload->second;
  const auto [entry, isNew] = uses_.try_emplace(name, Uses{PredicateId(predicates.size())});
  Uses& uses = entry->second;
  // One argument until a use says otherwise, so that the domain reads a broken binding and fails.
  if (isNew) predicates.push_back({std::string(name), std::vector<Type>(1), isAuxiliaryName(name)});
  if (arity) checkArity(uses, *arity, place);
  if (role != Role::Read) checkRole(uses, role, place);
  return uses.predicate;
}

void Vocabulary::checkArity(Uses& uses, std::size_t arity, Place place) {
  Predicate& predicate = draft_.program().predicates[uses.predicate];
  if (!uses.withArity) {
    uses.withArity = place;
    predicate.types.resize(arity);
  }
  if (predicate.arity() == arity) return;
  throw Error(ErrorCode::Clash,
              "predicate " + printPredicate(predicate.name) + " has " + argumentCount(predicate.arity()) +
                  ", but is used with " + std::to_string(arity),
              "It has " + argumentCount(predicate.arity()) + " in: " + draft_.describe(*uses.withArity) +
                  "\nIt has " + argumentCount(arity) + " in: " + draft_.describe(place),
              "A predicate has one arity. Write _ for an argument that does not matter.");
}

void Vocabulary::checkRole(Uses& uses, Role role, Place place) const {
  const std::optional<Place> earlier = uses.defined || role == Role::Filled ? uses.defined : uses.filled;
  if (earlier) {
    const bool twice = uses.defined && role == Role::Defined;
    throw Error(ErrorCode::Clash,
                "predicate " + printPredicate(draft_.program().predicates[uses.predicate].name) +
                    (twice ? " is defined twice" : " has a definition, and also facts, rules or a binding"),
                "First in: " + draft_.describe(*earlier) + "\nThen in: " + draft_.describe(place),
                "A define block is the whole meaning of its predicate. Give one of them another name.");
  }
  std::optional<Place>& first = role == Role::Defined ? uses.defined : uses.filled;
  if (!first) first = place;
}

void Vocabulary::requireKnown(PredicateId first) const {
  const auto isKnown = [&](std::string_view name, const Uses& uses) {
    return uses.predicate < first || uses.filled || uses.defined || name == kDomainName;
  };
  std::optional<PredicateId> unknown;
  for (const auto& [name, uses] : uses_) {
    if (isKnown(name, uses)) continue;
    if (mayBeCoded(draft_.program(), draft_.program().predicates[uses.predicate])) {
      draft_.lowered.unmentioned.push_back(uses.predicate);
    } else if (!unknown || uses.predicate < *unknown) {
      unknown = uses.predicate;
    }
  }
  if (!unknown) return;
  std::vector<std::string_view> known;
  for (const auto& [name, uses] : uses_) {
    if (isKnown(name, uses) && !isAuxiliaryName(name)) known.push_back(name);
  }
  throw unknownPredicate(draft_.program().predicates[*unknown].name, known);
}

PredicateId findPredicate(const Program& program, std::string_view name) {
  if (name.size() > 2 && name.starts_with('<') && name.ends_with('>')) name = name.substr(1, name.size() - 2);
  std::vector<std::string_view> known;
  std::vector<std::string_view> iris;
  PredicateId abbreviated;
  for (std::size_t p = 0; p < program.predicates.size(); ++p) {
    const Predicate& predicate = program.predicates[p];
    if (predicate.auxiliary) continue;
    if (predicate.name == name) return PredicateId(p);
    known.emplace_back(predicate.name);
    if (name.empty() || localName(predicate.name) != name) continue;
    iris.emplace_back(predicate.name);
    abbreviated = PredicateId(p);
  }
  if (iris.empty()) throw unknownPredicate(name, known);
  if (iris.size() > 1) throw ambiguousName(name, iris, "");
  return abbreviated;
}

}  // namespace ontology
