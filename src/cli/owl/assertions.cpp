#include "pg_ontology/cli/owl/assertions.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/owl/reader.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/store/mixed_types.hpp"
#include "pg_ontology/cli/store/nominals.hpp"
#include "pg_ontology/cli/store/places.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

/// The rows and the components of blank nodes, as a hypergraph over the individuals.
class FactGraph {
 public:
  void add(std::size_t size) { facts_.push_back({size}); }
  /// To the one added last.
  void connect(std::string_view individual) {
    facts_.back().individuals.push_back(individual);
    byIndividual_.emplace(individual, facts_.size() - 1);
  }

  /// The places of those that have one of the individuals, or are `connected` with one. Nothing if too many.
  std::optional<std::set<std::size_t>> around(const std::set<std::string>& individuals,
                                              bool connected) const {
    constexpr std::size_t kMostStated = 2000;
    std::set<std::string_view> reached(individuals.begin(), individuals.end());
    std::vector<std::string_view> open(reached.begin(), reached.end());
    std::set<std::size_t> found;
    for (std::size_t size = 0; !open.empty();) {
      auto [entry, end] = byIndividual_.equal_range(open.back());
      for (open.pop_back(); entry != end; ++entry) {
        const Facts& facts = facts_[entry->second];
        if (!found.insert(entry->second).second) continue;
        if ((size += facts.size) > kMostStated) return std::nullopt;
        for (const std::string_view next : facts.individuals)
          if (connected && reached.insert(next).second) open.push_back(next);
      }
    }
    return found;
  }

 private:
  struct Facts {
    std::size_t size;
    std::vector<std::string_view> individuals;
  };

  std::vector<Facts> facts_;
  std::unordered_multimap<std::string_view, std::size_t> byIndividual_;
};

bool holdsAssertions(const FactTable& table) {
  return table.predicate != kIndividual && table.predicate != kKindNotes &&
         !isAnnotationPart(table.predicate);
}

/// Release 0.1.0 stored them as statements.
void dropStored(std::vector<BlankComponent>& components, std::span<const ast::Statement> stored) {
  if (components.empty()) return;
  std::set<std::string> facts;
  for (const ast::Statement& statement : stored)
    if (asFact(statement) != nullptr) facts.insert(print(statement));
  std::erase_if(components, [&](const BlankComponent& component) {
    return !facts.empty() && (facts.contains(print(component.statement)) ||
                              facts.contains(print(component.distinctStatement(true))));
  });
}

}  // namespace

void Assertions::add(const std::string& predicate, const std::vector<const RdfNode*>& nodes) {
  std::vector<TypedValue> values;
  for (const RdfNode* node : nodes) {
    const Member member = node->isBlank() ? Member{{{"text"}}} : OwlReader::member(*node);
    if (!node->isBlank() && nodes.size() == 2 && !values.empty()) kinds_.add(predicate, member);
    values.push_back(member.literal.value);
    if (node->isIri()) iris_.insert(node->text);
  }
  if (std::ranges::none_of(nodes, &RdfNode::isBlank))
    return tables_.add(predicate == kThing ? kIndividual : predicate, values);

  ast::Atom& atom = anonymous_.emplace_back(ast::Atom{predicate});
  for (std::size_t i = 0; i < nodes.size(); ++i)
    atom.terms.push_back(
        nodes[i]->isBlank()
            ? inventedTerm(std::to_string(blanks_.try_emplace(nodes[i], blanks_.size()).first->second))
            : constantTerm(values[i]));
  anonymousValues_.push_back(std::move(values));
}

void Assertions::annotate(const Triple& triple) {
  const Member value = OwlReader::member(*triple.object);
  const std::string& property = triple.predicate->text;
  kinds_.add(property, value);
  tables_.add(annotationPart(property, value.literal.value.type),
              {{"text", triple.subject->text}, value.literal.value});
}

void Assertions::mention(const std::string& property, const Member& member) {
  if (!property.empty()) kinds_.add(property, member);
  const TypedValue& value = member.literal.value;
  if (member.individual) {
    iris_.insert(value.text);
    tables_.add(kIndividual, {value});
  } else if (!property.empty()) {
    mentionLiteral(property, value);
  }
}

void Assertions::mentionLiteral(const std::string& property, const TypedValue& value) {
  tables_.tableFor(property, {{"text"}, value});
  noteQuoted(property, value);
}

void Assertions::noteQuoted(const std::string& property, const TypedValue& value) {
  if (value.type != "text" && constantTerm(value).kind == ast::Term::Kind::Text)
    quotedTypes_[{property, value.text}] = value.type;
}

void Assertions::keepTypes(Contents& contents) const {
  if (quotedTypes_.empty()) return;
  Stored stored;
  for (const FactTable& table : contents.tables)
    stored.bindings.push_back({table.predicate, {}, table.columns});
  const Places places(stored, contents.statements);
  std::set<const ast::Term*> mixed;
  for (const auto& [term, place] : places.constants())
    if (term->kind == ast::Term::Kind::Text && place->columnFamilies().size() > 1) mixed.insert(term);

  FactTables constants;
  for (ast::Statement& statement : contents.statements) {
    auto& rule = std::get<ast::Rule>(statement.content);
    std::vector<ast::Atom> sources;
    for (auto* atoms : {&rule.head, &rule.body.positive}) {
      for (ast::Atom& atom : *atoms) {
        ast::Term& term = atom.terms.back();
        const auto type =
            mixed.contains(&term) ? quotedTypes_.find({atom.predicate, term.text}) : quotedTypes_.end();
        if (type == quotedTypes_.end()) continue;
        const std::string source = std::string(kLiteralSource) + type->second;
        constants.add(source, {{"text", term.text}, {type->second, term.text}});
        const ast::Term value = variableTerm("L" + std::to_string(sources.size() + 1));
        sources.push_back({source, {std::exchange(term, value), value}});
      }
    }
    rule.body.positive.insert(rule.body.positive.end(), sources.begin(), sources.end());
  }
  contents.absorb({.tables = std::move(constants).take()}, "");
}

void Assertions::stateNominalFacts(Contents& contents, std::span<const ast::Statement> stored,
                                   std::vector<FactTable>& tables, std::vector<BlankComponent>& components) {
  Nominals nominals;
  nominals.add(stored);
  nominals.add(contents.statements);
  if (nominals.concluded.empty()) return;

  // That a nominal is an individual can change the hierarchy too.
  for (const FactTable& table : tables) {
    if (table.predicate != kIndividual) continue;
    for (const std::string_view line : table.lines()) {
      if (const std::string name = fieldsOf(line).front().value_or(""); nominals.all.contains(name))
        contents.statements.push_back({.content = ruleOf({{kIndividual, {textTerm(name)}}}, {})});
    }
  }

  FactGraph graph;
  const auto connect = [&](const std::string& text) {
    if (const auto iri = iris_.find(text); iri != iris_.end()) graph.connect(*iri);
  };
  for (const FactTable& table : tables) {
    if (!holdsAssertions(table)) continue;
    for (const std::string_view line : table.lines()) {
      graph.add(1);
      for (const Field& field : fieldsOf(line)) connect(field.value_or(""));
    }
  }
  for (const BlankComponent& component : components) {
    graph.add(component.atoms.size());
    for (const ast::Atom& atom : component.head())
      for (const ast::Term& term : atom.terms) connect(term.text);
  }
  std::optional<std::set<std::size_t>> chosen = graph.around(nominals.all, true);
  if (!chosen) chosen = graph.around(nominals.concluded, false);
  if (!chosen) return;

  // A table of a property stays even if it is empty, to give the constants its types.
  std::size_t place = 0;
  for (FactTable& table : tables) {
    if (!holdsAssertions(table)) continue;
    std::string kept;
    for (const std::string_view line : table.lines()) {
      if (!chosen->contains(place++)) {
        kept.append(line).push_back('\n');
        continue;
      }
      ast::Atom atom{table.predicate};
      for (const Field& field : fieldsOf(line)) {
        const TypedValue value{table.columns[atom.terms.size()].type, field.value_or("")};
        noteQuoted(table.predicate, value);
        atom.terms.push_back(constantTerm(value));
      }
      contents.statements.push_back({.content = ruleOf({std::move(atom)}, {})});
      --table.count;
    }
    table.rows = std::move(kept);
  }
  std::erase_if(tables, [](const FactTable& table) { return table.count == 0 && table.columns.size() == 1; });

  std::vector<BlankComponent> kept;
  for (BlankComponent& component : components) {
    if (!chosen->contains(place++)) {
      kept.push_back(std::move(component));
      continue;
    }
    contents.statements.push_back(component.distinctStatement(true));
    for (std::size_t i = 0; i < component.atoms.size(); ++i)
      if (const ast::Atom& atom = component.head()[i];
          atom.terms.size() == 2 && isConstant(atom.terms.back()))
        mentionLiteral(atom.predicate, anonymousValues_[component.atoms[i]].back());
  }
  components = std::move(kept);
}

std::vector<FactTable> Assertions::labelledTables(const std::vector<BlankComponent>& components) const {
  FactTables rows;
  for (const BlankComponent& component : components) {
    std::string description = print(component.distinctStatement(false));
    for (const std::size_t atom : component.atoms) description += anonymousValues_[atom].back().type;
    const std::string digest = digestOf(description);
    for (std::size_t i = 0; i < component.atoms.size(); ++i) {
      const ast::Atom& atom = component.head()[i];
      std::vector<TypedValue> values = anonymousValues_[component.atoms[i]];
      for (std::size_t k = 0; k < values.size(); ++k)
        values[k].text = isConstant(atom.terms[k]) ? escapeLabel(values[k])
                                                   : BlankLabel{digest, atom.terms[k].text}.text();
      rows.add(atom.predicate == kThing ? kIndividual : atom.predicate, values);
    }
    for (unsigned blank = 1; blank <= component.blanks; ++blank)
      rows.add(kBlank, {{"text", BlankLabel{digest, "B" + std::to_string(blank)}.text()}});
  }
  std::vector<FactTable> tables = std::move(rows).take();
  for (FactTable& table : tables) table.labelled = true;
  return tables;
}

void Assertions::moveInto(Contents& contents, const std::set<std::string>& objectProperties,
                          std::span<const ast::Statement> stored) && {
  std::move(kinds_).moveInto(tables_, objectProperties);
  std::vector<FactTable> tables = std::exchange(tables_, {}).take();
  std::vector<BlankComponent> components = blankComponents(std::move(anonymous_));
  dropStored(components, stored);
  stateNominalFacts(contents, stored, tables, components);
  contents.absorb({.tables = std::move(tables), .iris = std::move(iris_)}, "");
  contents.absorb({.tables = std::move(tables_).take()}, "");
  contents.absorb({.tables = labelledTables(components)}, "");
  if (std::ranges::count(contents.tables, kIndividual, &FactTable::predicate) > 0)
    contents.statements.push_back(
        {.content = ruleOf({{kThing, {variableTerm("X")}}}, {{kIndividual, {variableTerm("X")}}})});
  keepTypes(contents);
}

}  // namespace ontology::cli
