#include "pg_ontology/cli/owl/axioms.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/reserved.hpp"
#include "pg_ontology/cli/owl/swrl.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/language/limits.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

/// Up to this many classes, properties or individuals are told apart pair by pair.
constexpr std::size_t kMostPairwise = 16;

Role inverted(Role role) {
  role.inverse = !role.inverse;
  return role;
}

ClassExpression subjectsOf(const Role& role) {
  return {ClassExpression::Kind::Some, {namedClass(kThing)}, {}, role};
}

/// Keeps the items apart with linearly many rules: they are the leaves of a balanced tree, each inner node is
/// the union of its two children, and those are disjoint. Returns the root.
template <typename Item, typename Join>
Item disjointTree(std::span<const Item> items, Join join, bool root = true) {
  if (items.size() == 1) return items.front();
  const Item left = disjointTree(items.first(items.size() / 2), join, false);
  return join(left, disjointTree(items.subspan(items.size() / 2), join, false), root);
}

}  // namespace

OwlAxioms::Step OwlAxioms::stepFor(const Triple& triple) {
  static const std::map<std::string_view, Step> kByPredicate = {
      {"rdfs:subClassOf", &OwlAxioms::subClassOf},
      {"owl:equivalentClass", &OwlAxioms::equivalentClass},
      {"owl:disjointWith", &OwlAxioms::disjointWith},
      {"owl:disjointUnionOf", &OwlAxioms::disjointUnionOf},
      {"owl:hasKey", &OwlAxioms::hasKey},
      {"rdfs:subPropertyOf", &OwlAxioms::subPropertyOf},
      {"owl:equivalentProperty", &OwlAxioms::equivalentProperty},
      {"owl:inverseOf", &OwlAxioms::inverseOf},
      {"owl:propertyDisjointWith", &OwlAxioms::propertyDisjointWith},
      {"owl:propertyChainAxiom", &OwlAxioms::propertyChain},
      {"rdfs:domain", &OwlAxioms::domain},
      {"rdfs:range", &OwlAxioms::range},
      {"owl:sameAs", &OwlAxioms::sameAs},
      {"owl:differentFrom", &OwlAxioms::differentFrom},
  };
  static const std::map<std::string_view, Step> kByType = {
      {"owl:FunctionalProperty", &OwlAxioms::characteristic},
      {"owl:InverseFunctionalProperty", &OwlAxioms::characteristic},
      {"owl:TransitiveProperty", &OwlAxioms::characteristic},
      {"owl:SymmetricProperty", &OwlAxioms::characteristic},
      {"owl:AsymmetricProperty", &OwlAxioms::characteristic},
      {"owl:ReflexiveProperty", &OwlAxioms::characteristic},
      {"owl:IrreflexiveProperty", &OwlAxioms::characteristic},
      {"owl:AllDisjointClasses", &OwlAxioms::allDistinct},
      {"owl:AllDisjointProperties", &OwlAxioms::allDistinct},
      {"owl:AllDifferent", &OwlAxioms::allDistinct},
      {"owl:NegativePropertyAssertion", &OwlAxioms::negativeAssertion},
      {"swrl:Imp", &OwlAxioms::swrlRule},
  };
  const bool typing = triple.predicate->reserved == "rdf:type";
  const auto& steps = typing ? kByType : kByPredicate;
  const auto step = steps.find((typing ? triple.object : triple.predicate)->reserved);
  return step == steps.end() ? nullptr : step->second;
}

bool OwlAxioms::isAxiom(const Triple& triple) {
  return stepFor(triple) != nullptr;
}

void OwlAxioms::translate(const Triple& triple) {
  (this->*stepFor(triple))(*triple.subject, *triple.object);
}

void OwlAxioms::define(const RdfNode& node) {
  const ClassExpression name = reader_.filler(node);
  if (isDatatype(name) && node.reserved.empty()) return;  // each use reads its definition
  for (const ClassExpression& definition : reader_.definitions(node)) {
    if (isDatatype(name) || isDatatype(definition))
      throw Inexpressible{"a datatype is defined by rdfs:Datatype and owl:equivalentClass"};
    include(name, definition);
    include(definition, name);
  }
}

std::string OwlAxioms::classOf(const RdfNode& node) {
  if (const auto known = classes_.find(&node); known != classes_.end()) return known->second;
  const ClassExpression expression = reader_.classExpression(node);
  std::string predicate = expression.name;
  if (!isNamedClass(expression))
    add([&] { return "an individual of type " + describe(expression); },
        [&](OwlRules& out) {
          predicate = out.atomFor(expression, {}, description::Side::Conclusion).predicate;
        });
  return classes_[&node] = predicate;
}

void OwlAxioms::add(const std::function<std::string()>& words, const std::function<void(OwlRules&)>& build) {
  OwlRules out(context_, words);
  build(out);
  for (const ast::Rule& rule : out.rules) checkReservedPremises(rule);
  std::ranges::move(out.rules, std::back_inserter(rules));
  for (const auto& [property, member] : out.values) assertions_.mention(property, member);
  for (GivenLiteral& literal : out.literals) tests_.addLiteral(std::move(literal));
}

void OwlAxioms::include(const ClassExpression& sub, const ClassExpression& super) {
  if (sub.kind != ClassExpression::Kind::Nothing && super.kind != ClassExpression::Kind::Thing)
    add([&] { return describe(sub) + " SubClassOf " + describe(super); },
        [&](OwlRules& out) { out.subClassOf(sub, super); });
}

void OwlAxioms::include(const std::vector<Role>& links, const Role& super) {
  if (links.empty()) throw Inexpressible{"the chain is empty"};
  if (links.size() > limits::kBodyLength) {
    const std::vector<Role> start(links.begin(), links.begin() + limits::kBodyLength);
    std::string identity;
    for (const Role& link : start) identity += (link.inverse ? "^" : " ") + link.name;
    std::vector<Role> rest{{"$chain " + fingerprint(identity)}};
    rest.insert(rest.end(), links.begin() + limits::kBodyLength, links.end());
    include(start, rest.front());
    return include(rest, super);
  }
  add([&] { return describeChain(links, super); }, [&](OwlRules& out) { out.chain(links, super); });
  hierarchy_.include(links, super);
}

std::vector<Role> OwlAxioms::roles(const std::vector<const RdfNode*>& nodes) {
  std::vector<Role> result;
  result.reserve(nodes.size());
  for (const RdfNode* node : nodes) result.push_back(reader_.role(*node));
  return result;
}

void OwlAxioms::separate(const std::vector<const RdfNode*>& nodes) {
  std::vector<ClassExpression> classes;
  classes.reserve(nodes.size());
  for (const RdfNode* node : nodes) classes.push_back(reader_.classExpression(*node));
  const auto exclude = [&](const ClassExpression& a, const ClassExpression& b) {
    add([&] { return describe(a) + " DisjointWith " + describe(b); },
        [&](OwlRules& out) {
          out.subClassOf({ClassExpression::Kind::And, {a, b}}, namedClass(kNothing));
        });
  };
  if (classes.size() > kMostPairwise) {
    disjointTree<ClassExpression>(
        classes, [&](const ClassExpression& a, const ClassExpression& b, bool root) {
          ClassExpression both = namedClass("$disjoint " + fingerprint(helperName(a) + helperName(b)));
          exclude(a, b);
          for (const ClassExpression* child : {&a, &b})
            if (!root) include(*child, both);
          return both;
        });
    return;
  }
  for (std::size_t second = 1; second < classes.size(); ++second)
    for (std::size_t first = 0; first < second; ++first) exclude(classes[first], classes[second]);
}

void OwlAxioms::separateRoles(const std::vector<const RdfNode*>& nodes) {
  const std::vector<Role> all = roles(nodes);
  const ast::Term x = variableTerm("X"), y = variableTerm("Y");
  const auto exclude = [&](const Role& a, const Role& b) {
    addRule(ruleOf({}, {a.atom(x, y), b.atom(x, y)}));
  };
  for (const Role& role : all) hierarchy_.requireSimple(role, "the disjointness of " + describe(role));
  if (all.size() > kMostPairwise) {
    disjointTree<Role>(all, [&](const Role& a, const Role& b, bool root) {
      Role both{"$disjoint properties " + fingerprint(print(a.atom(x, y)) + print(b.atom(x, y)))};
      exclude(a, b);
      for (const Role* child : {&a, &b})
        if (!root) addRule(ruleOf({both.atom(x, y)}, {child->atom(x, y)}));
      return both;
    });
    return;
  }
  for (std::size_t second = 1; second < all.size(); ++second)
    for (std::size_t first = 0; first < second; ++first) exclude(all[first], all[second]);
}

// These are constraints even with unique names, since a later owl:sameAs or `==` may break them.
void OwlAxioms::distinguish(const std::vector<const RdfNode*>& individuals) {
  std::string identity;
  for (const RdfNode* individual : individuals) {
    mentionIndividual(*individual);
    identity += individual->text + " ";
  }
  const ast::Term x = variableTerm("X"), y = variableTerm("Y"), z = variableTerm("Z");
  if (individuals.size() <= kMostPairwise) {
    constexpr const char* kPairs = "$differentFrom";
    for (std::size_t second = 1; second < individuals.size(); ++second)
      for (std::size_t first = 0; first < second; ++first)
        assertions_.add(kPairs, {individuals[first], individuals[second]});
    if (individuals.size() > 1) rules.push_back(ruleOf({}, {{kPairs, {x, x}}}));
    return;
  }
  // Each has a number of its own, and nothing has two.
  const std::string numbered = "$numbered " + fingerprint(identity);
  for (std::size_t i = 0; i < individuals.size(); ++i) {
    const RdfNode number{RdfNode::Kind::Literal, std::to_string(i), xsd("integer")};
    assertions_.add(numbered, {individuals[i], &number});
  }
  rules.push_back({.equalities = {{y, z}}, .body = {{{numbered, {x, y}}, {numbered, {x, z}}}}});
}

void OwlAxioms::mentionIndividual(const RdfNode& node) {
  if (node.isLiteral())
    throw Inexpressible{"the literal " + node.describe() + " stands where an individual should"};
  assertions_.add(kThing, {&node});
}

void OwlAxioms::addRule(ast::Rule rule) {
  checkReservedPremises(rule);
  rules.push_back(std::move(rule));
}

void OwlAxioms::subClassOf(const RdfNode& sub, const RdfNode& super) {
  include(reader_.classExpression(sub), reader_.classExpression(super));
}

void OwlAxioms::equivalentClass(const RdfNode& first, const RdfNode& second) {
  if (reader_.definesDatatype(first, second)) return static_cast<void>(reader_.filler(first));
  const ClassExpression one = reader_.classExpression(first), other = reader_.classExpression(second);
  include(one, other);
  include(other, one);
}

void OwlAxioms::disjointUnionOf(const RdfNode& whole, const RdfNode& parts) {
  const std::vector<const RdfNode*> classes = reader_.list(parts);
  ClassExpression either{ClassExpression::Kind::Or};
  for (const RdfNode* node : classes) either.parts.push_back(reader_.classExpression(*node));
  include(either, reader_.classExpression(whole));
  include(reader_.classExpression(whole), either);
  separate(classes);
}

void OwlAxioms::hasKey(const RdfNode& keyed, const RdfNode& properties) {
  const ClassExpression expression = reader_.classExpression(keyed);
  const std::vector<Role> key = roles(reader_.list(properties));
  if (key.empty()) throw Inexpressible{"the key is empty"};
  add([&] { return "a key of " + describe(expression); }, [&](OwlRules& out) { out.key(expression, key); });
}

void OwlAxioms::swrlRule(const RdfNode& node, const RdfNode& /*type*/) {
  const SwrlRule rule(reader_, node);
  std::vector<std::pair<std::string, ast::Body>> untyped;
  add([&] { return rule.words(); }, [&](OwlRules& out) { untyped = translateSwrl(rule, context_, out); });
  for (auto& [property, body] : untyped) tests_.addUntyped(property, std::move(body));
}

void OwlAxioms::subPropertyOf(const RdfNode& sub, const RdfNode& super) {
  const Role role = reader_.role(sub);
  if (!super.reserved.starts_with("owl:top")) include({role}, reader_.role(super));
}

void OwlAxioms::equivalentProperty(const RdfNode& first, const RdfNode& second) {
  subPropertyOf(first, second);
  subPropertyOf(second, first);
}

void OwlAxioms::inverseOf(const RdfNode& first, const RdfNode& second) {
  include({reader_.role(first)}, inverted(reader_.role(second)));
  include({reader_.role(second)}, inverted(reader_.role(first)));
}

void OwlAxioms::propertyChain(const RdfNode& super, const RdfNode& links) {
  const Role role = reader_.role(super);
  include(roles(reader_.list(links)), role);
}

void OwlAxioms::domain(const RdfNode& property, const RdfNode& expression) {
  const Role role = reader_.role(property);
  const ClassExpression subjects = reader_.classExpression(expression);
  add([&] { return describe(role) + " Domain " + describe(subjects); },
      [&](OwlRules& out) { out.subClassOf(subjectsOf(role), subjects); });
}

void OwlAxioms::range(const RdfNode& property, const RdfNode& expression) {
  const Role role = reader_.role(property);
  const ClassExpression values = reader_.filler(expression);
  add([&] { return describe(role) + " Range " + describe(values); },
      [&](OwlRules& out) {
        if (!isDatatype(values)) return out.subClassOf(subjectsOf(inverted(role)), values);
        out.subClassOf(namedClass(kThing), {ClassExpression::Kind::Only, {values}, {}, role});
      });
}

void OwlAxioms::characteristic(const RdfNode& property, const RdfNode& type) {
  const std::string& name = type.reserved;
  const Role stated = reader_.role(property),
             role = name == "owl:InverseFunctionalProperty" ? inverted(stated) : stated;
  const auto words = [&] { return name.substr(name.find(':') + 1) + "(" + describe(stated) + ")"; };
  const ast::Term x = variableTerm("X"), y = variableTerm("Y");
  if (name.ends_with("FunctionalProperty")) add(words, [&](OwlRules& out) { out.functional(role); });
  if (name == "owl:TransitiveProperty") include({role, role}, role);
  if (name == "owl:SymmetricProperty") addRule(ruleOf({role.atom(y, x)}, {role.atom(x, y)}));
  if (name == "owl:AsymmetricProperty") addRule(ruleOf({}, {role.atom(x, y), role.atom(y, x)}));
  if (name == "owl:ReflexiveProperty") addRule(ruleOf({role.atom(x, x)}, {{kThing, {x}}}));
  if (name == "owl:IrreflexiveProperty") addRule(ruleOf({}, {role.atom(x, x)}));
  if (!isAmong(name, {"owl:TransitiveProperty", "owl:SymmetricProperty", "owl:ReflexiveProperty"}))
    hierarchy_.requireSimple(role, words());
}

void OwlAxioms::sameAs(const RdfNode& first, const RdfNode& second) {
  for (const RdfNode* individual : {&first, &second}) mentionIndividual(*individual);
  if (&first == &second) return;
  if (first.isIri() && second.isIri())
    return rules.push_back({.equalities = {{textTerm(first.text), textTerm(second.text), true}}});
  const ast::Term x = variableTerm("X"), y = variableTerm("Y");
  assertions_.add("$sameAs", {&first, &second});
  rules.push_back({.equalities = {{x, y, true}}, .body = {{{"$sameAs", {x, y}}}}});
}

void OwlAxioms::allDistinct(const RdfNode& axiom, const RdfNode& type) {
  const RdfNode* head = reader_.find(axiom, "owl:distinctMembers");
  const std::vector<const RdfNode*> members =
      reader_.list(head != nullptr ? *head : reader_.get(axiom, "owl:members"));
  if (type.reserved == "owl:AllDisjointClasses") separate(members);
  if (type.reserved == "owl:AllDisjointProperties") separateRoles(members);
  if (type.reserved == "owl:AllDifferent") distinguish(members);
}

void OwlAxioms::negativeAssertion(const RdfNode& axiom, const RdfNode& /*type*/) {
  const Role role = reader_.role(reader_.get(axiom, "owl:assertionProperty"));
  const RdfNode* value = reader_.find(axiom, "owl:targetValue");
  const Member source = OwlReader::member(reader_.get(axiom, "owl:sourceIndividual"));
  const Member target =
      OwlReader::member(value != nullptr ? *value : reader_.get(axiom, "owl:targetIndividual"));
  for (const Member& member : {source, target}) assertions_.mention(role.name, member);
  addRule(ruleOf({}, {role.atom(constantTerm(source.literal.value), constantTerm(target.literal.value))}));
}

}  // namespace ontology::cli
