#include "root_writer.hpp"

#include <algorithm>
#include <utility>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/engine/source_step.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology {
namespace {

Term termFor(Value value) {
  return value.isLocal() ? Term(Variable(value.index())) : Term(value);
}

}  // namespace

RootWriter::RootWriter(const Program& lower, const NestedQuery& query, const Residuals& residuals,
                       const FactTable& facts, OriginId origin, Dictionary& dictionary)
    : query_(query),
      residuals_(residuals),
      facts_(facts),
      dictionary_(dictionary),
      origin_(origin),
      program_{.origins = lower.origins, .sources = lower.sources},
      checks_(query.checks.size()) {
  for (const Predicate& predicate : lower.predicates) program_.addAuxiliary(predicate.name, predicate.types);
  isValue_ = program_.addAuxiliary("value", 1);
  program_.predicates[isValue_].auxiliary = false;  // the question's flags range over it
  premises_ = makeTable("premise", 1);
  while (definitions_.size() < query.definitions.size())
    definitions_.push_back({program_.addAuxiliary("met", 1)});
}

RootWriter::Table RootWriter::makeTable(const std::string& name, std::size_t arity) {
  return {program_.addAuxiliary(name, arity), Rows(arity)};
}

void RootWriter::addFacts(PredicateId predicate, const Relation& relation) {
  Rows rows(relation.arity());
  for (const Row row : relation.rows()) {
    poll();
    if (std::ranges::any_of(row, &Value::isLocal)) continue;
    rows.append(row);
    for (const Value value : row) addValue(value);
  }
  program_.predicates[predicate].facts = factsOf(rows);
}

void RootWriter::addChild(const TreeGrammar::Child& child, const Behaviour& behaviour) {
  for (const Value value : child.values) addValue(value);
  const auto [entry, isNew] = layouts_.try_emplace(child.shape, Layout{child.values.size()});
  Layout& layout = entry->second;
  if (isNew) layout.home = layout.addToken();
  for (std::size_t d = 0; isNew && d < definitions_.size(); ++d)
    layOut(layout, behaviour, d, behaviour.definitions[d], {});

  std::vector<Value> values = child.values;
  while (values.size() < layout.variables) values.push_back(dictionary_.freshNull());
  std::vector<Value> row;
  for (const auto& [table, columns] : layout.rows) {
    poll();
    row.clear();
    for (const Term column : columns)
      row.push_back(column.isVariable() ? values[column.variable()] : column.value());
    table->append(row);
  }
}

// The clauses without flags stay true when a flag rests in the child, since marks are never negated.
void RootWriter::layOut(Layout& layout, const Behaviour& behaviour, std::size_t definition,
                        ResidualId residual, const std::vector<Atom>& marks) {
  residuals_.checkStack();
  std::map<FactNumber, Term> tokens;
  const auto atomFor = [&](FactNumber fact) {
    if (!Residuals::isPiece(fact)) {
      Atom atom{facts_[fact].predicate};
      std::ranges::transform(facts_[fact].values, std::back_inserter(atom.terms), termFor);
      return atom;
    }
    const Piece& piece = residuals_.piece(fact);
    if (!tokens.contains(fact)) tokens[fact] = layOutPiece(layout, behaviour, piece);
    return Atom{piece.isPremise ? definitions_[definition].met : checks_[piece.check].live.value(),
                {tokens[fact]}};
  };
  const auto add = [&](std::vector<Atom> atoms) {
    atoms.insert(atoms.end(), marks.begin(), marks.end());
    addClause(layout, definition, std::move(atoms));
  };
  if (residual == Residuals::kHolds) add({{query_.definitions[definition].hit}});
  const Theory& unmarked = residuals_.clauses(behaviour.definitions[definition]);
  for (const Implication& clause : residuals_.clauses(residual)) {
    poll();
    if (!marks.empty() && std::binary_search(unmarked.begin(), unmarked.end(), clause)) continue;
    std::vector<Atom> atoms{atomFor(clause.head)};
    std::ranges::transform(clause.body, std::back_inserter(atoms), atomFor);
    add(std::move(atoms));
  }
}

/// The head comes first. One rule reads the rows of all clauses with the same form.
void RootWriter::addClause(Layout& layout, std::size_t definition, std::vector<Atom> atoms) {
  std::vector<Term> columns = renumber(atoms);
  const auto [entry, isNew] = definitions_[definition].clauses.try_emplace(atoms);
  if (isNew) {
    entry->second = makeTable("below", columns.size());
    Rule rule{.head = {atoms[0]}, .body = {{atoms.begin() + 1, atoms.end()}}, .origin = origin_};
    Atom row{entry->second.predicate};
    while (row.terms.size() < columns.size())
      row.terms.emplace_back(rule.addVariable("X" + std::to_string(row.terms.size() + 1)));
    rule.body.positive.push_back(std::move(row));
    addRule(definition, rule);
  }
  layout.rows.emplace_back(&entry->second.rows, std::move(columns));
}

Term RootWriter::layOutPiece(Layout& layout, const Behaviour& behaviour, const Piece& piece) {
  const Term token = layout.addToken();
  CheckTables& tables = checks_[piece.check];
  if (!tables.live) tables.live = program_.addAuxiliary("live", 1);
  tables.hasConclusions = tables.hasConclusions || !piece.isPremise;
  if (piece.isPremise) layout.rows.push_back({&premises_.rows, {token}});
  for (std::size_t v = 0; v < piece.binding.size(); ++v) {
    if (piece.hides(Variable(v))) tables.hidden = unite(tables.hidden, {Variable(v)});
  }

  const std::vector<NestedQuery::Literal>& literals = query_.checks[piece.check].literals;
  for (std::size_t l = 0; l < literals.size(); ++l) {
    const NestedQuery::Literal& literal = literals[l];
    if (!piece.touches(literal.atom)) continue;
    const Variables variables = variablesOf(literal.atom);
    if (!literal.isCall()) {
      if (!tables.facts.contains(l)) tables.facts[l] = makeTable("piece", variables.size());
      std::vector<Term> row;
      for (const Variable v : variables) row.push_back(piece.hides(v) ? token : termFor(piece.binding[v]));
      layout.rows.emplace_back(&tables.facts[l].rows, std::move(row));
      continue;
    }
    const Term flag = layout.addToken();
    for (const Variable v : variables) {
      Rows& rows = argumentsFor(piece.check, l, v).rows;
      if (piece.hides(v))
        layout.rows.emplace_back(&rows, argumentRow(literal, v, token, flag, &piece, layout.home));
    }
    std::vector<Atom> marks;
    for (std::size_t k = 0; k < literal.atom.terms.size(); ++k) {
      if (piece.hides(literal.atom.terms[k]))
        marks.push_back({query_.definitions[literal.index].marks[k], {flag}});
    }
    layOut(layout, behaviour, literal.index, piece.calls[l], marks);
  }
  return token;
}

RootWriter::Table& RootWriter::argumentsFor(std::size_t check, std::size_t literal, Variable variable) {
  const auto [entry, isNew] = checks_[check].arguments.try_emplace({literal, variable});
  if (!isNew) return entry->second;
  const Term value = Variable(0);
  std::vector<Term> row =
      argumentRow(query_.checks[check].literals[literal], variable, value, value, nullptr, {});
  entry->second = makeTable("argument", row.size());
  program_.rules.push_back({.head = {{entry->second.predicate, std::move(row)}},
                            .body = {{{isValue_, {value}}}},
                            .variables = {"X"},
                            .origin = origin_});
  return entry->second;
}

// Two arguments agree on a first column, so a piece that hides both gives both its token. They differ on a
// second, so two pieces do not come from one child. That would stand for two copies of the child, which only
// a positive call cannot tell from one.
std::vector<Term> RootWriter::argumentRow(const NestedQuery::Literal& call, Variable variable, Term value,
                                          Term flag, const Piece* piece, Term home) const {
  const bool positive =
      call.kind == NestedQuery::Literal::Kind::Call && query_.definitions[call.index].positive;
  std::vector<Term> row{value, flag};
  for (const Variable other : subtract(variablesOf(call.atom), {variable})) {
    const bool together = piece != nullptr && piece->hides(other);
    row.push_back(together ? value : Term(Value::small(0)));
    if (!positive)
      row.push_back(together || piece == nullptr ? Term(Value::small(variable < other ? 0 : 1)) : home);
  }
  return row;
}

Atom RootWriter::throughArguments(Rule& rule, std::size_t check, std::size_t literal) {
  Atom call = query_.checks[check].literals[literal].atom;
  const Variables variables = variablesOf(call);
  std::map<std::pair<Variable, Variable>, Term> together;
  std::map<std::pair<Variable, Variable>, Term> homes;
  for (const Variable variable : variables) {
    const Table& table = checks_[check].arguments.at({literal, variable});
    Atom row{table.predicate, {variable, rule.addVariable("Flag")}};
    std::ranges::replace(call.terms, Term(variable), row.terms[1]);
    const bool hasHomes = table.rows.arity() == 2 * variables.size();
    for (const Variable other : subtract(variables, {variable})) {
      if (variable < other) together[{variable, other}] = rule.addVariable("Piece");
      row.terms.push_back(together.at(std::minmax(variable, other)));
      if (!hasHomes) continue;
      row.terms.push_back(homes[{variable, other}] = rule.addVariable("Home"));
      if (other < variable)
        rule.body.conditions.push_back(
            {Comparison::NotEqual, {homes.at({other, variable})}, {row.terms.back()}});
    }
    rule.body.positive.push_back(std::move(row));
  }
  return call;
}

/// An atom that holds where the literal does at the root, or a piece has matched it.
Atom RootWriter::withPieces(std::size_t definition, const Rule& model, const NestedQuery::Literal& literal,
                            Table& table) {
  const Variables variables = variablesOf(literal.atom);
  if (literal.kind == NestedQuery::Literal::Kind::Model) {
    program_.rules.push_back(derivedRule(model, atomOver(table.predicate, variables), {{literal.atom}}));
    return program_.rules.back().head[0];
  }
  Atom either = atomOver(program_.addAuxiliary("either", variables.size()), variables);
  Body atRoot{{literal.atom}};
  if (literal.kind == NestedQuery::Literal::Kind::Mark)
    atRoot.positive.push_back(atomOver(isValue_, variables));
  addRule(definition, derivedRule(model, either, std::move(atRoot)));
  addRule(definition, derivedRule(model, either, {{atomOver(table.predicate, variables)}}));
  return either;
}

void RootWriter::writeCheck(std::size_t definition, std::size_t check) {
  using Kind = NestedQuery::Literal::Kind;
  const auto& [original, literals] = query_.checks[check];
  CheckTables& tables = checks_[check];
  Rule rule =
      derivedRule(original, original.head[0], {{}, {}, original.body.conditions, original.body.restrictions});
  Variables bound = tables.hidden;
  for (std::size_t l = 0; l < literals.size(); ++l) {
    const NestedQuery::Literal& literal = literals[l];
    if (literal.kind == Kind::Test) continue;
    Atom atom = literal.atom;
    if (literal.kind == Kind::Model || literal.kind == Kind::Colour) bound = unite(bound, variablesOf(atom));
    if (!intersect(variablesOf(atom), tables.hidden).empty()) {
      atom = literal.isCall() ? throughArguments(rule, check, l)
                              : withPieces(definition, original, literal, tables.facts.at(l));
    }
    (literal.kind == Kind::NegatedCall ? rule.body.negative : rule.body.positive).push_back(std::move(atom));
  }
  for (const Variable variable : subtract(unite(headVariables(original), variablesOf(original.body)), bound))
    rule.body.positive.push_back({isValue_, {variable}});
  // The values of the root are of every family, and a test may meet one before the atom that rules it out.
  for (Condition& test : rule.body.conditions) {
    const bool orders = test.comparison != Comparison::Equal && test.comparison != Comparison::NotEqual;
    if (orders && Calculator::isPure(test)) test.onFailure = OnFailure::Reject;
  }
  if (tables.hasConclusions) {
    for (const Variable variable : subtract(tables.hidden, headVariables(rule)))
      rule.body.positive.push_back({tables.live.value(), {variable}});
    for (const PredicateId given : {isValue_, premises_.predicate})
      addRule(definition, copyRule(tables.live.value(), given, 1, origin_));
  }
  // A hidden head is no colour yet: the clauses that wait for the token say what follows.
  const Variables hiddenHead = intersect(headVariables(rule), tables.hidden);
  for (const Variable variable : hiddenHead) {
    Rule met = derivedRule(rule, {definitions_[definition].met, {variable}}, rule.body);
    met.body.positive.push_back({premises_.predicate, {variable}});
    addRule(definition, met);
  }
  for (const Variable variable : hiddenHead) rule.body.positive.push_back({isValue_, {variable}});
  addRule(definition, rule);
}

/// A marked term is the flag.
void RootWriter::addRule(std::size_t definition, const Rule& marked) {
  const std::vector<PredicateId>& marks = query_.definitions[definition].marks;
  std::vector<std::string> flags;
  while (flags.size() < marks.size()) flags.push_back("Flag" + std::to_string(flags.size() + 1));
  Rule rule = instantiate(marked, {}, std::move(flags));
  for (Atom& atom : std::exchange(rule.body.positive, {})) {
    const auto mark = std::ranges::find(marks, atom.predicate);
    if (mark == marks.end()) {
      rule.body.positive.push_back(std::move(atom));
    } else {
      rule.body.conditions.push_back(equation(Variable(mark - marks.begin()), atom.terms[0]));
    }
  }
  definitions_[definition].rules.push_back(std::move(rule));
}

RootProgram RootWriter::finish() {
  const auto fill = [&](const auto& tables) {
    for (const auto& [key, table] : tables) program_.predicates[table.predicate].facts = factsOf(table.rows);
  };
  for (std::size_t d = 0; d < definitions_.size(); ++d) {
    const NestedQuery::Definition& definition = query_.definitions[d];
    std::set<PredicateId> colours{definitions_[d].met};
    for (const std::size_t check : definition.checks) {
      writeCheck(d, check);
      fill(checks_[check].facts);
      fill(checks_[check].arguments);
    }
    fill(definitions_[d].clauses);
    for (const Rule& rule : definitions_[d].rules) colours.insert(rule.head[0].predicate);
    colours.erase(definition.hit);
    program_.definitions.push_back({definition.predicate,
                                    {colours.begin(), colours.end()},
                                    definition.hit,
                                    std::move(definitions_[d].rules),
                                    origin_});
  }
  program_.predicates[premises_.predicate].facts = factsOf(premises_.rows);
  program_.predicates[isValue_].facts = factsOf(values_.rows());

  const NestedQuery::Definition& question = query_.definitions.back();
  const PredicateId answers = program_.addAuxiliary("answers", question.marks.size());
  program_.rules.push_back(copyRule(answers, question.predicate, question.marks.size(), origin_));
  return {std::move(program_), answers};
}

}  // namespace ontology
