#include "pg_ontology/cli/sparql/patterns.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/sparql/schema.hpp"
#include "pg_ontology/language/iri_reference.hpp"
#include "pg_ontology/language/limits.hpp"

namespace ontology::cli {
namespace {

using Lexeme = SparqlToken::Kind;
using PathKind = ast::Path::Kind;

constexpr unsigned kDeepestPattern = 50;
constexpr std::size_t kMostPatterns = 20'000;  // over all alternatives

bool isTypeEdge(const ast::Path& path) {
  return path.kind == PathKind::Edge && reservedName(path.predicate) == "rdf:type";
}

/// Whether it has a step that no stored predicate stands for.
bool reachesSchema(const ast::Path& path) {
  return isTypeEdge(path) || schemaRelationOf(path.predicate) ||
         std::ranges::any_of(path.parts, reachesSchema);
}

/// Whether it is one step, or repeats one, along a relation that is reflexive and transitive anyway.
bool isPreorder(const ast::Path& path) {
  if (path.kind != PathKind::Edge) return path.parts.size() == 1 && isPreorder(path.parts.front());
  const std::optional<SchemaRelation> relation = schemaRelationOf(path.predicate);
  return relation && subjectSort(*relation) == objectSort(*relation);
}

}  // namespace

bool binds(const ast::Body& body, const ast::Term& variable) {
  for (const ast::Atom& atom : body.positive)
    for (const ast::Term& term : atom.terms)
      if (term.kind == ast::Term::Kind::Variable && term.text == variable.text) return true;
  return false;
}

class PatternReader::Nesting {
 public:
  explicit Nesting(PatternReader& reader) : depth_(reader.depth_) {
    if (++depth_ > kDeepestPattern)
      reader.in_.fail("the query nests more than " + counted(kDeepestPattern, "level"), "", Exit::Refused);
  }
  ~Nesting() { --depth_; }

 private:
  unsigned& depth_;
};

// An undeclared `:name` is a local name.
PatternReader::PatternReader(SparqlTokens& tokens) : in_(tokens), prefixes_{{":", ""}} {
  for (const auto& [prefix, iri] : kNamespaces) prefixes_.emplace(prefix, iri);
}

void PatternReader::readPrologue() {
  while (in_.at("prefix") || in_.at("base")) {
    const bool isBase = lowered(in_.take().text) == "base";
    if (!isBase && !(in_.at(Lexeme::PrefixedName) && in_.next().text.ends_with(':')))
      in_.expected("a prefix");
    const std::string prefix = isBase ? "" : in_.take().text;
    if (!in_.at(Lexeme::Iri)) in_.expected("an IRI");
    const std::string iri = readIri();
    (isBase ? base_ : prefixes_[prefix]) = iri;
  }
}

ast::Term PatternReader::variable(const std::string& name) {
  const auto [entry, added] = nativeNames_.try_emplace(name, "V" + std::to_string(nativeNames_.size() + 1));
  if (added && std::all_of(name.begin(), name.end(), isLetter)) entry->second = "_" + name;
  return variableTerm(entry->second);
}

void PatternReader::checkSize(const Alternatives& alternatives) const {
  std::size_t patterns = 0;
  for (const ast::Body& body : alternatives) patterns += body.positive.size() + body.conditions.size();
  if (alternatives.size() > kMostAlternatives || patterns > kMostPatterns)
    in_.fail("the query's unions multiply out to more than " + counted(kMostAlternatives, "alternative") +
                 " or " + counted(kMostPatterns, "pattern"),
             "", Exit::Refused);
}

void PatternReader::unite(Alternatives& all, Alternatives more) const {
  for (ast::Body& body : more) all.push_back(std::move(body));
  checkSize(all);
}

Alternatives PatternReader::product(const Alternatives& first, const Alternatives& second) const {
  Alternatives result;
  for (const ast::Body& left : first) {
    for (const ast::Body& right : second) {
      ast::Body& body = result.emplace_back(left);
      body.positive.insert(body.positive.end(), right.positive.begin(), right.positive.end());
      body.conditions.insert(body.conditions.end(), right.conditions.begin(), right.conditions.end());
      if (body.positive.size() + body.conditions.size() > limits::kBodyLength)
        in_.fail("the query joins more than " + counted(limits::kBodyLength, "pattern"), "", Exit::Refused);
      checkSize(result);
    }
  }
  return result;
}

Alternatives PatternReader::readGroup() {
  const Nesting nesting(*this);
  in_.expect("{");
  Alternatives patterns(1), filters(1);
  while (!in_.accept("}")) {
    if (in_.at("{")) {
      patterns = product(patterns, readUnion());
    } else if (in_.accept("filter")) {
      filters = product(filters, readComparison());
    } else {
      Alternatives triples(1);
      readTriples(triples.front());
      patterns = product(patterns, triples);
      if (!atEndOfTriples()) in_.expected("\".\" or \"}\"");
    }
    in_.accept(".");
  }
  // A comparison with a variable that its own group leaves unbound is false.
  Alternatives result = product(patterns, filters);
  std::erase_if(result, [](const ast::Body& body) {
    const auto unbound = [&](const ast::Expression& side) {
      return side.term.kind == ast::Term::Kind::Variable && !binds(body, side.term);
    };
    return std::any_of(body.conditions.begin(), body.conditions.end(),
                       [&](const ast::Condition& c) { return unbound(c.left) || unbound(c.right); });
  });
  return result;
}

Alternatives PatternReader::readUnion() {
  Alternatives all = readGroup();
  while (in_.accept("union")) unite(all, readGroup());
  return all;
}

Alternatives PatternReader::readDisjunction() {
  Alternatives all;
  do {
    Alternatives conjunction = readComparison();
    while (in_.accept("&&")) conjunction = product(conjunction, readComparison());
    unite(all, std::move(conjunction));
  } while (in_.accept("||"));
  return all;
}

Alternatives PatternReader::readComparison() {
  const Nesting nesting(*this);
  if (in_.accept("(")) {
    Alternatives inner = readDisjunction();
    in_.expect(")");
    return inner;
  }
  static constexpr std::pair<std::string_view, Comparison> kComparisons[] = {
      {"=", Comparison::Equal},        {"!=", Comparison::NotEqual}, {"<", Comparison::Less},
      {"<=", Comparison::LessOrEqual}, {">", Comparison::Greater},   {">=", Comparison::GreaterOrEqual}};
  if (!in_.at("!") && (!in_.at(Lexeme::Word) || in_.at("true") || in_.at("false"))) {
    const ast::Term left = readTerm();
    for (const auto& [symbol, comparison] : kComparisons)
      if (in_.accept(symbol)) return {{.conditions = {conditionOf(left, comparison, readTerm())}}};
  }
  in_.fail("a FILTER can only compare terms, joined by && and ||",
           "A native query has negation and arithmetic.", Exit::Refused);
}

bool PatternReader::atEndOfTriples() const {
  return in_.at(".") || in_.at("}") || in_.at("{") || in_.at("filter");
}

void PatternReader::readTriples(ast::Body& body) {
  const ast::Term subject = readNode(body);
  if (body.positive.empty() || !atEndOfTriples()) readProperties(subject, body);
}

void PatternReader::readProperties(const ast::Term& subject, ast::Body& body) {
  do {
    const std::optional<ast::Term> property =
        in_.at(Lexeme::Variable) ? std::optional(readNode(body)) : std::nullopt;
    const ast::Path path = property ? ast::Path() : readPath();
    do {
      const ast::Term object = readNode(body);
      if (property)
        body.positive.push_back({kAnyProperty, {subject, object, *property}});
      else
        addTriple(subject, path, object, body);
    } while (in_.accept(","));
    if (!in_.at(";")) return;
    while (in_.accept(";")) continue;
  } while (!atEndOfTriples() && !in_.at("]"));
}

void PatternReader::addTriple(const ast::Term& subject, const ast::Path& path, const ast::Term& object,
                              ast::Body& body) {
  if (isTypeEdge(path) && object.kind != ast::Term::Kind::Variable) {
    if (object.kind != ast::Term::Kind::Text) in_.fail("a literal cannot be a class");
    body.positive.push_back({object.text, {subject}});
  } else if (path.kind == PathKind::Edge) {
    body.positive.push_back({path.predicate, {subject, object}});
  } else if (!reachesSchema(path)) {
    body.positive.push_back({"", {subject, object}, path});
  } else if (path.kind == PathKind::Inverse) {
    addTriple(object, path.parts.front(), subject, body);
  } else if (path.kind == PathKind::Sequence) {
    ast::Term from = subject;
    for (const ast::Path& step : path.parts) {
      const ast::Term to = &step == &path.parts.back() ? object : freshVariable();
      addTriple(std::exchange(from, to), step, to, body);
    }
  } else if (isPreorder(path)) {
    addTriple(subject, path.parts.front(), object, body);
    ast::Atom& atom = body.positive.back();
    if (path.kind != PathKind::OneOrMore)
      atom.path = ast::Path{path.kind, "", {{PathKind::Edge, atom.predicate}}};
  } else {
    in_.fail("rdf:type and the terms of axioms cannot be repeated or be alternatives in this path",
             "Write a UNION. Subclasses are inferred without a path.", Exit::Refused);
  }
}

ast::Term PatternReader::freshVariable() {
  return variableTerm("B" + std::to_string(++blanks_));
}

ast::Term PatternReader::readNode(ast::Body& body) {
  const Nesting nesting(*this);
  if (in_.at(Lexeme::Blank)) return variable(in_.take().text);
  if (in_.accept("[")) {
    ast::Term blank = freshVariable();
    if (!in_.at("]")) readProperties(blank, body);
    in_.expect("]");
    return blank;
  }
  if (in_.at(Lexeme::Variable) &&
      std::find(variables.begin(), variables.end(), in_.next().text) == variables.end())
    variables.push_back(in_.next().text);
  return readTerm();
}

ast::Term PatternReader::readTerm() {
  if (in_.at(Lexeme::Variable)) return variable(in_.take().text);
  if (in_.at(Lexeme::Iri) || in_.at(Lexeme::PrefixedName)) return textTerm(readIri());
  literals.push_back(readLiteralTerm());
  return {ast::Term::Kind::Parameter, std::to_string(literals.size())};
}

RdfTerm PatternReader::readLiteralTerm() {
  if (in_.at("true") || in_.at("false")) return literalTerm(lowered(in_.take().text), xsd("boolean"));
  if (in_.at(Lexeme::Number)) {
    const std::string digits = in_.take().text;
    return literalTerm(digits, xsd(digits.find_first_of("eE") == std::string::npos ? "decimal" : "double"));
  }
  if (!in_.at(Lexeme::String)) in_.expected("a variable, an IRI or a literal");
  const std::string text = in_.take().text;
  if (in_.at(Lexeme::Language)) return literalTerm(text, "", in_.take().text);
  return literalTerm(text, in_.accept("^^") ? readIri() : "");
}

std::string PatternReader::readIri() {
  std::string iri = in_.next().text;
  if (in_.at(Lexeme::PrefixedName)) {
    const std::string prefix = iri.substr(0, iri.find(':') + 1);
    if (!prefixes_.contains(prefix))
      in_.fail("the prefix " + cited(prefix) + " is not declared",
               "Declare it with PREFIX, or write :name for a local name.");
    iri.replace(0, prefix.size(), prefixes_[prefix]);
  } else if (!in_.at(Lexeme::Iri)) {
    in_.expected("an IRI");
  } else if (!base_.empty()) {
    iri = resolveReference(base_, iri);
  }
  if (iri.empty() || iri.size() > limits::kNameBytes) in_.fail("an IRI is empty, or too long");
  in_.take();
  return iri;
}

ast::Path PatternReader::readPath(PathKind kind) {
  ast::Path path{kind};
  const bool alternative = kind == PathKind::Alternative;
  do path.parts.push_back(alternative ? readPath(PathKind::Sequence) : readStep());
  while (in_.accept(alternative ? "|" : "/"));
  return path.parts.size() == 1 ? std::move(path.parts.front()) : std::move(path);
}

ast::Path PatternReader::readStep() {
  const Nesting nesting(*this);
  const auto around = [](PathKind kind, ast::Path inner) {
    ast::Path outer{kind};
    outer.parts.push_back(std::move(inner));
    return outer;
  };
  if (in_.accept("^")) return around(PathKind::Inverse, readStep());
  if (in_.at("!")) in_.fail("negated property sets are not supported", "", Exit::Refused);
  ast::Path path;
  if (in_.accept("(")) {
    path = readPath();
    in_.expect(")");
  } else {
    path.predicate = in_.accept("a") ? kType : readIri();
  }
  if (in_.accept("*")) return around(PathKind::ZeroOrMore, std::move(path));
  if (in_.accept("+")) return around(PathKind::OneOrMore, std::move(path));
  if (in_.accept("?")) return around(PathKind::ZeroOrOne, std::move(path));
  return path;
}

}  // namespace ontology::cli
