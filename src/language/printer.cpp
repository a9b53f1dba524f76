#include "pg_ontology/language/printer.hpp"

#include "characters.hpp"
#include "operators.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "type_name.hpp"

namespace ontology {
namespace {

/// Whether it needs neither quotes nor parentheses to be read as a constant or as an atom.
bool standsAlone(std::string_view name) {
  return syntax::isName(name) && !syntax::looksLikeVariable(name) && name != "not" && name != "or" &&
         name != "define";
}

std::string inQuotes(std::string_view text) {
  std::string out = "'";
  for (const char c : text) out.append(c == '\'' ? 2 : 1, c);
  return out + "'";
}

std::string inAngleBrackets(std::string_view text) {
  constexpr std::string_view kHex = "0123456789ABCDEF";
  std::string out = "<";
  out.reserve(text.size() + 2);
  const auto isPlain = [](char c) {
    return c > ' ' && c <= '~' && c != '<' && c != '>' && c != '\\' && c != '=';
  };
  const std::size_t plain = std::ranges::find_if_not(text, isPlain) - text.begin();
  out += text.substr(0, plain);
  for (text.remove_prefix(plain); !text.empty();) {
    const syntax::Character c = syntax::firstCharacter(text);
    const std::size_t bytes = c.bytes == 0 ? 1 : c.bytes;
    const bool readsAsComparison = out.size() == 1 && (c.code == '=' || syntax::isSpace(c.code));
    if (c.bytes != 0 &&
        (c.code < ' ' || c.code == '<' || c.code == '>' || c.code == '\\' || readsAsComparison)) {
      out += "\\u";
      for (int shift = 12; shift >= 0; shift -= 4) out += kHex[c.code >> shift & 15];
    } else {
      out += text.substr(0, bytes);
    }
    text.remove_prefix(bytes);
  }
  out += '>';
  return out;
}

std::string printVariable(const std::string& name) {
  return syntax::isName(name) && syntax::looksLikeVariable(name) && name != "_" ? name : "_" + inQuotes(name);
}

std::string printLabel(const std::string& label) {
  const bool plain = label.find(']') == std::string::npos && label.find_first_not_of(" \t'") == 0 &&
                     label.find_last_not_of(" \t") == label.size() - 1;
  return "[" + (plain ? label : inQuotes(label)) + "]";
}

/// Appends an item to a list that is being printed.
void addItem(std::string& list, std::string_view separator, const std::string& item) {
  poll();
  if (!list.empty()) list += separator;
  list += item;
}

std::string printArguments(const std::vector<ast::Term>& terms) {
  std::string list;
  for (const ast::Term& term : terms) addItem(list, ", ", print(term));
  return "(" + list + ")";
}

std::string parenthesizedIf(bool needed, const std::string& text) {
  return needed ? "(" + text + ")" : text;
}

std::string printBody(const ast::Body& body);
std::string printExpression(const ast::Expression& expression, int precedence = 0);

std::string printCall(const ast::Expression& call) {
  std::string list;
  for (const ast::Expression& operand : call.operands) {
    const std::string text = printExpression(operand);
    const bool readsAsKeyword =
        list.empty() && (text.starts_with("distinct ") || text.starts_with("distinct("));
    addItem(list, ", ", parenthesizedIf(readsAsKeyword, text));
  }
  const std::string name = printPredicate(call.name);
  if (call.kind == ast::Expression::Kind::Call) return name + "(" + list + ")";
  return name + (call.distinct ? "(distinct " : "(") + (list.empty() ? "*" : list) + ") { " +
         printBody(call.body.front()) + " }";
}

std::string printExpression(const ast::Expression& expression, int precedence) {
  constexpr int kCast = 3;
  if (expression.isTerm()) return print(expression.term);
  if (expression.kind == ast::Expression::Kind::Cast)
    return printExpression(expression.operands[0], kCast) + "::" + printType(expression.name);
  if (expression.kind != ast::Expression::Kind::Plain) return printCall(expression);
  const auto& own =
      *syntax::findSpelling(syntax::kOperators, [&](const auto& s) { return s.op == expression.op; });
  return parenthesizedIf(own.precedence < precedence,
                         printExpression(expression.operands[0], own.precedence) + " " +
                             std::string(own.symbol) + " " +
                             printExpression(expression.operands[1], own.precedence + 1));
}

std::string printCondition(const ast::Condition& condition) {
  const auto& spelling = *syntax::findSpelling(
      syntax::kComparisons, [&](const auto& s) { return s.comparison == condition.comparison; });
  const auto* match =
      syntax::findSpelling(syntax::kMatches, [&](const auto& s) { return s.match == condition.match; });
  return printExpression(condition.left) + " " +
         std::string(match != nullptr ? match->symbol : spelling.symbol) + " " +
         printExpression(condition.right);
}

std::string printPath(const ast::Path& path, int precedence = 0) {
  using Kind = ast::Path::Kind;
  constexpr int kInverse = 2;
  if (path.kind == Kind::Edge) return printPredicate(path.predicate);
  if (path.kind == Kind::Inverse)
    return parenthesizedIf(kInverse < precedence, "^" + printPath(path.parts[0], kInverse));
  if (const auto* repetition =
          syntax::findSpelling(syntax::kRepetitions, [&](const auto& s) { return s.kind == path.kind; })) {
    return printPath(path.parts[0], kInverse + 1).append(repetition->symbol);
  }
  const bool sequence = path.kind == Kind::Sequence;
  const int own = sequence ? 1 : 0;
  std::string list;
  for (const ast::Path& part : path.parts) addItem(list, sequence ? " / " : " | ", printPath(part, own + 1));
  return parenthesizedIf(own < precedence, list);
}

std::string printBody(const ast::Body& body) {
  std::string list;
  for (const ast::Atom& atom : body.positive) addItem(list, ", ", print(atom));
  for (const ast::Atom& atom : body.negative) addItem(list, ", ", "not " + print(atom));
  for (const ast::Condition& condition : body.conditions) addItem(list, ", ", printCondition(condition));
  return list;
}

std::string printClause(std::string head, const ast::Body& body) {
  const std::string list = printBody(body);
  if (!list.empty()) addItem(head, " ", ":- " + list);
  return head + ".";
}

std::string printHeadAtoms(const ast::Rule& rule) {
  std::string head;
  if (rule.disjunctSizes.empty()) {
    for (const ast::Atom& atom : rule.head) addItem(head, rule.disjunctive ? " or " : ", ", print(atom));
    return head;
  }
  auto atom = rule.head.begin();
  for (const std::uint32_t size : rule.disjunctSizes) {
    std::string conjunction;
    for (const auto end = atom + size; atom != end; ++atom) addItem(conjunction, ", ", print(*atom));
    addItem(head, " or ", parenthesizedIf(size > 1, conjunction));
  }
  return head;
}

std::string printContent(const ast::Rule& rule) {
  std::string head = printHeadAtoms(rule);
  for (const ast::Equality& equality : rule.equalities)
    addItem(head, ", ",
            print(equality.left) + (equality.mergesNames ? " == " : " = ") + print(equality.right));
  return printClause(std::move(head), rule.body);
}

std::string printContent(const ast::Definition& definition) {
  std::string out = "define " + printPredicate(definition.name) + printArguments(definition.flags) + " {";
  for (const ast::Rule& rule : definition.rules) addItem(out, " ", printContent(rule));
  return out + " }";
}

std::string printContent(const ast::Query& query) {
  return printClause(query.answer.empty() ? "?" : "?" + printArguments(query.answer), query.body);
}

}  // namespace

std::string print(const ast::Statement& statement, WithLabel withLabel) {
  std::string out =
      withLabel == WithLabel::Yes && !statement.label.empty() ? printLabel(statement.label) : "";
  addItem(out, " ", std::visit([](const auto& content) { return printContent(content); }, statement.content));
  return out;
}

std::string print(const ast::Atom& atom) {
  if (atom.path) return "[" + printPath(*atom.path) + "]" + printArguments(atom.terms);
  if (atom.terms.empty() && standsAlone(atom.predicate)) return atom.predicate;
  return printPredicate(atom.predicate) + printArguments(atom.terms);
}

std::string print(const ast::Term& term) {
  switch (term.kind) {
    case ast::Term::Kind::Variable:
      return printVariable(term.text);
    case ast::Term::Kind::Anonymous:
      return "_";
    case ast::Term::Kind::Invented:
      return "!" + printVariable(term.text);
    case ast::Term::Kind::Flag:
      return "@" + printVariable(term.text);
    case ast::Term::Kind::Parameter:
      return "$" + term.text;
    case ast::Term::Kind::Text:
      return printText(term.text);
    case ast::Term::Kind::Number:
      break;
  }
  return term.text;
}

std::string printPredicate(std::string_view name) {
  return syntax::isName(name) ? std::string(name) : inAngleBrackets(name);
}

std::string printType(std::string_view name) {
  return syntax::isBareTypeName(name) ? std::string(name) : inAngleBrackets(name);
}

std::string printText(std::string_view text) {
  if (standsAlone(text)) return std::string(text);
  // Within quotes CR LF is read as LF, and only the brackets have escapes.
  return text.find('\r') == std::string_view::npos ? inQuotes(text) : inAngleBrackets(text);
}

}  // namespace ontology
