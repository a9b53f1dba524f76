#include "pg_ontology/cli/rules/rule_file.hpp"

#include <algorithm>
#include <map>

#include "pg_ontology/base/number.hpp"
#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/store/blank_nodes.hpp"
#include "pg_ontology/language/braces.hpp"
#include "pg_ontology/language/limits.hpp"

namespace ontology::cli {
namespace {

/// Native text past the parser's limit, such as a large export, is parsed in pieces that end with a
/// statement.
std::vector<ast::Statement> parseAnySize(std::string_view text, Format format) {
  if (format != Format::Native || text.size() <= limits::kTextBytes ||
      text.find("@prefix") != std::string_view::npos)
    return parse(text, format);
  std::vector<ast::Statement> statements;
  for (std::uint32_t lines = 0; !text.empty();) {
    const std::size_t end = text.find(").\n", limits::kTextBytes / 4);
    const std::string_view piece = text.substr(0, end == std::string_view::npos ? end : end + 3);
    for (ast::Statement& statement :
         within("counting from line " + std::to_string(lines + 1), [&] { return parse(piece); })) {
      statement.position.line += lines;
      statements.push_back(std::move(statement));
    }
    lines += std::count(piece.begin(), piece.end(), '\n');
    text.remove_prefix(piece.size());
  }
  return statements;
}

/// The atoms of a statement that could be rows.
const std::vector<ast::Atom>* plainFacts(const ast::Statement& statement) {
  const ast::Rule* rule = statement.label.empty() ? asFact(statement) : nullptr;
  const auto ground = [](const ast::Atom& atom) {
    return !atom.terms.empty() && std::all_of(atom.terms.begin(), atom.terms.end(), isConstant);
  };
  return rule != nullptr && std::all_of(rule->head.begin(), rule->head.end(), ground) ? &rule->head : nullptr;
}

TypedValue typedByLook(const ast::Term& constant) {
  if (constant.kind == ast::Term::Kind::Text) return {"text", constant.text};
  const bool whole = constant.text.find_first_of(".eE") == std::string::npos &&
                     number::toInteger(number::parse(constant.text).value_or(""));
  return {whole ? "bigint" : "numeric", constant.text};
}

std::vector<TypedValue> typedAsDeclared(const ast::Atom& atom, const ast::Atom& types) {
  std::vector<TypedValue> values;
  for (std::size_t i = 0; i < atom.terms.size(); ++i)
    values.push_back({types.terms[i].text, atom.terms[i].text});
  return values;
}

/// Each comment of that kind as an atom, by line.
std::map<std::size_t, ast::Atom> typeDeclarations(std::string_view text, std::string_view pragma) {
  std::map<std::size_t, ast::Atom> declarations;
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (!consume(line, pragma)) continue;
    within("the types on line " + std::to_string(number), [&] {
      const std::vector<ast::Statement> parsed = parse(line);
      const ast::Rule* fact =
          parsed.size() == 1 && parsed.front().label.empty() ? asFact(parsed.front()) : nullptr;
      if (fact == nullptr || fact->head.size() != 1 ||
          !std::ranges::all_of(fact->head.front().terms, isConstant) ||
          (pragma == kTypesPragma && fact->head.front().terms.empty()))
        throw Failure("expected one predicate with its types, as in \"born(text, date).\"");
      declarations[number] = fact->head.front();
    });
  }
  return declarations;
}

void tabulateDeclared(Contents& contents, const std::map<std::size_t, ast::Atom>& declarations) {
  FactTables tables;
  for (const auto& [line, types] : declarations)
    tables.tableFor(types.predicate, typedAsDeclared(types, types));
  std::map<std::string, const ast::Atom*> inForce;
  auto next = declarations.begin();
  std::vector<ast::Statement> kept;
  for (ast::Statement& statement : contents.statements) {
    for (; next != declarations.end() && next->first < statement.position.line; ++next)
      inForce[next->second.predicate] = &next->second;
    const std::vector<ast::Atom>* atoms = plainFacts(statement);
    const auto types =
        atoms != nullptr && atoms->size() == 1 ? inForce.find(atoms->front().predicate) : inForce.end();
    if (types != inForce.end() && types->second->terms.size() == atoms->front().terms.size())
      tables.add(types->first, typedAsDeclared(atoms->front(), *types->second));
    else
      kept.push_back(std::move(statement));
  }
  contents.statements = std::move(kept);
  contents.absorb({.tables = std::move(tables).take()}, "");
}

[[noreturn]] void rejectRowsComment(std::size_t line) {
  throw Failure("the comment %@rows on line " + std::to_string(line) + " does not fit the statement below it",
                "Remove the comment, and the statement is stored as it is written.");
}

/// False if the statement is not what an export writes below that comment.
bool addLabelledRows(FactTables& tables, const ast::Statement& statement, const ast::Atom& declaration) {
  const ast::Rule* fact = statement.label.empty() ? asFact(statement) : nullptr;
  if (fact == nullptr) return false;
  auto type = declaration.terms.begin();
  for (const ast::Atom& atom : fact->head) {
    std::vector<TypedValue> values;
    for (const ast::Term& term : atom.terms) {
      if (isConstant(term)) {
        if (type == declaration.terms.end()) return false;
        values.push_back({type->text, escapeLabel({type->text, term.text})});
        ++type;
        continue;
      }
      values.push_back({"text", BlankLabel{declaration.predicate, term.text}.text()});
      if (term.kind != ast::Term::Kind::Invented || !BlankLabel::read(values.back().text)) return false;
    }
    if (values.empty()) return false;
    tables.add(atom.predicate, values);
  }
  return type == declaration.terms.end();
}

void tabulateLabelled(Contents& contents, std::map<std::size_t, ast::Atom> declarations) {
  FactTables tables;
  std::vector<ast::Statement> kept;
  for (ast::Statement& statement : contents.statements) {
    const auto declaration = declarations.extract(statement.position.line - 1);
    if (declaration.empty())
      kept.push_back(std::move(statement));
    else if (!addLabelledRows(tables, statement, declaration.mapped()))
      rejectRowsComment(declaration.key());
  }
  if (!declarations.empty()) rejectRowsComment(declarations.begin()->first);
  contents.statements = std::move(kept);
  for (FactTable& table : std::move(tables).take())
    contents.tables.emplace_back(std::move(table)).labelled = true;
}

std::set<Spot> quotedWords(std::string_view text) {
  std::set<Spot> words;
  std::uint32_t line = 1, column = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    line += c == '\n' ? 1 : 0;
    column = c == '\n' ? 0 : column + ((c & 0xC0) != 0x80 ? 1 : 0);
    if (c != '\'' && c != '"') continue;
    const std::size_t close = text.find_first_of("'\" \n", at + 1);
    if (close != std::string_view::npos && text[close] == c)
      words.emplace(line, column, text.substr(at + 1, close - at - 1));
  }
  return words;
}

}  // namespace

RuleFile readRuleFile(std::string_view text, Format format) {
  RuleFile file{.contents = {parseAnySize(text, format)}};
  Contents& contents = file.contents;
  if (const std::size_t queries = std::erase_if(contents.statements, [](const ast::Statement& s) {
        return std::holds_alternative<ast::Query>(s.content);
      }))
    contents.notes.push_back("passed over " + counted(queries, "query clause") + ": an ontology stores none");
  for (const ast::Statement& statement : contents.statements) collectIris(statement, contents.iris);
  if (format == Format::Native) {
    file.verbatim = text.starts_with(kVerbatimPragma);
    tabulateLabelled(contents, typeDeclarations(text, kRowsPragma));
    tabulateDeclared(contents, typeDeclarations(text, kTypesPragma));
  }
  // The other formats have their own notion of an IRI, or none.
  file.localNames = !file.verbatim && (format == Format::Native || format == Format::Dl);
  if (file.localNames) file.quoted = quotedWords(text);
  return file;
}

void tabulate(Contents& contents, const std::set<const ast::Term*>& untyped) {
  const auto typed = [&](const ast::Atom& atom) {
    return std::none_of(atom.terms.begin(), atom.terms.end(),
                        [&](const ast::Term& term) { return untyped.contains(&term); });
  };
  FactTables tables;
  std::vector<ast::Statement> kept;
  for (ast::Statement& statement : contents.statements) {
    const std::vector<ast::Atom>* atoms = plainFacts(statement);
    if (atoms == nullptr || !std::all_of(atoms->begin(), atoms->end(), typed)) {
      kept.push_back(std::move(statement));
      continue;
    }
    for (const ast::Atom& atom : *atoms) {
      std::vector<TypedValue> values;
      std::transform(atom.terms.begin(), atom.terms.end(), std::back_inserter(values), typedByLook);
      tables.add(atom.predicate, values);
    }
  }
  contents.statements = std::move(kept);
  for (FactTable& table : std::move(tables).take()) contents.tables.push_back(std::move(table));
}

void collectIris(const ast::Statement& statement, std::set<std::string>& iris) {
  forEachClause(statement, [&](const std::vector<ast::Atom>& head, const ast::Body& body) {
    const auto collect = [&](const ast::Atom& atom) {
      for (const ast::Term& term : atom.terms)
        if (term.kind == ast::Term::Kind::Text && !isAuxiliary(atom.predicate) && looksLikeIri(term.text))
          iris.insert(term.text);
    };
    for (const ast::Atom& atom : head) collect(atom);
    ast::forEachAtom(body, collect);
  });
}

}  // namespace ontology::cli
