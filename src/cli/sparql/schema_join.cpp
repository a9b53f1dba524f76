#include "pg_ontology/cli/sparql/schema_join.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/cli/sparql/patterns.hpp"
#include "pg_ontology/cli/store/mixed_types.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

/// `?p` is rdf:type.
constexpr const char* kIsType = "$is type";

bool declaresClass(const ast::Atom& atom) {
  return atom.terms.size() == 1 && isAmong(reservedName(atom.predicate), {"owl:Class", "rdfs:Class"});
}

bool isOnSchema(const ast::Atom& atom) {
  return declaresClass(atom) || atom.predicate == kIsType ||
         (atom.terms.size() == 2 && schemaRelationOf(atom.predicate));
}

/// Whether the last term stands for the class or the property of the others.
bool hasOpenPredicate(const ast::Atom& atom) {
  return atom.predicate == kAnyProperty || (atom.predicate == kType && atom.terms.size() == 2);
}

ast::Term numberOf(const std::string& variable) {
  return variableTerm("N" + variable);
}

std::string factsOf(const std::string& variable, Sort sort) {
  return (sort == Sort::Class ? "$members " : "$pairs ") + variable;
}

/// A part of owl:Class, so that its values count as IRIs.
std::string namesOf(const std::string& variable) {
  return typedPart("http://www.w3.org/2002/07/owl#Class", {{.type = variable}});
}

/// Beside a variable property, a local name may be that of a class or a property, which have annotations.
ast::Body withVocabularyNamed(ast::Body branch, const Schema& schema) {
  for (ast::Atom& atom : branch.positive) {
    if (atom.predicate != kAnyProperty) continue;
    for (ast::Term& term : atom.terms)
      for (const Sort sort : {Sort::Class, Sort::Property})
        if (const auto name = isPlainText(term) ? schema.lookUp(term.text, sort) : std::nullopt)
          term.text = schema.text(*name);
  }
  return branch;
}

/// A variable property may also be rdf:type, whose values are classes. The first is the branch itself.
Alternatives withTypeTriples(const ast::Body& branch, const Schema& schema) {
  Alternatives all{branch};
  for (std::size_t i = 0; i < branch.positive.size(); ++i) {
    if (branch.positive[i].predicate != kAnyProperty) continue;
    const std::vector<ast::Term>& terms = branch.positive[i].terms;
    const bool open = terms[1].kind == ast::Term::Kind::Variable;
    const std::optional<Schema::Name> named =
        terms[1].kind == ast::Term::Kind::Text ? schema.lookUp(terms[1].text, Sort::Class) : std::nullopt;
    const std::string name = named ? schema.text(*named) : std::string(kThing);
    if (!open && name == kThing) continue;
    for (ast::Body body : Alternatives(all)) {
      body.positive[i] = open ? ast::Atom{kType, {terms[0], terms[1]}} : ast::Atom{name, {terms[0]}};
      body.positive.push_back({kIsType, {terms[2]}});
      if (open) body.conditions.push_back(conditionOf(terms[1], Comparison::NotEqual, textTerm(kThing)));
      all.push_back(std::move(body));
    }
    if (all.size() > kMostAlternatives)
      throw Failure("the query has too many variables for properties", "Name some of the properties.",
                    Exit::Refused);
  }
  return all;
}

struct SplitBranch {
  ast::Body schema, data;
  std::set<std::pair<std::string, Sort>> numbered;  // the variables for the classes and properties of facts
  std::set<std::string> named;                      // those of the schema that `data` has as values
  std::set<std::string> listed;                     // those of them that it only compares

  explicit SplitBranch(const ast::Body& branch) {
    std::set<std::string> onSchema;
    for (ast::Atom atom : branch.positive) {
      if (hasOpenPredicate(atom)) {
        const std::string variable = atom.terms.back().text;
        const Sort sort = atom.predicate == kType ? Sort::Class : Sort::Property;
        numbered.emplace(variable, sort);
        onSchema.insert(variable);
        atom.predicate = factsOf(variable, sort);
        atom.terms.back() = numberOf(variable);
      } else if (isOnSchema(atom)) {
        for (const ast::Term& term : atom.terms)
          if (term.kind == ast::Term::Kind::Variable) onSchema.insert(term.text);
      }
      (isOnSchema(atom) ? schema : data).positive.push_back(std::move(atom));
    }
    for (const ast::Condition& condition : branch.conditions) add(condition, onSchema);
    for (const std::string& variable : onSchema)
      if (binds(data, variableTerm(variable))) named.insert(variable);
  }

  /// The same for branches that differ only in what they ask of the data.
  std::string key() const {
    std::string text = data.positive.empty() ? "" : "data";
    text += print(ast::Statement{.content = ast::Query{.body = schema}});
    for (const auto& [variable, sort] : numbered) text += factsOf(variable, sort);
    for (const std::string& variable : named) text += (listed.contains(variable) ? " +" : " -") + variable;
    return text;
  }

 private:
  void add(const ast::Condition& condition, const std::set<std::string>& onSchema) {
    const auto isOfData = [&](const ast::Term& term) {
      return term.kind == ast::Term::Kind::Variable && !onSchema.contains(term.text);
    };
    const ast::Term &left = condition.left.term, &right = condition.right.term;
    const bool constant = left.kind != ast::Term::Kind::Variable && right.kind != ast::Term::Kind::Variable;
    if (constant ? data.positive.empty() : !isOfData(left) && !isOfData(right))
      return schema.conditions.push_back(condition);
    data.conditions.push_back(condition);
    for (const ast::Term* side : {&left, &right}) {
      if (side->kind != ast::Term::Kind::Variable || binds(data, *side)) continue;
      listed.insert(side->text);
      data.positive.push_back({namesOf(side->text), {*side}});
    }
  }
};

SchemaPatterns patternsOf(const SplitBranch& branch, const SparqlQuery& query, Schema& schema,
                          std::set<std::string>& notes) {
  SchemaPatterns patterns(schema, query.literals, notes);
  for (const auto& [variable, sort] : branch.numbered) patterns.restrict(variableTerm(variable), sort);
  for (const ast::Atom& atom : branch.schema.positive) {
    if (const std::optional<SchemaRelation> relation = schemaRelationOf(atom.predicate))
      patterns.relate(atom.terms[0], *relation, atom.terms[1], atom.path.has_value());
    else if (atom.predicate == kIsType)
      patterns.restrict(atom.terms[0], Schema::Names{schema.intern(kType)});
    else
      patterns.restrict(atom.terms[0], Sort::Class);
  }
  for (const ast::Condition& condition : branch.schema.conditions) patterns.filter(condition);
  patterns.narrow();
  return patterns;
}

/// Adds the columns on which the two sides meet, and the rules that fill them from the candidates.
void connect(SchemaJoin& join, const SplitBranch& branch, const Schema& schema) {
  const auto addKey = [&](const std::string& variable, bool numbered) -> const Schema::Names& {
    const std::string column = numbered ? numberOf(variable).text : variable;
    const SchemaPatterns::Slot slot = join.patterns.slotOf(variable).value_or(0);
    if (std::ranges::find(join.data.variables, column) != join.data.variables.end())
      return join.patterns.candidates(slot);
    if (!numbered) join.data.iriColumns.push_back(join.data.columns.size());
    join.keys.push_back({join.data.columns.size(), slot, numbered});
    join.data.columns.push_back(column);
    join.data.variables.push_back(column);
    return join.patterns.candidates(slot);
  };
  for (std::size_t i = 0; i < join.data.variables.size(); ++i) {
    if (const std::optional<SchemaPatterns::Slot> slot = join.patterns.slotOf(join.data.variables[i])) {
      join.shown.push_back({i, *slot, false});
      join.data.variables[i].clear();
    }
  }
  for (const auto& [variable, sort] : branch.numbered) {
    const std::string facts = factsOf(variable, sort);
    const auto arity = static_cast<std::size_t>(sort);
    const std::size_t before = join.rules.size();
    for (const Schema::Name name : addKey(variable, true)) {
      for (const std::string& predicate : schema.predicatesOf(name, sort)) {
        ast::Statement& rule = join.rules.emplace_back(copyRule(predicate, facts, arity));
        std::get<ast::Rule>(rule.content)
            .head.front()
            .terms.push_back({ast::Term::Kind::Number, std::to_string(name)});
      }
    }
    if (join.rules.size() == before) join.rules.push_back(copyRule(facts, facts, arity + 1));
  }
  for (const std::string& variable : branch.named) {
    const Schema::Names& names = addKey(variable, false);
    if (!branch.listed.contains(variable)) continue;
    for (const Schema::Name name : names)
      join.rules.push_back({.content = ruleOf({{namesOf(variable), {textTerm(schema.text(name))}}}, {})});
    if (names.empty()) join.rules.push_back(copyRule(namesOf(variable), namesOf(variable), 1));
  }
}

}  // namespace

bool asksAboutSchema(const SparqlQuery& query) {
  return std::ranges::any_of(query.branches, [](const ast::Statement& branch) {
    return std::ranges::any_of(std::get<ast::Query>(branch.content).body.positive, [](const ast::Atom& atom) {
      return isOnSchema(atom) || hasOpenPredicate(atom);
    });
  });
}

void SchemaJoin::extend(const Schema& schema, const Solutions::Terms& solution,
                        const Solutions::Visit& visit) const {
  SchemaPatterns::Assignment assignment = patterns.unassigned();
  for (const auto& [column, slot, numbered] : keys) {
    const std::optional<RdfTerm>& term = solution[column];
    const std::optional<Schema::Name> name = !term ? std::nullopt
                                             : numbered
                                                 ? static_cast<Schema::Name>(std::stoul(term->stored.text))
                                                 : schema.find(term->stored.text);
    if (!name || assignment[slot].value_or(*name) != *name) return;
    assignment[slot] = name;
  }
  Solutions::Terms terms(solution.begin(), solution.end() - static_cast<std::ptrdiff_t>(keys.size()));
  patterns.match(assignment, [&] {
    for (const Key& each : shown)
      terms[each.column] = iriTerm(schema.text(assignment[each.slot].value_or(0)));
    visit(terms);
  });
}

std::vector<SchemaJoin> splitAtSchema(const SparqlQuery& query, Schema& schema,
                                      std::set<std::string>& notes) {
  SparqlQuery frame = query;
  frame.branches.clear();
  std::vector<SchemaJoin> joins;
  std::map<std::string, std::size_t> byKey;
  for (const ast::Statement& statement : query.branches) {
    const Alternatives bodies =
        withTypeTriples(withVocabularyNamed(std::get<ast::Query>(statement.content).body, schema), schema);
    for (const ast::Body& body : bodies) {
      const SplitBranch branch(body);
      auto entry = byKey.find(branch.key());
      if (entry == byKey.end()) {
        SchemaPatterns patterns = patternsOf(branch, query, schema, notes);
        // The first goes to the server even so, which reports the names that it does not know.
        if (!patterns.mayMatch() && &body != bodies.data()) continue;
        entry = byKey.emplace(branch.key(), joins.size()).first;
        joins.push_back({.data = frame, .patterns = std::move(patterns)});
        connect(joins.back(), branch, schema);
      }
      if (!branch.data.positive.empty())
        joins[entry->second].data.branches.push_back({.content = ast::Query{.body = branch.data}});
    }
  }
  return joins;
}

}  // namespace ontology::cli
