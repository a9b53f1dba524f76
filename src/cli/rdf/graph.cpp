#include "pg_ontology/cli/rdf/graph.hpp"

#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"

namespace ontology::cli {

std::string RdfNode::describe() const {
  if (isBlank()) return "[]";
  if (isLiteral()) return cited(text);
  return reserved.empty() ? std::string(localName(text)) : reserved;
}

void RdfGraph::add(RdfNode subject, RdfNode predicate, RdfNode object) {
  ++statedInFile_;
  RdfNode* from = intern(std::move(subject));
  const Triple triple{from, intern(std::move(predicate)), intern(std::move(object)),
                      static_cast<std::uint32_t>(files_.size() - 1)};
  if (!seen_.insert({triple.subject, triple.predicate, triple.object}).second) return;
  from->triples.push_back(triples_.size());
  triples_.push_back(triple);
}

RdfNode* RdfGraph::intern(RdfNode node) {
  const auto find = [&](auto& known, auto keyOf) {
    if (const auto found = known.find(keyOf(node)); found != known.end()) return found->second;
    if (node.isIri()) node.reserved = reservedName(node.text);
    RdfNode& kept = nodes_.emplace_back(std::move(node));
    return known[keyOf(kept)] = &kept;
  };
  using View = std::string_view;
  if (!node.isLiteral())
    return find(node.isIri() ? iris_ : blanks_, [](const RdfNode& each) { return View(each.text); });
  return find(literals_, [](const RdfNode& each) {
    return std::tuple<View, View, View>(each.text, each.datatype, each.language);
  });
}

}  // namespace ontology::cli
