// The namespaces of RDF and OWL.
#pragma once

#include <string>
#include <string_view>

#include "pg_ontology/cli/common/strings.hpp"

namespace ontology::cli {

struct Namespace {
  std::string_view prefix;
  std::string_view iri;
};

inline constexpr Namespace kNamespaces[] = {
    {"rdf:", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"},
    {"rdfs:", "http://www.w3.org/2000/01/rdf-schema#"},
    {"owl:", "http://www.w3.org/2002/07/owl#"},
    {"xsd:", "http://www.w3.org/2001/XMLSchema#"},
    {"swrl:", "http://www.w3.org/2003/11/swrl#"},
};

inline constexpr const char* kType = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
inline constexpr const char* kThing = "http://www.w3.org/2002/07/owl#Thing";
inline constexpr const char* kNothing = "http://www.w3.org/2002/07/owl#Nothing";

inline std::string xsd(std::string_view name) {
  return std::string("http://www.w3.org/2001/XMLSchema#").append(name);
}

/// `owl:Class` for that IRI; empty outside these namespaces.
inline std::string reservedName(std::string_view iri) {
  if (!iri.starts_with("http://www.w3.org/")) return {};
  for (const auto& [prefix, start] : kNamespaces)
    if (iri.starts_with(start)) return std::string(prefix).append(iri.substr(start.size()));
  return {};
}

/// For a name as reservedName() gives it.
inline bool isBuiltInAnnotation(std::string_view name) {
  return isAmong(name, {"rdfs:label", "rdfs:comment", "rdfs:seeAlso", "rdfs:isDefinedBy", "owl:deprecated",
                        "owl:versionInfo"});
}

}  // namespace ontology::cli
