#include "pg_ontology/cli/sparql/vocabulary.hpp"

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/store/mixed_types.hpp"
#include "pg_ontology/language/overloading.hpp"

namespace ontology::cli {
namespace {

class VocabularyResolver {
 public:
  explicit VocabularyResolver(const Stored& stored)
      : signature_(stored), knowsCodes_(!stored.codedTables.empty() && stored.hasAllSlices) {
    for (const Binding& binding : stored.bindings) {
      if (!isAnnotationPart(binding.predicate)) continue;
      const std::string property(wholeOf(binding.predicate));
      annotationParts_[property].insert(binding.predicate);
      annotationsByLocalName_[std::string(localName(property))].insert(property);
    }
  }

  void resolve(ast::Atom& atom) {
    readsAnnotations_ = false;
    if (atom.path)
      resolve(*atom.path);
    else
      atom.predicate = predicateFor(atom.predicate, atom.terms.size());
    if (!readsAnnotations_) return;
    for (ast::Term& term : atom.terms)
      if (isPlainText(term)) term.text = signature_.resolve(term.text);
  }

  QueryVocabulary result;

 private:
  void resolve(ast::Path& path) {
    if (path.kind == ast::Path::Kind::Edge) path.predicate = predicateFor(path.predicate, 2);
    for (ast::Path& part : path.parts) resolve(part);
  }

  std::string fullName(const std::string& name) const {
    const auto annotations = annotationsByLocalName_.find(name);
    const bool only = annotations != annotationsByLocalName_.end() && annotations->second.size() == 1;
    return only && !signature_.arityOf(name) ? *annotations->second.begin() : signature_.resolve(name);
  }

  std::string predicateFor(const std::string& written, std::size_t arity) {
    const std::string name = fullName(written);
    std::set<std::string> sources;
    for (const std::string& candidate : {name, overloadedName(name, arity)})
      if (signature_.arityOf(candidate) == arity) sources.insert(candidate);
    if (const auto parts = annotationParts_.find(name); arity == 2 && parts != annotationParts_.end()) {
      sources.insert(parts->second.begin(), parts->second.end());
      readsAnnotations_ = true;
    }
    if (sources.size() == 1) return *sources.begin();
    if (sources.empty() && !looksLikeIri(name) && knowsCodes_ && !isAuxiliary(name))
      throw Failure("the name " + cited(name) + " is that of no " + (arity == 1 ? "class" : "property") +
                        ", or of several",
                    "Write the full IRI.");  // the server would take it for a code that no row has yet
    if (sources.empty() && !looksLikeIri(name)) return written;  // the server says what is wrong with it
    if (std::string local(localName(name));
        sources.empty() && signature_.resolve(local) == local && signature_.arityOf(local) == arity)
      return local;  // as from a CSV file

    const auto [entry, added] =
        unions_.try_emplace({name, arity}, "$union" + std::to_string(unions_.size() + 1));
    if (!added) return entry->second;
    if (sources.empty() && arity == 2 && reservedName(name) == "owl:sameAs") {
      result.rules.push_back(sameAsRule(entry->second));
    } else if (sources.empty()) {
      result.notes.push_back(noteOnUnknown(name, arity));
      sources.insert(entry->second);
    }
    for (const std::string& source : sources) result.rules.push_back(copyRule(source, entry->second, arity));
    return entry->second;
  }

  /// The server gives an answer under every name of a value, so this pairs all the names of each individual.
  ast::Statement sameAsRule(const std::string& predicate) const {
    if (!signature_.arityOf(kThing))
      throw Failure("a query can ask for owl:sameAs only in an ontology that has owl:Thing",
                    "In a native query, = holds between the names of one value.", Exit::Refused);
    const ast::Term x = variableTerm("X");
    return {.content = ruleOf({{predicate, {x, x}}}, {{kThing, {x}}})};
  }

  Signature signature_;
  bool knowsCodes_;
  std::map<std::string, std::set<std::string>> annotationParts_, annotationsByLocalName_;
  std::map<std::pair<std::string, std::size_t>, std::string> unions_;
  bool readsAnnotations_ = false;  // the atom in hand, so that a constant may name a class or a property
};

}  // namespace

std::string noteOnUnknown(const std::string& iri, std::size_t arity) {
  const std::string reserved = reservedName(iri);
  if (!reserved.empty() && !isBuiltInAnnotation(reserved) && iri != kNothing)
    throw Failure("a query cannot ask for " + reserved + ", since axioms are stored as rules",
                  "The command export prints the rules.", Exit::Refused);
  return "the ontology has no " + std::string(arity == 1 ? "class" : "property") + " <" + iri +
         ">, so it matches nothing";
}

QueryVocabulary resolveVocabulary(const Stored& stored, SparqlQuery& query) {
  VocabularyResolver resolver(stored);
  for (ast::Statement& branch : query.branches)
    for (ast::Atom& atom : bodyOf(branch).positive) resolver.resolve(atom);
  return std::move(resolver.result);
}

}  // namespace ontology::cli
