#include "body_reader.hpp"

#include <algorithm>
#include <utility>

#include "operators.hpp"
#include "shape.hpp"

namespace ontology::syntax {
namespace {

template <class Spelling, std::size_t Size>
const Spelling* spellingAt(const Scanner& in, const Spelling (&table)[Size]) {
  return findSpelling(table, [&](const Spelling& spelling) { return in.at(spelling.symbol); });
}

}  // namespace

ast::Body BodyReader::body() {
  ast::Body body;
  std::size_t length = 0;
  do {
    checkBodyLength(in_, in_.position(), ++length);
    if (atNegation()) {
      in_.accept("not");
      if (!in_.at("[") && !atAtom()) {
        in_.expected("an atom after \"not\"",
                     "To negate a comparison use the opposite one, such as != for =.");
      }
      body.negative.push_back(atomOrPath());
    } else if (in_.at("[") || atAtom()) {
      body.positive.push_back(atomOrPath());
    } else {
      body.conditions.push_back(condition());
    }
  } while (in_.accept(","));
  if (in_.at(";") || in_.at("|") || in_.atWord("or")) {
    in_.expected("\",\" or \".\"",
                 "A body has no alternatives: write one rule for each. A statement ends with a full stop.");
  }
  return body;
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
  const bool compared =
      (spellingAt(in_, kComparisons) != nullptr || spellingAt(in_, kOperators) != nullptr) && !in_.at("->");
  const bool atom = in_.at("(") || (!variable && !compared);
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

ast::Condition BodyReader::condition() {
  ast::Condition condition{.position = in_.position()};
  if (in_.atEnd() || in_.at(".") || in_.at(",")) {
    in_.expected("an atom or a comparison", "A body lists one or more of them, with commas between.");
  }
  condition.left = expression().tree;
  condition.comparison = comparison();
  condition.right = expression().tree;
  return condition;
}

Comparison BodyReader::comparison() {
  const ComparisonSpelling* spelling = spellingAt(in_, kComparisons);
  if (in_.at("=="))
    in_.expected("a comparison", "== stands only in a head. In a body, = holds of two names of one thing.");
  if (spelling == nullptr) {
    in_.expected(
        "a comparison",
        "The comparisons are = != < <= > >=. A predicate that starts with a capital needs parentheses.");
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
  if (in_.accept("(")) {
    const Descent descent(in_, depth_);
    Expression inner = expression();
    in_.expect(")", "Close the parenthesis.");
    return inner;
  }
  if (!in_.atNumber() && in_.accept("-")) {
    const Descent descent(in_, depth_);
    return combine(Operator::Subtract, {{{ast::Term::Kind::Number, "0", at}}}, operand());
  }
  Expression leaf{{atoms_.term()}};
  if (in_.at("(")) in_.expected("an operator", "There are no functions; the operators are + - * / ||.");
  return leaf;
}

BodyReader::Expression BodyReader::combine(Operator op, Expression left, Expression right) const {
  Expression result{{.op = op}, std::max(left.depth, right.depth) + 1};
  checkNesting(in_, result.depth);
  result.tree.term.position = left.tree.term.position;
  result.tree.operands.push_back(std::move(left.tree));
  result.tree.operands.push_back(std::move(right.tree));
  return result;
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
