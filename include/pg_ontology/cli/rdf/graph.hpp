// The triples of some RDF files, merged into one graph.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace ontology::cli {

struct RdfNode {
  enum class Kind : std::uint8_t { Iri, Blank, Literal };
  Kind kind = Kind::Iri;
  std::string text;
  std::string datatype;  // of a literal, if it names one
  std::string language;
  std::string reserved;                // its reservedName(), for an IRI
  std::vector<std::uint32_t> triples;  // those whose subject it is

  bool isIri() const { return kind == Kind::Iri; }
  bool isBlank() const { return kind == Kind::Blank; }
  bool isLiteral() const { return kind == Kind::Literal; }
  /// Short, for a message.
  std::string describe() const;
};

struct Triple {
  const RdfNode* subject;
  const RdfNode* predicate;
  const RdfNode* object;
  std::uint32_t file;

  std::string describe() const {
    return subject->describe() + " " + predicate->describe() + " " + object->describe();
  }
};

/// Equal nodes are one object, and a triple that is stated twice is kept once.
class RdfGraph {
 public:
  /// The triples added from now on come from this file, and their blank nodes are its own.
  void startFile(std::string name) {
    files_.push_back(std::move(name));
    statedInFile_ = 0;
    blanks_.clear();
  }
  void add(RdfNode subject, RdfNode predicate, RdfNode object);

  /// How many triples the current file has added, known ones too.
  std::size_t statedInFile() const { return statedInFile_; }
  const std::vector<Triple>& triples() const { return triples_; }
  const std::string& fileOf(const Triple& triple) const { return files_[triple.file]; }

 private:
  RdfNode* intern(RdfNode node);

  std::deque<RdfNode> nodes_;
  /// The keys are the nodes' own texts. Only the current file's blank nodes can come again.
  boost::unordered_flat_map<std::string_view, RdfNode*> iris_, blanks_;
  boost::unordered_flat_map<std::tuple<std::string_view, std::string_view, std::string_view>, RdfNode*>
      literals_;
  std::vector<Triple> triples_;
  boost::unordered_flat_set<std::tuple<const RdfNode*, const RdfNode*, const RdfNode*>> seen_;
  std::vector<std::string> files_;
  std::size_t statedInFile_ = 0;
};

enum class RdfSyntax { RdfXml, Turtle, NTriples };

/// For a file whose extension does not tell. Throws for a syntax of OWL that is not RDF.
RdfSyntax guessRdfSyntax(std::string_view text);

/// Adds the triples of decoded text to the graph, and returns notes on it.
/// It opens no file and no connection. `path` gives relative IRIs their base.
std::vector<std::string> parseRdf(std::string_view text, RdfSyntax syntax, const std::string& path,
                                  RdfGraph& graph);

}  // namespace ontology::cli
