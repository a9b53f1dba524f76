#include "pg_ontology/cli/sparql/schema.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/assertions.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/sparql/probes.hpp"
#include "pg_ontology/cli/sparql/value_uses.hpp"
#include "pg_ontology/cli/store/mixed_types.hpp"
#include "pg_ontology/cli/store/nominals.hpp"
#include "pg_ontology/language/overloading.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

constexpr std::pair<std::string_view, SchemaRelation> kSchemaRelations[] = {
    {"rdfs:subClassOf", SchemaRelation::SubClass},
    {"owl:equivalentClass", SchemaRelation::EquivalentClass},
    {"rdfs:subPropertyOf", SchemaRelation::SubProperty},
    {"owl:equivalentProperty", SchemaRelation::EquivalentProperty},
    {"rdfs:domain", SchemaRelation::Domain},
    {"rdfs:range", SchemaRelation::Range}};

std::string_view withoutArity(std::string_view predicate) {
  const std::optional<Overload> overload = overloadNamed(predicate);
  return overload ? overload->name : predicate;
}

void settle(Schema::Names& names) {
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
}

/// `ontology_hierarchy` reads no rows. A model of those can stand beside any model of the statements, unless
/// the two meet in an individual that an axiom leads to. Any row may then say more about that one.
bool rowsMayChangeHierarchy(Connection& connection, const Stored& stored) {
  Nominals nominals;
  nominals.add(stored.statements);
  if (nominals.concluded.empty() && !nominals.readsTopProperty) return false;
  return std::ranges::any_of(stored.bindings, [&](const Binding& binding) {
    if (binding.predicate == kIndividual || binding.predicate == kKindNotes ||
        isAnnotationPart(binding.predicate))
      return false;
    return binding.broken || binding.code || connection.exists("SELECT FROM " + binding.relation);
  });
}

}  // namespace

std::optional<SchemaRelation> schemaRelationOf(std::string_view iri) {
  const std::string name = reservedName(iri);
  for (const auto& [known, relation] : kSchemaRelations)
    if (known == name) return relation;
  return std::nullopt;
}

Sort subjectSort(SchemaRelation relation) {
  return relation == SchemaRelation::SubClass || relation == SchemaRelation::EquivalentClass ? Sort::Class
                                                                                             : Sort::Property;
}

Sort objectSort(SchemaRelation relation) {
  return relation == SchemaRelation::SubProperty || relation == SchemaRelation::EquivalentProperty
             ? Sort::Property
             : Sort::Class;
}

Schema::Schema(const Catalog& catalog, const Stored& stored) : catalog_(catalog), stored_(stored) {
  if (!stored.hasAllSlices)
    throw Failure(
        "the classes and properties are not all known, since a table that names some cannot be read",
        "The command check lists the bindings whose table is gone.");
  const Signature signature(stored);
  for (const std::string& predicate : signature.predicates()) {
    const std::size_t arity = signature.arityOf(predicate).value_or(0);
    if (isAnnotationPart(predicate))
      add(wholeOf(predicate), Sort::Property, predicate);
    else if (!isAuxiliary(predicate) && (arity == 1 || arity == 2) &&
             !startsWithAny(reservedName(predicate), {"owl:top", "owl:bottom"}))
      add(withoutArity(predicate), static_cast<Sort>(arity), predicate);
  }
  for (const char* name : {kThing, kNothing}) add(name, Sort::Class, std::nullopt);
  for (Part* each : {&classes_, &properties_}) settle(each->names);
}

void Schema::add(std::string_view name, Sort sort, const std::optional<std::string>& predicate) {
  Part& its = sort == Sort::Class ? classes_ : properties_;
  const auto [entry, added] = its.predicates.try_emplace(intern(std::string(name)));
  if (predicate) entry->second.push_back(*predicate);
  if (!added) return;
  its.names.push_back(entry->first);
  if (predicate) its.byLocalName.emplace(localName(name), entry->first);
}

Schema::Name Schema::intern(const std::string& text) {
  const auto [entry, added] = names_.try_emplace(text, static_cast<Name>(texts_.size()));
  if (added) texts_.push_back(text);
  return entry->second;
}

std::optional<Schema::Name> Schema::find(const std::string& text) const {
  const auto found = names_.find(text);
  return found == names_.end() ? std::nullopt : std::optional(found->second);
}

const std::vector<std::string>& Schema::predicatesOf(Name name, Sort sort) const {
  static const std::vector<std::string> kNone;
  const auto found = part(sort).predicates.find(name);
  return found == part(sort).predicates.end() ? kNone : found->second;
}

const std::string* Schema::logicalPredicate(Name name, Sort sort) const {
  for (const std::string& predicate : predicatesOf(name, sort))
    if (!isAuxiliary(predicate)) return &predicate;
  return nullptr;
}

std::optional<Schema::Name> Schema::lookUp(const std::string& written, Sort sort) const {
  const Part& its = part(sort);
  // An IRI may also stand for a predicate that has only its local name, as from a CSV file.
  for (const std::string& text : {written, std::string(localName(written))})
    if (const std::optional<Name> name = find(text); name && its.predicates.contains(*name)) return name;
  const auto [first, last] = its.byLocalName.equal_range(written);
  if (first == last) return std::nullopt;
  if (std::next(first) == last) return first->second;
  throw Failure(
      "the name " + cited(written) + " is ambiguous", "Write the full IRI.", Exit::Failed,
      "It is the local name of <" + text(first->second) + "> and <" + text(std::next(first)->second) + ">.");
}

const Schema::Pairs& Schema::pairs(SchemaRelation relation, std::optional<Name> subject,
                                   std::optional<Name> object) {
  if (subjectSort(relation) == Sort::Class || relation == SchemaRelation::EquivalentProperty) object.reset();
  const std::tuple key(relation, subject, object);
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  Pairs result =
      relation == SchemaRelation::SubClass             ? superclasses(subject)
      : relation == SchemaRelation::EquivalentClass    ? equivalents(SchemaRelation::SubClass, subject)
      : relation == SchemaRelation::EquivalentProperty ? equivalents(SchemaRelation::SubProperty, subject)
                                                       : ofProperties(relation, subject, object);
  if (relation != SchemaRelation::EquivalentProperty) addAnnotationAxioms(relation, result);
  for (auto& [name, others] : result) settle(others);
  return known_[key] = std::move(result);
}

Schema::Pairs Schema::superclasses(std::optional<Name> subject) {
  const Name thing = intern(kThing), nothing = intern(kNothing);
  Pairs result;
  for (const Name name : subject ? Names{*subject} : classes_.names)
    result[name] = name == nothing ? classes_.names : Names{name, thing};

  std::vector<std::string> arguments;
  if (subject) {
    const std::string* predicate = logicalPredicate(*subject, Sort::Class);
    if (predicate == nullptr) return result;
    arguments.push_back(*predicate);
  }
  catalog_.require("ontology_hierarchy");
  const auto classOf = [&](const std::string& predicate) {
    return isAuxiliary(predicate) ? std::nullopt : find(std::string(withoutArity(predicate)));
  };
  for (const Fields& row : catalog_.call("ontology_hierarchy", arguments, "sub, super")) {
    const std::optional<Name> sub = classOf(row[0].value_or(""));
    if (!sub) continue;
    if (!row[1])
      result[*sub] = classes_.names;
    else if (const std::optional<Name> super = classOf(*row[1]))
      result[*sub].push_back(*super);
  }
  if (!rowsMatter_) rowsMatter_ = rowsMayChangeHierarchy(catalog_.connection(), stored_);
  if (*rowsMatter_) addSuperclassesByRows(result);
  return result;
}

void Schema::addSuperclassesByRows(Pairs& pairs) {
  Names names;
  std::vector<std::string> classes;
  for (const Name name : classes_.names) {
    if (const std::string* predicate = logicalPredicate(name, Sort::Class)) {
      names.push_back(name);
      classes.push_back(*predicate);
    }
  }
  std::map<std::size_t, ProbeResult> known;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto entry = pairs.find(names[i]);
    if (entry == pairs.end()) continue;
    Names& supers = entry->second;
    settle(supers);
    ProbeResult& result = known[i];
    result.impossible = std::ranges::binary_search(supers, intern(kNothing));
    for (const Name super : supers)
      if (const auto place = std::ranges::lower_bound(names, super); place != names.end() && *place == super)
        result.passed.push_back(place - names.begin());
  }
  probeClasses(catalog_, stored_, classes, known);
  for (const auto& [i, result] : known) {
    Names& supers = pairs[names[i]];
    if (result.impossible) supers = classes_.names;
    for (const std::size_t test : result.passed) supers.push_back(names[test]);
  }
}

Schema::Pairs Schema::equivalents(SchemaRelation inclusion, std::optional<Name> subject) {
  constexpr std::size_t kMostAskedSingly = 32;
  Pairs result;
  for (const auto& [sub, supers] : pairs(inclusion, subject, std::nullopt)) {
    const bool singly = subject && supers.size() <= kMostAskedSingly;
    for (const Name super : supers) {
      const Pairs& above = pairs(inclusion, singly ? std::optional(super) : std::nullopt, std::nullopt);
      if (const auto its = above.find(super);
          its != above.end() && std::ranges::binary_search(its->second, sub))
        result[sub].push_back(super);
    }
  }
  return result;
}

Schema::Pairs Schema::ofProperties(SchemaRelation relation, std::optional<Name> subject,
                                   std::optional<Name> object) {
  const Sort sort = objectSort(relation);
  const Name thing = intern(kThing), nothing = intern(kNothing);
  const std::set<std::string> objectProperties = objectPropertiesOf(stored_);
  const auto hasLiterals = [&](const std::string& predicate) {
    return looksLikeIri(predicate) && !objectProperties.contains(predicate);
  };

  const ValueUses values(stored_.statements);
  const bool seeksValue = sort == Sort::Property && values.giveValues(hasLiterals);

  Pairs result;
  Names probed, tested;
  std::vector<std::string> properties, tests;
  for (const Name name : subject ? Names{*subject} : properties_.names) {
    if (sort == Sort::Property) result[name].push_back(name);
    const std::string* predicate = logicalPredicate(name, Sort::Property);
    if (predicate == nullptr || isBuiltInAnnotation(reservedName(*predicate))) continue;
    if (relation == SchemaRelation::Range && hasLiterals(*predicate)) {
      if (object) continue;
      throw Failure("a query cannot ask for the range of <" + text(name) + ">, whose values are literals",
                    "Name a class as the range, or a property whose values are individuals.", Exit::Refused);
    }
    if (values.needCases(*predicate, seeksValue))
      throw Failure("the axioms of <" + text(name) + "> may depend on which literal it has",
                    "Name another property, or ask for the facts of this one.", Exit::Refused);
    if (sort == Sort::Class) result[name].push_back(thing);
    probed.push_back(name);
    properties.push_back(*predicate);
  }
  for (const Name name : object ? Names{*object} : all(sort)) {
    if (const std::string* predicate = logicalPredicate(name, sort)) {
      tested.push_back(name);
      tests.push_back(*predicate);
    }
  }

  const ProbeEnd end = sort == Sort::Property               ? ProbeEnd::Both
                       : relation == SchemaRelation::Domain ? ProbeEnd::Subject
                                                            : ProbeEnd::Object;
  const std::vector<ProbeResult> found = probeProperties(catalog_, stored_, properties, tests, end);
  for (std::size_t i = 0; i < probed.size(); ++i) {
    Names& others = result[probed[i]];
    for (const std::size_t test : found[i].passed) others.push_back(tested[test]);
    if (!found[i].impossible) continue;
    if (sort == Sort::Class) others.push_back(nothing);
    for (std::size_t test = 0; test < tests.size(); ++test)
      if (sort == Sort::Class || hasLiterals(tests[test]) == hasLiterals(properties[i]))
        others.push_back(tested[test]);
  }
  return result;
}

/// The domains, ranges and superproperties of annotation properties entail nothing, and match as stated.
void Schema::addAnnotationAxioms(SchemaRelation relation, Pairs& pairs) {
  for (const Binding& binding : stored_.bindings) {
    if (!isAnnotationPart(binding.predicate) || schemaRelationOf(wholeOf(binding.predicate)) != relation)
      continue;
    const std::string query = "?(X, Y) :- " + printPredicate(binding.predicate) + "(X, Y).";
    for (const Fields& row : catalog_.call("ontology_answer", {query}, "answer[1], answer[2]"))
      pairs[intern(row[0].value_or(""))].push_back(intern(row[1].value_or("")));
  }
}

}  // namespace ontology::cli
