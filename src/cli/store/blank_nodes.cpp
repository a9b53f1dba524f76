#include "pg_ontology/cli/store/blank_nodes.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "pg_ontology/cli/common/strings.hpp"
#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/language/limits.hpp"
#include "pg_ontology/language/printer.hpp"

namespace ontology::cli {
namespace {

constexpr std::string_view kLabelStart = "_:", kEscapedStart = "_::";
constexpr std::string_view kDigestDigits = "0123456789abcdefghijklmnopqrstuv";
constexpr std::size_t kDigestLength = 26;

bool isBlank(const ast::Term& term) {
  return term.kind == ast::Term::Kind::Invented;
}

/// For a component that one statement cannot hold. Each blank node gets a label by a fact, and each atom
/// finds it by that.
void spread(const BlankComponent& component, const std::string& digest,
            std::vector<ast::Statement>& statements) {
  const auto labelling = [&](const ast::Term& blank, ast::Term value) {
    return ast::Atom{"$labelled", {textTerm(BlankLabel{digest, blank.text}.text()), std::move(value)}};
  };
  std::map<std::string, std::vector<ast::Atom>> facts;
  for (ast::Atom atom : component.head()) {
    std::vector<ast::Atom> body;
    for (ast::Term& term : atom.terms) {
      if (!isBlank(term)) continue;
      std::vector<ast::Atom>& fact = facts.try_emplace(term.text, 1, labelling(term, term)).first->second;
      if (atom.predicate == kBlank) fact.push_back(atom);
      body.push_back(labelling(term, variableTerm(term.text)));
      term = body.back().terms.back();
    }
    if (atom.predicate != kBlank)
      statements.push_back({.content = ruleOf({std::move(atom)}, std::move(body))});
  }
  for (auto& [blank, atoms] : facts) statements.push_back({.content = ruleOf(std::move(atoms), {})});
}

}  // namespace

std::optional<BlankLabel> BlankLabel::read(std::string_view text) {
  if (!consume(text, kLabelStart) || text.find_first_not_of(kDigestDigits) != kDigestLength)
    return std::nullopt;
  const std::string_view name = text.substr(kDigestLength);
  if (name.size() < 2 || name.front() != 'B' || !std::ranges::all_of(name.substr(1), isDigit))
    return std::nullopt;
  return BlankLabel{std::string(text.substr(0, kDigestLength)), std::string(name)};
}

std::string BlankLabel::text() const {
  return std::string(kLabelStart) + digest + name;
}

// The hash is FNV-1a with 128 bits, from Fowler, Noll and Vo, "The FNV Non-Cryptographic Hash Algorithm".
std::string digestOf(std::string_view description) {
  __extension__ using Hash = unsigned __int128;
  constexpr Hash kPrime = (Hash{1} << 88) + 0x13B;
  Hash hash = (Hash{0x6C62272E07BB0142} << 64) + 0x62B821756295C58D;
  for (const char c : description) hash = (hash ^ static_cast<unsigned char>(c)) * kPrime;
  std::string digest;
  for (; digest.size() < kDigestLength; hash >>= 5)
    digest += kDigestDigits[static_cast<std::size_t>(hash & 31)];
  return digest;
}

std::string escapeLabel(const TypedValue& value) {
  std::string_view text = value.text;
  return familyOf(value.type) == "text" && consume(text, kLabelStart)
             ? std::string(kEscapedStart).append(text)
             : value.text;
}

ast::Term termInLabelled(const TypedValue& cell) {
  std::string_view text = cell.text;
  if (familyOf(cell.type) != "text" || !text.starts_with(kLabelStart)) return constantTerm(cell);
  return consume(text, kEscapedStart) ? textTerm(std::string(kLabelStart).append(text))
                                      : inventedTerm(cell.text);
}

// A statement that is there already is not stored again, so each lookalike after the first gets its number.
ast::Statement BlankComponent::distinctStatement(bool marked) const {
  std::vector<ast::Atom> all = head();
  if (lookalike > 1)
    all.push_back({"$lookalike", {inventedTerm("B1"), {ast::Term::Kind::Number, std::to_string(lookalike)}}});
  for (unsigned blank = 1; marked && blank <= blanks; ++blank)
    all.push_back({kBlank, {inventedTerm("B" + std::to_string(blank))}});
  return {.content = ruleOf(std::move(all), {})};
}

bool fitsOneStatement(const ast::Statement& facts) {
  return std::get<ast::Rule>(facts.content).head.size() <= limits::kHeadLength &&
         print(facts).size() < limits::kStatementBytes / 2;
}

std::vector<BlankComponent> blankComponents(std::vector<ast::Atom> atoms) {
  // A union-find forest over the atoms, in which a root is the first atom of its tree.
  std::vector<std::size_t> parents(atoms.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](std::size_t atom) {
    while (parents[atom] != atom) atom = parents[atom] = parents[parents[atom]];
    return atom;
  };
  struct Blank {
    std::size_t firstAtom;
    unsigned number = 0;
  };
  std::unordered_map<std::string, Blank> blanks;
  for (std::size_t i = 0; i < atoms.size(); ++i) {
    for (const ast::Term& term : atoms[i].terms) {
      if (!isBlank(term)) continue;
      const std::size_t first = root(blanks.try_emplace(term.text, Blank{i}).first->second.firstAtom),
                        own = root(i);
      parents[std::max(first, own)] = std::min(first, own);
    }
  }

  std::vector<BlankComponent> components;
  std::vector<std::size_t> places(atoms.size());  // of the component of each root
  for (std::size_t i = 0; i < atoms.size(); ++i) {
    if (root(i) == i) {
      places[i] = components.size();
      components.emplace_back();
    }
    BlankComponent& component = components[places[root(i)]];
    for (ast::Term& term : atoms[i].terms) {
      if (!isBlank(term)) continue;
      unsigned& number = blanks.at(term.text).number;
      if (number == 0) number = ++component.blanks;
      term.text = "B" + std::to_string(number);
    }
    component.atoms.push_back(i);
    std::get<ast::Rule>(component.statement.content).head.push_back(std::move(atoms[i]));
  }
  std::unordered_map<std::string, unsigned> lookalikes;
  for (BlankComponent& component : components) component.lookalike = ++lookalikes[print(component.statement)];
  return components;
}

std::vector<ast::Statement> blankStatements(std::vector<ast::Atom> atoms) {
  std::vector<ast::Statement> statements;
  for (const BlankComponent& component : blankComponents(std::move(atoms))) {
    ast::Statement whole = component.distinctStatement(false);
    if (fitsOneStatement(whole))
      statements.push_back(std::move(whole));
    else
      spread(component, digestOf(print(whole)), statements);
  }
  return statements;
}

}  // namespace ontology::cli
