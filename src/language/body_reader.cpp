#include "body_reader.hpp"

#include <algorithm>
#include <utility>

#include "operators.hpp"
#include "shape.hpp"
#include "type_name.hpp"

namespace ontology::syntax {
namespace {

template <class Spelling, std::size_t Size>
const Spelling* spellingAt(const Scanner& in, const Spelling (&table)[Size]) {
  return findSpelling(table, [&](const Spelling& spelling) { return in.at(spelling.symbol); });
}

ast::Condition::Match acceptMatch(Scanner& in) {
  using Match = ast::Condition::Match;
  if (in.at("~") || in.at("!~")) {
    const MatchSpelling& spelling = *spellingAt(in, kMatches);
    in.accept(spelling.symbol);
    return spelling.match;
  }
  const Scanner start = in;
  const bool negated = in.acceptWord("not");
  if (in.acceptWord("like")) return negated ? Match::NotLike : Match::Like;
  if (in.acceptWord("ilike")) return negated ? Match::NotILike : Match::ILike;
  in = start;
  return Match::None;
}

}  // namespace

BodyReader::Measured<ast::Body> BodyReader::literals() {
  Measured<ast::Body> body;
  std::size_t length = 0;
  do {
    checkBodyLength(in_, in_.position(), ++length);
    if (atNegation()) {
      body.tree.negative.push_back(negatedAtom());
    } else if (std::optional<ast::Atom> atom = positiveAtom()) {
      body.tree.positive.push_back(std::move(*atom));
    } else {
      auto [tree, depth] = condition();
      body.tree.conditions.push_back(std::move(tree));
      body.depth = std::max(body.depth, depth);
    }
  } while (in_.accept(","));
  if (in_.at(";") || in_.at("|") || in_.atWord("or")) {
    in_.expected("\",\" or \".\"",
                 "A body has no alternatives: write one rule for each. A statement ends with a full stop.");
  }
  return body;
}

ast::Atom BodyReader::negatedAtom() {
  in_.accept("not");
  const Scanner start = in_;
  if (in_.at("[") || atAtom()) {
    ast::Atom atom = atomOrPath();
    if (!atRestOfCondition()) return atom;
  }
  start.expected("an atom after \"not\"", "To negate a comparison use the opposite one, such as != for =.");
}

/// A call starts as an atom does. Atoms are the common case, so only a call is read twice.
std::optional<ast::Atom> BodyReader::positiveAtom() {
  if (in_.at("[")) return atomOrPath();
  if (!atAtom()) return std::nullopt;
  const Scanner start = in_;
  std::optional<ast::Atom> atom = atoms_.plainAtom();
  if (atom && !atRestOfCondition()) return atom;
  in_ = start;
  return std::nullopt;
}

bool BodyReader::atRestOfCondition() const {
  const char32_t next = in_.peek();
  if (next == ',' || next == '.' || next == '(' || in_.at("->")) return false;
  Scanner ahead = in_;
  return spellingAt(in_, kComparisons) != nullptr || spellingAt(in_, kOperators) != nullptr || in_.at("::") ||
         next == '{' || acceptMatch(ahead) != ast::Condition::Match::None;
}

bool BodyReader::atNegation() {
  if (!in_.atWord("not")) return false;
  const Scanner start = in_;
  in_.accept("not");
  const bool keyword = in_.at("[") || atoms_.atSymbol();
  in_ = start;
  return keyword;
}

bool BodyReader::atAtom() {
  if (!atoms_.atSymbol()) return false;
  const Scanner start = in_;
  const bool variable = atoms_.term().kind != ast::Term::Kind::Text;
  const bool atom = in_.at("(") || (!variable && !atRestOfCondition());
  in_ = start;
  return atom;
}

ast::Atom BodyReader::atomOrPath() {
  constexpr std::string_view kHint = "A path joins two terms, as in [(parent | ^child)+ / knows](X, Y).";
  ast::Atom atom{.position = in_.position()};
  if (!in_.accept("[")) return atoms_.atom();
  atom.path = pathList(ast::Path::Kind::Alternative).tree;
  in_.expect("]", kHint);
  atom.terms = atoms_.arguments();
  if (atom.terms.size() != 2) {
    in_.fail(atom.position, "a path has 2 arguments, not " + std::to_string(atom.terms.size()), kHint);
  }
  return atom;
}

BodyReader::Measured<ast::Condition> BodyReader::condition() {
  ast::Condition condition{.position = in_.position()};
  if (in_.atEnd() || in_.at(".") || in_.at(",") || in_.at("}")) {
    in_.expected("an atom or a comparison", "A body lists one or more of them, with commas between.");
  }
  const Scanner start = in_;
  const bool startsAsAtom = atAtom();
  Expression left = expression();
  if (startsAsAtom && left.tree.kind == ast::Expression::Kind::Call && !atRestOfCondition()) {
    in_ = start;
    atoms_.atom();  // fails at the argument that is not a term
  }
  condition.match = acceptMatch(in_);
  // A pattern binds nothing, so it must not pass for `=`.
  condition.comparison = condition.match == ast::Condition::Match::None ? comparison() : Comparison::NotEqual;
  Expression right = expression();
  condition.left = std::move(left.tree);
  condition.right = std::move(right.tree);
  return {std::move(condition), std::max(left.depth, right.depth)};
}

Comparison BodyReader::comparison() {
  const ComparisonSpelling* spelling = spellingAt(in_, kComparisons);
  if (in_.at("=="))
    in_.expected("a comparison", "== stands only in a head. In a body, = holds of two names of one thing.");
  if (spelling == nullptr) {
    in_.expected("a comparison",
                 "The comparisons are = != < <= > >= like ilike ~. A predicate that starts with a capital "
                 "needs parentheses.");
  }
  in_.accept(spelling->symbol);
  return spelling->comparison;
}

BodyReader::Expression BodyReader::expression(int precedence) {
  Expression left = operand();
  while (true) {
    const OperatorSpelling* spelling = spellingAt(in_, kOperators);
    if (spelling == nullptr || spelling->precedence < precedence) return left;
    in_.accept(spelling->symbol);
    left = combine(spelling->op, std::move(left), expression(spelling->precedence + 1));
  }
}

BodyReader::Expression BodyReader::operand() {
  const ast::Position at = in_.position();
  if (!in_.atNumber() && in_.accept("-")) {
    const Descent descent(in_, depth_);
    return combine(Operator::Subtract, {{{ast::Term::Kind::Number, "0", at}}}, operand());
  }
  Expression result = primary();
  while (in_.accept("::")) {
    Expression cast{
        {.term = {.position = at}, .kind = ast::Expression::Kind::Cast, .name = readTypeName(in_)}};
    adopt(cast, std::move(result));
    result = std::move(cast);
  }
  return result;
}

BodyReader::Expression BodyReader::primary() {
  if (in_.accept("(")) {
    const Descent descent(in_, depth_);
    Expression inner = expression();
    in_.expect(")", "Close the parenthesis.");
    return inner;
  }
  const Scanner start = in_;
  const bool named = atoms_.atSymbol();
  Expression leaf{{atoms_.term()}};
  if (!in_.at("(")) return leaf;
  if (!named) in_.expected("an operator", "The operators are + - * / ||. A call reads lower(X).");
  in_ = start;
  return call();
}

BodyReader::Expression BodyReader::call() {
  constexpr std::string_view kHint = "An aggregate reads count(*) { p(X) } or sum(Y) { p(X, Y) }.";
  const Descent descent(in_, depth_);
  Expression result{{.term = {.position = in_.position()}, .kind = ast::Expression::Kind::Call}};
  ast::Expression& tree = result.tree;
  tree.name = foldedName(atoms_.predicate());
  in_.expect("(", "A call reads lower(X).");
  tree.distinct = acceptDistinct();
  const bool star = !tree.distinct && in_.accept("*");
  if (!star && !in_.at(")")) {
    do {
      checkArity(in_, in_.position(), tree.operands.size() + 1);
      adopt(result, expression());
    } while (in_.accept(","));
  }
  if (!in_.accept(")")) {
    in_.expected(star ? "\")\"" : "\",\" or \")\"",
                 "Put commas between arguments, and quote a text that is not a plain name.");
  }
  if (!star && !tree.distinct && !in_.at("{")) return result;

  if (!star && tree.operands.empty())
    in_.fail(tree.term.position, "an aggregate needs an argument or *", kHint);
  in_.expect("{", kHint);
  auto [body, depth] = literals();
  if (!in_.accept("}"))
    in_.expected("\",\" or \"}\"", "The braces of an aggregate hold a body, with no full stop.");
  tree.kind = ast::Expression::Kind::Aggregate;
  tree.body.push_back(std::move(body));
  result.depth = std::max(result.depth, depth + 1);
  checkNesting(in_, result.depth);
  return result;
}

/// `distinct` may also be a constant.
bool BodyReader::acceptDistinct() {
  const Scanner start = in_;
  if (in_.acceptWord("distinct") && (atoms_.atTerm() || in_.at("(") || in_.at("-"))) return true;
  in_ = start;
  return false;
}

BodyReader::Expression BodyReader::combine(Operator op, Expression left, Expression right) const {
  Expression result{{.term = {.position = left.tree.term.position}, .op = op}};
  adopt(result, std::move(left));
  adopt(result, std::move(right));
  return result;
}

void BodyReader::adopt(Expression& parent, Expression operand) const {
  parent.depth = std::max(parent.depth, operand.depth + 1);
  checkNesting(in_, parent.depth);
  parent.tree.operands.push_back(std::move(operand.tree));
}

BodyReader::Path BodyReader::pathList(ast::Path::Kind kind) {
  const bool alternative = kind == ast::Path::Kind::Alternative;
  const auto part = [&] { return alternative ? pathList(ast::Path::Kind::Sequence) : pathStep(); };
  const std::string_view separator = alternative ? "|" : "/";
  Path first = part();
  if (!in_.at(separator)) return first;
  Path list = wrap(kind, std::move(first));
  while (in_.accept(separator)) {
    checkBodyLength(in_, in_.position(), list.tree.parts.size() + 1);
    Path next = part();
    list.depth = std::max(list.depth, next.depth + 1);
    list.tree.parts.push_back(std::move(next.tree));
  }
  checkNesting(in_, list.depth);
  return list;
}

BodyReader::Path BodyReader::pathStep() {
  if (in_.accept("^")) {
    const Descent descent(in_, depth_);
    return wrap(ast::Path::Kind::Inverse, pathStep());
  }
  Path step{{.position = in_.position()}};
  if (in_.accept("(")) {
    const Descent descent(in_, depth_);
    step = pathList(ast::Path::Kind::Alternative);
    in_.expect(")", "Within a path the operators are | / ^ * + ?.");
  } else {
    step.tree.predicate = atoms_.predicate();
  }
  while (const RepetitionSpelling* repetition = spellingAt(in_, kRepetitions)) {
    in_.accept(repetition->symbol);
    step = wrap(repetition->kind, std::move(step));
  }
  return step;
}

BodyReader::Path BodyReader::wrap(ast::Path::Kind kind, Path part) const {
  Path result{{.kind = kind, .position = part.tree.position}, part.depth + 1};
  checkNesting(in_, result.depth);
  result.tree.parts.push_back(std::move(part.tree));
  return result;
}

}  // namespace ontology::syntax
