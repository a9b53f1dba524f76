#include "pg_ontology/cli/commands/dot.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/output.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/language/braces.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

constexpr const char* kDotStyle =
    "  node [shape=box, style=rounded, fontname=Helvetica];\n  edge [fontname=Helvetica, fontsize=10];\n";
constexpr const char* kSourceStyle = "style=\"rounded,filled\", fillcolor=\"#e8eef5\"";

std::string dotEscaped(std::string_view text) {
  std::string result;
  for (const char c : visible(text)) {
    if (c == '"' || c == '\\') result += '\\';
    result += c;
    if (c == '&') result += "amp;";  // Graphviz reads entities in labels
  }
  return result;
}

std::string dotString(std::string_view text) {
  return '"' + dotEscaped(text) + '"';
}

bool invents(const ast::Atom& atom) {
  return std::any_of(atom.terms.begin(), atom.terms.end(),
                     [](const ast::Term& term) { return term.kind == ast::Term::Kind::Invented; });
}

class DependencyPicture {
 public:
  explicit DependencyPicture(const Stored& stored) : signature_(stored) {
    for (const ast::Statement& statement : stored.statements) add(statement);
    for (const Binding& binding : stored.bindings) sources_.insert(signature_.resolve(binding.predicate));
  }

  std::string draw() const {
    std::string dot = std::string("digraph rules {\n  rankdir=LR;\n") + kDotStyle;
    for (const std::string& predicate : signature_.predicates()) {
      if (predicate == kThing && !readsThing_) continue;
      dot += "  " + nodeOf(predicate);
      if (isAuxiliary(predicate))
        dot += " [shape=point, width=0.1]";
      else if (sources_.contains(predicate))
        dot += std::string(" [") + kSourceStyle + "]";
      dot += ";\n";
    }
    dot += checks_;
    for (const std::string& arrow : arrows_) dot += arrow;
    return dot + "}\n";
  }

 private:
  std::string nodeOf(const std::string& name) const {
    return dotString(signature_.shorten(signature_.resolve(name)));
  }

  void add(const ast::Statement& statement) {
    if (const auto* definition = std::get_if<ast::Definition>(&statement.content))
      for (const ast::Rule& rule : definition->rules)
        addArrows(rule.body, nodeOf(definition->name), "", privatePredicates(statement));
    const auto* rule = std::get_if<ast::Rule>(&statement.content);
    if (rule == nullptr) return;
    for (const ast::Atom& atom : rule->head) {
      if (asFact(statement) != nullptr) sources_.insert(signature_.resolve(atom.predicate));
      // Everything is an owl:Thing, and those arrows would hide the others.
      if (atom.predicate != kThing)
        addArrows(rule->body, nodeOf(atom.predicate), invents(atom) ? "penwidth=2.5" : "");
    }
    if (rule->head.empty() || !rule->equalities.empty()) {
      const std::string node = "\"$check " + std::to_string(++checkCount_) + "\"";
      const std::string label = !statement.label.empty()   ? statement.label
                                : rule->equalities.empty() ? "never"
                                                           : "equal";
      checks_ += "  " + node + " [label=" + dotString(label) + ", tooltip=" + dotString(print(statement)) +
                 ", shape=" + (rule->equalities.empty() ? "octagon" : "diamond") + ", style=solid];\n";
      addArrows(rule->body, node, "");
    }
  }

  void addArrows(const ast::Body& body, const std::string& target, const std::string& style,
                 const std::set<std::string>& hidden = {}) {
    ast::forEachBody(body, [&](const ast::Body& each) { addOwnArrows(each, target, style, hidden); });
  }

  void addOwnArrows(const ast::Body& body, const std::string& target, const std::string& style,
                    const std::set<std::string>& hidden) {
    for (const auto* atoms : {&body.positive, &body.negative}) {
      std::string attributes = style;
      if (atoms == &body.negative)
        attributes += std::string(style.empty() ? "" : ", ") + "style=dashed, label=not";
      for (const ast::Atom& atom : *atoms) {
        for (const std::string& name : predicatesOf(atom)) {
          readsThing_ |= signature_.resolve(name) == kThing;
          if (!hidden.contains(name))
            arrows_.insert("  " + nodeOf(name) + " -> " + target +
                           (attributes.empty() ? "" : " [" + attributes + "]") + ";\n");
        }
      }
    }
  }

  Signature signature_;
  std::set<std::string> sources_, arrows_;
  std::string checks_;
  std::size_t checkCount_ = 0;
  bool readsThing_ = false;
};

}  // namespace

std::string dependencyGraph(const Stored& stored) {
  return DependencyPicture(stored).draw();
}

std::string derivationGraph(const std::vector<DerivationStep>& steps) {
  std::set<Field> parents;
  for (const DerivationStep& step : steps) parents.insert(step.parent);
  std::string dot = std::string("digraph derivation {\n  rankdir=BT;\n") + kDotStyle;
  std::set<std::string> drawn;  // a step that several others rest on has a row for each
  for (const auto& [step, parent, fact, label] : steps) {
    if (parent) dot += "  " + step + " -> " + *parent + ";\n";
    if (!drawn.insert(step).second) continue;
    dot += "  " + step + " [label=\"" + dotEscaped(fact) +
           (label.empty() ? "" : "\\n[" + dotEscaped(label) + "]") + '"';
    dot += (parents.contains(step) ? "" : std::string(", ") + kSourceStyle) + "];\n";
  }
  return dot + "}\n";
}

}  // namespace ontology::cli
